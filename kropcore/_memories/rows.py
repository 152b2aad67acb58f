"""Which codebook row belongs to which word."""

from collections.abc import Iterable

from .. import _random
from ..errors import VocabularyFullError


class WordRows:
    """Words take rows in a seeded random order, because neighbouring krop rows disturb each other.

    The order is a Fisher-Yates shuffle drawn one place at a time, so it costs nothing at a large N.
    """

    def __init__(self, N: int, seed: int, words: Iterable[str] = ()) -> None:
        self.by_word: dict[str, int] = {}
        self.by_row: dict[int, str] = {}
        self._N = N
        self._rng = _random.frozen(seed, "rows")
        self._moved: dict[int, int] = {}
        for word in words:
            self.add(word)

    def check_room(self, word: str) -> None:
        if word not in self.by_word and len(self.by_word) == self._N:
            raise VocabularyFullError(
                f"There is no row left for {word!r}: all {self._N:,} belong to words, and a word keeps its row "
                "until the memory is cleared. Try a larger K."
            )

    def add(self, word: str) -> int:
        self.check_room(word)
        if word not in self.by_word:
            place = len(self.by_word)
            other = int(self._rng.randint(place, self._N, dtype="int64"))
            row = self._moved.get(other, other)
            self._moved[other] = self._moved.get(place, place)
            self.by_word[word] = row
            self.by_row[row] = word
        return self.by_word[word]
