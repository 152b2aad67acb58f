"""Plain loops for Numba, each in place of several passes of NumPy. They give the same numbers, to the last bit."""

from typing import Any

import numpy as np
from numba import float32, from_dtype, uint64, void

from .jit import WHOLE, on_demand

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


row = on_demand(_row, lambda dtype: void(from_dtype(dtype)[:, :, ::1], WHOLE[::1], WHOLE, from_dtype(dtype)[::1]))
uniforms = on_demand(_uniforms, lambda: void(uint64[::1], uint64[::1], float32[:, ::1], float32[:, ::1]))
polar = on_demand(_polar, lambda: void(*[float32[::1]] * 4))
