"""The single and the joint read, which take their answers on trust, and writes that subtract whatever those found."""

from collections.abc import Mapping

from .. import _checks
from .._checks import Array
from ..errors import DoubtfulReadWarning, UnverifiedReadWarning
from .contents import Answer, Knowledge
from .reading import SURE_LEAD, Reading, reading_of
from .scale import scale_by_energy, trusted_scale
from .trace import Trace


class Trusting:
    def __init__(self, trace: Trace, jointly: bool, among: str) -> None:
        self._trace = trace
        self._jointly = jointly
        self._among = among
        self._candidates = trace.candidates(among)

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
            return reading_of(trace, trace.contents.transformed(), key, self._among)
        answer = self._answer()
        numbers = trace.without_others(key, answer.rows, self._scale())
        return reading_of(trace, numbers, key, self._among, answer.rows[key], answer.verified)

    def store(self, pairs: Mapping[str, str]) -> None:
        trace, words, scale = self._trace, self._trace.words, self._scale()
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
        trace.adopt(draft, new_words, words.held if words.held is words.by_row else {*words.held, *rows})

    def delete(self, key: str) -> None:
        trace, scale = self._trace, self._scale()
        numbers = trace.contents.transformed().copy()
        trace.add(numbers, key, self._old_row(numbers, key), -scale)
        trace.adopt(trace.draft(trace.keys.without([key]), numbers, self._known_after(scale)), {}, trace.words.held)

    def _answer(self) -> Answer:
        """A joint read takes far longer than a single one, so its answer is kept until anything changes."""
        known = self._trace.contents.known
        if not known.joint or known.joint[0] != self._among:
            known.joint = self._among, self._trace.last_round(list(self._trace.keys), self._candidates)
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
            if row not in self._trace.words.held:
                reading = reading_of(self._trace, numbers, key, self._among)
                row, is_doubtful = reading.row, reading.doubtful
        if is_doubtful:
            word = self._trace.words.by_row.get(row)
            found = "a row that no word owns" if word is None else f"{word!r}, but not surely"
            message = (
                f"The old value of {key!r} reads as {found}. If that is wrong, subtracting it leaves noise in the "
                "trace for good. Try a larger K or fewer pairs."
            )
            _checks.warn_caller(message, DoubtfulReadWarning)
        return row
