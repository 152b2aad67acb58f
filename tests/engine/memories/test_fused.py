"""The fused read and write against the plain path, and the trace that users hold."""

import copy
import pickle
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import kropcore as kc
from against_a_dict import PAPERS
from kropcore._codebooks import spectral_path_of
from kropcore._memories import joint

PATHS = [("blas", 13), *(("numba", K) for K in (7, 10, 13) if "numba" in kc.BACKENDS)]
ANGLES = st.sampled_from([0, np.pi / 2, np.pi / 4, np.pi]) | st.floats(-7, 7)
BOOKS = st.builds(kc.codebook, thetas=st.lists(ANGLES, min_size=6, max_size=11)) | st.builds(
    kc.codebook,
    st.sampled_from(["krop", "sylvester", "golay"]),
    st.integers(6, 13),
    dtype=st.sampled_from(["float64", "float32"]),
)


def filled(book, M, **options):
    memory = kc.Memory(book, **PAPERS | options)
    memory.update({f"k{i}": f"v{i % 50}" for i in range(M)})
    return memory


def by_hand(memory, pairs):
    rows = memory.book.rows([memory.vocabulary[word] for word in pairs.values()]).astype(float)
    return kc.bundle(kc.bind([memory.key_vector(key) for key in pairs], rows, memory.binding))


@pytest.mark.parametrize("name", ["krop", "golay"])
@pytest.mark.parametrize("K", [1, 2, 7])
def test_the_readable_levels_give_the_dense_scores(name, K, rng):
    book, u = kc.codebook(name, K), rng.normal(size=2**K)
    assert_allclose(
        kc.readable.fused_scores(book.thetas, np.fft.fft(u), name == "golay"), book.matrix() @ u, atol=1e-12
    )


