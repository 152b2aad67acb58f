import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from kropcore import experiments as ex
from kropcore.experiments._stopping import checkpoints, loads_between, should_stop_early


def test_only_hopeless_points_stop_and_keep_their_first_rows():
    grid = {"codebook": "golay", "K": 9, "M": [8, 20, 128, 256]}
    short, full = ex.capacity(**grid, early_stop=[8, 20, 128]), ex.capacity(**grid)
    assert short.groupby("M").size().to_dict() == {8: 30, 20: 30, 128: 5, 256: 30}
    assert_frame_equal(short, full.query("M != 128 or trial < 5").reset_index(drop=True))
    assert len(ex.capacity(**grid, early_stop=True)) == 70


def test_a_joint_read_that_fails_near_its_transition_goes_on():
    assert not should_stop_early([0.6] * 20, 150, "joint")
    assert not should_stop_early([0.1] * 5, 400, "joint")
    assert should_stop_early([0.1] * 10, 400, "joint")


@pytest.mark.parametrize(("codebook", "M"), [("krop", 32), ("krop", 64), ("sylvester", 32), ("golay", 32)])
def test_the_bands_still_cover(codebook, M, rng):
    """Runs of 30 trials are drawn from many real ones, whose rates are then the truth."""
    pool = ex.capacity(codebook, 8, M, trials=1500).retrieval_rate.to_numpy()
    runs = []
    for run, rates in enumerate(rng.choice(pool, (600, 30))):
        stop = next(
            (checkpoint for checkpoint in checkpoints(30) if should_stop_early(rates[:checkpoint], M, "single")), 30
        )
        runs += [(run, rate) for rate in rates[:stop]]
    points = ex.rates(pd.DataFrame(runs, columns=["run", "retrieval_rate"]).assign(codebook=codebook, K=8, M=M))
    assert points.trials.mean() < 25
    for name, truth in (("success", np.mean(pool == 1)), ("retrieval", pool.mean())):
        assert ((points[f"{name}_low"] <= truth) & (truth <= points[f"{name}_high"])).mean() > 0.93


@pytest.mark.parametrize(
    ("wrong", "M", "settled"),
    [
        ([5, 5, 5, 5, 5], 60, True),
        ([4, 5, 5, 5, 5], 60, False),  # one trial has too few wrong reads
        ([5, 5, 5, 5, 5], 59, False),  # there have been too few reads
        ([6, 6, 9, 12, 12], 60, True),  # the mean is three standard deviations above 0
        ([6, 6, 9, 12, 13], 60, False),
    ],
)
def test_each_condition_of_the_rule(wrong, M, settled):
    assert should_stop_early(1 - np.array(wrong) / M, M, "single") == settled


def test_when_it_looks_and_where_it_fills_in():
    assert [checkpoints(trials) for trials in (1, 5, 6, 40, 41)] == [
        [1],
        [5],
        [5, 6],
        [5, 10, 20, 40],
        [5, 10, 20, 40, 41],
    ]
    assert not should_stop_early([0.3] * 9 + [0.4], 400, "joint")
    assert loads_between({8: 1, 16: 0.5, 32: 0.4, 64: 0.9, 128: 0}, 3) == [20, 24, 28]
    assert loads_between({2: 1, 4: 0}, 3) == [3]
    assert loads_between({2: 0.4, 8: 0.9, 16: 0}, 3) == loads_between({2: 1, 8: 0.5}, 3) == []
