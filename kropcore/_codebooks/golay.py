"""The golay codebook. It is not from the paper."""

from numpy.typing import ArrayLike

from .._checks import Array
from .._transform import factors, flip, rudin_shapiro, transform
from .kronecker import Sylvester


class Golay(Sylvester):
    """Sylvester's matrix with the Rudin-Shapiro signs on its columns.

    The rows are Golay complementary sequences: orthonormal, with flat entries and nearly flat spectra. The
    matrix is not symmetric, so `scores` and `combine` differ.
    """

    name = "golay"
    from_paper = False
    follows_theory = True

    def _build(self, thetas: ArrayLike | None) -> None:
        super()._build(thetas)
        self._forward = transform(factors(self.thetas), self.dtype, self.backend, signed=True)

    def _row(self, i: int) -> Array:
        row = super()._row(i)
        return flip(row, row)

    def _rows(self, index: Array) -> Array:
        rows = super()._rows(index)
        return flip(rows, rows)

    def _entries(self, rows: Array, cols: Array) -> Array:
        return super()._entries(rows, cols) * rudin_shapiro(cols)

    def _combine(self, weights: Array) -> Array:
        combined = super()._combine(weights)
        return flip(combined, combined)
