"""Spreading vectors over some of the columns of longer ones, on either path."""

from collections.abc import Callable

import numpy as np

from .._checks import Array
from .backends import compiled_path
from .scratch import Scratch, aligned

_WORK = Scratch()


class Scattering:
    """Puts entry i, times `factors[i]`, in `columns[i]`, with zeros elsewhere. The columns rise."""

    def __init__(self, columns: Array, factors: Array, width: int, backend: str) -> None:
        self._N, self._width, self._dtype = len(columns), width, factors.dtype
        self._sources = np.minimum(np.searchsorted(columns, np.arange(width)), self._N - 1)
        self._weights = aligned(width, self._dtype)
        self._weights[:] = 0
        self._weights[columns] = factors
        self._kernel = None
        compiled = compiled_path(self._dtype) if backend == "numba" else None
        if compiled and width >= 2 ** compiled.smallest_K(self._dtype):
            from . import scattering_kernel

            self._sources = self._sources.astype(np.uint32)
            self._kernel = scattering_kernel.spread(self._dtype)

    def spread(self, u: Array) -> Array:
        """The result may be work space, which lasts until the thread's next call."""
        if not self._kernel:
            out = u.take(self._sources, axis=-1)
            with np.errstate(all="ignore"):  # the transform refuses what is not finite
                return np.multiply(out, self._weights, out=out)
        out = _WORK.take(u.size // self._N * self._width, self._dtype)
        self._kernel(u.ravel(), out, self._sources, self._weights)
        return out.reshape(*u.shape[:-1], self._width)

    def cleanup(self, factors: Array, rows: int) -> Callable[[Array], int] | None:
        """The clean-up of one vector among the first rows of golay with those factors, if it has a quick one."""
        if not (kernel := self._kernel):
            return None
        from .compiled import CompiledTransform

        transform = CompiledTransform(factors, self._dtype, signed=True, rows=rows)

        def best(u: Array) -> int:
            out = _WORK.take(self._width, self._dtype)
            kernel(u, out, self._sources, self._weights)
            return transform.best(out)

        return best
