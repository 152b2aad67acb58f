"""Which codebook row belongs to which word."""

from collections.abc import Collection, Container, Iterable, Mapping
from itertools import islice

import numpy as np

from .. import _random
from .._checks import Array
from .._codebooks import Codebook
from ..errors import VocabularyFullError

_ROWS_AHEAD = 16


class WordRows:
    """Words take rows in a seeded random order, because neighbouring krop rows disturb each other.

    A codebook with names of its own has given every row away.
    """

    def __init__(self, book: Codebook, seed: int) -> None:
        self.by_word = {name: row for row, name in enumerate(book.names)}
        self.by_row = dict(enumerate(book.names))
        self.held: Collection[int] = self.by_row
        """The rows that a memory's keys may hold. Only a checked memory knows enough to leave any out."""
        self._rows: Array | None = None
        self._size = book.size
        self._is_named = bool(book.names)
        self._seed = seed
        self._order: list[int] = []
        self._first_fresh = 0

    @property
    def rows(self) -> Array:
        """Those that have a word, in the words' order."""
        if self._rows is None:
            self._rows = np.fromiter(self.by_row, np.intp)
        return self._rows

    def rows_for(self, words: Iterable[str], needed: Container[int] | None = None) -> dict[str, int]:
        """The rows that the new ones among `words` would get. Nothing changes until they are passed to `assign`.

        When no fresh row is left, they get those of the oldest words that are not `needed`. By default all are.
        """
        new = [word for word in dict.fromkeys(words) if word not in self.by_word]
        if not new:
            return {}
        if self._is_named:
            raise VocabularyFullError(
                f"{new[0]!r:.60} is not among the codebook's {self._size:,} names, which have all of its rows. Give "
                "kc.codebook_from a vector for it."
            )
        rows = self._fresh_rows(min(len(new), self._size - len(self.by_row)))
        if needed is not None:
            rows += islice((row for row in self.by_row if row not in needed), len(new) - len(rows))
        if len(rows) < len(new):
            raise VocabularyFullError(
                f"There is no row left for {new[len(rows)]!r:.60}: all {self._size:,} belong to words. Try a larger "
                "K, or a golay codebook with size=."
            )
        return dict(zip(new, rows, strict=True))

    def assign(self, rows: Mapping[str, int]) -> None:
        """A word that had one of these rows is forgotten. If this is cut short, it can be run again."""
        for word, row in rows.items():
            self._rows = None
            if row in self.by_row:
                self.by_word.pop(self.by_row[row], None)
                del self.by_row[row]
            self.by_word[word] = row
            self.by_row[row] = word

    def _fresh_rows(self, count: int) -> list[int]:
        if not count:
            return []
        enough = len(self.by_row) + count
        if len(self._order) < enough:
            wanted = min(2 * enough + _ROWS_AHEAD, self._size)
            self._order = _random.stable_shuffle(wanted, self._size, self._seed, "rows")
        while self._order[self._first_fresh] in self.by_row:
            self._first_fresh += 1
        return [row for row in self._order[self._first_fresh : enough] if row not in self.by_row][:count]
