"""The keys that all memories together keep, in the binding's domain. Drawing a key takes far longer than a read."""

import itertools
import threading
from collections import OrderedDict
from collections.abc import Hashable

from .._checks import Array

_CACHE_BYTES = 2**25
_ENTRY_BYTES = 400  # beside its numbers and its key

Name = tuple[Hashable, str]
"""How a memory makes its keys, and one key."""


class KeyCache:
    """A new key pushes out only those that have lain unused since it was itself last wanted.

    So reading more keys in turn than fit finds those that do fit every time, where a plain LRU cache would find none.
    """

    def __init__(self) -> None:
        self.now = itertools.count().__next__
        self.nbytes = 0
        self._kept: OrderedDict[Name, tuple[Array, int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, name: Name) -> Array | None:
        with self._lock:
            kept = self._kept.pop(name, None)
            if kept is None:
                return None
            self._kept[name] = kept[0], self.now()
            return kept[0]

    def offer(self, name: Name, numbers: Array, last_wanted: int) -> None:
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


def _size(name: Name, numbers: Array) -> int:
    return numbers.nbytes + len(name[1]) + _ENTRY_BYTES


CACHE = KeyCache()
