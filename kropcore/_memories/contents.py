"""The numbers of a trace, and what is known of them."""

import weakref
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from .. import _checks
from .._algebra import Binding
from .._checks import Array


class Answer(NamedTuple):
    """What a joint read found."""

    rows: dict[str, int]
    verified: bool
    scale: float


@dataclass
class Knowledge:
    """What a memory knows beyond the numbers. All of it is forgotten when they are changed from outside."""

    scale: float | None = None
    """The factor on all pairs."""
    is_intact: bool = False
    """Whether writes alone show that the trace is the sum of one pair for each key. A read never changes this."""
    holders: dict[int, int] | None = None
    """How many keys hold each row."""
    power: Array | None = None
    """As in `load.is_safe`. It is kept only while the pairs are too many to be safe by their count."""
    checked: Answer | None = None
    """It has only the rows that are certain. If it is verified, it is carried through writes."""
    joint: tuple[str, Answer] | None = None
    """That of `read="joint"`, after the `among` that it was found with."""

    @property
    def is_verified(self) -> bool:
        return self.checked is not None and self.checked.verified

    @property
    def is_undamaged(self) -> bool:
        return self.is_intact or self.is_verified


class Contents:
    """Reads and writes want the numbers in the binding's domain, and users a live vector. Each is made on demand.

    While a user holds the vector, or any view of it, it is compared with a copy before each use, and each write is made
    in it too. Once they have let go, that cost ends.
    """

    def __init__(self, binding: Binding, transformed: Array, known: Knowledge) -> None:
        self._binding = binding
        self._vector: Array | None = None
        self._transformed: Array | None = transformed
        self._known = known
        self._lent: Callable[[], Array | None] = _nothing
        self._as_last_seen: bytearray | None = None  # bytes are far quicker to compare than numbers

    def __getstate__(self) -> dict[str, Any]:
        self._notice_changes()
        return vars(self) | {"_lent": _nothing}

    @property
    def known(self) -> Knowledge:
        self._notice_changes()
        return self._known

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
        self.restore(vector, self.known if np.array_equal(vector, self.vector()) else Knowledge())

    def restore(self, vector: Array, known: Knowledge) -> None:
        vars(self).update(_vector=vector, _transformed=None, _known=known, _lent=_nothing, _as_last_seen=None)

    def vector(self) -> Array:
        """For reading only."""
        self._notice_changes()
        if self._vector is None:
            self._vector = self._binding.from_domain(self.transformed())
            self._transformed = None  # so that a saved copy goes on alike, to the last bit
        return self._vector

    def transformed(self) -> Array:
        """Only a draft's may be written to, and only until its vector is asked for."""
        self._notice_changes()
        if self._transformed is None:
            assert self._vector is not None
            self._transformed = self._binding.to_domain(_checks.finite("trace", self._vector))
        return self._transformed

    def adopt(self, draft: Self) -> None:
        """Take its numbers and what is known of them. If this is cut short, it can be run again."""
        lent = self._lent()
        if lent is None:
            self._vector, self._transformed, self._as_last_seen = draft._vector, draft._transformed, None
        else:
            lent[:] = draft.vector()
            self._transformed, self._as_last_seen = None, bytearray(lent.data)
        self._known = draft.known

    def _notice_changes(self) -> None:
        if self._as_last_seen is None or self._vector is None:
            return
        is_held = self._lent() is not None  # asked first, since its holder may change it and then let go
        if self._as_last_seen != self._vector.data:
            self._known, self._transformed = Knowledge(), None
            self._as_last_seen = bytearray(self._vector.data)
        elif not is_held:
            self._as_last_seen = None


def _nothing() -> None:
    """A weak reference that is dead, and can be pickled."""
