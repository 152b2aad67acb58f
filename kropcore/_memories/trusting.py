"""The single and the joint read, which take their answers on trust, and writes that subtract whatever those found."""

from collections import deque
from collections.abc import Mapping

from .. import _checks
from .._algebra import WordRows
from .._checks import Array
from ..errors import DoubtfulReadWarning, UnverifiedReadWarning
from .change import Change
from .contents import Answer, Knowledge
from .reading import SURE_LEAD, Reading, reading_from_scores
from .scale import scale_by_energy, trusted_scale
from .trace import Among, Trace


def candidates(words: WordRows, among: str) -> Among:
    return words.held if among == "words" and words.held else None


class Trusting:
    def __init__(self, trace: Trace, words: WordRows, jointly: bool, among: str) -> None:
        self._trace = trace
        self._words = words
        self._jointly = jointly
        self._among = among
        self._candidates = candidates(words, among)

    def row(self, key: str) -> int:
        if self._jointly:
            return self._answer_with_warning().rows[key]
        return self._trace.read(self._trace.contents.transformed(), key, self._candidates)

    def rows(self) -> list[int]:
        if self._jointly and self._trace.keys:
            return list(self._answer_with_warning().rows.values())
        return self._trace.read_all(self._candidates)

    def reading(self, key: str) -> Reading:
        trace = self._trace
        if not self._jointly:
            return self._single_reading(trace.contents.transformed(), key)
        answer = self._answer()
        scores = trace.book.scores(trace.unbind(trace.without_others(key, answer.rows, self._scale()), key))
        return reading_from_scores(scores, answer.rows[key], self._words, self._among == "words", answer.verified)

    def store(self, pairs: Mapping[str, str]) -> Change:
        trace, words, scale = self._trace, self._words, self._scale()
        new_words = words.rows_for(pairs.values())
        numbers = trace.contents.transformed().copy()
        known = self._known_after(scale)
        known.is_intact = trace.contents.known.is_intact and not any(key in trace.keys for key in pairs)
        draft = trace.draft(trace.keys.including(pairs), numbers, known)
        rows = [new_words[word] if word in new_words else words.by_word[word] for word in pairs.values()]
        for key, new in zip(pairs, rows, strict=True):
            old = self._old_row(numbers, key) if key in trace.keys else None
            if old != new:
                draft.add(numbers, key, new, scale)
                if old is not None:
                    draft.add(numbers, key, old, -scale)
        return Change(draft, new_words, words.held if words.held is words.by_row else {*words.held, *rows})

    def delete(self, key: str) -> Change:
        trace, scale = self._trace, self._scale()
        numbers = trace.contents.transformed().copy()
        trace.add(numbers, key, self._old_row(numbers, key), -scale)
        return Change(trace.draft(trace.keys.without([key]), numbers, self._known_after(scale)), {}, self._words.held)

    def _single_reading(self, numbers: Array, key: str) -> Reading:
        scores = self._trace.book.scores(self._trace.unbind(numbers, key))
        rows = list(self._candidates or ())
        best = rows[scores[rows].argmax()] if rows else int(scores.argmax())
        return reading_from_scores(scores, best, self._words, self._among == "words")

    def _answer(self) -> Answer:
        """A joint read takes far longer than a single one, so its answer is kept until anything changes."""
        known, keys = self._trace.contents.known, list(self._trace.keys)
        if not known.joint or known.joint[0] != self._among:
            last = deque(self._trace.rounds(keys, self._candidates), maxlen=1)[0]
            rows = dict(zip(keys, last.rows.tolist(), strict=True))
            known.joint = self._among, Answer(rows, last.verified, last.scale)
        return known.joint[1]

    def _answer_with_warning(self) -> Answer:
        answer = self._answer()
        if not answer.verified:
            message = "The joint read is unverified: the memory is overloaded or damaged, so some values may be wrong."
            _checks.warn_caller(message, UnverifiedReadWarning)
        return answer

    def _scale(self) -> float:
        """That at which to write. Only a joint read can find it, if the trace has been changed from outside."""
        trace = self._trace
        if trace.contents.known.scale or not (self._jointly and trace.keys):
            return trace.contents.known.scale or 1.0
        by_energy = scale_by_energy(trace.contents.vector(), trace.keys.pair_weights_of(trace.keys) ** 2)
        return trusted_scale(trace.judge(trace.bound(self._answer().rows)), by_energy)

    def _known_after(self, scale: float) -> Knowledge:
        return Knowledge(scale if self._jointly else self._trace.contents.known.scale)

    def _old_row(self, numbers: Array, key: str) -> int:
        """The row to subtract."""
        if self._jointly:
            row, is_doubtful = self._answer().rows[key], not self._answer().verified
        else:
            # The other scores' standard deviation is at most the read's length over √(N - 1).
            row = self._trace.clear_winner(numbers, key, SURE_LEAD / max(self._trace.book.N - 1, 1) ** 0.5)
            is_doubtful = False
            if row not in self._words.held:
                reading = self._single_reading(numbers, key)
                row, is_doubtful = reading.row, reading.doubtful
        if is_doubtful:
            word = self._words.by_row.get(row)
            found = "a row that no word owns" if word is None else f"{word!r}, but not surely"
            message = (
                f"The old value of {key!r} reads as {found}. If that is wrong, subtracting it leaves noise in the "
                "trace for good. Try a larger K or fewer pairs."
            )
            _checks.warn_caller(message, DoubtfulReadWarning)
        return row
