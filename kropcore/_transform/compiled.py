"""The compiled path: plans for the kernel in `kernels`, and batches split over threads."""

from typing import Any

import numpy as np

from .. import _checks
from .._checks import Array
from . import kernels, threads
from .scratch import Scratch, aligned
from .signs import rudin_shapiro

_WORK = Scratch()
_KEEP = np.empty(0, np.intp)
_UNREAD = np.empty(1, np.intp)  # a single argmax is also returned, so every thread may write it here


def smallest_K(dtype: np.dtype[Any]) -> int:
    """A vector must fill one leaf."""
    return (8 * kernels.VECTOR_BYTES // dtype.itemsize).bit_length() - 1


class CompiledTransform:
    """A `Transform` by compiled butterflies. The kernel notices bad input as it goes, at no extra pass."""

    def __init__(self, factors: Array, dtype: np.dtype[Any], signed: bool) -> None:
        self._K, self._N, self._dtype, self._kernel = len(factors), 2 ** len(factors), dtype, kernels.kernel(dtype)
        leaf = 2 ** smallest_K(dtype)
        self._slack = lanes = leaf // 8
        inside, lane = lanes.bit_length() - 1, np.arange(lanes)
        c, s = factors[:, 0].T
        by_sine = np.abs(s) > np.abs(c)
        pivots = np.where(by_sine, s, c)
        self._forms = int(by_sine @ (1 << np.arange(self._K)))
        # The signs of any leaf are those of leaf 0 or leaf 1, or their opposites.
        even, odd = rudin_shapiro(np.arange(2 * leaf)).reshape(2, leaf)
        tables = np.concatenate([even, -even, odd, -odd]) if signed else np.ones(4 * leaf)
        within = [part for k in range(inside) for part in (np.where(lane >> k & 1, -c[k], c[k]), np.full(lanes, s[k]))]
        plan = np.concatenate([tables * pivots[inside:].prod(), *within, np.where(by_sine, c, s) / pivots])
        self._plan = aligned(plan.size, dtype)
        self._plan[:] = plan

    def scores(self, u: Array, name: str = "u") -> Array:
        flat, out = u.ravel(), np.empty(u.size + self._slack, self._dtype)
        if u.size == self._N:
            start = self._kernel(flat, out, _KEEP, self._plan, self._K, self._forms)
        else:
            start = min(threads.split(lambda rows: self._score_rows(flat, out, rows), u.size // self._N, self._N))
        if start < 0:
            _checks.finite(name, u)  # or else the input is only large
            start = -out.ctypes.data % kernels.VECTOR_BYTES // out.itemsize
        return out[start : start + u.size].reshape(u.shape)

    def best(self, u: Array) -> int:
        work = _WORK.take(self._N + self._slack, self._dtype)
        found = self._kernel(u, work, _UNREAD, self._plan, self._K, self._forms)
        return found if found >= 0 else int(self.best_each(u[None])[0])

    def best_each(self, batch: Array) -> Array:
        found = np.empty(len(batch), np.intp)

        def work(rows: slice) -> int:
            scratch = _WORK.take(self._N + self._slack, self._dtype)
            return self._kernel(batch[rows].ravel(), scratch, found[rows], self._plan, self._K, self._forms)

        if min(threads.split(work, len(batch), self._N)) < 0:
            _checks.finite("u", batch)
        return found

    def _score_rows(self, flat: Array, out: Array, rows: slice) -> int:
        start, stop = rows.start * self._N, rows.stop * self._N
        return self._kernel(flat[start:stop], out[start:], _KEEP, self._plan, self._K, self._forms)
