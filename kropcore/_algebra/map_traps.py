"""Two kinds of vector that MAP binding confuses with one another, noticed from their numbers."""

import math

import numpy as np

from .. import _checks
from .._checks import Array

_SHORTEST = 64  # a shorter vector may look like either by chance
_ROUNDING = 1e-4
_MOST_TURNS = 4
_PEAKED = 12  # a mean fourth power. Gaussian entries have 3, and a krop row at K = 10 has 31.
_COINCIDES = (
    "These look like rows of golay or sylvester, perhaps shifted. Under MAP their products coincide, so different "
    "pairs and n-grams get the same vector. Mark places with kc.permute(a, place), or use the binary codebook."
)
_FEW_ENTRIES = (
    "Both of these have nearly all of their length in a few entries, as krop's rows do. Under MAP only those few "
    "count, so different products look alike, even after a permutation. Use the golay or binary codebook, or "
    "HRR binding."
)


def _is_a_shifted_row(vector: Array) -> bool:
    """Whether it looks like a row of golay or sylvester, perhaps shifted.

    Such a row's entries have one size, and its second half repeats the signs of its first, or their opposites, in long
    runs. A constant vector does not count, since binding with it changes nothing.
    """
    N = len(vector)
    if N & (N - 1) or not math.isclose(abs(vector[0]), abs(vector[1]), rel_tol=_ROUNDING):  # this settles most calls
        return False
    agrees = (vector > 0) == np.roll(vector > 0, N // 2)
    is_regular = np.count_nonzero(agrees != np.roll(agrees, 1)) <= _MOST_TURNS
    return bool(
        is_regular and vector.min() < 0 < vector.max() and np.allclose(abs(vector), abs(vector[0]), _ROUNDING, 0)
    )


def _is_peaked(vector: Array) -> bool:
    squares = np.square(vector / (np.abs(vector).max() or 1), dtype=np.float64)
    return bool(len(vector) * (squares @ squares) > _PEAKED * squares.sum() ** 2)


def warn_of_map_traps(a: Array, b: Array) -> None:
    """One vector of each batch stands for it. Either kind does no harm with a random vector as its partner."""
    if a.shape[-1] < _SHORTEST or not (a.size and b.size):
        return
    pair = [vectors[(-1,) * (vectors.ndim - 1)] for vectors in (a, b)]
    if all(map(_is_a_shifted_row, pair)) and not np.array_equal(*pair):
        _checks.warn_caller(_COINCIDES)
    elif all(map(_is_peaked, pair)):
        _checks.warn_caller(_FEW_ENTRIES)
