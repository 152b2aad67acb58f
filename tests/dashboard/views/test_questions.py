"""A researcher's questions, in Sizing and Capacity."""

import json

import pytest
from scipy import stats

import kropcore as kc
import kropdash
from kropcore import experiments as ex
from kropdash._plots.sizing import smallest
from screens import shown, warnings


def test_sizing_opens_on_theory_and_then_measures():
    view = kropdash.SizingView(M=5, codebook="golay", trials=3, noise=0.5, seed=601)
    assert list(view.data) == ["codebook", "K", "M", "trials", "success_rate", "method"]
    assert len(view.data) == 14 * 12
    cells = view.wait(120).data.set_index(["K", "M"])
    assert cells.loc[17, 1024].tolist()[1:] == [0, kc.theory.success_rate(17, 1024, noise=0.5), "theory"]
    measured = ex.rates(ex.capacity("golay", range(4, 16), 5, 3, 601, noise=0.5))
    assert cells.xs(5, level="M").success_rate[:12].tolist() == measured.success_rate.tolist()

    K = measured.K[measured.success_rate < 0.99].max() + 1
    low = stats.binomtest(3, 3).proportion_ci(method="wilson").low
    assert f"golay needs N = {2**K:,} (K = {K})" in view.summary
    assert f"only {int(100 * low)}% or more; 99% would take 381" in view.summary
    assert "direct multiplication" in view.summary
    assert "Theory does not" not in warnings(view)
    view.settings.read = "joint"
    assert "Theory does not describe the joint read" in warnings(view)
    view.close()


@pytest.mark.parametrize(
    ("column", "K"),
    [("m0 m1 m0 m1 m1", 4), ("m0 t1 m1", 3), ("m0 m1 t0 t1", 2), ("t1 m0 t0 t1", 4), ("m1 m0 t0", None)],
)
def test_measurement_overrules_theory_at_the_boundary(column, K):
    methods = {"m": "measured", "t": "theory"}
    cells = [{"K": K, "method": methods[m], "success_rate": int(r)} for K, (m, r) in enumerate(column.split(), 1)]
    assert (smallest(cells, 0.99) or {}).get("K") == K


def test_capacity_opens_with_three_series_and_keeps_them_all():
    view = kropdash.CapacityView(K=7, M=4, trials=5, noise=0.3).wait(120)
    html, ui = shown(view)
    assert json.dumps(["binary", "golay", "theory (prediction)"]).replace('"', "&#34;") in html
    assert set(view.data.series) == set(kc.CODEBOOKS)
    assert set(view.data.query("plot == 'M' and series == 'normal'").M) > {1, 2, 4, 8, 16, 32}
    marks = dict(json.loads(ui.parts["plot success-M"])["layer-1"]["data"]["entries"])
    assert marks["x"][marks["series"].index("Shannon's limit")] == kc.theory.shannon_limit(7, noise=0.3)
    view.close()


def test_a_pinned_curve_is_compared_trial_by_trial():
    view = kropdash.CapacityView(K=7, M=8, trials=12, angle=0.785, pin="uniform").wait(120)
    found = ex.compare(ex.capacity(K=7, M=8, trials=12, angle=0.785), ex.capacity(K=7, M=8, trials=12)).iloc[0]
    assert f"{-100 * found.difference:.1f} points worse than the pinned curve" in view.summary
    view.settings.schedule = "uniform"
    assert "These trials cannot tell" in view.wait(120).summary
    view.close()


@pytest.mark.parametrize("kind", [kropdash.CapacityView, kropdash.WordsView])
def test_matched_weights_with_nothing_to_match_are_equal_ones(kind):
    view = kind(K=4, M=2, trials=1, weights="matched").wait(120)
    assert " are equal" in warnings(view)
    assert len(view.data)
    view.close()


def test_the_helpers_that_were_released_in_plots_are_still_there():
    for name in kropdash.plots._HELPERS:
        assert getattr(kropdash.plots, name)
        assert name not in dir(kropdash.plots)
