"""Why and when a memory fails, each checked against the experiment that it explains."""

import math

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import kropcore as kc
from kropcore.experiments._margins import error_rate
from kropcore.experiments._trial import finish

E = kc.experiments
OPTIONS = [{}, {"binding": "map", "keys": "unitary"}, {"keys": "unitary"}, {"binding": "map"}]


@pytest.mark.parametrize("codebook", ["krop", "sylvester", "binary", "golay"])
@pytest.mark.parametrize("options", [*OPTIONS, {"values": "same", "bits": 2}, {"weights": "tapered", "noise": 0.5}])
def test_the_share_of_right_reads_is_the_retrieval_rate_of_the_same_trials(codebook, options):
    grid = {"codebook": codebook, "K": [3, 8], "M": [2, 12], "trials": 6, "seed": 4} | options
    reads = E.margins(**grid)
    shares = reads.groupby(["K", "M", "trial"])["right"].mean()
    assert shares.tolist() == E.capacity(**grid)["retrieval_rate"].tolist()
    clear = reads[(reads["score"] - reads["rival"]).abs() > 1e-4]
    assert (clear["right"] == (clear["score"] > clear["rival"])).all()


def test_margins_are_the_scores_of_the_read():
    reads, start = E.margins(K=7, M=5, trials=[2]), E.history(K=7, M=5, steps=0, trial=2).iloc[0]
    for key in range(5):
        rows = E.read_scores(K=7, M=5, key=key, trial=2)
        expected = pytest.approx([rows["score"][rows["stored"]].item(), rows["score"][~rows["stored"]].max()], abs=1e-5)
        assert [reads["score"][key], reads["rival"][key]] == expected
        assert [start["scores"][key], start["rivals"][key]] == expected


@pytest.mark.parametrize(
    ("experiment", "options"),
    [
        (E.margins, {"read": "joint"}),
        (E.margins, {"fill_in": 1}),
        (E.lifetime, {"strategy": "sign"}),
        (E.lifetime, {"read": "joint"}),
    ],
)
def test_what_they_do_not_measure_is_refused(experiment, options):
    with pytest.raises(kc.ParameterError, match="drop"):
        experiment(K=4, **options)


@pytest.mark.parametrize("options", OPTIONS)
@pytest.mark.parametrize(("codebook", "K", "M"), [("krop", 8, 6), ("golay", 8, 10), ("normal", 6, 4), ("krop", 4, 1)])
def test_a_lifetime_is_what_the_same_trial_of_mutable_shows(codebook, K, M, options):
    for row in E.lifetime(codebook, K, M, trials=4, steps=120, seed=1, **options).itertuples():
        steps = E.history("cleanup", codebook, K, M, 120, row.trial, 1, **options)
        wrong = steps["step"][steps["old"] != steps["subtracted"]]
        assert np.array_equal(row.first_mistake, wrong.min(), equal_nan=True)
        is_worn = [np.mean(each.values == each.reads) < 0.75 for each in steps.itertuples()]
        assert not is_worn[-1] if math.isnan(row.worn_out) else is_worn[int(row.worn_out)]


def test_a_trial_that_outlives_the_steps_does_not_die_there():
    rows = E.lifetime("golay", K=10, M=2, trials=8, steps=30)
    assert rows[["first_mistake", "worn_out"]].isna().all().all()
    assert E.lifetimes(rows).filter(regex="first|worn").iloc[0].tolist() == [math.inf] * 6


def test_a_median_counts_survivors_as_longest_and_its_interval_covers(rng):
    def summary(steps):
        rows = pd.DataFrame({"codebook": "krop", "K": 8, "M": 8, "steps": 100, "trial": range(len(steps))})
        return E.lifetimes(rows.assign(first_mistake=steps, worn_out=steps)).iloc[0]

    assert summary([5, math.nan, 9, 1, math.nan])["worn_out"] == 9
    assert summary([3])[["worn_out_low", "worn_out_high"]].tolist() == [0, math.inf]
    points = [summary(rng.exponential(size=30)) for _ in range(150)]
    assert 0.93 <= np.mean([each["worn_out_low"] <= math.log(2) <= each["worn_out_high"] for each in points]) < 1


def test_the_first_mistake_comes_after_about_ln_2_over_p():
    p = 1 - E.capacity(K=8, M=[6, 10], trials=2000).groupby("M")["retrieval_rate"].mean().to_numpy()
    points = E.lifetimes(E.lifetime(K=8, M=[6, 10], trials=300, steps=200))
    assert points["first_mistake"].to_numpy() == pytest.approx(math.log(2) / p, rel=0.3)


