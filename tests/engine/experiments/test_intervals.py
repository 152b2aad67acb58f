"""Every interval must hold the truth. Runs are drawn from many real trials, whose rates are then the truth."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from kropcore import experiments as ex

RUNS = 400


def table(rates, M=20, **settings):
    """Each row of `rates` is one run, with a K of its own."""
    K, trial = np.indices(np.shape(rates)).reshape(2, -1)
    columns = {"codebook": "golay", "K": K, "M": M, **settings, "trial": trial, "retrieval_rate": np.ravel(rates)}
    return pd.DataFrame(columns)


def coverage(points, measure, truth):
    return ((points[f"{measure}_low"] <= truth) & (truth <= points[f"{measure}_high"])).mean()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("codebook", "M", "settings"),
    [
        *(("golay", M, {"read": "joint"}) for M in (40, 42, 48, 64)),
        ("krop", 24, {"read": "joint"}),
        ("golay", 36, {"read": "joint", "noise": 0.3}),
        *(("krop", M, {}) for M in (2, 8, 32)),
        ("golay", 8, {"values": "same", "bits": 1}),
    ],
    ids=str,
)
def test_the_intervals_of_real_trials_cover_and_are_narrow(codebook, M, settings, rng):
    pool = ex.capacity(codebook, 8, M, 300, **settings).retrieval_rate.to_numpy()
    for trials in (5, 30, 100):
        points = ex.rates(table(rng.choice(pool, (RUNS, trials)), M, **settings))
        assert coverage(points, "retrieval", pool.mean()) >= 0.9
        assert coverage(points, "success", np.mean(pool == 1)) >= 0.9
        assert (points.retrieval_high - points.retrieval_low).mean() < 1.4 / trials**0.5


@pytest.mark.slow
@pytest.mark.parametrize(("codebook", "M", "read"), [("krop", 8, "single"), ("golay", 22, "joint")])
def test_so_do_those_of_overwrites(codebook, M, read, rng):
    pool = ex.mutable("cleanup", codebook, 7, M, 4, 200, read=read).retrieval_rate.to_numpy().reshape(-1, 5)
    assert 0.5 < pool.mean() < 1
    drawn = pool[rng.integers(len(pool), size=(RUNS, 30))]
    K, trial, step = np.indices(drawn.shape).reshape(3, -1)
    where = {"strategy": "cleanup", "K": K, "M": M, "read": read, "trial": trial, "step": step}
    rows = pd.DataFrame(where | {"retrieval_rate": drawn.ravel()})
    assert coverage(ex.mutable_rates(rows).query("step == 4"), "retrieval", pool[:, 4].mean()) >= 0.9
    assert coverage(ex.mutable_rates(rows, per_step=False), "retrieval", pool[:, 1:].mean()) >= 0.9


def each_count_of_failures(trials, failed_rate, **settings):
    """The summary of a run with no failure, with one, and so on."""
    failures = np.arange(trials + 1)
    return ex.rates(table(np.where(np.arange(trials) < failures[:, None], failed_rate, 1.0), **settings))


def least_coverage(points, measure, truth_at):
    """Exactly, over all chances of a failure."""
    trials = len(points) - 1
    chances = np.linspace(0.001, 0.999, 999)[:, None]
    low, high = (points[f"{measure}_{end}"].to_numpy() for end in ("low", "high"))
    holds = (low <= truth_at(chances)) & (truth_at(chances) <= high)
    return (stats.binom.pmf(np.arange(trials + 1), trials, chances) * holds).sum(axis=1).min()


@pytest.mark.parametrize("trials", [1, 2, 5, 10, 30, 100])
def test_the_success_interval_covers_at_every_rate(trials):
    assert least_coverage(each_count_of_failures(trials, 0.9), "success", lambda chance: 1 - chance) >= 0.9


@pytest.mark.parametrize("trials", [2, 5, 10, 30, 100])
@pytest.mark.parametrize("failed_rate", [0, 0.2, 0.5, 0.9])
def test_the_joint_reads_interval_covers_however_rare_and_large_its_failures(trials, failed_rate):
    points = each_count_of_failures(trials, failed_rate, read="joint")
    assert least_coverage(points, "retrieval", lambda chance: 1 - chance * (1 - failed_rate)) >= 0.9


def test_where_trials_are_all_or_nothing_it_is_jeffreys_and_single_reads_stay_narrow():
    joint, single = (each_count_of_failures(30, 0, read=read) for read in ("joint", "single"))
    assert_allclose([joint.retrieval_low[0], 1 - joint.retrieval_high[30]], stats.beta.ppf(0.025, 30, 0.5))
    assert_allclose(joint.retrieval_low[3], stats.beta.ppf(0.025, 27, 3.5))
    assert_allclose(single.retrieval_low[0], stats.binomtest(600, 600).proportion_ci(method="wilson").low)
    student = stats.t.interval(0.95, 29, 0.5, stats.sem([0, 1] * 15))
    assert_allclose([single.retrieval_low[15], single.retrieval_high[15]], student)


def test_the_success_interval_is_wilsons_but_for_one_or_two_events():
    points = each_count_of_failures(30, 0.9)
    for failures in (0, 3, 15, 27, 30):
        wilson = stats.binomtest(30 - failures, 30).proportion_ci(method="wilson")
        assert_allclose(points.loc[failures, ["success_low", "success_high"]].tolist(), wilson, atol=1e-12)
    poisson = stats.chi2.ppf(0.05, [2, 4]) / 60
    assert_allclose([1 - points.success_high[[1, 2]], points.success_low[[29, 28]]], [poisson] * 2)
