"""Random streams that depend on a seed and a few coordinates, and on nothing else."""

import hashlib
import threading
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.random.bit_generator import ISeedSequence

from ._checks import Array, exponent_of

_THREAD = threading.local()


def _spelling(seed: int, coordinates: tuple[int | str, ...]) -> bytes:
    return "\0".join(map(str, (seed, *coordinates))).encode("utf-8", "surrogatepass")


def _digest(seed: int, coordinates: tuple[int | str, ...]) -> Array:
    return np.frombuffer(hashlib.sha256(_spelling(seed, coordinates)).digest(), "<u4")


def length_coordinate(N: int) -> int | str:
    """A power of two goes by its K."""
    return exponent_of(N) or f"N={N}"


def hashed(count: int, seed: int, *coordinates: int | str) -> Array:
    """So many random bytes, which are the same on every machine and in every release."""
    return np.frombuffer(hashlib.shake_128(_spelling(seed, coordinates)).digest(count), np.uint8)


def stable(seed: int, *coordinates: int | str) -> np.random.RandomState:
    """A stream that no NumPy release will change (NEP 19), for whatever a saved file makes again."""
    return np.random.RandomState(_digest(seed, coordinates))


def signs(rng: np.random.RandomState, count: int) -> Array:
    """So many of ±1, as int8, from the next bytes of a `stable` stream."""
    bits = np.unpackbits(np.frombuffer(rng.bytes(-(-count // 8)), np.uint8), count=count)
    return 2 * bits.view(np.int8) - 1


def _reused(seed: int, coordinates: tuple[int | str, ...]) -> np.random.RandomState:
    """That `stable` stream, until this thread's next call. Making one takes ten times as long as seeding it again."""
    if not hasattr(_THREAD, "stream"):
        _THREAD.stream = np.random.RandomState(0)
    _THREAD.stream.seed(_digest(seed, coordinates))
    return _THREAD.stream


def stable_normals(count: int, seed: int, *coordinates: int | str) -> Array:
    """The first Gaussian numbers of that `stable` stream."""
    return _reused(seed, coordinates).standard_normal(count)


def stable_shuffle(count: int, size: int, seed: int, *coordinates: int | str) -> list[int]:
    """The first numbers of a Fisher-Yates shuffle of `range(size)` by that `stable` stream. The rest cost nothing."""
    others = _reused(seed, coordinates).randint(np.arange(count), size, dtype="int64")
    order = []
    moved: dict[int, int] = {}
    for place, other in enumerate(others.tolist()):
        order.append(moved.get(other, other))
        moved[other] = moved.get(place, place)
    return order


class _Start(ISeedSequence):
    """Where a stream starts. Working that out costs more than a small trial, and every codebook asks for the same."""

    def __init__(self, seed: int, coordinates: tuple[int | str, ...]) -> None:
        entropy = int.from_bytes(_digest(seed, coordinates)[:4].tobytes(), "little")
        self._state = np.random.SeedSequence(entropy).generate_state(3, np.uint64)  # what SFC64 asks for

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> Array:
        return self._state


_start: Any = lru_cache(maxsize=8192)(_Start)


def fast(seed: int, *coordinates: int | str) -> np.random.Generator:
    """A quicker stream, for trials."""
    return np.random.Generator(np.random.SFC64(_start(seed, coordinates)))
