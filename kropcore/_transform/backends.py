"""The choice between the two fast paths: BLAS, which is always there, and Numba, from the `fast` extra."""

import os
import warnings
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from types import ModuleType
from typing import Any, NamedTuple, Protocol

import numpy as np

from .. import _checks
from .._checks import Array
from ..errors import ParameterError
from .blas import BlasTransform, Rows
from .blas_shortcuts import BlasPruningTransform, Narrow

_LEAST_PRUNED_BYTES = 2**18  # of a vector. A shorter one is transformed too quickly for a look at it to pay.
_LEAST_BLAS_PRUNED_K = 19
_LEAST_FUSED_K = 7
_LEAST_NARROW_K = 13


class Transform(Protocol):
    """Multiplies by a Kronecker product of 2x2 factors, after the Rudin-Shapiro signs if it is `signed`.

    Arrays are C-contiguous and of its dtype. It refuses NaN and infinity itself.
    """

    def scores(self, u: Array, name: str = "u") -> Array: ...

    def best(self, u: Array) -> int: ...

    def best_each(self, batch: Array) -> Array: ...


class SpectralPath(NamedTuple):
    """A memory's quicker ways to read and write, where it has them. They take complex128 spectra of N/2 + 1 bins."""

    best: Callable[[Array, Array, int, float], int] | None = None
    """Of a trace, a key, the number of pairs and a lead: the row that the key reads, if it is ahead of all others by
    that lead times the read's length, and by more than rounding. Or else -1."""
    add: Callable[[Array, Array, int, float], None] | None = None
    """Of a trace, a key, a row and a weight: it adds that pair to the trace, in place."""
    match: Callable[[Array, Array, int, float], tuple[float, float]] | None = None
    """Of the same: that pair's dot product with the trace, and the variance that it would have by chance."""


_JIT_IS_OFF = os.environ.get("NUMBA_DISABLE_JIT", "").strip() not in ("", "0")
_NUMBA_IS_WANTED = not _JIT_IS_OFF and os.environ.get("KROP_BACKEND") != "blas"
BACKENDS = ("blas", "numba") if _NUMBA_IS_WANTED and find_spec("numba") else ("blas",)
"""The paths on offer, the default last. KROP_BACKEND=blas or NUMBA_DISABLE_JIT=1 in the environment hides Numba."""


@cache
def compiled_path(dtype: np.dtype[Any]) -> ModuleType | None:
    """Numba takes a while to import, so that waits for the first codebook that needs it."""
    try:
        from . import compiled

        compiled.prepare(dtype)
    except Exception as error:  # a broken install or setting can raise anything, and BLAS gives the same results
        warnings.warn(f"Numba is installed but does not work, so the BLAS path is used: {error}", stacklevel=2)
        return None
    return compiled


def checked_backend(name: str | None) -> str:
    if name is not None and _checks.choice("backend", name, ("blas", "numba")) not in BACKENDS:
        raise ParameterError(
            "The numba backend is not available: krop's `fast` extra is not installed, or KROP_BACKEND or "
            "NUMBA_DISABLE_JIT switches it off. Use 'blas'."
        )
    return name or BACKENDS[-1]


def transform(
    factors: Array, dtype: np.dtype[Any], backend: str, signed: bool = False, prunes: bool = True
) -> Transform:
    """Any compiling happens here, when a codebook is made, and never in a call that might be timed.

    Unless it `prunes`, its clean-ups find every score, as the paper's algorithm does.
    """
    module = compiled_path(dtype) if backend == "numba" and len(factors) > 4 else None
    if module and len(factors) >= module.smallest_K(dtype):
        if prunes and 2 ** len(factors) * dtype.itemsize >= _LEAST_PRUNED_BYTES:
            from .pruning import PruningTransform

            return PruningTransform(factors, dtype, signed)
        return module.CompiledTransform(factors, dtype, signed)
    is_long = len(factors) >= _LEAST_BLAS_PRUNED_K
    return (BlasPruningTransform if prunes and is_long else BlasTransform)(factors, dtype, signed)


def spectral_path(factors: Array, dtype: np.dtype[Any], backend: str, signed: bool) -> SpectralPath:
    if backend == "numba" and len(factors) >= _LEAST_FUSED_K and compiled_path(dtype):
        from .fused import Fused

        fused = Fused(factors, dtype, signed)
        add = fused.add if dtype == np.float64 else None  # float32 rows are rounded
        return SpectralPath(fused.best, add, fused.match)
    return SpectralPath(Narrow(factors, signed).best if len(factors) >= _LEAST_NARROW_K else None)


def row_table(factors: Array, dtype: np.dtype[Any], backend: str) -> Rows:
    module = compiled_path(dtype) if backend == "numba" and len(factors) > 5 else None
    return (module.CompiledRows if module else Rows)(factors, dtype)