@pytest.mark.parametrize("name", ["krop", "golay"])
@pytest.mark.parametrize(("backend", "K"), PATHS)
def test_the_kernel_answers_as_the_readable_levels_do_and_only_with_the_lead_asked_for(name, backend, K, rng):
    book = kc.codebook(name, K, backend=backend)
    fused = spectral_path_of(book)
    for signal in [0, 0.1, 0.3, 3] * 3:
        u = rng.normal(size=book.N) / book.N**0.5 + signal * book.rows(rng.integers(book.N))
        scores = kc.readable.fused_scores(book.thetas, np.fft.fft(u), name == "golay")
        second, best = np.sort(scores)[-2:] / np.linalg.norm(u)
        read = np.fft.rfft(u), np.ones(book.N // 2 + 1, complex), int(rng.integers(1, 200))
        leads = [0, best - second - 1e-4, 1.001 * (best - second)]
        assert [fused.best(*read, lead) for lead in leads] == [scores.argmax(), scores.argmax(), -1]


@pytest.mark.parametrize(("backend", "K"), PATHS)
def test_ties_and_extremes_are_left_to_the_plain_path(backend, K):
    book = kc.codebook("krop", K, backend=backend)
    row = book.rows(3)
    for u in (row + book.rows(100), row + book.rows(2), 0 * row, -row, 1e-200 * row, 1e200 * row, np.nan * row):
        assert spectral_path_of(book).best(np.fft.rfft(u), np.ones(book.N // 2 + 1, complex), 1, 0) == -1


@pytest.mark.skipif("numba" not in kc.BACKENDS, reason="it has no such kernel")
@pytest.mark.parametrize("name", ["krop", "golay"])
@pytest.mark.parametrize("K", [7, 10])
def test_the_kernel_finds_a_pairs_score_and_its_variance(name, K, rng):
    book = kc.codebook(name, K)
    for row in rng.integers(book.N, size=8).tolist():
        trace, key = rng.normal(size=(2, book.N))
        pair = 0.7 * kc.bind(key, book.rows(row))
        variance = np.sum(np.abs(np.fft.fft(trace) * np.fft.fft(pair)) ** 2) / book.N**2
        found = spectral_path_of(book).match(np.fft.rfft(trace), np.fft.rfft(key), row, 0.7)
        assert found == pytest.approx((trace @ pair, variance))


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(BOOKS, st.integers(1, 90), st.sampled_from(["normal", "unitary"]), st.sampled_from([0, 0.5, 20]), st.booleans())
def test_a_memory_agrees_with_the_plain_path(book, M, keys, noise, among_words):
    memory = filled(book, M, keys=keys, among="words" if among_words else "rows")
    assert_allclose(memory.trace, by_hand(memory, {f"k{i}": f"v{i % 50}" for i in range(M)}), rtol=0, atol=1e-12)
    memory = memory.damaged(0.2 * bool(noise), noise)
    words = {row: word for word, row in memory.vocabulary.items()}
    rows = np.array(list(words)) if among_words else np.arange(book.N)
    everything = memory.read_all()
    for key in list(memory)[:8]:
        scores = book.scores(kc.unbind(memory.trace, memory.key_vector(key)))[rows]
        winners = rows[scores >= scores.max() - 1000 * np.finfo(book.dtype).eps * np.linalg.norm(memory.trace)]
        assert {memory[key], everything[key]} <= {words.get(row) for row in winners}


@pytest.mark.parametrize("M", [3, 14, 40])
def test_an_overwrite_warns_just_when_the_reading_is_doubtful(M):
    memory = filled(kc.codebook("krop", 9), M)
    for key in memory:
        twin, reading = memory.copy(), memory.read(key)
        with warnings.catch_warnings(record=True, action="always") as caught:
            twin[key] = "new"
        assert len(caught) == reading.doubtful
        change = memory.book.rows(twin.vocabulary["new"]) - memory.book.rows(reading.row)
        assert_allclose(twin.trace, memory.trace + kc.bind(memory.key_vector(key), change), atol=1e-12)


def test_a_subclass_is_read_by_its_own_hooks():
    class Backwards(kc.CODEBOOKS["krop"]):
        def _row(self, i):
            return super()._row(self.N - 1 - i)

        def _best(self, u):
            return self.N - 1 - super()._best(u)

    memory = filled(Backwards(9), 1)
    assert memory["k0"] == "v0"
    assert_allclose(
        memory.trace, kc.bind(memory.key_vector("k0"), memory.book.rows(memory.vocabulary["v0"])), atol=1e-12
    )


@pytest.mark.parametrize("binding", ["hrr", "map"])
@pytest.mark.parametrize("hold", [lambda t: t, lambda t: t[:], lambda t: t[::-1][::-1], lambda t: np.asarray(t.data)])
def test_a_held_trace_sees_each_write_and_each_read_sees_it(hold, binding):
    memory = filled(kc.codebook("golay"), 2, binding=binding)
    held = hold(memory.trace)
    assert memory["k0"] == "v0"
    memory.update(k0="new", k2="v0")
    assert_allclose(held, by_hand(memory, {"k0": "new", "k1": "v1", "k2": "v0"}), atol=1e-12)
    assert memory["k0"] == "new"
    twins = [memory.copy(), copy.deepcopy(memory), pickle.loads(pickle.dumps(memory))]  # noqa: S301
    held[:] = by_hand(memory, {"k0": "v1"})
    del held
    assert memory["k0"] == "v1"
    assert [twin["k0"] for twin in twins] == ["new"] * 3


def test_a_trace_that_was_let_go_costs_no_fft(monkeypatch):
    memory = filled(kc.codebook(), 2, keys="unitary")
    memory.trace[:] *= 1.01
    assert memory["k0"] == "v0"
    monkeypatch.setattr("scipy.fft.irfft", None)
    memory["more"] = "v0"
    monkeypatch.undo()
    assert memory["more"] == "v0"


def test_a_nan_in_the_trace_is_named_and_can_be_mended():
    memory = filled(kc.codebook(), 2)
    memory.trace[5] = np.nan
    for action in (lambda: memory["k1"], lambda: memory.update(more="v0")):
        with pytest.raises(kc.NonFiniteError, match="trace"):
            action()
    memory.trace[5] = 0
    memory["more"] = "v0"
    assert memory == {"k0": "v0", "k1": "v1", "more": "v0"}


def test_an_update_decodes_once_and_keeps_no_answers(monkeypatch):
    memory, decodes, run = filled(kc.codebook("golay"), 80, read="joint"), [], joint.rounds_under
    monkeypatch.setattr(joint, "rounds_under", lambda *given, **options: decodes.append(1) or run(*given, **options))
    changes = {f"k{i // 2 + 80 * (i % 2)}": f"w{i}" for i in range(20)}
    memory.update(changes)
    assert len(decodes) == 1
    assert memory.read_all() == {f"k{i}": f"v{i % 50}" for i in range(80)} | changes
    assert len(decodes) == 2
