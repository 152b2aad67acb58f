"""More rows than dimensions: copies of Sylvester's matrix, each with signs on its columns. Not from the paper."""

from collections.abc import Iterator

import numpy as np

from .. import _random
from .._checks import Array
from .._transform import Transform, flip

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


class Stack:
    """A `Transform` whose row i is row i % N of block i // N. It takes a few blocks at a time, which stay in cache."""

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
