"""The evidence behind one read of a memory of words."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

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
    """The lead over the second-best row."""
    runners_up: tuple[tuple[str | None, float], ...]
    """The (word or None, score) of the next best rows."""
    doubtful: bool
    """Whether the row has no word, or another word's score is within the noise of it.

    After a joint read: whether its answer is unverified. Its scores are those of this key's read with every
    other answer subtracted.
    """


def weigh(scores: Array, best: int, words: Mapping[int, str], verified: bool | None = None) -> Reading:
    """The reading whose answer is row `best`. `verified` is the verdict of a joint read, if it was one."""
    count = min(_RUNNERS_UP + 1, len(scores))
    leaders = np.argpartition(scores, -count)[-count:]
    rivals = sorted((int(row) for row in leaders if row != best), key=lambda row: -scores[row])[: count - 1]

    lead = scores[best] - max((scores[row] for row in words if row != best), default=-np.inf)
    sure = best in words and lead > _SURE_LEAD * np.delete(scores, best).std()
    return Reading(
        value=words.get(best),
        row=best,
        score=float(scores[best]),
        margin=float(scores[best] - scores[rivals[0]]),
        runners_up=tuple((words.get(row), float(scores[row])) for row in rivals),
        doubtful=not (sure if verified is None else verified),
    )
