import numpy as np
import pytest
from scipy import integrate, stats

import kropcore as kc
from kropcore import experiments as ex


@pytest.mark.parametrize(("K", "M"), [(1, 1), (8, 16), (10, 64), (12, 128)])
def test_theory_against_quadrature(K, M):
    def density(x):
        return stats.norm.pdf(x) * stats.norm.cdf(x + np.sqrt(2**K / (M + 1))) ** (2**K - 1)

    assert kc.theory.retrieval_rate(K, M) == pytest.approx(integrate.quad(density, -12, 12)[0], abs=1e-7)


def test_theory_against_measurement():
    for point in ex.rates(ex.capacity("normal", [8, 10], [16, 32, 64], 200)).itertuples():
        assert point.retrieval_rate == pytest.approx(kc.theory.retrieval_rate(point.K, point.M), abs=0.03)


def test_the_helper_measures_where_theory_fails():
    predicted, measured = kc.theory.required_K(8, "normal"), kc.theory.required_K(8, "krop")
    assert (predicted.K, predicted.method, measured.K, measured.method) == (9, "theory", 10, "measured")
    assert kc.theory.required_K(8, "normal", trials=50, values="same").method == "measured"
    with pytest.raises(kc.LimitError, match="No K up to 8"):
        kc.theory.required_K(8, "sylvester", max_K=8)


@pytest.mark.parametrize("rule", [{"early_stop": True}, {"stop_below": 0.5}, {"fill_in": 2}], ids=str)
def test_a_rule_for_grids_does_not_change_the_size_needed(rule):
    assert kc.theory.required_K(64, "krop", 0.5, trials=6, **rule) == kc.theory.required_K(64, "krop", 0.5, trials=6)


def test_the_size_needed_is_the_first_to_reach_the_rate():
    K, rate, _ = kc.theory.required_K(20, "golay", 0.9, noise=1, bits=2)
    assert (
        kc.theory.success_rate(K - 1, 20, noise=1, bits=2)
        < 0.9
        <= rate
        == kc.theory.success_rate(K, 20, noise=1, bits=2)
    )
    measured = ex.rates(ex.capacity("krop", range(1, 11), 4, 20, 3, bits=1)).query("success_rate >= 0.8").iloc[0]
    assert kc.theory.required_K(4, "krop", 0.8, trials=20, seed=3, bits=1)[:2] == (measured.K, measured.success_rate)
    assert kc.theory.required_K(1, "krop", 1, trials=3, max_K=1, keys="unitary") == (1, 1, "measured")
    with pytest.raises(kc.ParameterError, match="one value"):
        kc.theory.required_K(8, "krop", bits=[1, 2])


def test_noise_and_bits_add_to_the_variance():
    """One bit adds π/2 - 1 times the power of the trace and its noise."""
    variance = 17 + 16 * (1.25 * np.pi / 2 - 1)

    def density(x):
        return stats.norm.pdf(x) * stats.norm.cdf(x + np.sqrt(512 / variance)) ** 511

    right = integrate.quad(density, -12, 12)[0]
    assert kc.theory.retrieval_rate(9, 16, noise=0.5, bits=1) == pytest.approx(right)
    assert kc.theory.success_rate(9, 16, noise=0.5, bits=1) == pytest.approx(right**16)


def test_shannons_limit_is_the_tighter_of_noise_and_bits():
    assert kc.theory.shannon_limit(8, bits=3) == 3 * 256 / 8
    assert kc.theory.shannon_limit(8, noise=1) == kc.theory.shannon_limit(8, noise=1, bits=3) == 0.5 * 256 / 8
    assert kc.theory.shannon_limit(8, noise=0.001, bits=3) == 3 * 256 / 8
    assert kc.theory.shannon_limit(8) == kc.theory.shannon_limit(8, noise=0) == np.inf


def test_where_theory_applies():
    assert kc.theory.applies("golay", noise=0.3, bits=np.nan, read=np.nan, keys="normal", trials=3)
    assert not any([kc.theory.applies("krop"), kc.theory.applies("golay", read="joint")])


@pytest.mark.parametrize("success", [0.75, 0.9, 1])
def test_a_measured_size_is_the_first_whose_trials_reach_the_target(success):
    points = ex.rates(ex.capacity("sylvester", range(1, 13), 2, 20))
    first = points[points.success_rate >= success].iloc[0]
    assert kc.theory.required_K(2, "sylvester", success, trials=20) == (first.K, first.success_rate, "measured")
    with pytest.raises(kc.LimitError, match="another codebook"):
        kc.theory.required_K(2, "sylvester", success, trials=20, max_K=first.K - 1)


def test_a_measured_rate_counts_every_trial_of_a_run_that_comes_in_pieces():
    advice = kc.theory.required_K(40, success=0.5, trials=200)
    rates = kc.experiments.rates(kc.experiments.capacity(K=[advice.K - 1, advice.K], M=40, trials=200))["success_rate"]
    assert rates[0] < 0.5 <= rates[1] == advice.success_rate


def test_theory_sizes_past_max_K():
    assert kc.theory.required_K(64, "golay", max_K=4).K == kc.theory.required_K(64, "golay").K > 4
