"""Noise, few bits, and the weights that are planned for them."""

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import kropcore as kc
from kropcore import experiments as ex
from kropcore._memories import add_noise, matched_weights, noise_power, round_to_bits


def test_they_are_columns_only_when_given_and_no_noise_changes_nothing():
    plain, quiet = ex.capacity(K=6, M=5), ex.capacity(K=6, M=5, noise=0)
    assert not {"noise", "bits"} & set(plain)
    assert_frame_equal(quiet.drop(columns="noise"), plain)
    assert len(ex.rates(ex.capacity(K=4, M=2, trials=2, noise=[0.1, 0.3], bits=[1, 2, 3]))) == 6


def test_noise_is_in_lengths_of_the_trace(rng):
    trace = 7 * rng.normal(size=2**15)
    assert np.linalg.norm(add_noise(trace, 0.3, rng) - trace) / np.linalg.norm(trace) == pytest.approx(0.3, 0.02)


@pytest.mark.parametrize(("bits", "distortion"), [(1, 0.3634), (2, 0.1188), (3, 0.03744), (4, 0.01154)])
def test_the_quantiser_is_the_best_uniform_one(bits, distortion, rng):
    """The distortions are the textbook ones of a Gaussian's best uniform quantiser."""
    trace = 3 * rng.normal(size=2**17)
    rounded = round_to_bits(trace, bits)
    assert len(np.unique(rounded)) == 2**bits
    assert 1 - kc.cosine(trace, rounded) ** 2 == pytest.approx(distortion, 0.03)
    assert rounded @ trace / (trace @ trace) == pytest.approx(1, abs=0.01)
    assert noise_power(None, bits) == pytest.approx(distortion / (1 - distortion), 0.01)


@pytest.mark.parametrize("channel", [{"noise": 1.0}, {"bits": 1}, {"noise": 0.5, "bits": 2}], ids=str)
def test_single_reads_follow_theory_and_a_trial_alone_is_the_same(channel):
    rows = ex.capacity("normal", 9, 16, 200, **channel)
    assert rows.retrieval_rate.mean() == pytest.approx(kc.theory.retrieval_rate(9, 16, **channel), abs=0.025)
    assert rows.retrieval_rate.mean() < kc.theory.retrieval_rate(9, 16) - 0.04
    assert ex.capacity("normal", 9, 16, [7], **channel).retrieval_rate[0] == rows.retrieval_rate[7]


def test_matched_weights_hold_what_equal_and_tapered_ones_cannot():
    rows = ex.capacity("golay", 9, 145, 4, 4, read="joint", weights=["equal", "tapered", "matched"], noise=0.1)
    success = ex.rates(rows).set_index("weights").success_rate
    assert success.matched == 1 > max(success.equal, success.tapered)


@pytest.mark.parametrize("K", [1, 4, 10, 15])
def test_any_plan_has_falling_positive_weights(K):
    for M in (1, 2, 2**K // 4 + 1, 1024):
        for power in (1e-12, 1e-3, 0.1, 16):
            weights = matched_weights(2**K, 2**K, M, power)
            assert (len(weights), weights[0]) == (M, 1)
            assert weights.min() > 0
            assert np.diff(weights).max(initial=0) < 1e-6


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"weights": "matched"}, "Give noise="), ({"bits": 0}, "bits"), ({"bits": 17}, "bits"), ({"noise": -1}, "noise")],
)
def test_refusals(arguments, message):
    with pytest.raises(kc.ParameterError, match=message):
        ex.capacity(K=4, M=2, **arguments)


def test_a_memory_takes_no_matched_weights():
    with pytest.raises(kc.KropError, match="weights"):
        kc.Memory(kc.codebook("golay", 4), weights="matched")


def test_fill_in_adds_points_within_the_transition_and_keeps_the_rest():
    plain = ex.capacity("golay", 9, [4, 8, 16, 32, 64])
    filled = ex.capacity("golay", 9, [4, 8, 16, 32, 64], fill_in=3)
    assert_frame_equal(filled[: len(plain)], plain)
    assert_frame_equal(filled[len(plain) :].reset_index(drop=True), ex.capacity("golay", 9, [20, 24, 28]))
    assert ex.capacity("golay", 9, [1, 2], fill_in=3).M.max() == 2
