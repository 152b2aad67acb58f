"""The keys of a memory of words: the vector of each, the place that sets its weight, and the cache that all share."""

import threading
from collections import OrderedDict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import count
from typing import NamedTuple, Self

import numpy as np

from .. import _checks, _random
from .._algebra import BINDINGS
from .._checks import Array
from .weights import weights_at

_LONGEST_KEPT_UNITARY = 2**13  # a longer one is hashed again about as fast as it would be fetched
_CACHE_BYTES = 2**25
_ENTRY_BYTES = 400  # beside its numbers and its key


class KeyRecipe(NamedTuple):
    """How a memory makes its keys. Saved memories depend on this, and docs/reference/formats.md fixes it."""

    N: int
    seed: int
    kind: str
    binding: str

    def vector(self, key: str) -> Array:
        if self.kind == "unitary":
            return BINDINGS[self.binding].at(self.N).from_domain(self.transformed(key))
        return BINDINGS[self.binding].key_of_normals(_random.stable_normals(self.N, self.seed, "key", key))

    def transformed(self, key: str) -> Array:
        binding = BINDINGS[self.binding]
        if self.kind == "unitary":
            return binding.key_of_signs(_random.hashed(self.N // 8 + 1, self.seed, "unitary key", key), self.N)
        return binding.to_domain(self.vector(key))


class KeyCache:
    """Keys in the binding's domain. Drawing a key takes far longer than a read.

    A new key pushes out only those that have lain unused since it was itself last wanted. So reading more keys in turn
    than fit finds those that do fit every time, where a plain LRU cache would find none.
    """

    def __init__(self) -> None:
        self.now = count().__next__
        self.nbytes = 0
        self._kept: OrderedDict[tuple[KeyRecipe, str], tuple[Array, int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, name: tuple[KeyRecipe, str]) -> Array | None:
        with self._lock:
            kept = self._kept.pop(name, None)
            if kept is None:
                return None
            self._kept[name] = kept[0], self.now()
            return kept[0]

    def offer(self, name: tuple[KeyRecipe, str], numbers: Array, last_wanted: int) -> None:
        needed = _size(name, numbers)
        with self._lock:
            while self._kept and self.nbytes + needed > _CACHE_BYTES:
                oldest, (old_numbers, last_used) = next(iter(self._kept.items()))
                if last_used > last_wanted:
                    return
                del self._kept[oldest]
                self.nbytes -= _size(oldest, old_numbers)
            if name not in self._kept and needed <= _CACHE_BYTES:
                self._kept[name] = numbers, self.now()
                self.nbytes += needed


def _size(name: tuple[KeyRecipe, str], numbers: Array) -> int:
    return numbers.nbytes + len(name[1]) + _ENTRY_BYTES


CACHE = KeyCache()


class Keys(Mapping[str, int]):
    """Each key's place, in the order in which the keys came. A change gives a new object."""

    def __init__(self, recipe: KeyRecipe, weights: str, places: Mapping[str, int] | None = None) -> None:
        self.recipe = recipe
        self.weights = weights
        self._places = dict(places or {})
        self._end = max(self._places.values(), default=-1) + 1
        self._is_cached = recipe.kind == "normal" or recipe.N <= _LONGEST_KEPT_UNITARY
        self._made_at = CACHE.now()
        self._missed_at: dict[str, int] = {}
        self._last_made: tuple[str | None, Array] = None, np.empty(0)  # an overwrite wants its key twice

    def __getitem__(self, key: str) -> int:
        return self._places[key]

    def __contains__(self, key: object) -> bool:
        return key in self._places

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def including(self, keys: Iterable[str]) -> Self:
        """A new key takes the lowest place that is free."""
        new = [key for key in keys if key not in self._places]
        if not new:
            return self
        free: Iterator[int] = count(self._end)
        if self._end > len(self._places):
            taken = set(self._places.values())
            free = (place for place in count() if place not in taken)
        places = dict(zip(new, free, strict=False))
        return self._with(self._places | places, max(self._end, places[new[-1]] + 1))

    def without(self, keys: Collection[str]) -> Self:
        if not keys:
            return self
        places = self._places.copy()
        for key in keys:
            del places[key]
            self._missed_at.pop(key, None)
        return self._with(places, self._end)

    def pair_weights_of(self, keys: Iterable[str]) -> Array:
        return weights_at(self.weights, self.recipe.N, np.array([self._places[key] for key in keys]))

    def weight(self, key: str) -> float:
        return 1.0 if self.weights == "equal" else float(self.pair_weights_of([key])[0])

    def transformed(self, key: str) -> Array:
        """A stored key in the binding's domain, without its weight."""
        if key not in self._places:
            raise KeyError(key)
        if key == self._last_made[0]:
            return self._last_made[1]
        numbers = CACHE.get((self.recipe, key)) if self._is_cached else None
        return self._make(key) if numbers is None else numbers

    def weighted(self, keys: list[str]) -> Array:
        """Stored keys in the binding's domain, each times its weight, as the rows of a new array."""
        like = BINDINGS[self.recipe.binding].zeros(self.recipe.N)
        table = np.empty((len(keys), len(like)), like.dtype)
        for row, key in zip(table, keys, strict=True):
            row[:] = self.transformed(key)
        if self.weights != "equal":
            table *= self.pair_weights_of(keys)[:, None]
        return table

    def _with(self, places: dict[str, int], end: int) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _places=places, _end=end)
        return twin

    def _make(self, key: str) -> Array:
        numbers = _checks.read_only(self.recipe.transformed(key))
        self._last_made = key, numbers
        if self._is_cached:
            CACHE.offer((self.recipe, key), numbers, self._missed_at.get(key, self._made_at))
            self._missed_at[key] = CACHE.now()
        return numbers
