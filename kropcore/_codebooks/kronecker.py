"""Codebooks that are a Kronecker product of 2x2 factors, and so keep only K angles."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array
from .._transform import checked_angles, factors, row_table, schedule, transform
from .base import Codebook


class Krop(Codebook):
    """The paper's codebook: symmetric and orthonormal for any angles."""

    name = "krop"
    thread_safe = True
    takes_angles = True
    thetas: Array
    _checks_as_it_goes = True
    _schedule = "uniform"
    _prunes = True
    _built_again: tuple[str, ...] = ("_table", "_forward", "_backward", "_stack")

    @property
    def nbytes(self) -> int:
        return self.thetas.nbytes

    def __getstate__(self) -> dict[str, Any]:
        """Compiled code cannot be copied to another process, so a copy builds its own."""
        return {name: value for name, value in vars(self).items() if name not in self._built_again}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._build(self.thetas)

    def _build(self, thetas: ArrayLike | None) -> None:
        self.thetas = checked_angles(schedule(self._schedule, self.K) if thetas is None else thetas, self.K)
        blocks = factors(self.thetas)
        self._table = row_table(blocks, self.dtype, self.backend)
        self._forward = self._backward = transform(blocks, self.dtype, self.backend, prunes=self._prunes)

    def _row(self, i: int) -> Array:
        return self._table.row(i)

    def _rows(self, index: Array) -> Array:
        return self._table.rows(index)

    def _entries(self, rows: Array, cols: Array) -> Array:
        return self._table.entries(rows, cols)

    def _scores(self, u: Array) -> Array:
        return self._forward.scores(u)

    def _combine(self, weights: Array) -> Array:
        return self._backward.scores(weights, "weights")

    def _norms(self, index: Array) -> Array:
        return np.ones(len(index))

    def _best(self, u: Array) -> int:
        return self._forward.best(u)

    def _best_each(self, batch: Array) -> Array:
        return self._forward.best_each(batch)


class UnprunedKrop(Krop):
    """Its clean-up finds every score, as the paper's does. The paper's timings are of this."""

    thread_safe = True
    _prunes = False


class Sylvester(Krop):
    """Sylvester's Hadamard matrix with unit rows: krop with every angle at π/4."""

    name = "sylvester"
    thread_safe = True
    takes_angles = False
    _schedule = "constant"
