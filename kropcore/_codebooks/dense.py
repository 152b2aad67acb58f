"""Codebooks that store their matrix and clean up by direct multiplication: Plate's random ones, and a user's own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import _checks, _random
from .._checks import Array
from ..errors import NotTextError, ParameterError, ShapeError
from .base import Codebook

_FEWEST_GRADED_IN_BLOCKS = 2**24  # multiplications
_FIRST_BLOCK = 32
_ROUNDING = 2e-6  # of a vector's length: well over what the order of summing changes in a float32 score


class _Stored(Codebook):
    """Any codebook that keeps its whole matrix."""

    dense = True
    _matrix: Array

    @property
    def nbytes(self) -> int:
        return self._matrix.nbytes

    def _rows(self, index: Array) -> Array:
        return self._matrix[index]

    def _entries(self, rows: Array, cols: Array) -> Array:
        return self._matrix[np.ix_(rows, cols)]

    def _scores(self, u: Array) -> Array:
        return (u.reshape(-1, self.N) @ self._matrix.T).reshape(*u.shape[:-1], self.size)

    def _combine(self, weights: Array) -> Array:
        return (weights.reshape(-1, self.size) @ self._matrix).reshape(*weights.shape[:-1], self.N)


class _Dense(_Stored):
    takes_size = True
    follows_theory = True
    _draw: Callable[..., Any]
    """Of a stream and a count: so many numbers of mean 0 and variance 1."""

    def _build(self, thetas: ArrayLike | None) -> None:
        rng = _random.stable(self.seed, self.name, _random.length_coordinate(self.N))
        matrix = np.empty((self.size, self.N), self.dtype)
        for block in self._row_blocks():
            part = matrix[block].reshape(-1)
            np.multiply(self._draw(rng, part.size), self.N**-0.5, out=part, casting="same_kind")
        self._matrix = _checks.read_only(matrix)

    def _grade(self, batch: Array, truth: Array, suspects: Array | None) -> Array:
        """A read is wrong as soon as one row beats the right one, so most wrong reads need few of the rows."""
        if batch.size * self.size < _FEWEST_GRADED_IN_BLOCKS:
            return super()._grade(batch, truth, suspects)
        own = np.einsum("ij,ij->i", batch, self._matrix[truth])
        with np.errstate(over="ignore"):
            slack = _ROUNDING * np.sqrt(np.einsum("ij,ij->i", batch, batch))
        rival = np.full(len(batch), -np.inf, self.dtype)
        left = np.arange(len(batch))
        reads = batch
        for index, rows in self._blocks(suspects):
            scores = reads @ rows.T
            places = np.minimum(np.searchsorted(index, truth[left]), len(index) - 1)
            holds_own = np.flatnonzero(index[places] == truth[left])
            scores[holds_own, places[holds_own]] = -np.inf
            rival[left] = np.maximum(rival[left], scores.max(axis=1))
            unbeaten = rival[left] <= own[left] + slack[left]
            if not unbeaten.any():
                break
            if not unbeaten.all():
                left, reads = left[unbeaten], reads[unbeaten]
        too_close = (np.abs(own - rival) <= slack) & (slack > 0)
        if too_close.any():
            return super()._grade(batch, truth, suspects)
        return np.where(slack > 0, own > rival, truth == 0)  # among scores that are all 0, the first row wins

    def _blocks(self, suspects: Array | None) -> Iterator[tuple[Array, Array]]:
        """Ever longer runs of rows, with their indices in order."""
        if suspects is not None and len(index := np.unique(suspects)) <= self.size // 8:
            yield index, self._matrix[index]
        start = 0
        while start < self.size:
            stop = min(start + max(_FIRST_BLOCK, start), self.size)
            yield np.arange(start, stop), self._matrix[start:stop]
            start = stop


class Normal(_Dense):
    """Entries drawn from N(0, 1/N)."""

    name = "normal"
    thread_safe = True
    takes_N = True
    _draw = staticmethod(np.random.RandomState.standard_normal)


class Binary(_Dense):
    """Entries ±1/√N, each sign by a coin toss."""

    name = "binary"
    thread_safe = True
    takes_N = True
    _draw = staticmethod(_random.signs)


class Given(_Stored):
    """Vectors that the user already has. Not from the paper."""

    name = "given"
    thread_safe = True
    from_paper = False

    def __init__(self, matrix: Array, names: tuple[str, ...]) -> None:
        size, N = matrix.shape
        self._set_up(N, size, 0, matrix.dtype, "blas", max(matrix.nbytes, _checks.MAX_BYTES))
        self._matrix = _checks.read_only(matrix)
        self.names = names
        self._is_built = True

    @cached_property
    def lengths(self) -> tuple[float, float]:
        """Of the shortest row and the longest."""
        squares = np.einsum("ij,ij->i", self._matrix, self._matrix)
        return float(squares.min()) ** 0.5, float(squares.max()) ** 0.5

    def _build(self, thetas: ArrayLike | None) -> None:
        """It comes built."""


def _checked_names(names: Iterable[str], count: int) -> tuple[str, ...]:
    if isinstance(names, str | set | frozenset) or not isinstance(names, Iterable):
        raise ParameterError(f"names = {names!r:.60}; give a list, with a string for each vector in turn.")
    listed = list(names)
    for name in listed:
        if not isinstance(name, str):
            raise NotTextError(f"A name must be a string, got {name!r:.60}; try map(str, names).")
    if len(listed) != count:
        raise ShapeError(f"There are {len(listed):,} names for {count:,} vectors; give one for each.")
    if len(set(listed)) < count:
        raise ParameterError(f"names has {Counter(listed).most_common(1)[0][0]!r:.60} more than once.")
    return tuple(map(str.__str__, listed))


def codebook_from(
    vectors: ArrayLike, dtype: DTypeLike | None = None, *, names: Iterable[str] | None = None
) -> Codebook:
    """Make a dense codebook of vectors that you already have. They can have any length N.

    Parameters
    ----------
    vectors : array_like, shape (size, N)
        One vector in each row, up to 2 GiB in all. They are copied as they are. A clean-up picks the row with the
        largest dot product, so give rows of equal length. For a `Memory` that length must be 1, which `kc.normalize`
        sees to.
    dtype : {"float32", "float64"}, optional
        The type of the rows. The default is float32 if the vectors have that type, and otherwise float64.
    names : iterable of str, optional
        A name for each vector. A `Vocabulary` or a `Memory` on the codebook then knows its rows by these names,
        and has no room for others. Without them, it hands out rows at random.

    Returns
    -------
    Codebook
        Its `K` is None, unless N is a power of two. A `Memory` on it saves the vectors with itself.

    Raises
    ------
    ShapeError
        If the vectors do not form a table, or there is not one name for each.
    NonFiniteError
        If they hold NaN or infinity.
    LimitError
        If they take more than 2 GiB.

    Examples
    --------
    >>> import kropcore as kc
    >>> book = kc.codebook_from([[1, 0, 0], [0, 0.6, 0.8]])
    >>> book.cleanup([0.1, 0.5, 0.5]), book.N, book.K
    (1, 3, None)
    """
    given = _checks.real_array("vectors", vectors)
    if given.ndim != 2 or not given.size:
        raise ShapeError(f"vectors has shape {given.shape}; give a table of at least one row, (size, N).")
    own = _checks.FLOAT32 if given.dtype == _checks.FLOAT32 else _checks.FLOAT64
    wanted = own if dtype is None else _checks.float_dtype(dtype)
    what = f"A codebook of {len(given):,} vectors of {given.shape[1]:,} numbers"
    _checks.fits(what, given.size * wanted.itemsize, None, "Try fewer vectors, or dtype='float32'.")
    with np.errstate(over="ignore"):
        matrix = np.array(_checks.vectors("vectors", given), wanted, order="C")
    _checks.finite(f"vectors (as {wanted})", matrix)
    return Given(matrix, () if names is None else _checked_names(names, len(matrix)))
