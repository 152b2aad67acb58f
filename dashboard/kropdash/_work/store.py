"""One budget of bytes for the whole process: cached results, dense codebooks and running work."""

import dataclasses
import sys
import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

import kropcore as kc

BUDGET = 512 * 2**20
_FRAME_OVERHEAD = 8000
_TABLE_BYTES = 2**16  # what a codebook works out from its angles


def size_of(value: Any) -> int:
    """Roughly the bytes that a result keeps alive."""
    if isinstance(value, pd.DataFrame):
        # A column of arrays or of distinct strings weighs more than its pointers: judge by its first cell.
        cells = [value.iat[0, i] for i, kind in enumerate(value.dtypes) if kind == "object"] if len(value) else []
        return _FRAME_OVERHEAD + 8 * value.size + len(value) * sum(map(size_of, cells))
    if isinstance(value, np.ndarray | kc.Codebook):
        return value.nbytes + 128
    if dataclasses.is_dataclass(value):
        value = vars(value)
    if isinstance(value, dict):
        return sys.getsizeof(value) + sum(map(size_of, value.values()))
    if isinstance(value, list | tuple):
        return sys.getsizeof(value) + sum(map(size_of, value))
    return sys.getsizeof(value)


class Store:
    """A cache that drops its least recently used entries to make room, for new ones or for reservations."""

    def __init__(self, budget: int = BUDGET) -> None:
        self.budget, self.cached, self.reserved = budget, 0, 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._kept: dict[Hashable, Any] = {}
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            if key not in self._entries:
                return self._kept.get(key)
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: Any, size: int) -> None:
        with self._lock:
            self.cached += size - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = value, size
            self._evict()

    def keep(self, key: Hashable) -> None:
        """Never drop this entry, which must be small."""
        self._kept[key] = self.get(key)

    def reserve(self, size: int) -> None:
        """Set bytes aside for running work, or with a negative size give them back."""
        with self._lock:
            self.reserved += size
            self._evict()

    def _evict(self) -> None:
        while self._entries and self.cached + self.reserved > self.budget:
            self.cached -= self._entries.popitem(last=False)[1][1]


STORE = Store()
_MAKING: dict[Hashable, threading.Lock] = {}


def shared_codebook(name: str, K: int, *, thetas: Any = None, seed: int = 0, **_: Any) -> kc.Codebook:
    """`kc.codebook` in float32, made once for everybody."""
    key = (kc.CODEBOOKS[name], K, seed, None if thetas is None else tuple(thetas))
    with _MAKING.setdefault(key[:2], threading.Lock()):
        if (book := STORE.get(key)) is None:
            book = kc.codebook(name, K, thetas=thetas, seed=seed, dtype=np.float32)
            STORE.put(key, book, size_of(book) + _TABLE_BYTES)
    return book


def book_bytes(name: str, K: int) -> int:
    """What a task must reserve to use `shared_codebook`: it keeps the codebook alive even if the cache drops it."""
    return 4 * 4**K if kc.CODEBOOKS[name].dense else 0
