"""Where `capacity` spends its trials. The rules look at results alone, so they always give the same rows."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from .._checks import Array

TRANSITION = 0.5
"""The success rate that marks it."""
_FIRST_CHECKPOINT = 5
_FEWEST_WRONG = 5
_FEWEST_READS = 300
_SPREADS = 3
_JOINT_FEWEST_TRIALS = 10
_JOINT_BEST_RATE = 0.4


def checkpoints(trials: int) -> list[int]:
    """The numbers of trials after which a point is looked at: 5, 10, 20, … and the last."""
    return [_FIRST_CHECKPOINT << k for k in range(trials.bit_length()) if _FIRST_CHECKPOINT << k < trials] + [trials]


def seems_stopped(trials: int, most: int, success_rate: float) -> bool:
    """Whether a point's summary is what an early stop leaves, in a series whose other points have `most` trials."""
    return success_rate == 0 and trials in checkpoints(most)[:-1]


def should_stop_early(rates: Array | Sequence[float], M: int, read: str) -> bool:
    """Whether these first trials' retrieval rates put a point far past the transition."""
    wrong = np.rint(M * (1 - np.asarray(rates)))
    if len(wrong) * M < _FEWEST_READS or wrong.min() < _FEWEST_WRONG or wrong.mean() < _SPREADS * wrong.std(ddof=1):
        return False
    # A joint read ends whole or far off, so a few failures say little about the next trial.
    return read == "single" or (len(wrong) >= _JOINT_FEWEST_TRIALS and max(rates) < _JOINT_BEST_RATE)


def loads_between(success: Mapping[int, float], count: int) -> list[int]:
    """Up to `count` values of M, evenly spaced, between the two at which these success rates cross the transition."""
    for low, high in pairwise(sorted(success)):
        if success[low] < TRANSITION:
            break
        if success[high] < TRANSITION:
            return sorted({low + (high - low) * place // (count + 1) for place in range(1, count + 1)} - {low})
    return []
