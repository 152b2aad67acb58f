"""How full a checked memory is. This decides which writes need no joint read to confirm them. Not from the paper.

The *level* is the mean variance of a right score, times 2 ln(words). The joint read gets through up to about 2.
`benchmarks/promise.py` tests the levels that count as safe.
"""

import math

from .._checks import Array
from .decoding import can_pass_messages
from .trace import Trace

_SAFE_LEVEL = 1.25
_SAFE_LEVEL_IN_ANY_CASE = 0.35
_ADVISED_LEVEL = 1.5
_LEAST_STEADY_N = 1024  # in a shorter vector, chance moves the limit too far
_FEWEST_WORDS = 64  # fewer words do not count as a lighter load, since they crowd into fewer frequencies


def is_safe(trace: Trace, words: int, power: Array | None = None) -> bool:
    """By the count of the pairs, even if they are all on the codebook's most peaked rows. Or else by their `power`.

    That is the `Trace.power` of all pairs, which disturb each other as far as theirs overlap.
    """
    M, N = len(trace.keys), trace.book.N
    if power is None:
        level = max(_level(M / N, words), M / N * trace.peakedness)
    else:
        level = _level(M * float(power @ power) / float(power.sum()) ** 2, words)
    if level <= _SAFE_LEVEL_IN_ANY_CASE:
        return True
    is_usual = N >= _LEAST_STEADY_N and trace.keys.weights == "equal"
    return level <= _SAFE_LEVEL and is_usual and can_pass_messages(N, M, words)


def advised_K(N: int, M: int, words: int) -> int:
    """That of a memory which should hold M pairs, where N numbers did not."""
    return math.ceil(math.log2(max(2 * N, _level(M, words) / _ADVISED_LEVEL)))


def _level(variance: float, words: int) -> float:
    return variance * 2 * math.log(max(words, _FEWEST_WORDS))
