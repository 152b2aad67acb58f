"""The golay codebook. It is not from the paper."""

from functools import cached_property

import numpy as np

from .._checks import Array
from .._scratch import Scratch
from .kronecker import Sylvester

_FLIPPED = Scratch()


def _signs(j: Array) -> Array:
    """The Rudin-Shapiro sequence, (-1) to the number of adjacent 1 bits in j."""
    return 1 - 2 * (np.bitwise_count(j & (j >> 1)) & 1).astype(np.int8)


class Golay(Sylvester):
    """Sylvester's matrix with the Rudin-Shapiro signs on its columns.

    The rows are Golay complementary sequences: orthonormal, with flat entries and nearly flat spectra. The
    matrix is not symmetric, so `scores` and `combine` differ.
    """

    name = "golay"
    from_paper = False
    follows_theory = True

    @cached_property
    def _flips(self) -> Array:
        """Scratch space: the signs of one block. Those of any other block follow from them."""
        return _signs(np.arange(min(self.N, 2**14))).astype(self.dtype)

    def _flipped(self, u: Array, out: Array | None = None) -> Array:
        flips = self._flips
        if len(flips) == self.N:
            return np.multiply(u, flips, out=out)
        out = np.empty_like(u) if out is None else out
        # An odd block's lowest bit is adjacent to the top bit within the block.
        odd = np.concatenate([flips[: len(flips) // 2], -flips[len(flips) // 2 :]])
        patterns = {(0, 1): flips, (0, -1): -flips, (1, 1): odd, (1, -1): -odd}
        for block, sign in enumerate(_signs(np.arange(self.N // len(flips))).tolist()):
            part = (..., slice(block * len(flips), (block + 1) * len(flips)))
            np.multiply(u[part], patterns[block & 1, sign], out=out[part])
        return out

    def _row(self, i: int) -> Array:
        row = super()._row(i)
        return self._flipped(row, row)

    def _rows(self, index: Array) -> Array:
        rows = super()._rows(index)
        return self._flipped(rows, rows)

    def _entries(self, rows: Array, cols: Array) -> Array:
        return super()._entries(rows, cols) * _signs(cols)

    def _scores(self, u: Array) -> Array:
        return super()._scores(self._flipped(u))

    def _combine(self, weights: Array) -> Array:
        combined = super()._combine(weights)
        return self._flipped(combined, combined)

    def _best(self, u: Array) -> int:
        return super()._best(self._flipped(u, _FLIPPED.take(u.size, self.dtype)))

    def _best_each(self, batch: Array) -> Array:
        return super()._best_each(self._flipped(batch))
