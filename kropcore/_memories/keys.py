"""The keys of a memory of words: the vector of each, and the place that sets its weight."""

import threading
from collections import OrderedDict
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from scipy import fft

from .. import _checks, _random
from .._checks import Array
from .weights import pair_weights

_CACHE_BYTES = 2**25
_ENTRY_BYTES = 400  # beside its spectrum and its key


class _Spectra:
    """Those of the keys used last, by all memories together. Drawing a key takes far longer than a read."""

    def __init__(self) -> None:
        self._kept: OrderedDict[tuple[int, int, str], Array] = OrderedDict()
        self._nbytes = 0
        self._lock = threading.Lock()

    def get(self, N: int, seed: int, key: str) -> Array:
        name = N, seed, key
        with self._lock:
            if name in self._kept:
                self._kept.move_to_end(name)
                return self._kept[name]
        spectrum = _checks.read_only(fft.rfft(_vector(N, seed, key)))
        with self._lock:
            if name not in self._kept:
                self._kept[name] = spectrum
                self._nbytes += spectrum.nbytes + len(key) + _ENTRY_BYTES
            while self._nbytes > _CACHE_BYTES:
                (_, _, old_key), old = self._kept.popitem(last=False)
                self._nbytes -= old.nbytes + len(old_key) + _ENTRY_BYTES
        return spectrum


_SPECTRA = _Spectra()


def _vector(N: int, seed: int, key: str) -> Array:
    return _random.stable(seed, "key", key).standard_normal(N) / N**0.5


class Keys(Mapping[str, int]):
    """Each key's place, in the order in which the keys came. A new key takes the lowest place that is free."""

    def __init__(self, N: int, seed: int, weights: str, places: Mapping[str, int] | None = None) -> None:
        self._N = N
        self._seed = seed
        self._weights = weights
        self._places = dict(places or {})
        self._taken = set(self._places.values())
        self._first_free = 0

    def __getitem__(self, key: str) -> int:
        return self._places[key]

    def __contains__(self, key: object) -> bool:
        return key in self._places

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
        return _vector(self._N, self._seed, key)

    def pair_weights_of(self, keys: Iterable[str]) -> Array:
        places = [self._places[key] for key in keys]
        if self._weights == "equal":
            return np.ones(len(places))
        return pair_weights(self._weights, self._N.bit_length() - 1, places)

    def spectrum(self, key: str, power: int = 1) -> Array:
        """Of a stored key, times that power of its weight."""
        if key not in self._places:
            raise KeyError(key)
        spectrum = _SPECTRA.get(self._N, self._seed, key)
        return spectrum if self._weights == "equal" else spectrum * self.pair_weights_of([key])[0] ** power

    def spectra(self, keys: list[str]) -> Array:
        """Of stored keys, each times its weight: (len(keys), N/2 + 1)."""
        spectra = np.array([_SPECTRA.get(self._N, self._seed, key) for key in keys])
        return self.pair_weights_of(keys)[:, None] * spectra.reshape(-1, self._N // 2 + 1)
