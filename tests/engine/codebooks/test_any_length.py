"""Codebooks whose N is no power of two, wherever a codebook goes."""

import io
import json
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg

import kropcore as kc
from kropcore._codebooks import scattering


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(
    st.sampled_from(["golay", "golay", "normal", "binary"]),
    st.integers(2, 300),
    st.sampled_from([0, 1, 700]),
    st.sampled_from(["float32", "float64"]),
    st.sampled_from(kc.BACKENDS),
)
def test_the_laws_hold_and_more_rows_keep_the_first(name, N, more, dtype, backend):
    book = kc.codebook(name, N=N, size=N + more, dtype=dtype, backend=backend, seed=3)
    kc.check_codebook(book)
    u = kc.random_vectors(20, N, seed=0)
    scores = book.scores(u)
    assert_allclose([each[book.cleanup(one)] for each, one in zip(scores, u, strict=True)], scores.max(axis=1), 1e-4)
    assert (book.N, book.size, book.K) == (N, N + more, np.log2(N) if N.bit_count() == 1 else None)
    assert_allclose(book.rows(range(N)), kc.codebook(name, N=N, seed=3).matrix(), atol=1e-6)


@pytest.mark.parametrize("N", [3, 37, 48, 127])
def test_golay_is_columns_of_a_hadamard_matrix_and_its_rows_differ(N):
    matrix = kc.codebook("golay", N=N, seed=1).matrix() * N**0.5
    hadamard = linalg.hadamard(2 ** N.bit_length())[:N, scattering(N, 1)[0]]
    assert_allclose(matrix * matrix[0], hadamard, atol=1e-12)
    assert np.abs(matrix @ matrix.T - N * np.eye(N)).max() < N - 0.5


@pytest.mark.parametrize("name", ["krop", "sylvester", "golay", "normal", "binary"])
def test_a_power_of_two_gives_the_rows_of_its_K(name):
    assert_array_equal(kc.codebook(name, N=64).matrix(), kc.codebook(name, 6).matrix())


def test_what_is_refused(run_cell):
    run_cell()
    for arguments, message in [
        ({"name": "krop", "N": 1000}, "Kronecker product.*'golay'.*K = 10"),
        ({"name": "sylvester", "N": 1000}, "'golay'"),
        ({"name": "onehot", "N": 1000}, "takes_N"),
        ({"name": "golay", "K": 10, "N": 1024}, "not both"),
        ({"name": "golay", "N": 1000, "size": 999}, "size = 999"),
        ({"name": "golay", "N": 1000.0}, "whole number"),
        ({"name": "golay", "N": 10**9}, "limit"),
    ]:
        with pytest.raises(kc.ParameterError, match=message):
            kc.codebook(**arguments)
    for bad in (np.nan, np.inf):
        with pytest.raises(kc.NonFiniteError):
            kc.codebook("golay", N=100).cleanup(np.append(np.ones(99), bad))


def test_golay_stores_no_matrix_and_can_be_sent_to_another_process():
    book = kc.codebook("golay", N=10_000, size=100_000)
    assert book.nbytes < 300_000
    assert pickle.loads(pickle.dumps(book)).cleanup(book.rows(99_999)) == 99_999  # noqa: S301


@pytest.mark.parametrize(("name", "N", "size"), [("golay", 768, None), ("golay", 997, 3000), ("binary", 999, None)])
@pytest.mark.parametrize("binding", ["hrr", "map"])
@pytest.mark.parametrize(("M", "options"), [(6, {"keys": "unitary"}), (70, {"read": "joint", "weights": "tapered"})])
def test_a_memory_reads_overwrites_and_saves(name, N, size, binding, M, options):
    memory = kc.Memory(kc.codebook(name, N=N, size=size, seed=2), binding=binding, **options)
    truth = {f"k{i}": f"v{i}" for i in range(M)}
    memory.update(truth)
    memory["k1"] = truth["k1"] = "new"
    twin = kc.Memory.load(io.BytesIO(memory.to_bytes()))
    assert twin.read_all() == truth
    assert twin.verify(truth)
    assert json.loads(memory.to_bytes())["version"] == 4


def test_a_vocabulary_and_the_probes():
    book = kc.codebook("golay", N=999, size=5000)
    v = kc.Vocabulary(book)
    v.add(*(f"n{i}" for i in range(3000)))
    v.add_roles("R", "S")
    assert v.cleanup(v.parse("R * n2999 + S * n5") * ~v["R"]) == "n2999"
    assert kc.probes.noisy_read(book, 3).query("stored").score.item() > 0.7
    window = kc.probes.window(book)
    assert (window.attrs["bounds"], window["row"].max() > 4900) == ((0, 5000, 0, 999), True)
    assert kc.probes.flatness(book)["entries"].item() == pytest.approx(1)


def test_the_probes_take_fewer_rows_than_N():
    book = kc.codebook_from(np.eye(40)[:5])
    assert kc.probes.window(book).attrs["shape"] == (5, 40)
    assert kc.probes.flatness(book).iloc[0].tolist() == pytest.approx([40, 1])
    with pytest.raises(kc.ShapeError, match="5 rows"):
        kc.probes.window(book, (0, 6, 0, 40))


@pytest.mark.parametrize(("N", "size"), [(37, None), (48, 200)])
def test_the_layer(N, size, rng):
    torch = pytest.importorskip("torch")
    import kropcore.nn

    book = kc.codebook("golay", N=N, size=size, seed=4)
    layer, u = kropcore.nn.Codebook(book), rng.normal(size=(2, 3, N))
    assert_allclose(layer(torch.tensor(u)), book.scores(u), atol=1e-12)
    assert_allclose(layer.rows(list(range(book.size))), book.matrix(), atol=1e-12)
    assert_allclose(layer.soft_cleanup(torch.tensor(u)), book.soft_cleanup(u), atol=1e-12)
    assert torch.autograd.gradcheck(layer, torch.tensor(u[0, 0], requires_grad=True))
