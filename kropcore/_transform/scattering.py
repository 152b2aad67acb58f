"""Spreading vectors over some of the columns of longer ones, on either path."""

from collections.abc import Callable

import numpy as np

from .._checks import Array
from .backends import Transform, compiled_path
from .scratch import Scratch, aligned

_WORK = Scratch()


class Scattering:
    """Puts entry i, times `factors[i]`, in `columns[i]`, with zeros elsewhere. The columns rise."""

    def __init__(self, columns: Array, factors: Array, width: int) -> None:
        self._N, self._width, self._dtype = len(columns), width, factors.dtype
        self._sources = np.minimum(np.searchsorted(columns, np.arange(width)), self._N - 1)
        self._weights = aligned(width, self._dtype)
        self._weights[:] = 0
        self._weights[columns] = factors

    @np.errstate(all="ignore")  # the transform refuses what is not finite
    def spread(self, u: Array) -> Array:
        """The result may be work space, which lasts until the thread's next call."""
        out = u.take(self._sources, axis=-1)
        return np.multiply(out, self._weights, out=out)

    def cleanup(self, factors: Array, rows: int) -> Callable[[Array], int] | None:
        """The clean-up of one vector among the first rows of golay with those factors, if it has a quick one."""
        return None


class CompiledScattering(Scattering):
    def __init__(self, columns: Array, factors: Array, width: int) -> None:
        from . import scattering_kernel

        super().__init__(columns, factors, width)
        self._sources = self._sources.astype(np.uint32)
        self._kernel = scattering_kernel.spread(self._dtype)

    def spread(self, u: Array) -> Array:
        out = _WORK.take(u.size // self._N * self._width, self._dtype)
        self._kernel(u.ravel(), out, self._sources, self._weights)
        return out.reshape(*u.shape[:-1], self._width)

    def cleanup(self, factors: Array, rows: int) -> Callable[[Array], int]:
        from .compiled import CompiledTransform

        transform: Transform = CompiledTransform(factors, self._dtype, signed=True, rows=rows)

        def best(u: Array) -> int:
            out = _WORK.take(self._width, self._dtype)
            self._kernel(u, out, self._sources, self._weights)
            return transform.best(out)

        return best


def scatter(columns: Array, factors: Array, width: int, backend: str) -> Scattering:
    module = compiled_path(factors.dtype) if backend == "numba" else None
    is_compiled = module and width >= 2 ** module.smallest_K(factors.dtype)
    return (CompiledScattering if is_compiled else Scattering)(columns, factors, width)
