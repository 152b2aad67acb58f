"""A size is named only when the trials show the target."""

import numpy as np
import pytest
from scipy import integrate, stats

from kropcore import experiments as ex
from kropcore.experiments._sizing import _log_odds
from kropcore.support import CodebookCache, Setup, SizeSearch, Verdict, fewest_trials, verdict


@pytest.mark.parametrize(("target", "trials"), [(0.5, 7), (0.5, 40), (0.9, 100), (0.99, 900)])
def test_the_verdict_against_quadrature(target, trials):
    def odds(successes, low, high):
        likelihood = integrate.quad(lambda rate: stats.binom.pmf(successes, trials, rate), low, high)[0]
        return likelihood / (high - low) / stats.binom.pmf(successes, trials, target)

    for successes in range(max(trials - 32, 0), trials + 1):
        met, missed = odds(successes, target, 1) >= 20, odds(successes, 0, target) >= 20
        assert verdict(successes, trials, target) is (
            Verdict.MET if met else Verdict.MISSED if missed else Verdict.OPEN
        )


def test_looking_after_every_trial_is_wrong_in_at_most_one_run_of_twenty():
    """Exactly: the chance of each count of successes is carried from trial to trial, at a true rate on the target."""
    for wrong in (Verdict.MET, Verdict.MISSED):
        chances = np.ones(1)
        for trials in range(1, 150):
            chances = np.convolve(chances, [0.2, 0.8])
            chances[[verdict(successes, trials, 0.8) is wrong for successes in range(trials + 1)]] = 0
        assert 0.95 <= chances.sum() < 0.995


def test_the_edges():
    assert [verdict(0, 0, 0), verdict(1000, 1000, 1)] == [Verdict.OPEN] * 2
    assert [verdict(999, 1000, 1), verdict(0, 1, 0.99), verdict(0, 9000, 0.99)] == [Verdict.MISSED] * 3
    assert verdict(1, 1, 0) is Verdict.MET
    assert [fewest_trials(0.99, most) for most in (448, 449, 10**6)] == [None, 449, 449]
    assert (fewest_trials(0, 5), fewest_trials(1, 10**6)) == (1, None)


def searched(setup, levels, target, most):
    search = SizeSearch(setup, dict.fromkeys(levels, 5), target, most, {})
    for _ in search.advance(CodebookCache()):
        pass
    return {K: (run.successes, run.count) for K, run in search.cells.items()}


def test_the_search_spends_its_trials_where_they_decide():
    cells = searched(Setup(M=4), range(5, 13), 0.99, 10**5)
    assert [verdict(*cells[K], 0.99).value for K in range(5, 10)] == ["missed"] * 4 + ["met"]
    assert max(cells) <= 10
    assert cells[5][1] == 5 < cells[8][1] < 449 < cells[9][1]
    assert cells[9][0] == (ex.capacity(K=9, M=4, trials=cells[9][1]).retrieval_rate == 1).sum()
    assert searched(Setup("golay", M=1), [9, 10], 0.99, 10**5) == {9: (449, 449)}


def test_a_size_that_is_too_close_to_call_does_not_keep_a_larger_one_from_being_shown():
    cells = searched(Setup(M=4), [8, 9, 10], 0.94, 300)
    assert [verdict(*cell, 0.94).value for cell in cells.values()] == ["open", "met"]
    assert cells[8][1] == 300
    assert searched(Setup("golay", M=1), [9, 10], 1, 300) == {9: (5, 5), 10: (5, 5)}


@pytest.mark.parametrize(("hits", "trials", "share"), [(5, 7, 0.5), (9, 10, 0.8), (30, 40, 0.7)])
def test_the_odds_against_quadrature(hits, trials, share):
    above = integrate.quad(lambda rate: stats.binom.pmf(hits, trials, rate), share, 1)[0] / (1 - share)
    assert np.exp(_log_odds(hits, trials, share)) == pytest.approx(above / stats.binom.pmf(hits, trials, share))
