"""More rows than dimensions, and clean-up among some rows."""

import copy
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg

import kropcore as kc


@pytest.mark.parametrize("backend", kc.BACKENDS)
@pytest.mark.parametrize(("K", "size"), [(1, 5), (6, 64), (7, 1000), (7, 70_001)])
@pytest.mark.parametrize("name", ["golay", "normal", "binary"])
def test_against_the_matrix(name, K, size, backend, rng):
    book = kc.codebook(name, K, size=size, seed=3, backend=backend)
    V, u, w = book.matrix(), rng.normal(size=(2, 3, book.N)), rng.normal(size=(2, size))
    assert V.shape == (book.size, book.N) == (size, 2**K)
    assert_array_equal(V[: book.N], kc.codebook(name, K, seed=3).matrix())
    assert_array_equal(
        V[: size // 2 + book.N // 2], kc.codebook(name, K, size=size // 2 + book.N // 2, seed=3).matrix()
    )
    assert_allclose(book.scores(u), u @ V.T, atol=1e-9)
    assert_allclose(book.combine(w), w @ V, atol=1e-9)
    assert_allclose(book.entries([size - 1, 0], [1, 0]), V[[size - 1, 0]][:, [1, 0]])
    assert_allclose(book.rows(size - 1), V[-1])
    assert_allclose((book.rows(copy.deepcopy(book).cleanup(u)) * u).sum(axis=-1), (u @ V.T).max(axis=-1))
    assert book.cleanup(u[0, 0]) == book.topk(u[0, 0], 2)[0][0]


def test_a_later_block_is_sylvesters_matrix_with_signs():
    block = kc.codebook("golay", 5, size=96).matrix()[64:] * 32**0.5
    assert_allclose(block * block[0], linalg.hadamard(32))
    assert not np.allclose(block, kc.codebook("golay", 5, size=96, seed=1).matrix()[64:] * 32**0.5)


def test_a_million_rows_read_sixteen_pairs(rng):
    book = kc.codebook("golay", 10, size=2**20)
    keys, values = kc.random_vectors(16, 1024, seed=0, unitary=True), rng.integers(2**20, size=16)
    assert_array_equal(book.cleanup(kc.unbind(kc.bundle(kc.bind(keys, book.rows(values))), keys)), values)
    assert book.nbytes < 2**21


@pytest.mark.parametrize("among", [[40, 3], range(5, 60), {9}])
@pytest.mark.parametrize("name", kc.CODEBOOKS)
def test_clean_up_among_some_rows(name, among, rng):
    book, u, rows = kc.codebook(name, 6), rng.normal(size=(2, 5, 64)), np.array(list(among))
    assert_array_equal(book.cleanup(u, among=among), rows[(u @ book.matrix()[rows].T).argmax(axis=-1)])
    assert type(book.cleanup(u[0, 0], among=among)) is int


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kc.codebook("krop", 4, size=32), "golay"),
        (lambda: kc.codebook("golay", 4, size=15), "16 or more"),
        (lambda: kc.codebook("golay", 4, size=2**40), "past the limit"),
        (lambda: kc.codebook("normal", 10, size=2**20), "past the limit"),
        (lambda: kc.codebook("golay", 4, size=99).cleanup([np.nan] * 16), "NaN"),
        (lambda: kc.codebook(K=2).cleanup([np.nan] * 4, among=[1]), "NaN"),
        (lambda: kc.codebook(K=2).cleanup([1] * 4, among=[]), "at least one"),
        (lambda: kc.codebook(K=2).cleanup([1] * 4, among=[4]), "try 0 to 3"),
    ],
)
def test_a_fault_is_named(call, message):
    with pytest.raises(kc.ParameterError, match=message):
        call()


def test_golay_is_built_in_about_a_byte_a_row():
    kc.codebook("golay", 10, size=2048)  # Numba's own allocations come first
    tracemalloc.start()
    kc.codebook("golay", 10, size=2**24)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.05 * 2**24