def test_lifetimes_do_not_depend_on_the_batch_and_a_sweep_resumes(tmp_path):
    grid = {"K": 8, "M": [6, 8], "steps": 80, "trials": 7, "angle": [0.2, 0.5]}
    whole = E.lifetime(**grid)
    assert_frame_equal(E.lifetime(**grid | {"trials": [5]}), whole.query("trial == 5").reset_index(drop=True))
    E.sweep("lifetime", tmp_path, workers=1, **grid)
    next(tmp_path.glob("rows/point2-*")).unlink()
    assert_frame_equal(E.sweep("lifetime", tmp_path, workers=1, **grid), whole)


@pytest.mark.parametrize("codebook", ["krop", "golay"])
def test_a_memory_that_is_sized_for_overwrites_lasts_them(codebook):
    advice = kc.theory.required_K(8, codebook, 0.9, overwrites=300, trials=400)
    assert advice.method == {"krop": "extrapolated", "golay": "theory"}[codebook]
    assert 0.9 <= advice.success_rate < 1  # no mistake seen is no certainty
    lasted = E.lifetime(codebook, [advice.K - 2, advice.K], 8, 60, 300, seed=1).groupby("K")["first_mistake"]
    too_small, enough = lasted.apply(lambda steps: steps.isna().mean())
    assert too_small < 0.9 and enough >= 0.85


def test_sizing_for_overwrites_needs_single_reads():
    with pytest.raises(kc.ParameterError, match="single reads"):
        kc.theory.required_K(8, overwrites=10, read="joint")


@pytest.mark.parametrize("options", OPTIONS)
def test_mutable_starts_as_capacity_does_and_exact_overwrites_leave_nothing(options):
    grid = {"codebook": "golay", "K": 8, "M": 20, "trials": 5} | options
    start = E.mutable(steps=0, **grid)
    assert start["retrieval_rate"].tolist() == E.capacity(**grid)["retrieval_rate"].tolist()
    assert options.items() <= start.iloc[0].to_dict().items()
    step = E.overwrite_phases(codebook="golay", K=8, M=3, **options)
    change = kc.bind(step["key_vector"], step["new_value"] - step["old_value"], binding=options.get("binding", "hrr"))
    assert np.allclose(step["after"] - step["before"], change, atol=1e-5)


def test_a_rare_fault_that_was_seen_is_not_extrapolated_away(run_cell, monkeypatch):
    kind = run_cell()

    def with_a_twin(self, rows, cols):
        return (np.maximum(rows, 1)[:, None] == cols).astype(self.dtype)

    def scores(self, u):
        return u[..., np.maximum(np.arange(self.N), 1)]

    monkeypatch.setattr(kind, "_entries", with_a_twin)
    monkeypatch.setattr(kind, "_scores", scores)
    plan = E.stream_capacity("onehot", 11, 1, keys="unitary")
    seen = 1 - E.capacity("onehot", 11, 1, 10_000, keys="unitary")["retrieval_rate"].mean()
    assert 0 < seen <= finish(error_rate(plan.setups[0], 10_000, plan.books)) < 0.01


def test_a_search_that_fails_names_its_true_target_and_what_would_help():
    with pytest.raises(kc.LimitError, match=r"1 pair with krop and lasts 10 overwrites in 99\.99% .* more trials="):
        kc.theory.required_K(1, "krop", 0.9999, overwrites=10, trials=1, max_K=8)


def test_no_trials_have_no_lifetimes():
    rows = E.lifetime(K=4, M=2, trials=1, steps=0)
    empty = E.lifetimes(rows.iloc[:0])
    assert empty.empty and list(empty) == list(E.lifetimes(rows))


@pytest.mark.parametrize("follow", [E.history, E.residues, E.read_scores, E.overwrite_phases])
def test_one_trial_is_followed_at_an_N_in_place_of_K(follow):
    assert_frame_equal(follow(codebook="golay", N=100), follow(codebook="golay", K=None, N=100))
    with pytest.raises(kc.ParameterError, match="not both"):
        follow(codebook="golay", K=8, N=100)


def test_a_sweep_takes_an_array_of_no_dimensions_as_its_experiment_does():
    grid = {"K": 4, "M": np.array(2), "trials": 2, "steps": 5}
    assert_frame_equal(E.sweep("lifetime", workers=1, **grid), E.lifetime(**grid))


def test_margins_on_a_codebook_whose_scores_are_the_reads_themselves(run_cell, monkeypatch):
    kind = run_cell()
    monkeypatch.setattr(kind, "thread_safe", True)
    monkeypatch.setattr(kind, "_scores", lambda self, u: u)
    grid = {"codebook": "onehot", "K": 6, "M": 4, "trials": 4}
    assert E.margins(**grid)["right"].mean() == E.capacity(**grid)["retrieval_rate"].mean() > 0
