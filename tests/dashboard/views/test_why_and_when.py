"""The views' picture of each read, and a memory's lifetime."""

import contextlib
from dataclasses import replace

import pytest

import kropcore as kc
import kropdash
from headless import Tab
from screens import FEW, shown, warnings

E = kc.experiments


def chart_of(view, name):
    return shown(view.wait(120))[1].charts[name]()


def share_right(chart):
    markers = chart.layers[1].columns["marker"]
    return markers.count("circle") / len(markers)


@pytest.mark.parametrize("kind", [kropdash.CodebookView, kropdash.CapacityView])
def test_the_dots_are_the_trials_and_move_on_fixed_axes(kind):
    with contextlib.closing(kind(K=7, M=6, grids=FEW)) as view:
        before = chart_of(view, "margins")
        view.settings.angle = 0.78
        after = chart_of(view, "margins")
    rates = [E.capacity(K=7, M=6, **angles)["retrieval_rate"].mean() for angles in ({}, {"angle": 0.78})]
    assert [share_right(before), share_right(after)] == pytest.approx(rates)
    assert (before.x, before.y) == (after.x, after.y)
    assert any(tip.startswith("trial 29, key 5") for tip in after.layers[1].columns["tip"])


def test_beside_the_joint_read_the_picture_says_that_it_is_of_single_reads():
    with contextlib.closing(kropdash.CapacityView(K=5, M=6, trials=2, read="joint", grids=FEW)) as view:
        chart = chart_of(view, "margins")
    assert chart.title.startswith("Not the joint read") and "single reads" in chart.title
    assert share_right(chart) == pytest.approx(E.capacity(K=5, M=6, trials=2)["retrieval_rate"].mean())


@pytest.mark.parametrize("options", [{}, {"binding": "map", "keys": "unitary"}])
def test_mutables_dots_follow_the_overwrites(options):
    rates = E.mutable(K=7, M=8, steps=20, trials=1, **options)["retrieval_rate"]
    with contextlib.closing(kropdash.MutableView(K=7, M=8, steps=20, trials=1, grids=FEW, **options)) as view:
        for step in (0, 7, 20):
            view.settings.step = step
            assert share_right(chart_of(view, "margins")) == rates[step]


def test_mutable_says_how_long_it_lasts_and_that_a_checked_memory_goes_on():
    with contextlib.closing(kropdash.MutableView(K=8, M=8, steps=2, grids=replace(FEW, lifetime_steps=200))) as view:
        marks = chart_of(view, "lifetimes").layers[1].columns
        point = E.lifetimes(E.lifetime(K=8, M=8, steps=200)).iloc[0]
        assert (
            f"at overwrite {point.first_mistake:.0f}, and has lost a quarter of its keys by {point.worn_out:.0f}."
            in view.summary
        )
        assert "reads 8 of 8 keys right after 200 overwrites" in shown(view)[0]
        at_8 = {series: y for series, x, y in zip(marks["series"], marks["x"], marks["y"], strict=True) if x == 8}
        assert at_8["theory (prediction): ln 2 / p"] == pytest.approx(point.first_mistake, rel=0.5)
        view.settings.param.update(K=10, M=1)
        assert "makes no wrong subtraction in 200 overwrites" in view.wait(120).summary
        view.settings.param.update(K=4, M=200)
        assert "refuses the write" in shown(view.wait(120))[0]
        view.settings.strategy = "sign"
        assert "typically" not in view.wait(120).summary


@pytest.mark.parametrize("codebook", ["krop", "golay"])
def test_sizing_predicts_the_size_for_overwrites(codebook):
    with contextlib.closing(kropdash.SizingView(M=4, codebook=codebook, target=0.5, overwrites=100, grids=FEW)) as view:
        K = kc.theory.required_K(4, codebook, 0.5, overwrites=100).K
        assert f"it is predicted to need N = {2**K:,} (K = {K})" in view.wait(120).summary
        view.settings.read = "joint"
        assert "sized for single reads" in warnings(view.wait(120))


@pytest.mark.parametrize("view", ["overview", "timing"])
def test_the_butterfly_is_one_click_away(view):
    with contextlib.closing(Tab(f"view={view}&K=3&M=1&trials=1&steps=1")) as tab:
        tab.act("butterfly")
        assert tab.ui.charts["steps"]().title.startswith("Algorithm 2")
        tab.follow(f"view={view}&K=3&M=1&trials=1&steps=1&hide=steps-view")
        assert "butterfly" not in tab.ui.actions


def test_on_the_overview_a_colour_has_one_meaning():
    with contextlib.closing(Tab("view=overview&K=3&M=1&trials=1&steps=1")) as tab:
        timing, success = (tab.marks(plot).groupby("series")["color"].first() for plot in ("timing", "success"))
    assert timing["direct"] not in success.tolist() and timing["krop"] == success["krop"]


def test_one_trial_is_not_called_typical():
    with contextlib.closing(kropdash.MutableView(K=5, M=8, steps=2, trials=1, grids=FEW)) as view:
        assert "In that one trial, it first subtracts" in view.wait(120).summary
