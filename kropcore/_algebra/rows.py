"""Which codebook row belongs to which word."""

import array
from collections.abc import Iterable

import numpy as np

from .. import _random
from .._checks import Array
from .._codebooks import Codebook
from ..errors import VocabularyFullError


class WordRows:
    """Words take rows in a seeded random order, because neighbouring krop rows disturb each other.

    The order is a Fisher-Yates shuffle drawn one place at a time, so it costs nothing at a large N. A codebook
    with names of its own has given every row away.
    """

    def __init__(self, book: Codebook, seed: int, words: Iterable[str] = ()) -> None:
        self.by_word = {name: row for row, name in enumerate(book.names)}
        self.by_row = dict(enumerate(book.names))
        self._in_order = array.array("q", self.by_row)
        self._size = book.size
        self._is_named = bool(book.names)
        self._rng = _random.stable(seed, "rows")
        self._moved: dict[int, int] = {}
        for word in words:
            self.add(word)

    @property
    def rows(self) -> Array:
        """Those that have a word, in the words' order."""
        return np.array(self._in_order, np.intp)

    def check_room(self, word: str, coming: int = 0) -> None:
        """Refuse `word` if there would be no row for it after `coming` other new words."""
        if word not in self.by_word and self._is_named:
            raise VocabularyFullError(
                f"{word!r:.60} is not among the codebook's {self._size:,} names, which have all of its rows. Give "
                "kc.codebook_from a vector for it."
            )
        if word not in self.by_word and len(self.by_word) + coming >= self._size:
            raise VocabularyFullError(
                f"There is no row left for {word!r}: all {self._size:,} belong to words, and a word keeps its "
                "row until all are cleared. Try a larger K, or a golay codebook with size=."
            )

    def add(self, word: str) -> int:
        self.check_room(word)
        if word not in self.by_word:
            place = len(self.by_word)
            other = int(self._rng.randint(place, self._size, dtype="int64"))
            row = self._moved.get(other, other)
            self._moved[other] = self._moved.get(place, place)
            self.by_word[word] = row
            self.by_row[row] = word
            self._in_order.append(row)
        return self.by_word[word]
