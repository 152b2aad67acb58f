"""Reads that are right or refuse, and writes that leave every pair readable. Not from the paper."""

from collections import Counter
from collections.abc import Mapping

from .._checks import Array
from ..errors import MemoryFullError, UnreadableError
from . import load
from .certainty import beats_chance
from .contents import Answer, Knowledge
from .decoding import can_pass_messages, decode
from .joint import ROUNDS
from .reading import Reading, reading_of
from .trace import Trace

_ROUNDS_TO_CONFIRM = 25  # a read may take far more, which leaves a margin for deletes and for other machines' rounding


class Checked:
    def __init__(self, trace: Trace) -> None:
        self._trace = trace

    def row(self, key: str) -> int:
        row = None if self._trace.contents.known.is_verified else self._quick_row(key)
        if row is None:
            row = self._answer().rows.get(key)
        if row is None:
            raise UnreadableError(f"The value of {key!r:.60} cannot be read for certain. {self._why_unreadable()}")
        return row

    def rows(self) -> list[int]:
        return [self.row(key) for key in self._trace.keys]

    def reading(self, key: str) -> Reading:
        trace, row = self._trace, self.row(key)
        if self._quick_row(key) is None:
            numbers = trace.without_others(key, self._answer().rows, self._answer().scale)
        else:
            numbers = trace.contents.transformed()
        return reading_of(trace, numbers, key, "words", row, verified=True)

    def store(self, pairs: Mapping[str, str]) -> None:
        trace, words = self._trace, self._trace.words
        stored = {key: self.row(key) for key in pairs if key in trace.keys}
        old = {key: row for key, row in stored.items() if words.by_row[row] != pairs[key]}
        pairs = {key: word for key, word in pairs.items() if key in old or key not in stored}
        if not pairs:
            return
        holders = self._holders_without(old)
        if holders is None:
            raise MemoryFullError(f"Nothing was stored, since some pairs are unreadable. {self._why_unreadable()}")

        values = dict.fromkeys(pairs.values())
        row_of = {word: words.by_word[word] for word in values if word in words.by_word}
        for row in row_of.values():
            holders.setdefault(row, 0)
        M, count = len(trace.keys) + len(pairs) - len(old), len(holders) + len(values) - len(row_of)
        if count > trace.book.size and not trace.book.names:
            raise self._full(M, count)
        new_words = words.rows_for(values, needed=holders)
        row_of |= new_words
        new = {key: row_of[word] for key, word in pairs.items()}
        for row in new.values():
            holders[row] = holders.get(row, 0) + 1

        draft, is_safe = self._drafted(old, new, holders)
        if not (is_safe or self._confirms(draft, new, holders, _ROUNDS_TO_CONFIRM)):
            raise self._full(M, count)
        trace.adopt(draft, new_words, holders)

    def delete(self, key: str) -> None:
        old = {key: self.row(key)}
        holders = self._holders_without(old)
        draft, is_safe = self._drafted(old, {}, holders)
        is_damaged = not self._trace.contents.known.is_undamaged  # it may then always be made lighter
        if holders and not is_damaged and not (is_safe or self._confirms(draft, {}, holders, ROUNDS)):
            raise MemoryFullError(
                f"{key!r:.60} was not deleted: the memory is so near its limit that other pairs would become "
                "unreadable. Delete another key first, or store the pairs in a larger memory."
            )
        self._trace.adopt(draft, {}, holders or self._trace.words.held)

    def _quick_row(self, key: str) -> int | None:
        """A single read's row, if chance cannot explain its score."""
        trace, held = self._trace, self._trace.words.held
        if not (trace.contents.known.is_intact and trace.has_broad_rows):
            return None
        numbers = trace.contents.transformed()
        row = trace.read(numbers, key, held)
        score, variance = trace.match(numbers, key, row)
        return row if beats_chance(score, variance, len(held)) else None

    def _answer(self) -> Answer:
        known = self._trace.contents.known
        known.checked = known.checked or decode(self._trace, self._trace.words.held, self._trace.words.by_row)
        return known.checked

    def _whole_answer(self) -> dict[str, int] | None:
        rows = self._answer().rows if self._trace.keys else {}
        return rows if len(rows) == len(self._trace.keys) else None

    def _holders_without(self, old: dict[str, int]) -> dict[int, int] | None:
        """They cannot be counted while any pair is unreadable."""
        known = self._trace.contents.known
        if known.holders is None:
            rows = self._whole_answer()
            if rows is None:
                return None
            known.holders = dict(Counter(rows.values()))
        holders = known.holders.copy()
        for row in old.values():
            holders[row] -= 1
            if not holders[row]:
                del holders[row]
        return holders

    def _drafted(self, old: dict[str, int], new: dict[str, int], holders: dict[int, int] | None) -> tuple[Trace, bool]:
        """The trace less the `old` pairs and with the `new` ones, and whether that is far below the limit."""
        trace, before = self._trace, self._trace.contents.known
        scale = before.scale if before.scale and not before.is_verified else self._answer().scale
        known = Knowledge(scale, before.is_undamaged, holders)
        numbers = trace.contents.transformed().copy()
        draft = trace.draft(trace.keys.without(old.keys() - new.keys()).including(new), numbers, known)
        for key, row in old.items():
            trace.add(numbers, key, row, -scale)
        for key, row in new.items():
            draft.add(numbers, key, row, scale)

        is_safe = False
        if holders and known.is_intact and trace.has_broad_rows:
            is_safe = load.is_safe(draft, len(holders))
            if not is_safe and (power := self._power()) is not None:
                known.power = power - trace.power(old) + draft.power(new)
                is_safe = load.is_safe(draft, len(holders), known.power)

        if before.is_verified and trace.keys:  # an empty memory's answer would grow into a table that nothing decoded
            rows = self._answer().rows | new
            known.checked = Answer({key: rows[key] for key in draft.keys}, True, scale)
        return draft, is_safe

    def _power(self) -> Array | None:
        known = self._trace.contents.known
        if known.power is None and (rows := self._whole_answer()) is not None:
            known.power = self._trace.power(rows)
        return known.power

    def _confirms(self, draft: Trace, new: dict[str, int], holders: dict[int, int], rounds: int) -> bool:
        """Whether a joint read of the draft finds every pair afresh."""
        before = self._trace.contents.known
        expected = (before.checked.rows if before.checked else {}) | new
        answer = draft.contents.known.checked = decode(draft, holders, draft.words.by_row.keys() | holders, rounds)
        is_whole = answer.verified if before.is_undamaged else len(answer.rows) == len(draft.keys)
        return is_whole and all(row == expected.get(key, row) for key, row in answer.rows.items())

    def _why_unreadable(self) -> str:
        trace = self._trace
        cause = "The trace has been damaged, or was filled past its limit without checks"
        if not can_pass_messages(trace.book.N, len(trace.keys), len(trace.words.held)):
            cause += ", and a joint read of so many pairs would need more than 2 GiB"
        return (
            f"{cause}. Assign an undamaged trace, or store the pairs again in a larger memory. For the best guesses, "
            "call read_all('joint') or read_all('single')."
        )

    def _full(self, M: int, words: int) -> MemoryFullError:
        trace = self._trace
        K = load.advised_K(trace.book.N, M, words)
        damaged = "" if trace.contents.known.is_undamaged else " damaged"
        other_book = "" if trace.has_broad_rows else ", and the golay codebook, whose rows are easier to tell apart"
        return MemoryFullError(
            f"Nothing was stored: with {M:,} pairs in its {trace.book.N:,}{damaged} numbers, the memory could not read "
            f"them all. Try N = {2**K:,} (K = {K}){other_book}."
        )
