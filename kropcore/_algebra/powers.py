"""Powers and the involution under HRR binding."""

from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from .. import _checks
from .._checks import Array
from ..errors import NonFiniteError, ParameterError, ShapeError

_UNITARY_WITHIN = 1e-4  # of a spectrum's magnitudes; it allows for float32


def real_bins(N: int) -> list[int]:
    return [0] if N % 2 else [0, N // 2]


def involution(a: Array) -> Array:
    return np.roll(a[..., ::-1], 1, axis=-1)


def _exponents(exponent: ArrayLike, a: Array) -> Any:
    """A number, or an array with a last axis for the spectrum's bins."""
    if isinstance(exponent, str | Real) or not isinstance(exponent, Iterable):
        return _checks.number("exponent", exponent)
    exponents = _checks.finite("exponent", _checks.real_array("exponent", exponent).astype(np.float64)[..., None])
    try:
        np.broadcast_shapes(exponents.shape, a.shape)
    except ValueError:
        raise ShapeError(f"The exponents {exponents.shape[:-1]} do not match the batch {a.shape[:-1]}.") from None
    return exponents


def raised(a: Array, exponent: ArrayLike) -> Array:
    exponents = _exponents(exponent, a)
    N = a.shape[-1]
    spectrum = fft.rfft(a)
    magnitude = np.abs(spectrum)

    is_unitary = (np.abs(magnitude - 1) < _UNITARY_WITHIN).all(axis=-1, keepdims=True)
    has_roots = is_unitary & (spectrum[..., real_bins(N)].real > 0).all(axis=-1, keepdims=True)
    refused = np.where(has_roots, 0, exponents)
    if (refused % 1).any():
        raise ParameterError(
            f"A fractional power ({refused[refused % 1 != 0][0]:g}) needs a unitary vector whose spectrum's first and "
            "last bins are +1. kc.unitary(x, fractional=True) makes one from any x. A role is one too."
        )
    rounding = 8 * np.finfo(a.dtype).eps * magnitude.max(axis=-1, keepdims=True)
    if ((exponents < 0) & (magnitude <= rounding)).any():
        raise ParameterError("This vector has no exact inverse, since its spectrum has a zero. Try kc.inverse(a).")

    with np.errstate(all="ignore"):
        result = fft.irfft(spectrum**exponents, N).astype(a.dtype, copy=False)
    if not np.isfinite(result).all():
        raise NonFiniteError(
            f"The power {np.abs(exponents).max():g} of this vector overflows. A unitary vector's never does."
        )
    return result
