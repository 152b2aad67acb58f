"""What a mapping needs for threads to share it."""

import threading
from collections.abc import ItemsView, Iterator, Mapping, MutableMapping, ValuesView
from typing import Any, TypeVar

K = TypeVar("K")
V = TypeVar("V")

_ABSENT: Any = object()


class _Items(ItemsView[K, V]):
    _mapping: Mapping[K, V]

    def __iter__(self) -> Iterator[tuple[K, V]]:
        """Less any that another thread deletes before their turn."""
        for key in self._mapping:
            value = self._mapping.get(key, _ABSENT)
            if value is not _ABSENT:
                yield key, value


class _Values(ValuesView[V]):
    _mapping: Mapping[Any, V]

    def __iter__(self) -> Iterator[V]:
        return (value for _, value in self._mapping.items())

    def __contains__(self, value: object) -> bool:
        return any(each == value for each in self)


class LockedMapping(MutableMapping[K, V]):
    """A subclass holds `_lock` in its own methods. This class holds it through those that take several steps."""

    def __init__(self) -> None:
        self._lock = threading.RLock()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_lock"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._lock = threading.RLock()

    def items(self) -> ItemsView[K, V]:
        """Give a view of the pairs."""
        return _Items(self)

    def values(self) -> ValuesView[V]:
        """Give a view of the values."""
        return _Values(self)

    def pop(self, key: K, default: Any = _ABSENT) -> Any:
        """Remove a key and give its value, or give `default` if the key is not stored."""
        with self._lock:
            return super().pop(key) if default is _ABSENT else super().pop(key, default)

    def popitem(self) -> tuple[K, V]:
        """Remove the first pair, and give it."""
        with self._lock:
            return super().popitem()

    def setdefault(self, key: K, default: Any = None) -> Any:
        """Give a key's value, after storing `default` if the key is not stored."""
        with self._lock:
            return super().setdefault(key, default)
