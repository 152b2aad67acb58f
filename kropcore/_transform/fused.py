"""Reads and writes that stay among the spectra, by `fused_kernel`. Not from the paper."""

from functools import lru_cache
from typing import Any

import numpy as np

from .._checks import Array, read_only
from . import fused_kernel
from .scratch import Scratch, aligned

_COMPLEX = np.dtype(np.complex128)
_WORK = Scratch()
_LEAST_LEAD = 1e-10  # of a read's length. The FFTs and the kernel each round by less than a thousandth of that.


@lru_cache(maxsize=1)
def _turns(K: int) -> Array:
    turns = aligned(2 ** (K - 1), _COMPLEX)
    half = len(turns) // 2
    turns[half:] = np.exp(1j * np.pi / len(turns) * np.arange(half))
    while half := half // 2:
        turns[half : 2 * half] = turns[2 * half : 4 * half : 2]
    return read_only(turns)


class Fused:
    """For a Kronecker product of 2x2 factors, after the Rudin-Shapiro signs if it is `signed`.

    Its methods are those of `SpectralPath`. `dtype` is that of the plain path's clean-up.
    Each kernel is compiled at its first call, so that those who use no memory never wait for it.
    """

    def __init__(self, factors: Array, dtype: np.dtype[Any], signed: bool) -> None:
        K = len(factors)
        self._plan = _turns(K), np.array(factors, np.float64, order="C"), signed
        self._bins = 2 ** (K - 1) + 1
        self._rounding = max(16 * K * float(np.finfo(dtype).eps), _LEAST_LEAD)

    def best(self, trace: Array, key: Array, pairs: int, lead: float = 0.0) -> int:
        work = _WORK.take(self._bins, _COMPLEX)
        return fused_kernel.read()(trace, key, work, *self._plan, pairs, lead + self._rounding)

    def add(self, trace: Array, key: Array, row: int, weight: float) -> None:
        fused_kernel.write()(trace, key, _WORK.take(self._bins, _COMPLEX), *self._plan, row, weight)

    def match(self, trace: Array, key: Array, row: int, weight: float) -> tuple[float, float]:
        return fused_kernel.match()(trace, key, _WORK.take(self._bins, _COMPLEX), *self._plan, row, weight)
