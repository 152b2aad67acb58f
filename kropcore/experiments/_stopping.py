"""When a point of `capacity` may stop early. The rule looks at results alone, so it always gives the same rows."""

from collections.abc import Sequence

import numpy as np

from .._checks import Array

_FIRST_LOOK = 5
_FEWEST_WRONG = 5
_FEWEST_READS = 300
_SPREADS = 3
_JOINT_FEWEST_TRIALS = 10
_JOINT_BEST_RATE = 0.4


def looks(trials: int) -> list[int]:
    """The numbers of trials after which a point is looked at: 5, 10, 20, … and the last."""
    return [_FIRST_LOOK << k for k in range(trials.bit_length()) if _FIRST_LOOK << k < trials] + [trials]


def is_settled(rates: Array | Sequence[float], M: int, read: str) -> bool:
    """Whether these first trials' retrieval rates put a point far past the transition."""
    wrong = np.rint(M * (1 - np.asarray(rates)))
    if len(wrong) * M < _FEWEST_READS or wrong.min() < _FEWEST_WRONG or wrong.mean() < _SPREADS * wrong.std(ddof=1):
        return False
    # A joint read ends whole or far off, so a few failures say little about the next trial.
    return read == "single" or (len(wrong) >= _JOINT_FEWEST_TRIALS and max(rates) < _JOINT_BEST_RATE)
