from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy import stats

import kropcore as kc
from kropcore import _random
from kropcore import experiments as ex
from kropcore._algebra import spectra
from kropcore._codebooks import unchecked
from kropcore.experiments import _trial
from kropcore.experiments._trial import Trial

DATA = Path(__file__).parents[2] / "data"


def assert_rate(ours, reference, sd, trials):
    error = np.sqrt(ours.var() / len(ours) + sd**2 / trials)
    assert abs(ours.mean() - reference) <= 4 * error + 0.01


@pytest.mark.parametrize(("point", "reference"), list(pd.read_csv(DATA / "capacity.csv").groupby(["codebook", "K"])))
@pytest.mark.slow
def test_capacity_matches_the_authors(point, reference):
    rows = ex.capacity(*point, M=reference.M, trials=200 if point[1] < 12 else 20)
    for ref in reference.itertuples():
        ours = rows[rows.M == ref.M].retrieval_rate
        assert_rate(ours, ref.retrieval_rate, ref.retrieval_sd, ref.trials)
        pooled = ((ours == 1).sum() + ref.success_rate * ref.trials) / (len(ours) + ref.trials)
        error = np.sqrt(pooled * (1 - pooled) * (1 / len(ours) + 1 / ref.trials))
        assert abs((ours == 1).mean() - ref.success_rate) <= 4 * error + 0.01


@pytest.mark.parametrize(
    ("point", "reference"), list(pd.read_csv(DATA / "mutable.csv").groupby(["strategy", "K", "M"]))
)
def test_mutable_matches_the_authors(point, reference):
    strategy, K, M = point
    rows = ex.mutable(strategy, K=K, M=M, trials=150 if K == 8 else 12)
    for ref in reference.itertuples():
        assert_rate(rows[rows.step == ref.step].retrieval_rate, ref.retrieval_rate, ref.retrieval_sd, ref.trials)


@pytest.mark.parametrize("strategy", kc.STRATEGIES)
def test_overwriting_follows_the_equations(strategy, rng):
    book = kc.codebook("krop", 6)
    keys, values = rng.normal(size=(5, 64)) / 8, rng.integers(64, size=5)
    memory = kc.MutableMemory(book, keys, values, strategy)
    trace, V = kc.bundle(kc.bind(keys, book.rows(values))), book.matrix()
    for key, value in rng.integers([5, 64], size=(8, 2)):
        u = kc.unbind(trace, keys[key])
        old = {"cleanup": V[(V @ u).argmax()], "sign": np.sign(u) / 8, "none": u}[strategy]
        trace = trace - kc.bind(keys[key], old) + kc.bind(keys[key], V[value])
        memory.overwrite(key, value)
    assert_allclose(memory.trace, trace, atol=1e-9)
    assert memory.read().tolist() == (kc.unbind(trace, keys) @ V.T).argmax(1).tolist()


def test_keys_drawn_as_spectra_are_white_gaussian_noise():
    keys = np.fft.irfft(spectra.HRR.draw_keys([_random.fast(0)], 40_000, 8, "normal")) * np.sqrt(8)
    assert_allclose(np.cov(keys.T), np.eye(8), atol=0.03)
    assert stats.kstest(keys.ravel(), "norm").pvalue > 0.001


def test_a_trial_depends_on_its_coordinates_alone(monkeypatch):
    whole = ex.capacity(["krop", "normal"], K=[6, 9], M=[8, 40], trials=4, seed=5)
    monkeypatch.setattr(spectra, "_BATCH_ENTRIES", 2**11)
    monkeypatch.setattr(_trial, "_HELD_ENTRIES", 0)
    for name, K in (("normal", 6), ("krop", 9)):
        part = whole.query("codebook == @name and K == @K and M == 40 and trial >= 2")
        assert_frame_equal(ex.capacity(name, K, 40, trials=[2, 3], seed=5), part.reset_index(drop=True))
    assert not whole.equals(ex.capacity(["krop", "normal"], K=[6, 9], M=[8, 40], trials=4, seed=6))


