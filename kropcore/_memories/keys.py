"""The keys of a memory of words: the vector of each, and the place that sets its weight."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from .. import _random
from .._checks import Array
from .weights import pair_weights


class Keys(Mapping[str, int]):
    """Each key's place, in the order in which the keys came. A new key takes the lowest place that is free."""

    def __init__(self, K: int, seed: int, weights: str, places: Mapping[str, int] | None = None) -> None:
        self._K = K
        self._seed = seed
        self._weights = weights
        self._places = dict(places or {})
        self._taken = set(self._places.values())
        self._first_free = 0

    def __getitem__(self, key: str) -> int:
        return self._places[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def add(self, key: str) -> None:
        while self._first_free in self._taken:
            self._first_free += 1
        self._taken.add(self._first_free)
        self._places[key] = self._first_free

    def remove(self, key: str) -> None:
        place = self._places.pop(key)
        self._taken.remove(place)
        self._first_free = min(self._first_free, place)

    def vector(self, key: str) -> Array:
        """The N(0, 1/N) vector of a key, stored or not."""
        N = 2**self._K
        return _random.frozen(self._seed, "key", key).standard_normal(N) / N**0.5

    def loudness(self, keys: Iterable[str]) -> Array:
        return pair_weights(self._weights, self._K, [self._places[key] for key in keys])

    def weighted(self, keys: list[str]) -> Array:
        """The vectors of stored keys, each times its weight: (len(keys), N)."""
        vectors = np.array([self.vector(key) for key in keys]).reshape(-1, 2**self._K)
        return self.loudness(keys)[:, None] * vectors
