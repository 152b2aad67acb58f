"""The compiled path: plans for the kernel in `kernels`, and batches split over threads."""

from typing import Any

import numpy as np

from .. import _checks
from .._checks import Array
from . import kernels, loops, threads
from .blas import Rows
from .scratch import Scratch, aligned
from .signs import rudin_shapiro

_WORK = Scratch()
_KEEP = np.empty(0, np.intp)
_UNREAD = np.empty(1, np.intp)  # a single argmax is also returned, so every thread may write it here


def prepare(dtype: np.dtype[Any]) -> None:
    """Compile all that a codebook of this dtype, or its trials, may call."""
    kernels.kernel(dtype)
    loops.row(dtype)
    if dtype == np.float32:
        loops.uniforms()
        loops.polar()


def smallest_K(dtype: np.dtype[Any]) -> int:
    """A vector must fill one leaf."""
    return kernels.Layout(dtype.itemsize).leaf.bit_length() - 1


def pivots_of(factors: Array) -> Array:
    """What each factor is divided by: the larger of its cosine and sine."""
    c, s = factors[:, 0].T
    return np.where(np.abs(s) > np.abs(c), s, c)


def plan_of(factors: Array, dtype: np.dtype[Any], signed: bool) -> tuple[Array, int]:
    """The kernel's numbers, and each level's form as one bit."""
    layout = kernels.Layout(dtype.itemsize)
    plan = aligned(layout.turns + len(factors), dtype)
    c, s = factors[:, 0].T
    by_sine = np.abs(s) > np.abs(c)
    pivots = pivots_of(factors)

    # The signs of any leaf are those of leaf 0 or leaf 1, or their opposites.
    even, odd = rudin_shapiro(np.arange(2 * layout.leaf)).reshape(2, -1)
    signs = np.concatenate([even, -even, odd, -odd]) if signed else 1
    plan[: layout.diagonal(0)] = signs * pivots[layout.lane_levels :].prod()
    lane = np.arange(layout.lanes)
    for k in range(layout.lane_levels):
        plan[layout.diagonal(k) + lane] = np.where(lane >> k & 1, -c[k], c[k])
        plan[layout.off_diagonal(k) + lane] = s[k]
    plan[layout.turns :] = np.where(by_sine, c, s) / pivots
    return plan, int(by_sine @ (1 << np.arange(len(factors))))


class CompiledRows(Rows):
    """One row is mostly calls into NumPy, so it gets a loop of its own."""

    def __init__(self, factors: Array, dtype: np.dtype[Any]) -> None:
        super().__init__(factors, dtype)
        self._N = 2 ** len(factors)
        self._loop = loops.row(dtype)
        sizes = [len(run.matrix) for run in self._runs]
        self._levels = np.log2(sizes).astype(np.int64)
        self._tables = np.zeros((len(sizes), max(sizes), max(sizes)), dtype)
        for table, run, size in zip(self._tables, self._runs, sizes, strict=True):
            table[:size, :size] = run.matrix

    def row(self, i: int) -> Array:
        out = np.empty(self._N, self._dtype)
        self._loop(self._tables, self._levels, i, out)
        return out


class CompiledTransform:
    """A `Transform` by compiled butterflies. The kernel notices bad input as it goes, at no extra pass.

    Its clean-ups choose among the first `rows` scores, or else among all.
    """

    def __init__(self, factors: Array, dtype: np.dtype[Any], signed: bool, rows: int | None = None) -> None:
        self._K = len(factors)
        self._N = 2**self._K
        self._rows = rows or self._N
        self._dtype = dtype
        self._kernel = kernels.kernel(dtype)
        self._slack = kernels.Layout(dtype.itemsize).lanes
        self._plan, self._forms = plan_of(factors, dtype, signed)

    def scores(self, u: Array, name: str = "u") -> Array:
        flat, out = u.ravel(), np.empty(u.size + self._slack, self._dtype)
        if u.size == self._N:
            start = self._kernel(flat, out, _KEEP, self._plan, self._K, self._forms, self._rows)
        else:
            start = min(threads.split(lambda rows: self._score_rows(flat, out, rows), u.size // self._N, self._N))
        if start < 0:
            _checks.finite(name, u)  # or else the input is only large
            start = -out.ctypes.data % kernels.VECTOR_BYTES // out.itemsize
        return out[start : start + u.size].reshape(u.shape)

    def best(self, u: Array) -> int:
        work = _WORK.take(self._N + self._slack, self._dtype)
        found = self._kernel(u, work, _UNREAD, self._plan, self._K, self._forms, self._rows)
        return found if found >= 0 else int(self.best_each(u[None])[0])

    def best_each(self, batch: Array) -> Array:
        found = np.empty(len(batch), np.intp)

        def work(rows: slice) -> int:
            scratch = _WORK.take(self._N + self._slack, self._dtype)
            return self._kernel(batch[rows].ravel(), scratch, found[rows], self._plan, self._K, self._forms, self._rows)

        if min(threads.split(work, len(batch), self._N)) < 0:
            _checks.finite("u", batch)
        return found

    def _score_rows(self, flat: Array, out: Array, rows: slice) -> int:
        start, stop = rows.start * self._N, rows.stop * self._N
        return self._kernel(flat[start:stop], out[start:], _KEEP, self._plan, self._K, self._forms, self._rows)
