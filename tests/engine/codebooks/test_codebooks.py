"""The contract that every registered codebook keeps, and the krop transform against independent oracles."""

import json
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import reduce
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import hadamard

import kropcore as kc

VECTORS = [json.loads(line) for line in (Path(__file__).parents[2] / "data/vectors.jsonl").open()]
IMPLICIT = [name for name, kind in kc.CODEBOOKS.items() if not kind.dense]


def kron_matrix(thetas):
    blocks = [np.array([[np.cos(t), np.sin(t)], [np.sin(t), -np.cos(t)]]) for t in thetas]
    return reduce(np.kron, blocks[::-1])


@pytest.fixture(params=[(n, K, d) for n in kc.CODEBOOKS for K in (1, 4, 7) for d in ("float32", "float64")], ids=str)
def book(request):
    name, K, dtype = request.param
    return kc.codebook(name, K, dtype=dtype, seed=3)


def close(book, actual, expected):
    assert actual.dtype == book.dtype
    assert_allclose(actual, expected, atol=2e-5 if book.dtype == np.float32 else 1e-12)


def test_every_method_agrees_with_the_matrix(book, rng):
    V, u = book.matrix().astype(float), rng.normal(size=(2, 3, book.N))
    rows, cols = rng.integers(book.N, size=5), rng.integers(book.N, size=3)
    close(book, book.scores(u), u @ V.T)
    close(book, book.combine(u), u @ V)
    close(book, book.rows(rows.reshape(5, 1)), V[rows][:, None])
    close(book, book.entries(rows, cols), V[rows][:, cols])
    assert_array_equal(book.cleanup(u), (u @ V.T).argmax(-1))
    index, scores = book.topk(u, 2)
    close(book, scores, np.sort(u @ V.T)[..., :-3:-1])
    assert_array_equal(index[..., 0], book.cleanup(u))


def test_batch_equals_loop_and_scores_are_linear(book, rng):
    u = rng.normal(size=(4, book.N))
    close(book, book.scores(u), [book.scores(one) for one in u])
    assert book.cleanup(u).tolist() == [book.cleanup(one) for one in u]
    assert type(book.cleanup(u[0])) is int
    close(book, book.scores(2 * u[0] - u[1]), 2 * book.scores(u[0]) - book.scores(u[1]))


def test_empty_batches(book):
    none = np.empty((0, book.N))
    assert book.scores(none).shape == book.rows([]).shape == (0, book.N)
    assert book.cleanup(none).shape == (0,)


def test_strided_read_only_and_integer_input(book, rng):
    wide = rng.normal(size=(2 * book.N, 6)).astype(book.dtype)
    wide.flags.writeable = False
    for u in (wide[::2].T, wide[::-2, 0], wide.ravel()[: book.N], np.arange(book.N) % 3, [1.0] * book.N):
        close(book, book.scores(u), np.asarray(u, float) @ book.matrix().T)
        assert_array_equal(book.cleanup(u), book.scores(u).argmax(-1))


def test_input_and_earlier_results_stay_untouched(book, rng):
    u = rng.normal(size=book.N).astype(book.dtype)
    before, matrix = u.copy(), book.matrix()
    results = [book.scores(u), book.combine(u), book.rows(1)]
    copies = [result.copy() for result in results]
    book.scores(-u), book.combine(-u), book.cleanup(u)
    book.rows(0)[:] = book.matrix()[:] = 0
    assert_array_equal(u, before)
    assert_array_equal(results, copies)
    assert_array_equal(book.matrix(), matrix)


def test_ties_go_to_the_first_row(book):
    zero = np.zeros(book.N)
    assert book.cleanup(zero) == book.topk(zero, 1)[0][0] == book.cleanup(zero[None])[0] == 0


@pytest.mark.parametrize("name", IMPLICIT)
@pytest.mark.parametrize("K", [2, 9, 13, 16, 19])
def test_rows_are_orthonormal_and_clean_up_to_themselves(name, K, rng):
    book = kc.codebook(name, K)
    index = rng.choice(book.N, 4, replace=False)
    rows = book.rows(index)
    assert_allclose(rows @ rows.T, np.eye(4), atol=1e-12)
    assert_array_equal(book.cleanup(rows), index)
    assert book.nbytes == 8 * K


@pytest.mark.parametrize("K", range(1, 11))
def test_krop_is_the_kronecker_product(K, rng):
    thetas, u = rng.uniform(-7, 7, K), rng.normal(size=2**K)
    V = kron_matrix(thetas)
    assert_allclose(kc.codebook("krop", K, thetas=thetas).matrix(), V, atol=1e-14)
    assert_allclose(list(kc.readable.matrix_steps(thetas))[-1], V, atol=1e-14)
    assert_allclose(list(kc.readable.cleanup_steps(thetas, u))[-1], V @ u, atol=1e-12)
    assert_allclose(kc.readable.plain_scores(thetas, u), V @ u, atol=1e-12)
    assert_allclose(kc.readable.row(thetas, 2**K - 1), V[-1], atol=1e-14)
    assert_allclose(kc.codebook("sylvester", K).matrix(), hadamard(2**K) / 2 ** (K / 2), atol=1e-14)


@pytest.mark.parametrize("dtype", ["float32", "float64"])
@pytest.mark.parametrize("K", range(1, 22))
def test_the_transform_equals_plain_at_every_size(K, dtype, rng):
    book = kc.codebook("krop", K, thetas=rng.uniform(0, 7, K), dtype=dtype)
    u = rng.normal(size=(3 if K < 18 else 1, book.N))
    expected = np.array([kc.readable.plain_scores(book.thetas, one) for one in u])
    close(book, book.scores(u), expected)
    assert_array_equal(book.cleanup(u), expected.argmax(1))
    assert book.cleanup(u[0]) == expected[0].argmax()


