"""The BLAS path's quick tries at the best row, which give -1 unless they can prove it. Not from the paper."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import fft

from .._checks import FLOAT32, Array
from .blas import BlasTransform, Rows, apply_run, runs_of
from .scratch import Scratch
from .signs import flip

_DEPTH = 9
_CLASSES = 2**_DEPTH
_ROWS_AT_ONCE = 32
_ROUNDING = 256  # in eps of |u|, for each level. A matrix product rounds more than the butterflies that it replaces.
_HALFWAY, _DONE, _FLIPPED = Scratch(), Scratch(), Scratch()
_NARROW_ROUNDING = 32  # in eps of the read's length, for each level: what the FFT and the products can move a lead by
_LEAST_ENERGY, _MOST_ENERGY = 1e-20, 1e20


class BlasPruningTransform:
    """A `Transform` with the answers of `full`, which decides whatever the shortcut cannot.

    This is the shortcut of `pruning`, which has the argument, at one depth. It reads a vector as a table of `_CLASSES`
    columns. The first levels mix each row, and a column is then a class.
    """

    def __init__(self, factors: Array, dtype: np.dtype[Any], signed: bool) -> None:
        self.full = BlasTransform(factors, dtype, signed)
        self.scores = self.full.scores
        self._K, self._dtype, self._signed = len(factors), dtype, signed
        self._runs = runs_of(factors, 0, _DEPTH, 5, dtype)
        self._first_levels = Rows(factors[:_DEPTH], dtype)
        self._other_levels = BlasTransform(factors[_DEPTH:], dtype, signed=False)

    # These two grow with N, so they wait for the first clean-up.

    @cached_property
    def _looked_at(self) -> Array:
        """An eighth of the rows, picked by the parity of their bits, so that no half of any level is favoured."""
        rows = np.arange(2 ** (self._K - _DEPTH))
        checks = [sum(1 << level for level in range(first, self._K, 3)) for first in range(3)]
        return rows[np.all([np.bitwise_count(rows & bits) % 2 == 0 for bits in checks], axis=0)]

    @cached_property
    def _look_signs(self) -> Array:
        ones = np.ones(2**self._K, np.int8)
        return flip(ones, ones).reshape(-1, _CLASSES)[self._looked_at]

    def best(self, u: Array) -> int:
        found = self.shortcut(u)
        return found if found >= 0 else self.full.best(u)

    def best_each(self, batch: Array) -> Array:
        return np.array([self.best(u) for u in batch], np.intp)

    @np.errstate(all="ignore")  # a number that is not finite proves nothing, and `full` then refuses it
    def shortcut(self, u: Array) -> int:
        """The best row, or -1 if the shortcut cannot prove one."""
        table = u.reshape(-1, _CLASSES)
        energies = self._energies(table[self._looked_at] * self._look_signs if self._signed else table[self._looked_at])
        second, top = np.partition(energies, -2)[-2:]
        if not top - energies.mean() > second:
            return -1

        if self._signed:
            table = flip(u, _FLIPPED.take(u.size, self._dtype)).reshape(table.shape)
        energies = self._energies(table)
        length = np.sqrt(energies.sum())
        if not np.isfinite(length):
            return -1
        chosen = int(energies.argmax())
        energies[chosen] = 0
        limits = np.finfo(self._dtype)
        bound = np.sqrt(energies.max() * (1 + 2 * len(table) * limits.eps) + len(table) * limits.tiny)
        scores = self._other_levels.scores(table @ self._first_levels.row(chosen))
        runner_up, best = np.partition(scores, -2)[-2:]
        has_won = best - _ROUNDING * self._K * limits.eps * length > max(bound, runner_up)
        return int(scores.argmax()) << _DEPTH | chosen if has_won else -1

    def _energies(self, table: Array) -> Array:
        energies = np.zeros(_CLASSES, self._dtype)
        for start in range(0, len(table), _ROWS_AT_ONCE):
            rows = table[start : start + _ROWS_AT_ONCE]
            halfway, done = (each.take(rows.size, self._dtype).reshape(rows.shape) for each in (_HALFWAY, _DONE))
            apply_run(self._runs[0], rows, halfway)
            apply_run(self._runs[1], halfway, done)
            energies += np.einsum("ij,ij->j", done, done)
        return energies


class Narrow:
    """A memory's read, tried first in float32, which is quicker."""

    def __init__(self, factors: Array, signed: bool) -> None:
        self._transform = BlasTransform(factors, FLOAT32, signed)
        self._rounding = _NARROW_ROUNDING * len(factors) * float(np.finfo(FLOAT32).eps)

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
