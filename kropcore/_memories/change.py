"""A change to a memory of words, which happens whole or not at all."""

from collections.abc import Collection
from typing import NamedTuple

from .._algebra import WordRows
from .trace import Trace


class Change(NamedTuple):
    """All that a write has worked out, before the memory is touched."""

    draft: Trace
    new_words: dict[str, int]
    held: Collection[int]

    def apply(self, trace: Trace, words: WordRows) -> None:
        """Its steps can be repeated, so it is finished even if Ctrl+C comes in the middle of them."""
        try:
            self._steps(trace, words)
        except BaseException:
            self._steps(trace, words)
            raise

    def _steps(self, trace: Trace, words: WordRows) -> None:
        words.assign(self.new_words)
        words.held = self.held
        trace.adopt(self.draft)
