"""The evidence behind one read of a memory of words."""

from dataclasses import dataclass

import numpy as np

from .._algebra import WordRows
from .._checks import Array

_RUNNERS_UP = 4
_SURE_LEAD = 2.0  # the lead over every other word, in standard deviations of the scores, that needs no warning


@dataclass(frozen=True)
class Reading:
    """What one read found."""

    value: str | None
    """The word on the best row, or None if no word owns that row."""
    row: int
    score: float
    """About 1 for a true value."""
    margin: float
    """The lead over the second-best row, or among words over the second-best word."""
    runners_up: tuple[tuple[str | None, float], ...]
    """The (word or None, score) of the next best rows."""
    doubtful: bool
    """Whether the row has no word, or another word's score is within the noise of it.

    After a joint read: whether its answer is unverified. Its scores are those of this key's read with every
    other answer subtracted.
    """


def reading_from_scores(
    scores: Array, best: int, words: WordRows, only_words: bool, verified: bool | None = None
) -> Reading:
    """The reading whose answer is row `best`. `verified` is the verdict of a joint read, if it was one."""
    score = float(scores[best])
    other_words = words.rows
    other_words = other_words[other_words != best]
    lead = score - float(scores[other_words].max(initial=-np.inf))
    sure = best in words.by_row and lead > _SURE_LEAD * _spread_without(scores, score)

    leaders = other_words[_highest(scores[other_words])] if only_words else _highest(scores)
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
