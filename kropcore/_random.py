"""Random streams that depend on a seed and a few coordinates, and on nothing else."""

import hashlib
import threading
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.random.bit_generator import ISeedSequence

from ._checks import Array, exponent_of


def _spelling(seed: int, coordinates: tuple[int | str, ...]) -> bytes:
    return "\0".join(map(str, (seed, *coordinates))).encode("utf-8", "surrogatepass")


def _digest(seed: int, coordinates: tuple[int | str, ...]) -> bytes:
    return hashlib.sha256(_spelling(seed, coordinates)).digest()


def length_coordinate(N: int) -> int | str:
    """A power of two goes by its K."""
    return exponent_of(N) or f"N={N}"


def hashed(count: int, seed: int, *coordinates: int | str) -> Array:
    """So many random bytes, which are the same on every machine and in every release."""
    return np.frombuffer(hashlib.shake_128(_spelling(seed, coordinates)).digest(count), np.uint8)


def stable(seed: int, *coordinates: int | str) -> np.random.RandomState:
    """A stream that no NumPy release will change (NEP 19), for whatever a saved file makes again."""
    return np.random.RandomState(np.frombuffer(_digest(seed, coordinates), "<u4"))


def signs(rng: np.random.RandomState, count: int) -> Array:
    """So many of ±1, as int8, from the next bytes of a `stable` stream."""
    bits = np.unpackbits(np.frombuffer(rng.bytes(-(-count // 8)), np.uint8), count=count)
    return 2 * bits.view(np.int8) - 1


class _Reused(threading.local):
    """Making a stream takes ten times as long as seeding one again."""

    def __init__(self) -> None:
        self.stream = np.random.RandomState(0)


_REUSED = _Reused()


def _reused(seed: int, coordinates: tuple[int | str, ...]) -> np.random.RandomState:
    _REUSED.stream.seed(np.frombuffer(_digest(seed, coordinates), "<u4"))
    return _REUSED.stream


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

    def __init__(self, entropy: int) -> None:
        self._state = np.random.SeedSequence(entropy).generate_state(3, np.uint64)  # what SFC64 asks for

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> Array:
        return self._state


@lru_cache(maxsize=8192)
def _start(seed: int, coordinates: tuple[int | str, ...]) -> _Start:
    return _Start(int.from_bytes(_digest(seed, coordinates)[:16], "little"))


def fast(seed: int, *coordinates: int | str) -> np.random.Generator:
    """A quicker stream, for trials."""
    start: Any = _start(seed, coordinates)
    return np.random.Generator(np.random.SFC64(start))
