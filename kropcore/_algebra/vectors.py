"""Making, turning and comparing vectors. Identity, inverse and power are those of HRR binding."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from .. import _checks, _random
from .._checks import Array, listed, operands
from ..errors import ParameterError
from .powers import involution, raised, real_bins
from .spectra import phases
from .symbols import for_symbols, origins_of, symbols_in


def _length(N: int) -> int:
    return _checks.integer("N", N, 1, 2**_checks.MAX_K)


def draw(rng: np.random.RandomState | np.random.Generator, count: int, N: int, is_unitary: bool) -> Array:
    vectors = rng.standard_normal((count, N)) / N**0.5
    return unitary(vectors, fractional=True) if is_unitary else vectors


def random_vectors(count: int, N: int, seed: int | np.random.Generator | None = None, unitary: bool = False) -> Array:
    """Draw random vectors of length about 1, to use as keys.

    Parameters
    ----------
    count : int
        How many vectors to draw.
    N : int
        How many numbers a vector has.
    seed : int or numpy.random.Generator, optional
        Equal seeds give equal vectors. By default each call gives new ones.
    unitary : bool, default False
        Whether to give each vector a flat spectrum, so that unbinding by it is exact.

    Returns
    -------
    ndarray, shape (count, N)
        Unless they are unitary, the entries are Gaussian, with mean 0 and variance 1/N.

    Raises
    ------
    LimitError
        If they would take more than 2 GiB.

    Examples
    --------
    >>> import kropcore as kc
    >>> kc.random_vectors(3, 1024).shape
    (3, 1024)
    """
    count = _checks.integer("count", count)
    N = _length(N)
    _checks.fits(f"{count:,} vectors of {N:,} numbers", 8 * count * N, None, "Ask for fewer at a time.")
    is_fresh = seed is None or isinstance(seed, np.random.Generator)
    rng = np.random.default_rng(seed) if is_fresh else _random.stable(_checks.seed(seed), "vectors", N)
    return draw(rng, count, N, bool(unitary))


def levels(count: int, N: int, seed: int = 0, circular: bool = False) -> Array:
    """Make vectors that stand for evenly spaced numbers: the closer two numbers are, the more alike are their vectors.

    Parameters
    ----------
    count : int
        How many levels to make.
    N : int
        How many numbers a vector has.
    seed : int, default 0
        The seed of the random numbers, from 0 to 2^64 - 1. Equal seeds give equal results.
    circular : bool, default False
        Whether the levels lie on a ring, as hours do, rather than on a line.

    Returns
    -------
    ndarray, shape (count, N)
        Vectors of length 1. Their cosine falls evenly with distance, to 0 at the far end or the far side of the ring.

    Raises
    ------
    LimitError
        If making them would take more than 2 GiB.
    ParameterError
        If some neighbours would be the same vector. There is room for about N/2 levels.

    Examples
    --------
    >>> import kropcore as kc
    >>> scale = kc.levels(5, 64)
    >>> kc.cosine(scale, scale[0])
    array([1.  , 0.75, 0.5 , 0.25, 0.  ])
    """
    count = _checks.integer("count", count, 1)
    N = _length(N)
    _checks.fits(f"{count:,} vectors of {N:,} numbers", 16 * count * N, None, "Ask for fewer at a time.")
    rng = _random.stable(_checks.seed(seed), "levels", N)
    signs = rng.choice([-1.0, 1.0], N) / N**0.5
    turns = (2 * rng.permutation(N) + 1) / N  # where each entry changes sign. Half of them, those past 1, never do.
    places = np.linspace(0, 1, count, endpoint=not circular)[:, None]
    flipped = (turns < 1) & ((turns - places) % 1 < 0.5) if circular else turns < places
    _refuse_equal_levels(flipped, circular)
    return np.where(flipped, -signs, signs)


def _refuse_equal_levels(flipped: Array, circular: bool) -> None:
    count, N = flipped.shape
    differs_from_previous = (flipped != np.roll(flipped, 1, axis=0)).any(axis=1)
    differs_from_previous[0] |= not circular
    different = max(int(differs_from_previous.sum()), 1)
    if different < count:
        raise ParameterError(
            f"Only {different:,} of these {count:,} levels would differ, since {N:,} numbers allow no more. "
            f"Ask for fewer, or use N = {2 * count:,} or more."
        )


@for_symbols
def unitary(a: ArrayLike, *, fractional: bool = False) -> Array:
    """Give a vector a flat spectrum and keep its phases, so that unbinding by it is exact.

    Parameters
    ----------
    a : array_like, shape (..., N)
        One vector, or a batch of them.
    fractional : bool, default False
        Whether also to set the spectrum's first bin to +1, and its last if N is even. `kc.power` needs that for an
        exponent that is not a whole number.

    Returns
    -------
    ndarray, shape (..., N)
        Vectors of length 1. A `Symbol` gives a symbol.

    Raises
    ------
    NonFiniteError
        If a vector holds NaN or infinity.

    Examples
    --------
    >>> import kropcore as kc
    >>> x = kc.unitary([1.0, -3.0, 0.5, 2.0], fractional=True)
    >>> bool(abs(kc.power(kc.power(x, 0.5), 2) - x).max() < 1e-9)
    True
    """
    a = _checks.vectors("a", a)
    spectra = phases(fft.rfft(a))
    if fractional:
        spectra[..., real_bins(a.shape[-1])] = 1  # with -1 there, a fractional power would not be real
    return fft.irfft(spectra, a.shape[-1])


def identity(N: int) -> Array:
    """Make the vector that changes nothing when it is bound to another.

    Parameters
    ----------
    N : int
        How many numbers a vector has.

    Returns
    -------
    ndarray, shape (N,)
        The vector (1, 0, 0, …).
    """
    return np.eye(1, _length(N))[0]


@for_symbols
def inverse(a: ArrayLike, exact: bool = False) -> Array:
    """Make the vector that undoes a binding with `a`.

    By default this is the involution, `out[i] = a[-i]`, and binding with it is the same as `kc.unbind`. It is the true
    inverse only of a unitary vector.

    Parameters
    ----------
    a : array_like, shape (..., N)
        One vector, or a batch of them.
    exact : bool, default False
        Whether to make the true inverse. That magnifies noise wherever the spectrum of `a` is weak.

    Returns
    -------
    ndarray, shape (..., N)
        The inverse of each vector. A `Symbol` gives a symbol.

    Raises
    ------
    ParameterError
        If the exact inverse is asked for, and the spectrum has a zero.

    Examples
    --------
    >>> import kropcore as kc
    >>> kc.inverse([1, 2, 3, 4])
    array([1., 4., 3., 2.])
    """
    if exact:
        return power(a, -1)
    return involution(_checks.vectors("a", a))


@for_symbols
def power(a: ArrayLike, exponent: ArrayLike) -> Array:
    """Bind a vector with itself some number of times.

    Parameters
    ----------
    a : array_like, shape (..., N)
        One vector, or a batch of them.
    exponent : float or array_like
        The number of times. Below 0, the exact inverse is used. An array broadcasts against the batch of `a`.

    Returns
    -------
    ndarray, shape (..., N)
        The powers. A `Symbol` gives a symbol.

    Raises
    ------
    ParameterError
        If the exponent is a fraction, and `a` is not unitary in the way that `kc.unitary(x, fractional=True)` makes
        it. Roles are, and so are the vectors of `kc.random_vectors` with `unitary=True`.
    NonFiniteError
        If the result overflows.

    Examples
    --------
    >>> import kropcore as kc
    >>> kc.power([0, 1, 0, 0], 3).round(9) + 0
    array([0., 0., 0., 1.])
    """
    return raised(_checks.vectors("a", a), exponent)


@lru_cache(maxsize=2)
def _cycle(seed: int, N: int) -> Array:
    """All of the places in one ring, so that no power of the permutation leaves an entry where it is."""
    return _checks.read_only(_random.stable(seed, "permutation", N).permutation(N))


@for_symbols
def permute(a: ArrayLike, shifts: int = 1, *, seed: int | None = 0) -> Array:
    """Shuffle a vector's entries, to mark its place in a sequence.

    Parameters
    ----------
    a : array_like, shape (..., N)
        One vector, or a batch of them.
    shifts : int, default 1
        How many times to apply the permutation. A negative number undoes it.
    seed : int or None, default 0
        It picks a random permutation. With None, every entry moves one place to the right instead. Such a shift is
        itself a binding, so it does not mark the order of vectors that are then bound.

    Returns
    -------
    ndarray, shape (..., N)
        The permuted vectors. A `Symbol` gives a symbol.

    Raises
    ------
    ParameterError
        If `shifts` is not a whole number, or a vector is not finite.
    """
    a = _checks.vectors("a", a)
    N = a.shape[-1]
    shifts = _checks.integer("shifts", shifts, -(2**63)) % N
    if seed is None:
        return np.roll(a, shifts, axis=-1)
    cycle = _cycle(_checks.seed(seed), N)
    source = np.empty(N, np.intp)
    source[cycle] = np.roll(cycle, shifts)
    return a[..., source]


@for_symbols
def normalize(a: ArrayLike) -> Array:
    """Scale each vector to length 1. A vector of zeros stays as it is.

    Parameters
    ----------
    a : array_like, shape (..., N)
        One vector, or a batch of them.

    Returns
    -------
    ndarray, shape (..., N)
        The scaled vectors. A `Symbol` gives a symbol.

    Raises
    ------
    NonFiniteError
        If a vector holds NaN or infinity.
    """
    a = _checks.vectors("a", a)
    peak = np.abs(a).max(axis=-1, keepdims=True)
    scaled = a / np.where(peak, peak, 1)  # so that the squares neither overflow nor vanish
    return scaled / np.maximum(np.linalg.norm(scaled, axis=-1, keepdims=True), 1)


def cosine(a: ArrayLike, b: ArrayLike) -> Any:
    """Measure the similarity of two vectors: their dot product, once both have length 1.

    Parameters
    ----------
    a : array_like, shape (..., N)
        One vector, or a batch of them.
    b : array_like, shape (..., N)
        Another vector or batch. The two batches broadcast.

    Returns
    -------
    float or ndarray, shape (...)
        The similarity, from -1 to 1. It is 0 for a vector of zeros.

    Raises
    ------
    ShapeError, NonFiniteError
        If the lengths or the batches do not match, or a vector holds NaN or infinity.

    Examples
    --------
    >>> import kropcore as kc
    >>> kc.cosine([2, 0], [[1, 0], [0, 5], [0, 0]])
    array([1., 0., 0.])
    """
    a, b = listed(a), listed(b)
    origins_of(*symbols_in(a, b))
    a, b = operands(a=a, b=b)
    return np.clip(np.vecdot(normalize(a), normalize(b)), -1, 1)
