"""Random combinations of all trial settings: a view's data, its code and its sentence must agree.

KROP_TEST_COMBINATIONS sets how many each view gets.
"""

import os
import re
import runpy

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats
from threadpoolctl import threadpool_limits

import kropcore as kc
from internals import OPTION_CONTROLS, VIEW_CLASSES, Settings
from kropcore import experiments as ex
from kropcore.support import OPTIONS
from screens import FEW, errors, shown

SEEDS = range(int(os.environ.get("KROP_TEST_COMBINATIONS", 4)))


def draw_settings(rng):
    def pick(*values):
        return values[rng.integers(len(values))]

    settings = {"codebook": pick(*kc.CODEBOOKS), "K": pick(5, 6, 7), "M": pick(2, 5, 12), "seed": pick(0, 1, 2)}
    settings |= pick({"schedule": "uniform"}, {"schedule": "random"}, {"angle": 0.4}, {"thetas": [0.3, 1.1]})
    settings |= {"strategy": pick(*kc.STRATEGIES), "steps": 3, "trials": pick(3, 8), "early_stop": pick(0, 1)}
    settings |= {"target": pick(0.5, 0.8, 0.9)}
    for name, control in OPTION_CONTROLS.items():
        values = control.stops or OPTIONS[name].choices
        settings[name] = pick(*values) if rng.random() < 0.5 else values[0]
    return settings


def check_capacity(view):
    s, words = view.settings, view.summary
    points = ex.rates(view.data.query("plot == 'M'")).set_index(["series", "M"])
    own = points.loc[s.codebook]
    assert f"{s.codebook} reads {own.retrieval_rate[s.M]:.1%} of" in words
    for successes_of_trials, count, series in re.findall(r"(\d+) of (\d+) for (\w+)", words):
        point = points.loc[series, s.M]
        assert (int(successes_of_trials), int(count)) == (round(point.success_rate * point.trials), point.trials)
    if gap := re.search(r"(?:At|gap, at) M = (\d+),[^%]*? ([\d.]+%) of (trials|pairs).*against ([\d.]+%)", words):
        pinned = points.loc[next(name for name in view.data.series if name.startswith("pinned"))]
        measure, form = ("success_rate", ".0%") if gap[3] == "trials" else ("retrieval_rate", ".1%")
        assert [format(curve[measure][int(gap[1])], form) for curve in (own, pinned)] == [gap[2], gap[4]]
    else:
        assert re.search("Trials with every pair right|are equal|the same rate|It takes at least 6 trials", words)


def check_mutable(view):
    own = view.data.query("plot == 'fig3' and strategy == @view.settings.strategy")
    last = own.query("step == 3").retrieval_rate.mean()
    assert abs(int(re.search(r"(\d+)% over 3 overwrites", view.summary)[1]) - 100 * last) <= 0.5 + 1e-9
    if means := re.search(r"([\d.]+)% against ([\d.]+)%", view.summary):
        rates = [rows.query("step > 0").retrieval_rate.mean() for rows in (own, view.data.query("plot == 'pinned'"))]
        assert [float(mean) for mean in means.groups()] == pytest.approx(100 * np.array(rates), abs=0.0501)


def check_overview(view):
    point = ex.rates(
        view.data.query("plot == 'success' and codebook == @view.settings.codebook and M == @view.settings.M")
    ).iloc[0]
    assert f"gets {point.retrieval_rate:.1%} of them" in view.summary


def check_angles(view):
    rates = ex.rates(view.data.query("part == 'your schedule'")).set_index("binding").retrieval_rate
    assert f"{rates.hrr:.1%} right under HRR binding and {rates['map']:.1%} under MAP" in view.summary


def check_sizing(view):
    s, words = view.settings, view.summary
    cells = view.data.query("M == @s.M").set_index("K")
    if named := re.search(r"\(K = (\d+)\).*? right in ([\d,]+) of ([\d,]+) trials", words):
        K, successes_of_trials, count = (int(number.replace(",", "")) for number in named.groups())
        assert (cells.trials[K], cells.success_rate[K]) == (count, successes_of_trials / count)
        assert stats.binomtest(successes_of_trials, count, s.target, "greater").pvalue <= 0.05
    else:
        assert re.search("misses it at every N|no N is shown", words)
    for size in re.findall(r"N = ([\d,]+) is too small", words) + re.findall(r"more than N = ([\d,]+)", words):
        assert (cells.success_rate.loc[: int(size.replace(",", "")).bit_length() - 1] < s.target).all()


CHECKS = {
    "capacity": check_capacity,
    "mutable": check_mutable,
    "overview": check_overview,
    "angles": check_angles,
    "sizing": check_sizing,
}


@pytest.mark.slow
@pytest.mark.versions
@pytest.mark.parametrize("name", CHECKS)
@pytest.mark.parametrize("seed", SEEDS)
def test_data_code_and_sentence_agree(name, seed, tmp_path):
    rng = np.random.default_rng(seed)
    view = VIEW_CLASSES[name](Settings(**draw_settings(rng)), grids=FEW)
    if seed % 2 and (pin := shown(view)[1].actions.get("pin")):
        pin(None)
        view.settings.param.update(**{key: value for key, value in draw_settings(rng).items() if rng.random() < 0.4})
    data = view.wait(120).data
    view.close()
    assert errors(view) == []
    CHECKS[name](view)

    (tmp_path / "copied.py").write_text(view.code, "utf-8")
    with threadpool_limits(1):
        again = runpy.run_path(str(tmp_path / "copied.py"))["data"]
    assert_frame_equal(*(table.drop(columns="seconds", errors="ignore") for table in (again, data)), check_like=True)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_summary_of_joined_runs_is_the_joined_summaries(seed):
    rng = np.random.default_rng(seed)
    runs = []
    for M in (2, 3, 4):
        drawn = draw_settings(rng)
        options = {name: drawn[name] for name in OPTION_CONTROLS if rng.random() < 0.6 and drawn[name] != "matched"}
        runs.append(ex.capacity(drawn["codebook"], 5, M, 4, **options))
    joined = ex.rates(pd.concat(runs)).sort_values("M", ignore_index=True)
    assert_frame_equal(joined, pd.concat(map(ex.rates, runs), ignore_index=True), check_like=True)


def test_every_option_of_the_engine_has_a_control():
    assert OPTION_CONTROLS.keys() == OPTIONS.keys()
