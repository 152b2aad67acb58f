"""Codebooks that are a Kronecker product of 2x2 factors, and so keep only K angles."""

from numpy.typing import ArrayLike

from .._angles import checked_angles, factors, schedule
from .._blas import BlasTransform
from .._checks import Array
from .base import Codebook


class Krop(Codebook):
    """The paper's codebook: symmetric and orthonormal for any angles."""

    name = "krop"
    takes_angles = True
    thetas: Array

    @property
    def nbytes(self) -> int:
        return self.thetas.nbytes

    def _default_angles(self) -> Array:
        return schedule("uniform", self.K)

    def _build(self, thetas: ArrayLike | None) -> None:
        self.thetas = checked_angles(self._default_angles() if thetas is None else thetas, self.K)
        self._transform = BlasTransform(factors(self.thetas), self.dtype)

    def _row(self, i: int) -> Array:
        return self._transform.row(i)

    def _rows(self, index: Array) -> Array:
        return self._transform.rows(index)

    def _entries(self, rows: Array, cols: Array) -> Array:
        return self._transform.entries(rows, cols)

    def _scores(self, u: Array) -> Array:
        return self._transform.scores(u)

    def _combine(self, weights: Array) -> Array:
        return self._transform.scores(weights)

    def _best(self, u: Array) -> int:
        return self._transform.best(u)

    def _best_each(self, batch: Array) -> Array:
        return self._transform.best_each(batch)


class Sylvester(Krop):
    """Sylvester's Hadamard matrix with unit rows: krop with every angle at π/4."""

    name = "sylvester"
    takes_angles = False

    def _default_angles(self) -> Array:
        return schedule("constant", self.K)
