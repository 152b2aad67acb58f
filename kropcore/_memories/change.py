"""A change to a memory of words, which happens whole or not at all."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from .._algebra import WordRows
from .trace import Trace


class Change(NamedTuple):
    """All that a write has worked out, before the memory is touched."""

    draft: Trace
    new_words: dict[str, int]
    held: Collection[int]

    def apply(self, trace: Trace, words: WordRows) -> None:
        words.assign(self.new_words)
        words.held = self.held
        trace.adopt(self.draft)


def run_whole(step: Callable[[], None]) -> None:
    """Finish a step that can be repeated, even if Ctrl+C comes in the middle of it."""
    try:
        step()
    except BaseException:
        step()
        raise