def test_a_stream_adds_up_to_the_whole():
    stream = ex.stream_mutable(kc.STRATEGIES, K=7, M=4, trials=20)
    rows = pd.concat(list(stream), ignore_index=True)
    assert_frame_equal(rows, ex.mutable(kc.STRATEGIES, K=7, M=4, trials=20))
    assert len(rows) == stream.total == 3 * 20 * 31
    assert dict(zip(rows.strategy, rows.codebook, strict=True)) == {
        "cleanup": "krop",
        "sign": "binary",
        "none": "normal",
    }


def test_angles_reach_the_codebook():
    def run(*name, **angles):
        return ex.capacity(*name, K=[6, 8], M=8, trials=10, **angles).retrieval_rate.tolist()

    assert run(angle=np.pi / 4) == run(thetas=[np.pi / 4]) == run("sylvester") != run()


def test_history_is_one_trial_of_mutable():
    history, rows = ex.history(M=16, trial=2), ex.mutable(M=16, trials=[2])
    assert (np.stack(history["values"]) == np.stack(history.reads)).mean(1).tolist() == rows.retrieval_rate.tolist()
    last, before = history.iloc[-1], history.iloc[-2]
    assert (last.old, last.subtracted) == (before["values"][last.key], before.reads[last.key])
    scores = ex.read_scores(M=16, trial=2, step=30, key=3)
    assert (scores.score.argmax(), scores.stored.argmax()) == (last.reads[3], last["values"][3])


def test_divergence_is_a_result():
    last = ex.mutable("none", K=8, M=2, steps=1000, trials=1).iloc[-1]
    assert last.diverged
    assert last.retrieval_rate == 0


def test_timing_methods_agree():
    rows = ex.timing(K=[1, 6], repeats=3)
    assert len(rows) == 2 * 3 * len(ex.METHODS)
    assert rows.agrees.all()
    assert (rows.seconds > 0).all()


def test_dense_points_past_the_limit_are_left_out():
    with pytest.warns(kc.SkippedPointWarning, match="normal codebook at K = 9"):
        rows = ex.capacity(["normal", "krop"], K=[4, 9], trials=1, max_bytes=2**12)
    assert list(zip(rows.codebook, rows.K, strict=True)) == [("normal", 4), ("krop", 4), ("krop", 9)]
    with pytest.raises(kc.LimitError):
        ex.capacity("normal", K=20)


@pytest.mark.parametrize(
    "bad",
    [
        {"M": 0},
        {"K": []},
        {"trials": 0},
        {"seed": -1},
        {"codebook": "x"},
        {"schedule": "custom"},
        {"M": 10**12},
    ],
)
def test_arguments_are_checked_before_the_stream_runs(bad):
    for stream in (ex.stream_capacity, ex.stream_mutable):
        with pytest.raises(kc.ParameterError):
            stream(**bad)


def test_intervals_against_scipy():
    rows = ex.capacity(K=8, M=8, trials=40)
    point, rate = ex.rates(rows).iloc[0], rows.retrieval_rate
    wilson = stats.binomtest(int((rate == 1).sum()), 40).proportion_ci(method="wilson")
    assert_allclose([point.success_low, point.success_high], wilson)
    low, high = stats.t.interval(0.95, 39, rate.mean(), stats.sem(rate))
    assert low - 0.015 < point.retrieval_low <= low + 1e-12
    assert high - 1e-12 <= point.retrieval_high < high + 0.015


def test_stopping_early_keeps_the_capacity_curve():
    grid = {"K": [7, 9], "M": [1, 2, 4, 8, 16, 32, 64]}
    short, full = ex.capacity(**grid, stop_below=0.5), ex.capacity(**grid)
    assert len(short) < len(full)
    assert_frame_equal(ex.capacity_curve(short), ex.capacity_curve(full))


def test_crossover_and_extrapolation():
    seconds = {"direct": [3, 1, 4, 16], "plain": [2, 3, 3, 4, 5, 6]}
    rows = pd.DataFrame(
        [(name, K, s) for name, times in seconds.items() for K, s in enumerate(times, 1)],
        columns=["method", "K", "seconds"],
    )
    assert ex.crossover(rows, "plain") == 3
    assert ex.extrapolate_direct(rows).to_dict() == {4: 16, 5: 64, 6: 256}


