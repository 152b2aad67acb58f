"""What a symbol remembers of its making, so that two mistakes can be refused.

Two vocabularies on equal codebooks and seeds hand out the same rows, and what MAP has bound, HRR cannot unbind.
"""

import weakref
from collections.abc import Iterable
from itertools import combinations
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._codebooks import Codebook
from ..errors import ParameterError
from .rows import WordRows

NAMES_KEPT = 16
_ROUNDING = 1e-4  # of a fingerprint; it allows for float32


class Origin(NamedTuple):
    """A vocabulary that a symbol has values from."""

    order: tuple[int, int, int]
    """What decides which rows the names get: N, the number of rows and the vocabulary's seed."""
    fingerprint: tuple[float, ...]
    first_names: tuple[str, ...]
    words: "weakref.ref[WordRows] | None" = None
    """All of its names, for as long as the vocabulary lives. A copy or a pickle has only the first."""

    @property
    def names(self) -> Iterable[str]:
        words = self.words and self.words()
        return words.by_word if words else self.first_names

    def __reduce__(self) -> tuple[Any, ...]:
        return Origin, (self.order, self.fingerprint, self.first_names)


Origins: TypeAlias = frozenset[Origin | str]
"""A text among them names a binding other than HRR that has made a part of the symbol."""


def fingerprint(book: Codebook) -> tuple[float, ...]:
    """A few numbers that two codebooks share, up to rounding, just if their rows are the same, whatever their names."""
    probe = np.cos(np.arange(book.N) ** 2.0 % 1000)
    return tuple(float(book.rows(row) @ probe) for row in (book.size // 3, book.size - 1))


def _clash(one: Origin, other: Origin) -> tuple[str, str] | None:
    if one.names is other.names:
        return None
    if one.order != other.order or not np.allclose(one.fingerprint, other.fingerprint, _ROUNDING, _ROUNDING):
        return None
    pairs = zip(one.names, other.names, strict=False)
    return next(((ours, theirs) for ours, theirs in pairs if ours != theirs), None)


def meet(origins: Iterable[Origins]) -> Origins:
    """All of them. Two vocabularies that give different names one vector may not meet."""
    groups = set(origins)
    everyone: Origins = frozenset().union(*groups)
    for one, other in combinations((each for each in everyone if isinstance(each, Origin)), 2):
        if not any({one, other} <= group for group in groups) and (names := _clash(one, other)):
            first, second = sorted(names)
            raise ParameterError(
                f"These symbols are from two vocabularies with one codebook and seed, in which {first!r:.40} and "
                f"{second!r:.40} are the same vector. Keep all names in one Vocabulary, and clean up with among=; or "
                "give each its own seed=, so that rows are shared only by chance."
            )
    return everyone


def binding_of(origins: Origins) -> str:
    return next((each for each in origins if isinstance(each, str)), "hrr")


def refuse_other_bindings(origins: Origins) -> None:
    """They are about to be bound or unbound by HRR, which nobody has asked for by name."""
    if (binding := binding_of(origins)) != "hrr":
        raise ParameterError(
            f"This symbol was bound with binding={binding!r}, but `*`, and kc.bind and kc.unbind by default, use HRR, "
            f"which does not undo that. Write kc.unbind(record, role, {binding!r}); or binding='hrr', if you mean to "
            "mix the two."
        )
