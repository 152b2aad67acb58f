"""The paper's two algorithms, written to be read. They are the lesson, the baseline and the oracle.

>>> thetas = [0.3, 1.1, 2.0]
>>> cleanup(thetas, row(thetas, 5))
5
"""

from collections import deque
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._checks import Array
from ._transform import factors
from .errors import ShapeError

__all__ = ["cleanup", "cleanup_steps", "matrix_steps", "plain_scores", "row", "row_steps"]


def _cos_sin(thetas: ArrayLike) -> tuple[int, Array, Array]:
    c, s = factors(thetas)[:, 0].T
    return _checks.levels(len(c)), c, s


def matrix_steps(thetas: ArrayLike) -> Iterator[Array]:
    """The codebook as it grows, one Kronecker factor at a time: H(0) = [1], H(1), ..., H(K)."""
    K, c, s = _cos_sin(thetas)
    _checks.fits(f"The dense matrix at K = {K}", 8 * 4**K, None, "Try fewer angles.")
    H = np.ones((1, 1))
    yield H
    for k in range(K):
        H = np.block([[c[k] * H, s[k] * H], [s[k] * H, -c[k] * H]])
        yield H


def row_steps(thetas: ArrayLike, i: int) -> Iterator[Array]:
    """Algorithm 1: v at the start and after each bit of the index i, lowest bit first."""
    K, c, s = _cos_sin(thetas)
    i = _checks.integer("i", i, 0, 2**K - 1)
    v = np.ones(1)
    yield v
    for k in range(K):
        b = (i >> k) & 1
        if b == 0:  # noqa: SIM108 - the paper's two branches
            v = np.concatenate([c[k] * v, s[k] * v])
        else:
            v = np.concatenate([s[k] * v, -c[k] * v])
        yield v


def row(thetas: ArrayLike, i: int) -> Array:
    """Row i of the codebook, by Algorithm 1."""
    return deque(row_steps(thetas, i), maxlen=1)[0]


def cleanup_steps(thetas: ArrayLike, u: ArrayLike) -> Iterator[Array]:
    """Algorithm 2: U(K) = u, U(K-1), ..., U(0) = the scores, each with its pieces joined into N numbers."""
    K, c, s = _cos_sin(thetas)
    N = 2**K
    u = _checks.vectors("u", u, N)
    if u.ndim != 1:
        raise ShapeError(f"u has shape {u.shape}; this version takes one vector. Use a codebook for batches.")
    U = [u]
    yield np.concatenate(U)
    for k in range(K, 0, -1):
        halved = []
        for i in range(N // 2**k):
            top, bottom = U[i][: 2 ** (k - 1)], U[i][2 ** (k - 1) :]
            halved.append(c[k - 1] * top + s[k - 1] * bottom)
            halved.append(s[k - 1] * top - c[k - 1] * bottom)
        U = halved
        yield np.concatenate(U)


def cleanup(thetas: ArrayLike, u: ArrayLike) -> int:
    """The index of the row most like u, by Algorithm 2."""
    return int(np.argmax(deque(cleanup_steps(thetas, u), maxlen=1)[0]))


def plain_scores(thetas: Array, u: Array) -> Array:
    """Algorithm 2 with its inner loop left to NumPy, and no checks.

    This is "plain", the baseline of every speed ratio. Other spellings differ by 2x either way: leave it be.
    """
    U = u.reshape(1, -1)
    for theta in thetas[::-1]:
        c, s, half = np.cos(theta), np.sin(theta), U.shape[1] // 2
        top, bottom = U[:, :half], U[:, half:]
        U = np.stack([c * top + s * bottom, s * top - c * bottom], axis=1).reshape(-1, half)
    return U.ravel()
