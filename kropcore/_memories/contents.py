"""The numbers of a trace. Reads and writes want them in the binding's domain, and users want a live vector."""

import weakref
from collections.abc import Callable
from typing import Any

import numpy as np

from .. import _checks
from .._algebra import Binding
from .._checks import Array


class Contents:
    """Each form is made from the other when it is asked for.

    While a user holds the vector, or any view of it, it is compared with a copy before each use, and each write is made
    in it too. Once they have let go, that cost ends.
    """

    def __init__(self, binding: Binding, N: int) -> None:
        self._binding = binding
        self._vector: Array | None = np.zeros(N)
        self._transformed: Array | None = None
        self._lent: Callable[[], Array | None] = _nothing
        self._as_last_seen: bytearray | None = None  # bytes are far quicker to compare than numbers
        self.changes = 0
        """A count that rises with every change. Call `notice_changes` first."""
        self.scale: float | None = 1.0
        """The factor on all pairs. A change from outside makes it unknown."""

    def __getstate__(self) -> dict[str, Any]:
        self.notice_changes()
        return vars(self) | {"_lent": _nothing}

    def lend(self) -> Array:
        lent = self._lent()
        if lent is None:
            vector = self.vector()
            self._as_last_seen = bytearray(vector.data)
            # An array on a memoryview is the base of all views of it, so it lives as long as any of them.
            lent = np.asarray(vector.data)
            self._lent = weakref.ref(lent)
        return lent

    def replace(self, vector: Array) -> None:
        """It keeps the array. One that was lent before is no longer followed."""
        is_the_same = np.array_equal(vector, self.vector())
        self._vector, self._lent, self._as_last_seen = vector, _nothing, None
        if not is_the_same:
            self._note_change(vector)

    def vector(self) -> Array:
        """For reading only."""
        self.notice_changes()
        if self._vector is None:
            self._vector = self._binding.from_domain(self.transformed())
            self._transformed = None  # so that a saved copy goes on alike, to the last bit
        return self._vector

    def transformed(self) -> Array:
        """For reading only."""
        if self._as_last_seen is not None:
            self.notice_changes()
        if self._transformed is None:
            assert self._vector is not None
            self._transformed = self._binding.to_domain(_checks.finite("trace", self._vector))
        return self._transformed

    def write(self, add_to: Callable[[Array], None]) -> None:
        """`add_to` adds a pair, in place, to an array in the domain."""
        is_held = self._lent() is not None
        self.notice_changes()
        # In the domain, one NaN would spread over all.
        if self._vector is None or (not is_held and np.isfinite(self._vector).all()):
            add_to(self.transformed())
            self._vector = self._as_last_seen = None
        else:
            change = self._binding.zeros(len(self._vector))
            add_to(change)
            self._vector += self._binding.from_domain(change)
            self._as_last_seen = bytearray(self._vector.data)
            self._transformed = None
        self.changes += 1

    def erase(self) -> None:
        self.lend()[:] = 0

    def notice_changes(self) -> None:
        if self._as_last_seen is None or self._vector is None:
            return
        is_held = self._lent() is not None  # asked first, since its holder may change it and then let go
        if self._as_last_seen != self._vector.data:
            self._as_last_seen = bytearray(self._vector.data)
            self._note_change(self._vector)
        elif not is_held:
            self._as_last_seen = None

    def _note_change(self, vector: Array) -> None:
        self._transformed = None
        self.changes += 1
        self.scale = None if vector[0] or vector.any() else 1.0


def _nothing() -> None:
    """A weak reference that is dead, and can be pickled."""
