"""The golay codebook, at any length and with any number of rows. It is not from the paper."""

# ruff: noqa: SLF001 (a scattered golay is made of a wider one, and calls its hooks as a subclass would)

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _random
from .._checks import Array
from .._transform import Scattering, Transform, factors, flip, rudin_shapiro, transform
from .kronecker import Sylvester

_SCRATCH_ENTRIES = 2**16


def block_signs(K: int, size: int, seed: int) -> Array:
    """(blocks, N) of int8. Block 0 has golay's. A larger size only adds blocks."""
    N = 2**K
    signs = np.ones(-(-size // N) * N, np.int8)
    flip(signs[:N], signs[:N])
    rng = _random.stable(seed, "golay", K)
    for start in range(N, len(signs), _SCRATCH_ENTRIES):  # a part at a time, so that they are never in memory twice
        part = signs[start : start + _SCRATCH_ENTRIES]
        part[:] = _random.signs(rng, len(part))
    return signs.reshape(-1, N)


class _Stack:
    """A `Transform` with more rows than N: copies of Sylvester's matrix, each with signs on its columns.

    Row i is row i % N of block i // N. A few blocks are transformed at a time, so that they stay in cache.
    """

    def __init__(self, signs: Array, size: int, sylvester: Transform) -> None:
        self.signs = signs
        self._size = size
        self._N = signs.shape[1]
        self._sylvester = sylvester

    def scores(self, u: Array, name: str = "u") -> Array:
        out = np.empty((u.size // self._N, self._size), u.dtype)
        for who, first, scores in self._pieces(u.reshape(-1, self._N)):
            out[who, first : first + scores.shape[1]] = scores
        return out.reshape(*u.shape[:-1], self._size)

    def best(self, u: Array) -> int:
        return int(self.best_each(u[None])[0])

    def best_each(self, batch: Array) -> Array:
        best = np.zeros(len(batch), np.intp)
        top = np.full(len(batch), -np.inf)
        for who, first, scores in self._pieces(batch):
            places = scores.argmax(axis=1)
            highest = scores[np.arange(len(scores)), places]
            best[who] = np.where(highest > top[who], first + places, best[who])
            top[who] = np.maximum(highest, top[who])
        return best

    def combine(self, weights: Array) -> Array:
        out = np.zeros((len(weights), self._N), weights.dtype)
        for who, blocks in self._tiles(len(weights)):
            signs = self.signs[blocks]
            part = weights[who, blocks.start * self._N : blocks.stop * self._N]
            padded = np.zeros((len(part), signs.size), weights.dtype)  # the last block may be cut short
            padded[:, : part.shape[1]] = part
            mixed = self._sylvester.scores(padded.reshape(-1, self._N), "weights")
            out[who] += (mixed.reshape(-1, *signs.shape) * signs).sum(axis=1)
        return out

    def _tiles(self, count: int) -> Iterator[tuple[slice, slice]]:
        """Some of the vectors with some of the blocks."""
        blocks = min(max(_SCRATCH_ENTRIES // self._N, 1), len(self.signs))
        vectors = max(_SCRATCH_ENTRIES // (blocks * self._N), 1)
        for start in range(0, count, vectors):
            for first in range(0, len(self.signs), blocks):
                yield slice(start, start + vectors), slice(first, first + blocks)

    def _pieces(self, batch: Array) -> Iterator[tuple[slice, int, Array]]:
        """Some of the vectors, a first row, and their scores from that row on."""
        for who, blocks in self._tiles(len(batch)):
            signed = batch[who, None] * self.signs[blocks]
            scores = self._sylvester.scores(signed.reshape(-1, self._N)).reshape(len(signed), -1)
            first = blocks.start * self._N
            yield who, first, scores[:, : self._size - first]


class Golay(Sylvester):
    """Sylvester's matrix with the Rudin-Shapiro signs on its columns.

    The rows are Golay complementary sequences: orthonormal, with flat entries and nearly flat spectra. The
    matrix is not symmetric, so `scores` and `combine` differ. Rows past the first N come in further blocks, whose
    signs are drawn from the seed.
    """

    name = "golay"
    thread_safe = True
    takes_size = True
    takes_N = True
    from_paper = False
    follows_theory = True
    _prunes = False  # of the transform without signs, which cleans nothing up
    _stack: _Stack | None = None

    def __new__(cls, *_: Any, N: Any = None, **__: Any) -> "Golay":
        is_scattered = cls is Golay and N is not None and _checks.exponent_of(_checks.length_N(N)) is None
        return super().__new__(ScatteredGolay if is_scattered else cls)

    @property
    def nbytes(self) -> int:
        return super().nbytes + (self._stack.signs.nbytes if self._stack else 0)

    def _build(self, thetas: ArrayLike | None) -> None:
        super()._build(thetas)
        if self.size == self.N:
            self._forward = transform(factors(self.thetas), self.dtype, self.backend, signed=True)
        else:
            advice = "Try a smaller size or a larger max_bytes=."
            whole_blocks = -(-self.size // self.N) * self.N
            _checks.fits(f"A golay codebook of {self.size:,} rows", whole_blocks, self._max_bytes, advice)
            self._forward = self._stack = _Stack(block_signs(self.K, self.size, self.seed), self.size, self._backward)

    def _row(self, i: int) -> Array:
        row = super()._row(i % self.N)
        return row * self._stack.signs[i // self.N] if self._stack else flip(row, row)

    def _rows(self, index: Array) -> Array:
        if self._stack:
            return super()._rows(index % self.N) * self._stack.signs[index // self.N]
        rows = super()._rows(index)
        return flip(rows, rows)

    def _entries(self, rows: Array, cols: Array) -> Array:
        signs = self._stack.signs[rows[:, None] // self.N, cols] if self._stack else rudin_shapiro(cols)
        return super()._entries(rows % self.N, cols) * signs

    def _combine(self, weights: Array) -> Array:
        if self._stack:
            return self._stack.combine(weights.reshape(-1, self.size)).reshape(*weights.shape[:-1], self.N)
        combined = super()._combine(weights)
        return flip(combined, combined)


def scattering(N: int, seed: int) -> tuple[Array, Array]:
    """The column of each of N entries among those of the next power of two, in order, and its sign as int8."""
    rng = _random.stable(seed, "golay columns", N)
    columns = np.sort(rng.permutation(1 << N.bit_length())[:N]).astype(np.intp)
    return columns, _random.signs(rng, N)


class ScatteredGolay(Golay):
    """Golay at an N that is no power of two: N of the columns of the next larger one, picked and signed at random.

    They are more than half of its columns, so no two rows are equal or opposite. Each row is scaled to length 1.
    """

    thread_safe = True
    takes_N = True
    _built_again = ("_wide", "_columns", "_factors", "_scatter", "_quick_best")

    @property
    def nbytes(self) -> int:
        return self._wide.nbytes + self._columns.nbytes + self._factors.nbytes

    def _build(self, thetas: ArrayLike | None) -> None:
        K = self.N.bit_length()
        same: dict[str, Any] = {"seed": self.seed, "dtype": self.dtype, "backend": self.backend}
        self._wide = Golay(K, size=max(self.size, 2**K), max_bytes=self._max_bytes, **same)
        self.thetas = self._wide.thetas
        self._columns, signs = scattering(self.N, self.seed)
        self._factors = (signs * np.sqrt(2**K / self.N)).astype(self.dtype)
        self._scatter = Scattering(self._columns, self._factors, 2**K, self.backend)
        self._quick_best = self._scatter.cleanup(factors(self.thetas), self.size) if self.size < 2**K else None

    def _row(self, i: int) -> Array:
        return self._wide._row(i)[self._columns] * self._factors

    def _rows(self, index: Array) -> Array:
        return self._wide._rows(index).take(self._columns, axis=1) * self._factors

    def _entries(self, rows: Array, cols: Array) -> Array:
        return self._wide._entries(rows, self._columns[cols]) * self._factors[cols]

    def _scores(self, u: Array) -> Array:
        return np.ascontiguousarray(self._wide._scores(self._scatter.spread(u))[..., : self.size])

    def _combine(self, weights: Array) -> Array:
        padded = np.zeros((*weights.shape[:-1], self._wide.size), self.dtype)
        padded[..., : self.size] = weights
        return self._wide._combine(padded).take(self._columns, axis=-1) * self._factors

    def _best(self, u: Array) -> int:
        return self._quick_best(u) if self._quick_best else int(self._best_each(u[None])[0])

    def _best_each(self, batch: Array) -> Array:
        if self.size == self._wide.size:
            return self._wide._best_each(self._scatter.spread(batch))
        return self._wide._scores(self._scatter.spread(batch))[:, : self.size].argmax(axis=1)