@pytest.mark.parametrize("codebook", kc.CODEBOOKS)
def test_trials_that_run_together_give_the_rows_of_each_alone(codebook):
    grid = {"codebook": codebook, "K": [3, 5, 9], "M": [1, 4], "seed": 5, "keys": ["normal", "unitary"]}
    together = ex.capacity(**grid, binding=["hrr", "map"], trials=12)
    for trial in range(12):
        alone = ex.capacity(**grid, binding=["hrr", "map"], trials=[trial])
        assert together.retrieval_rate[together.trial == trial].tolist() == alone.retrieval_rate.tolist()


def test_a_seed_gives_the_rows_that_it_gave_in_the_release():
    def right(rows):
        return (rows.retrieval_rate * rows.M).round().astype(int).tolist()

    assert right(ex.capacity(list(kc.CODEBOOKS), 10, 200, trials=2, seed=4)) == [35, 29, 28, 20, 37, 33, 32, 42, 39, 40]
    assert right(ex.mutable(kc.STRATEGIES, K=10, M=40, steps=9, trials=1, seed=4)[2::3]) == [
        36,
        37,
        35,
        39,
        35,
        20,
        39,
        1,
        1,
        0,
    ]


def test_threads_change_no_row():
    before = kc.set_threads(1)
    alone = ex.capacity(["krop", "sylvester"], [9, 12], [40, 100], trials=9)
    kc.set_threads(3)
    together = ex.capacity(["krop", "sylvester"], [9, 12], [40, 100], trials=9)
    kc.set_threads(before)
    assert_frame_equal(alone, together)


@pytest.mark.parametrize("name", ["normal", "binary"])
def test_grading_a_dense_read_in_blocks_is_cleaning_it_up(name, rng):
    book = kc.codebook(name, 9, dtype="float32")
    truth = rng.integers(book.N, size=300)
    noisy = (
        book.rows(truth) + rng.normal(size=(300, book.N)).astype("float32") * np.linspace(0, 1, 300, dtype="f")[:, None]
    )
    tied = book.rows(truth) + book.rows(truth[::-1])
    for batch in (noisy, 1e25 * noisy, tied, 0 * noisy):
        for suspects in (None, truth[:40]):
            assert unchecked(book).grade(batch, truth, suspects).tolist() == (book.cleanup(batch) == truth).tolist()


@pytest.mark.parametrize("name", ["capacity", "mutable", "history", "residues", "read_scores", "overwrite_phases"])
def test_every_experiment_takes_the_keywords_that_make_codebooks(name):
    made = []

    def make_book(*arguments, **options):
        made.append((options["thetas"].tolist(), options["max_bytes"]))
        return kc.codebook(*arguments, **options)

    for angles in ({"angle": 0.3}, {"schedule": "custom", "thetas": [0.3]}):
        getattr(kc.experiments, name)(K=4, M=2, max_bytes=10**6, make_book=make_book, **angles)
    assert made == [([0.3] * 4, 10**6)] * 2


@pytest.mark.parametrize(
    "arguments", [{"M": [2, 4]}, {"read": ["single", "joint"]}, {"codebook": "golay", "size": 512}]
)
def test_a_replay_refuses_what_is_not_one_trial(arguments):
    with pytest.raises(kc.ParameterError, match="This follows"):
        kc.experiments.history(**arguments)


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"early_stop": True}, {"noise": 0.3, "bits": 3}, {"fill_in": 2}], ids=str)
def test_codebooks_that_share_their_keys_give_the_rows_of_each_alone(options, monkeypatch):
    draws, keys_from = [], Trial.keys_from
    monkeypatch.setattr(Trial, "keys_from", lambda self, *arguments: draws.append(1) or keys_from(self, *arguments))
    names, grid = ["krop", "sylvester", "golay"], {"K": 12, "M": [32, 64, 256], "trials": 14} | options
    alone = pd.concat([ex.capacity(name, **grid) for name in names], ignore_index=True)
    drawn_alone = len(draws)
    both = ex.capacity(names, **grid), alone
    assert_frame_equal(*(rows.sort_values(["codebook", "M", "trial"], ignore_index=True) for rows in both))
    assert len(draws) - drawn_alone < 0.75 * drawn_alone
