"""The operators obey their laws, and agree with their O(N²) definitions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg

import kropcore as kc


def close(a, b):
    assert_allclose(a, b, atol=1e-8)


@pytest.mark.parametrize("N", [1, 2, 7, 16])
def test_against_circulant_matrices(N):
    a, b = kc.random_vectors(2, N, seed=N)
    A = linalg.circulant(a)
    close(kc.bind(kc.identity(N), a), a)
    close(kc.bind(kc.inverse(a), b), A.T @ b)
    close(kc.bind(kc.inverse(a, exact=True), b), np.linalg.solve(A, b))
    for n in (-2, 0, 1, 3):
        assert_allclose(kc.power(a, n), np.linalg.matrix_power(A, n)[:, 0], rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize("N", [7, 64])
def test_the_laws_of_unitary_vectors(N):
    keys, values = kc.random_vectors(5, N, seed=0, unitary=True), kc.random_vectors(5, N, seed=1)
    close(kc.unbind(kc.bind(keys, values), keys), values)
    close(kc.inverse(keys), kc.inverse(keys, exact=True))
    close(kc.bind(kc.power(keys, 0.3), kc.power(keys, -1.8)), kc.power(keys, -1.5))
    close(np.linalg.norm(kc.power(keys, 0.5), axis=1), 1)
    assert_array_equal(kc.random_vectors(2, N, seed=0, unitary=True), keys[:2])


def test_map_permutation_and_similarity(rng):
    a, b = rng.normal(size=(3, 1, 8)), rng.normal(size=(4, 8))
    close(kc.bind(a, b, "map"), a * b)
    close(kc.unbind(kc.bind(a, np.sign(b), "map"), np.sign(b), "map"), np.broadcast_to(a, (3, 4, 8)))
    close(kc.permute(b, -11, seed=None), np.roll(b, -11, axis=1))
    close(kc.cosine(a, b), a[:, 0] @ b.T / np.outer(np.linalg.norm(a[:, 0], axis=1), np.linalg.norm(b, axis=1)))
    close(kc.normalize([[3e-200, 4e-200], [0, 0], [3e200, 4e200]]), [[0.6, 0.8], [0, 0], [0.6, 0.8]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kc.power(kc.random_vectors(1, 8, seed=0), 0.5), "needs a unitary"),
        (lambda: kc.power(-kc.identity(8), 0.5), "first and last bins"),
        (lambda: kc.power([3, 0], 1e6), "overflows"),
        (lambda: kc.inverse([1, 1], exact=True), "no exact inverse"),
        (lambda: kc.bind([1], [1], "xor"), "Unknown binding"),
        (lambda: kc.permute([1, 2], 0.5), "whole number"),
        (lambda: kc.random_vectors(10**6, 10**6, seed=0), "past the limit"),
    ],
)
def test_a_fault_is_named(call, message):
    with pytest.raises(kc.ParameterError, match=message):
        call()
