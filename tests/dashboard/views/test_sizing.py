"""Sizing claims no more than its trials show."""

import re

import pytest

import harness
import kropcore as kc
import kropdash
from internals import Grids, Visitor, link, smallest
from kropcore import experiments as ex
from screens import FEW, legend, shown, warnings


@pytest.fixture
def sized():
    """With the column of its own M alone."""
    views = []

    def make(seconds=20, **settings):
        views.append(kropdash.SizingView(**settings, grids=Grids(map_M=(), search_seconds=seconds)))
        return views[-1].wait(120)

    yield make
    for view in views:
        view.close()


def test_it_opens_on_theory_and_then_measures():
    view = kropdash.SizingView(M=5, codebook="golay", trials=3, noise=0.5, seed=601)
    assert list(view.data) == ["codebook", "K", "M", "trials", "success_rate", "method"]
    assert len(view.data) == 14 * 12
    cells = view.wait(120).data.set_index(["K", "M"])
    assert cells.loc[17, 1024].tolist()[1:] == [0, kc.theory.success_rate(17, 1024, noise=0.5), "theory"]
    measured = ex.rates(ex.capacity("golay", range(4, 16), 4, 3, 601, noise=0.5))
    assert cells.xs(4, level="M").success_rate[:12].tolist() == measured.success_rate.tolist()
    K = min(K for K, cell in cells.xs(5, level="M").iterrows() if cell.success_rate >= 0.99 and cell.trials >= 449)
    assert f"golay needs N = {2**K} (K = {K})" in view.summary
    assert "clean-up" not in view.summary
    assert "Theory does not" not in warnings(view)
    view.close()


def test_it_goes_past_its_trials_to_show_the_target(sized):
    view = sized(M=4)
    cells = view.data.set_index("K")
    assert (cells.success_rate[8] < 0.99, cells.trials[9] > 449) == (True, True)
    assert "krop needs N = 512" in view.summary
    assert "direct multiplication" in view.summary
    assert "smallest N for 99%, shown" in legend(view, "sizing")
    assert "go on" not in shown(view)[1].actions


def test_theorys_answer_is_its_own_and_no_boundary_rests_on_a_theory_that_does_not_apply(sized):
    view = sized(codebook="sylvester", trials=3)
    assert view.summary.endswith("every N up to 32,768. Theory predicts that a random codebook needs N = 1,024.")
    assert not any("smallest" in name for name in legend(view, "sizing"))


def test_out_of_time_it_gives_the_range_and_offers_to_go_on(sized):
    view = sized(0.3, M=24, codebook="golay", read="joint", noise=1.0, trials=1, target=0.9999)
    assert re.search(r"golay needs more than N = [\d,]+, and no N is shown", view.summary)
    assert "Theory does not cover your settings (joint read)" in view.summary
    assert "Theory does not cover these trials (joint read)" in warnings(view)
    before = view.data.trials.sum()

    def has_more_after_going_on():
        shown(view)[1].actions["go on"](None)
        return view.wait(120).data.trials.sum() > before

    assert any(has_more_after_going_on() for _ in range(5))  # a busy machine may finish no trial in the first seconds
    values, notes = link.decode(link.encode(view.settings))
    reader = sized(seconds=Visitor.of(view.settings).grids.search_seconds, **values)
    assert reader.data.trials.sum() > before and not notes


def test_stopped_it_does_not_say_that_trials_go_on(sized):
    view = sized(seconds=0.5, M=3, target=0.9)
    view.settings.param.update(target=0.99999, search=600)
    harness.until(lambda: "while trials go on" in view.summary)
    shown(view)[1].actions["stop"](None)
    assert view.summary.endswith("Provisional: it was stopped.")


def test_no_trials_show_certainty(sized):
    view = sized(M=2, target=1.0)
    assert "no number of trials can show 100%" in view.summary
    assert "go on" not in shown(view)[1].actions


@pytest.mark.parametrize(
    ("column", "K"),
    [
        ("m0 m1 m0 m1 m1", 4),
        ("m0 t1 m1", 3),
        ("m0 m1 t0 t1", 2),
        ("t1 m0 t0 t1", 4),
        ("m1 m0 t0", None),
        ("m1 s1 m0", 2),
    ],
)
def test_at_the_boundary_what_is_shown_overrules_what_is_measured_and_that_theory(column, K):
    kinds = {"s": ("measured", 500), "m": ("measured", 30), "t": ("theory", 0)}
    cells = [
        {"K": K, "method": kinds[kind][0], "trials": kinds[kind][1], "success_rate": int(rate)}
        for K, (kind, rate) in enumerate(column.split(), 1)
    ]
    assert (smallest(cells, 0.99) or {}).get("K") == K


def test_theory_names_the_N_between_two_powers_where_the_codebook_can_have_it():
    golay, krop = (
        kropdash.SizingView(codebook=name, M=8, target=0.8, grids=FEW).wait(120) for name in ("golay", "krop")
    )
    golay.close()
    krop.close()
    N = int(re.search(r"predicts that N = (\d+) would do", golay.summary)[1])
    assert kc.theory.success_rate(N=N - 1, M=8) < 0.8 <= kc.theory.success_rate(N=N, M=8)
    assert "would do" not in krop.summary
