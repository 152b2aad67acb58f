"""The evidence behind one read of a memory of words."""

from dataclasses import dataclass

import numpy as np

from .._checks import Array
from .trace import Trace

_RUNNERS_UP = 4
SURE_LEAD = 2.0  # the lead over every other word, in standard deviations of the scores, that needs no warning


@dataclass(frozen=True)
class Reading:
    """What one read of a `Memory` found, with the evidence for it.

    After a joint read, the scores are those of this key's read once every other answer has been subtracted.

    Attributes
    ----------
    value : str or None
        The word on the best row, or None if no word owns that row.
    row : int
        The index of the best row.
    score : float
        That row's score, which is about 1 for a value that is really stored.
    margin : float
        Its lead over the second-best row, or over the second-best word if the memory reads among words.
    runners_up : tuple of (str or None, float)
        The word and the score of each of the next best rows, up to four.
    doubtful : bool
        Whether the row has no word, or another word's score is within two standard deviations of it. After a joint
        read, it says whether the answer is unverified. A checked read is never doubtful.
    """

    value: str | None
    row: int
    score: float
    margin: float
    runners_up: tuple[tuple[str | None, float], ...]
    doubtful: bool


def reading_of(
    trace: Trace, numbers: Array, key: str, among: str, best: int | None = None, verified: bool | None = None
) -> Reading:
    """Of a key in those numbers. `best` and `verified` are the row and the verdict that were found, if any were."""
    scores, words = trace.book.scores(trace.unbind(numbers, key)), trace.words
    if best is None:
        rows = list(trace.candidates(among) or ())
        best = rows[scores[rows].argmax()] if rows else int(scores.argmax())
    score = float(scores[best])
    other_words = words.rows[words.rows != best]
    lead = score - float(scores[other_words].max(initial=-np.inf))
    sure = best in words.by_row and lead > SURE_LEAD * _spread_without(scores, score)

    leaders = other_words[_highest(scores[other_words])] if among == "words" else _highest(scores)
    rivals = [row for row in leaders.tolist() if row != best][:_RUNNERS_UP]
    return Reading(
        value=words.by_row.get(best),
        row=best,
        score=score,
        margin=float(scores[best] - scores[rivals[0]]) if rivals else np.inf,
        runners_up=tuple((words.by_row.get(row), float(scores[row])) for row in rivals),
        doubtful=not (sure if verified is None else verified),
    )


def _highest(scores: Array) -> Array:
    """The places of the answer and its runners-up, in order."""
    count = _RUNNERS_UP + 1
    places = np.argpartition(scores, -count)[-count:] if len(scores) > count else np.arange(len(scores))
    return places[np.argsort(-scores[places], kind="stable")]


def _spread_without(scores: Array, one: float) -> float:
    """The standard deviation of the others."""
    wide = scores.astype(np.float64, copy=False)
    count = max(len(wide) - 1, 1)
    mean = (float(wide.sum()) - one) / count
    return max((float(wide @ wide) - one**2) / count - mean**2, 0.0) ** 0.5
