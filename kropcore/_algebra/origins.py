"""Which vocabularies a symbol's values come from. Two on one codebook and seed hand out the same rows."""

from collections.abc import Hashable, Iterable
from itertools import combinations
from typing import NamedTuple

from .. import _checks
from .rows import WordRows


class Origin(NamedTuple):
    order: Hashable
    """All that decides which vectors the names get."""
    words: WordRows


def _clash(one: Origin, other: Origin) -> tuple[str, str] | None:
    pairs = zip(one.words.by_word, other.words.by_word, strict=False) if one.order == other.order else ()
    return next(((ours, theirs) for ours, theirs in pairs if ours != theirs), None)


def meet(origins: Iterable[frozenset[Origin]]) -> frozenset[Origin]:
    """All of them. It warns where two meet for the first time, and give different names one vector."""
    groups = set(origins)
    everyone: frozenset[Origin] = frozenset().union(*groups)
    for one, other in combinations(everyone, 2):
        if not any({one, other} <= group for group in groups) and (names := _clash(one, other)):
            first, second = sorted(names)
            _checks.warn_caller(
                f"These symbols are from two vocabularies with one codebook and seed, in which {first!r:.40} and "
                f"{second!r:.40} are the same vector. Keep all names in one Vocabulary, and clean up with among=; or "
                "give each its own seed=, so that rows are shared only by chance."
            )
    return everyone
