"""Plain loops for Numba, each in place of several passes of NumPy. They give the same numbers, to the last bit."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np
from numba import types

from .jit import entry_point

_STEP = np.float32(2.0**-23)
_TURN = np.float32(2 * np.pi * 2.0**-23)


def _row(tables: Any, levels: Any, i: int, out: Any) -> None:
    """Row i of the Kronecker product of tables[r, :2^levels[r], :2^levels[r]], with table 0 innermost."""
    length = 1
    out[0] = 1
    for run in range(len(levels)):
        size = 1 << levels[run]
        weights = tables[run, i & (size - 1)]
        i >>= levels[run]
        if length == 1:
            for k in range(size):
                out[k] = weights[k]
        else:
            start = out[:length]
            for j in range(1, size):
                copy, weight = out[j * length : (j + 1) * length], weights[j]
                for k in range(length):
                    copy[k] = weight * start[k] + out.dtype.type(0)  # as in a matrix product, which never gives -0
            weight = weights[0]
            for k in range(length):
                start[k] = weight * start[k] + out.dtype.type(0)
        length *= size


def _uniforms(state: Any, words: Any, radius: Any, phase: Any) -> None:
    """Each row of `radius` and `phase` from the next `len(words)` words of SFC64, whose `state` moves on."""
    a, b, c, counter = state[0], state[1], state[2], state[3]
    halves = words.view(np.uint32)
    bins = len(words)
    low, high = halves[:bins], halves[bins:]
    for row in range(len(radius)):
        for k in range(bins):
            word = a + b + counter
            counter += np.uint64(1)
            a = b ^ (b >> np.uint64(11))
            b = c + (c << np.uint64(3))
            c = ((c << np.uint64(24)) | (c >> np.uint64(40))) + word
            words[k] = word
        for k in range(bins):
            radius[row, k] = (np.float32(np.int32(low[k] >> np.uint32(9))) + np.float32(0.5)) * _STEP
        for k in range(bins):
            phase[row, k] = (np.float32(np.int32(high[k] >> np.uint32(9))) + np.float32(0.5)) * _TURN
    state[0], state[1], state[2], state[3] = a, b, c, counter


def _polar(logs: Any, cosines: Any, sines: Any, out: Any) -> None:
    for k in range(len(logs)):
        radius = np.sqrt(-logs[k])
        out[2 * k] = cosines[k] * radius
        out[2 * k + 1] = sines[k] * radius


@cache
def row(dtype: np.dtype[Any]) -> Callable[..., None]:
    number = numba.from_dtype(dtype)
    return entry_point(_row, types.void(number[:, :, ::1], types.int64[::1], types.int64, number[::1]))


@cache
def uniforms() -> Callable[..., None]:
    words, table = types.uint64[::1], types.float32[:, ::1]
    return entry_point(_uniforms, types.void(words, words, table, table))


@cache
def polar() -> Callable[..., None]:
    return entry_point(_polar, types.void(*[types.float32[::1]] * 4))
