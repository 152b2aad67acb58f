"""Work space that each thread reuses, because touching fresh memory costs as much as a transform."""

import threading
from functools import cache
from typing import Any

import numpy as np

from .._checks import Array

_KEPT_BYTES = 2**23 + 64  # larger arrays go back to the system after each call
_FFT_BYTES = 2**22
_ALIGNMENT = 64


def aligned(size: int, dtype: np.dtype[Any]) -> Array:
    """An uninitialised vector that starts on a cache line."""
    nbytes = size * dtype.itemsize
    raw = np.empty(nbytes + _ALIGNMENT, np.uint8)
    start = -raw.ctypes.data % _ALIGNMENT
    return raw[start : start + nbytes].view(dtype)


@cache
def keep_freed_memory() -> None:
    """Stop glibc from handing the buffers of each FFT back to the system, which makes a large one twice as slow.

    It keeps up to twice the size of the largest block that it has seen freed. This block is never touched.
    """
    np.empty(_FFT_BYTES, np.uint8)


class Scratch(threading.local):
    """One buffer per thread. Its contents last until that thread's next `take`: never hand it to a caller."""

    def __init__(self) -> None:
        self._bytes = np.empty(0, np.uint8)
        self._last: Array = self._bytes

    def take(self, size: int, dtype: np.dtype[Any]) -> Array:
        last = self._last
        if last.size == size and last.dtype is dtype:
            return last
        nbytes = size * dtype.itemsize
        if nbytes > _KEPT_BYTES:
            return aligned(size, dtype)
        if nbytes > self._bytes.size:
            self._bytes = aligned(nbytes, self._bytes.dtype)
        self._last = self._bytes[:nbytes].view(dtype)
        return self._last
