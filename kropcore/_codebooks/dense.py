"""Plate's random codebooks, which store all N² entries and clean up by direct multiplication."""

from abc import abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _random
from .._checks import Array
from .base import Codebook


class _Dense(Codebook):
    dense = True
    takes_size = True
    follows_theory = True

    @property
    def nbytes(self) -> int:
        return self._matrix.nbytes

    @abstractmethod
    def _draw(self, rng: np.random.RandomState, count: int) -> Array:
        """`count` numbers of mean 0 and variance 1."""

    def _build(self, thetas: ArrayLike | None) -> None:
        rng = _random.frozen(self.seed, self.name, self.K)
        matrix = np.empty((self.size, self.N), self.dtype)
        for block in self._row_blocks():
            part = matrix[block].reshape(-1)
            np.multiply(self._draw(rng, part.size), self.N**-0.5, out=part, casting="same_kind")
        self._matrix = _checks.read_only(matrix)

    def _rows(self, index: Array) -> Array:
        return self._matrix[index]

    def _entries(self, rows: Array, cols: Array) -> Array:
        return self._matrix[np.ix_(rows, cols)]

    def _scores(self, u: Array) -> Array:
        return (u.reshape(-1, self.N) @ self._matrix.T).reshape(*u.shape[:-1], self.size)

    def _combine(self, weights: Array) -> Array:
        return (weights.reshape(-1, self.size) @ self._matrix).reshape(*weights.shape[:-1], self.N)


class Normal(_Dense):
    """Entries drawn from N(0, 1/N)."""

    name = "normal"

    def _draw(self, rng: np.random.RandomState, count: int) -> Array:
        return rng.standard_normal(count)


class Binary(_Dense):
    """Entries ±1/√N, each sign by a coin toss."""

    name = "binary"

    def _draw(self, rng: np.random.RandomState, count: int) -> Array:
        bits = np.unpackbits(np.frombuffer(rng.bytes(-(-count // 8)), np.uint8), count=count)
        return bits.view(np.int8) * 2 - 1
