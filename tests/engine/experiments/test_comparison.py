import numpy as np
import pandas as pd
import pytest
from scipy import stats

import kropcore as kc
from kropcore import experiments as ex
from kropcore.support import clear_leads


def table(rates, M=20):
    """Each row of `rates` is one point, with a K of its own."""
    K, trial = np.indices(np.shape(rates)).reshape(2, -1)
    return pd.DataFrame({"K": K, "M": M, "trial": trial, "retrieval_rate": np.ravel(rates)})


def test_with_many_trials_it_is_the_paired_t_test():
    a, b = (ex.capacity(name, 7, [8, 12], 400) for name in ("golay", "krop"))
    found = ex.compare(a, b.sample(frac=1, random_state=0))
    assert list(found) == ["K", "M", "trials", "difference", "low", "high"]
    expected = stats.ttest_rel(*(rows.query("M == 12").retrieval_rate for rows in (a, b))).confidence_interval()
    assert found.iloc[1][["low", "high"]].tolist() == pytest.approx(list(expected), abs=3e-4)


@pytest.mark.parametrize("of", ["retrieval_rate", "success"])
@pytest.mark.parametrize("trials", [2, 5, 30])
@pytest.mark.parametrize(("p", "q"), [(0.999, 0.995), (0.97, 0.9), (0.5, 0.5)])
def test_the_interval_covers(of, trials, p, q, rng):
    a, b = (table(rng.binomial(20, share, (200, trials)) / 20) for share in (p, q))
    truth = p - q if of == "retrieval_rate" else p**20 - q**20
    found = ex.compare(a, b, of)
    assert ((found.low <= truth) & (truth <= found.high)).mean() >= 0.92


def test_equal_results_do_not_prove_equality():
    for trials in (1, 3, 30):
        found = ex.compare(*[table(np.ones((1, trials)))] * 2, "success").iloc[0]
        assert -1 <= found.low < found.difference == 0 < found.high <= 1


def test_only_shared_trials_count_and_mistakes_are_named():
    a = ex.capacity(K=5, M=[2, 4], trials=6)
    assert ex.compare(a, ex.capacity("golay", 5, 4, 3))[["M", "trials"]].values.tolist() == [[4, 3]]
    for other, message in [
        (ex.capacity(["krop", "golay"], 5, 2, 2), r"more than one series \(codebook, angles\)"),
        (ex.capacity(K=6, M=2, trials=2), "share no trial"),
        (ex.rates(a), "no column 'trial'"),
    ]:
        with pytest.raises(kc.ParameterError, match=message):
            ex.compare(a, other)


@pytest.mark.parametrize("joint", ["a", "b"])
def test_it_covers_where_a_joint_read_fails_rarely_and_badly(joint, rng):
    rare = table(np.where(rng.random((300, 30)) < 0.04, 0.3, 1), M=200).assign(read="joint")
    flawless = table(np.ones((300, 30)), M=200)
    found, truth = (ex.compare(rare, flawless), -0.028) if joint == "a" else (ex.compare(flawless, rare), 0.028)
    assert ((found.low <= truth) & (truth <= found.high)).mean() >= 0.92


@pytest.mark.parametrize(
    ("of", "M", "unseen"), [("retrieval_rate", 20, 0.1), ("retrieval_rate", 1, 1), ("success", 20, 1)]
)
def test_the_spread_is_that_of_two_more_trials(of, M, unseen):
    found = ex.compare(*[table(np.ones((1, 30)), M)] * 2, of).iloc[0]
    half = stats.t.ppf(0.975, 29) * np.sqrt(2 * unseen**2 / 31 / 30)
    assert [found.low, found.high] == pytest.approx([-half, half])


def test_the_interval_stays_within_what_is_possible():
    for trials in (1, 2):
        found = ex.compare(table(np.ones((1, trials))), table(np.zeros((1, trials))), "success").iloc[0]
        assert found[["difference", "low", "high"]].tolist() == [1, -1, 1]


def test_equal_curves_seldom_get_a_lead_at_any_of_many_loads(rng):
    def curve():
        return {M: rng.binomial(M, 0.9, 30) / M for M in range(10, 25)}

    assert np.mean([bool(clear_leads(curve(), curve())) for _ in range(300)]) <= 0.05


def test_a_lead_is_found_among_loads_at_which_nothing_differs():
    def curve(**failures):
        return {M: np.where(np.arange(30) < failures.get(M, 0), 0.95, 1) for M in "abcdefghijklmnopqrstuvwxyz"}

    assert clear_leads(curve(b=12), curve(a=10, c=5) | {"more": np.ones(3)}) == {"a": True, "b": False}
    assert clear_leads(curve(), curve(a=6, c=5)) == {"a": True}
    assert clear_leads(curve(), curve(a=6, b=6)) == {}  # each has a chance of 3%, and two were tried
    assert clear_leads(curve(), curve(a=6, b=7)) == {"a": True, "b": True}
    assert clear_leads({"a": np.ones(6)}, curve(a=9)) == {"a": True}


@pytest.mark.parametrize(("ahead", "behind"), [(6, 0), (8, 1), (7, 1), (15, 5), (14, 6), (17, 6)])
def test_a_lead_at_one_place_is_the_two_sided_sign_test(ahead, behind):
    signs = np.array([1.0] * ahead + [-1.0] * behind)
    is_clear = stats.binomtest(ahead, ahead + behind).pvalue <= 0.05
    assert clear_leads({1: signs}, {1: 0 * signs}) == ({1: True} if is_clear else {})