@pytest.mark.parametrize("case", VECTORS, ids=lambda case: f"K{case['K']}")
def test_reference_vectors(case):
    thetas = None if case["schedule"] == "uniform" else case["thetas"]
    book = kc.codebook("krop", case["K"], thetas=thetas)
    assert_allclose(book.thetas, case["thetas"], atol=1e-12)
    assert book.cleanup(case["u"]) == kc.readable.cleanup(book.thetas, case["u"]) == case["index"]
    assert_allclose(book.rows(case["index"]), case["row"], atol=1e-9)
    assert_allclose(kc.bind(case["key"], case["u"]), case["key_bound_to_u"], atol=1e-9)
    assert_allclose(kc.unbind(case["u"], case["key"]), case["u_unbound_by_key"], atol=1e-9)


def test_factors_that_mix_nothing_give_exact_zeros():
    assert np.count_nonzero(kc.codebook("krop", 7).rows(5)) == 2**4


@pytest.mark.parametrize("K", [10, 17])
def test_threads_share_one_codebook(K, rng):
    book = kc.codebook("krop", K)
    index = rng.integers(book.N, size=48)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda row: {book.cleanup(row) for _ in range(5)}, book.rows(index)))
    assert found == [{i} for i in index]


def test_dense_codebooks_follow_their_seed():
    for name in ("normal", "binary"):
        V = kc.codebook(name, 8, seed=1).matrix()
        assert_array_equal(V, kc.codebook(name, 8, seed=1).matrix())
        assert not np.array_equal(V, kc.codebook(name, 8, seed=2).matrix())
        assert abs(V.mean()) < 1e-3
        assert V.var() == pytest.approx(1 / 256, rel=0.03)
    assert set(np.unique(V)) == {-1 / 16, 1 / 16}


def test_a_window_of_the_largest_codebook_needs_no_matrix():
    book = kc.codebook("krop", 26)
    assert book.entries([0], [0])[0, 0] == pytest.approx(np.cos(book.thetas).prod())


BOOK = kc.codebook("krop", 3)
REFUSALS = [
    (lambda: kc.codebook("korp", 3), kc.UnknownNameError, "Did you mean 'krop'"),
    (lambda: kc.codebook("krop", 1024), kc.LimitError, "exponent"),
    (lambda: kc.codebook("krop", 0), kc.ParameterError, "1 or more"),
    (lambda: kc.codebook("krop", 2.5), kc.ParameterError, "whole number"),
    (lambda: kc.codebook("krop", 3, dtype=int), kc.ParameterError, "float32 or float64"),
    (lambda: kc.codebook("krop", 3, thetas=[1, 2]), kc.ShapeError, "2 angles.*K = 3"),
    (lambda: kc.codebook("krop", 1, thetas=[np.nan]), kc.NonFiniteError, "thetas"),
    (lambda: kc.codebook(thetas="random"), kc.ParameterError, "kc.schedule"),
    (lambda: kc.codebook("sylvester", 1, thetas=[1]), kc.ParameterError, "no angles"),
    (lambda: kc.codebook("normal", 15), kc.LimitError, "8 GiB.*2 GiB.*max_bytes"),
    (lambda: kc.codebook("krop", 20).matrix(), kc.LimitError, "8 TiB"),
    (lambda: kc.codebook("krop", 26).rows(range(100)), kc.LimitError, "fewer rows"),
    (lambda: BOOK.matrix(max_bytes=511), kc.LimitError, "512 bytes"),
    (lambda: BOOK.cleanup(np.ones(7)), kc.ShapeError, "length 8"),
    (lambda: BOOK.cleanup([np.nan] + [0] * 7), kc.NonFiniteError, "NaN"),
    (lambda: BOOK.scores([[0] * 8, [0] * 7 + [-np.inf]]), kc.NonFiniteError, "infinity"),
    (lambda: BOOK.cleanup(np.full(8, 1.7e308)), kc.NonFiniteError, "overflow"),
    (lambda: BOOK.cleanup(np.ones(8, complex)), kc.ParameterError, "real numbers"),
    (lambda: BOOK.rows(8), kc.ParameterError, "0 to 7"),
    (lambda: BOOK.rows(-1), kc.ParameterError, "0 to 7"),
    (lambda: BOOK.rows(1.0), kc.ParameterError, "whole numbers"),
    (lambda: BOOK.topk(np.ones(8), 9), kc.ParameterError, "1 to 8"),
    (lambda: kc.schedule("linear", 3), kc.UnknownNameError, "uniform, constant, random"),
    (lambda: kc.bind(np.ones(4), np.ones(5)), kc.ShapeError, "length 4"),
    (lambda: kc.unbind(np.ones((2, 4)), np.ones((3, 4))), kc.ShapeError, "batches"),
    (lambda: kc.bundle([[1, 2], [3]]), kc.ShapeError, "ragged"),
]


@pytest.mark.parametrize(("call", "error", "message"), REFUSALS)
def test_bad_input_is_named_before_anything_is_allocated(call, error, message):
    tracemalloc.start()
    try:
        with pytest.raises(error, match=message):
            call()
        assert tracemalloc.get_traced_memory()[1] < 2**21
    finally:
        tracemalloc.stop()
