"""Plate's random codebooks, which store all N² entries and clean up by direct multiplication."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _random
from .._checks import Array
from .base import Codebook

_FEWEST_GRADED_IN_BLOCKS = 2**24  # multiplications
_FIRST_BLOCK = 32
_ROUNDING = 2e-6  # of a vector's length: well over what the order of summing changes in a float32 score


class Stored(Codebook):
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


class _Dense(Stored):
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
