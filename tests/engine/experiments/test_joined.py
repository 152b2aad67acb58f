"""Runs that name different settings, joined in one table. A missing value means the default."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import kropcore as kc
from kropcore import experiments as ex
from kropcore.support import DEFAULTS, Setup
from kropdash._plots.series import labelled

GRID = {"codebook": "golay", "K": [6, 7], "M": [1, 2, 8], "trials": 4}


def assert_same_rows(a, b):
    order = sorted(a.columns)
    assert_frame_equal(*(table[order].sort_values(order, ignore_index=True) for table in (a, b)), check_dtype=False)


@pytest.mark.parametrize("summarise", [ex.rates, ex.capacity_curve])
def test_a_summary_of_joined_runs_is_the_joined_summaries(summarise):
    settings = [{}, {"bits": 1}, {"noise": 0.5}, {"noise": 0.5, "bits": 3, "read": "joint"}]
    runs = [ex.capacity(**GRID, **each) for each in settings]
    expected = pd.concat(map(summarise, runs))
    assert_same_rows(summarise(pd.concat(runs)), expected)
    assert_same_rows(summarise(pd.concat(map(ex.rates, runs))), expected)


@pytest.mark.parametrize("per_step", [True, False])
def test_likewise_of_overwrites(per_step):
    runs = [ex.mutable(K=5, M=3, steps=2, trials=3, read=read) for read in (None, "joint")]
    expected = pd.concat(ex.mutable_rates(run, per_step=per_step) for run in runs)
    assert_same_rows(ex.mutable_rates(pd.concat(runs), per_step=per_step), expected)
    if not per_step:
        assert expected.retrieval_rate.tolist() == pytest.approx(
            [r.query("step > 0").retrieval_rate.mean() for r in runs]
        )


def test_a_default_that_is_named_and_one_that_is_missing_are_one_series():
    def trials(**second):
        runs = ex.capacity(K=6, M=8, trials=5), ex.capacity(K=6, M=8, noise=0, **second)
        return ex.rates(pd.concat(runs)).trials.tolist()

    assert trials(trials=range(5, 9)) == [9]
    assert trials(trials=7) == [7]  # the first five are the same trials, and count once
    assert trials(trials=5, seed=1) == [10]


def test_none_in_a_list_is_the_default():
    rows = ex.capacity(K=6, M=8, trials=3, bits=[None, 1], noise=[None, 0, 0.5])
    assert len(ex.rates(rows)) == 4
    assert (
        rows.query("bits.isna() and noise == 0").retrieval_rate.tolist()
        == ex.capacity(K=6, M=8, trials=3).retrieval_rate.tolist()
    )
    assert_same_rows(rows.query("bits == 1 and noise == 0.5"), ex.capacity(K=6, M=8, trials=3, bits=1, noise=0.5))
    with pytest.raises(kc.ParameterError, match=r"more than one series \(bits\)"):
        ex.compare(rows.query("noise == 0"), rows)


@pytest.mark.parametrize("bits", [[None, 1], [None]])
def test_a_sweep_takes_it_too(bits, tmp_path):
    grid = {"K": 5, "M": 4, "trials": 2, "bits": bits}
    for folder in (None, tmp_path, tmp_path):
        assert_frame_equal(ex.sweep("capacity", folder, workers=1, **grid), ex.capacity(**grid))


def test_the_capacity_is_the_largest_flawless_load():
    rows = pd.DataFrame({"codebook": "krop", "K": [4, 4, 4, 5], "M": [1, 2, 4, 1], "trial": 0})
    curve = ex.capacity_curve(rows.assign(retrieval_rate=np.array([1, 1, 0.75, 0])))
    assert curve.to_dict("list") == {
        "codebook": ["krop"] * 2,
        "K": [4, 5],
        "capacity": [2, 0],
        "bits_per_dimension": [0.5, 0],
    }


def test_a_users_own_column_tells_series_apart():
    rows = ex.capacity(**GRID)
    curve = ex.capacity_curve(pd.concat([rows.assign(run="a"), rows.assign(run="b", retrieval_rate=0.5)]))
    assert curve.groupby("run").capacity.max().to_dict() == {"a": ex.capacity_curve(rows).capacity.max(), "b": 0}


@pytest.mark.parametrize("column", ["K", "M", "retrieval_rate"])
def test_a_missing_column_is_named(column):
    for summary, rows in ((ex.rates, ex.capacity(**GRID)), (ex.mutable_rates, ex.mutable(K=3, M=2, steps=1, trials=1))):
        with pytest.raises(kc.ParameterError, match=f"no column '{column}'"):
            summary(rows.drop(columns=column))


THETAS = [0.1 * k for k in range(8)]
ANGLES = [{}, {"angle": 0.2}, {"angle": 0.2 + 1e-9}, {"schedule": "constant"}, {"schedule": "random"}]
ANGLES += [{"thetas": THETAS}, {"thetas": [*THETAS[:7], 1.0]}]
OTHERS = {
    "capacity": [
        *({"codebook": "golay"}, {"codebook": "golay", "size": 300}, {"codebook": "golay", "K": None, "N": 250}),
        *({"K": 7}, {"M": 3}, {"binding": "map"}, {"keys": "unitary"}, {"values": "same"}, {"weights": "tapered"}),
        *({"noise": 0.5}, {"bits": 2}, {"read": "joint"}, {"read": "joint", "damping": 0.5}),
    ],
    "mutable": [{"strategy": "sign"}, {"steps": 3}, {"read": "joint"}],
}


def test_no_setting_that_changes_a_trial_is_pooled():
    named = {name for each in (*ANGLES, *OTHERS["capacity"], *OTHERS["mutable"]) for name in each}
    assert named == DEFAULTS.keys() - {"seed"}
    common = {"K": 8, "M": 2, "trials": 2}
    rows = pd.concat([kc.experiments.capacity(**common | each) for each in ANGLES + OTHERS["capacity"]])
    assert kc.experiments.rates(rows).trials.tolist() == [2] * len(ANGLES + OTHERS["capacity"])
    common |= {"strategy": "cleanup", "steps": 2}
    rows = pd.concat([kc.experiments.mutable(**common | each) for each in ANGLES + OTHERS["mutable"]])
    assert kc.experiments.mutable_rates(rows, per_step=False).trials.tolist() == [2] * len(ANGLES + OTHERS["mutable"])
    assert set(kc.experiments.mutable_rates(rows).trials) == {2}


def test_each_schedule_is_a_series_and_missing_angles_are_not_the_papers():
    runs = [kc.experiments.capacity(K=8, M=[2, 4], trials=2, **each) for each in ANGLES]
    rows = pd.concat([*runs, runs[0].drop(columns="angles")])
    series = {point["series"] for point in labelled(kc.experiments.rates(rows), "codebook", "M")}
    assert len(series) == len(ANGLES) + 1
    assert {"krop, the paper's angles", "krop, unknown angles", "krop, θ = 45°"} < series
    assert (
        len({Setup(schedule="custom", thetas=tuple(each["thetas"])).describe("schedule") for each in ANGLES[-2:]}) == 2
    )
