"""The Rudin-Shapiro signs, which turn Sylvester's matrix into the golay codebook."""

from functools import cache
from typing import Any

import numpy as np

from .._checks import Array

_BLOCK = 2**14


def rudin_shapiro(j: Array) -> Array:
    """(-1) to the number of adjacent pairs of 1 bits in j."""
    return 1 - 2 * (np.bitwise_count(j & (j >> 1)) & 1).astype(np.int8)


@cache
def _patterns(dtype: np.dtype[Any]) -> dict[int, Array]:
    """The signs of any block are those of block 0 or block 1, as it is even or odd, or their opposites."""
    both = rudin_shapiro(np.arange(2 * _BLOCK)).reshape(2, _BLOCK).astype(dtype)
    return {1: both, -1: -both}


def flip(u: Array, out: Array) -> Array:
    """Multiply vectors by the signs. `out` may be `u`."""
    patterns, N = _patterns(u.dtype), u.shape[-1]
    if N <= _BLOCK:
        return np.multiply(u, patterns[1][0, :N], out=out)
    for block, sign in enumerate(rudin_shapiro(np.arange(N // _BLOCK)).tolist()):
        part = (..., slice(block * _BLOCK, (block + 1) * _BLOCK))
        np.multiply(u[part], patterns[sign][block & 1], out=out[part])
    return out
