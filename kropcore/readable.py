"""The paper's two algorithms, and our fused read, written to be read rather than to be fast.

The tests check the fast code against these, and every speed ratio is measured against `plain_scores`.

Examples
--------
>>> import kropcore as kc
>>> thetas = [0.3, 1.1, 2.0]
>>> kc.readable.cleanup(thetas, kc.readable.row(thetas, 5))
5
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._checks import Array
from ._transform import factors
from .errors import ShapeError

__all__ = ["cleanup", "cleanup_steps", "fused_scores", "matrix_steps", "plain_scores", "row", "row_steps"]


def _cos_sin(thetas: ArrayLike) -> tuple[int, Array, Array]:
    c, s = factors(thetas)[:, 0].T
    return _checks.exponent_K(len(c)), c, s


def matrix_steps(thetas: ArrayLike) -> Iterator[Array]:
    """Grow the codebook, one Kronecker factor at a time.

    Parameters
    ----------
    thetas : array_like, shape (K,)
        The angles of a krop codebook in radians, the innermost factor's first.

    Yields
    ------
    ndarray
        The 1 × 1 matrix [1], and then K matrices, each twice as wide as the one before.

    Raises
    ------
    LimitError
        If the last would take more than 2 GiB.
    """
    K, c, s = _cos_sin(thetas)
    _checks.fits(f"The dense matrix at K = {K}", 8 * 4**K, None, "Try fewer angles.")
    H = np.ones((1, 1))
    yield H
    for k in range(K):
        H = np.block([[c[k] * H, s[k] * H], [s[k] * H, -c[k] * H]])
        yield H


def row_steps(thetas: ArrayLike, i: int) -> Iterator[Array]:
    """Follow Algorithm 1, which builds row i from the bits of i, the lowest first.

    Parameters
    ----------
    thetas : array_like, shape (K,)
        The angles of a krop codebook in radians, the innermost factor's first.
    i : int
        The index of a row of the codebook, from 0.

    Yields
    ------
    ndarray
        The vector [1], and then the vector after each bit, which doubles its length.
    """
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
    """Build one row of the codebook by Algorithm 1.

    Parameters
    ----------
    thetas, i
        As in `row_steps`.

    Returns
    -------
    ndarray, shape (N,)
        The row.
    """
    return deque(row_steps(thetas, i), maxlen=1)[0]


def cleanup_steps(thetas: ArrayLike, u: ArrayLike) -> Iterator[Array]:
    """Follow Algorithm 2, which scores every row in K levels.

    Parameters
    ----------
    thetas : array_like, shape (K,)
        The angles of a krop codebook in radians, the innermost factor's first.
    u : array_like, shape (N,)
        One noisy vector.

    Yields
    ------
    ndarray, shape (N,)
        First `u`, and then the pieces of each level, joined. The last level holds the scores.
    """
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
    """Find the best row by Algorithm 2.

    Parameters
    ----------
    thetas, u
        As in `cleanup_steps`.

    Returns
    -------
    int
        The index of the row with the highest score.
    """
    return int(np.argmax(deque(cleanup_steps(thetas, u), maxlen=1)[0]))


def plain_scores(thetas: Array, u: Array) -> Array:
    """Score every row by Algorithm 2, with its inner loop left to NumPy. It does not check its input.

    Parameters
    ----------
    thetas : array_like, shape (K,)
        The angles of a krop codebook in radians, the innermost factor's first.
    u : ndarray, shape (N,)
        One noisy vector.

    Returns
    -------
    ndarray, shape (N,)
        The scores.
    """
    # This is the baseline of every speed ratio. Other spellings differ by 2x either way, so leave it as it is.
    U = u.reshape(1, -1)
    for theta in thetas[::-1]:
        c, s, half = np.cos(theta), np.sin(theta), U.shape[1] // 2
        top, bottom = U[:, :half], U[:, half:]
        U = np.stack([c * top + s * bottom, s * top - c * bottom], axis=1).reshape(-1, half)
    return U.ravel()


def fused_scores(thetas: ArrayLike, spectrum: ArrayLike, golay: bool = False) -> Array:
    """Score every row against a read that is still a spectrum, with no inverse FFT. This is not from the paper.

    Each level splits every block into the spectra of its even and its odd entries, and mixes those by one factor.

    Parameters
    ----------
    thetas : array_like, shape (K,)
        The angles of a krop codebook in radians, the innermost factor's first.
    spectrum : array_like of complex, shape (N,)
        The read's FFT, which is `np.fft.fft(trace) * np.fft.fft(key).conj()`.
    golay : bool, default False
        Whether the codebook's columns have golay's signs.

    Returns
    -------
    ndarray, shape (N,)
        The scores.
    """
    K, c, s = _cos_sin(thetas)
    blocks = np.asarray(spectrum, complex)[None]
    if blocks.shape != (1, 2**K):
        raise ShapeError(f"spectrum has shape {blocks.shape[1:]}; give all {2**K} bins of one FFT.")
    for k in range(K):
        low, high = np.split(blocks, 2, axis=1)
        h = low.shape[1]
        even = (low + high) / 2
        odd = (low - high) / 2 * np.exp(1j * np.pi * np.arange(h) / h)
        if golay:  # negating every second entry turns a spectrum by half of its length
            odd = np.roll(odd, h // 2, axis=1)
        blocks = np.concatenate([c[k] * even + s[k] * odd, s[k] * even - c[k] * odd])
    return blocks.real.ravel()
