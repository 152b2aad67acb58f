"""A memory's read on the BLAS path, tried first in float32, which is quicker. Not from the paper."""

import numpy as np
from scipy import fft

from .._checks import FLOAT32, Array
from .blas import BlasTransform

_ROUNDING = 32  # in eps of the read's length, for each level: what the FFT and the matrix products can move a lead by
_LEAST_ENERGY, _MOST_ENERGY = 1e-20, 1e20


class Narrow:
    def __init__(self, factors: Array, signed: bool) -> None:
        self._transform = BlasTransform(factors, FLOAT32, signed)
        self._rounding = _ROUNDING * len(factors) * float(np.finfo(FLOAT32).eps)

    @np.errstate(all="ignore")  # a number that is not finite proves nothing, and the plain path then refuses it
    def best(self, trace: Array, key: Array, pairs: int, lead: float) -> int:
        """As `SpectralPath.best`."""
        product = np.conjugate(key, dtype=np.complex64)
        product *= trace.astype(np.complex64)
        read = fft.irfft(product, overwrite_x=True)
        energy = float(read @ read)
        if not _LEAST_ENERGY < energy < _MOST_ENERGY:
            return -1
        scores = self._transform.scores(read)
        row = int(scores.argmax())
        best, scores[row] = scores[row], -np.inf
        return row if best - scores.max() > (lead + self._rounding) * energy**0.5 else -1
