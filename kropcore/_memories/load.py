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


def is_safe_by_count(trace: Trace, words: int) -> bool:
    """Even if the pairs are all on the codebook's most peaked rows."""
    share = len(trace.keys) / trace.book.N
    return _is_safe(trace, words, max(_level(share, words), share * trace.peakedness))


def is_safe_by_power(trace: Trace, words: int, power: Array) -> bool:
    """`power` is the `Trace.power` of all pairs. Pairs disturb each other as far as theirs overlap."""
    variance = len(trace.keys) * float(power @ power) / float(power.sum()) ** 2
    return _is_safe(trace, words, _level(variance, words))


def advised_K(N: int, M: int, words: int) -> int:
    """That of a memory which should hold M pairs, where N numbers did not."""
    return math.ceil(math.log2(max(2 * N, _level(M, words) / _ADVISED_LEVEL)))


def _level(variance: float, words: int) -> float:
    return variance * 2 * math.log(max(words, _FEWEST_WORDS))


def _is_safe(trace: Trace, words: int, level: float) -> bool:
    if level <= _SAFE_LEVEL_IN_ANY_CASE:
        return True
    is_usual = trace.book.N >= _LEAST_STEADY_N and trace.keys.weights == "equal"
    return level <= _SAFE_LEVEL and is_usual and can_pass_messages(trace.book.N, len(trace.keys), words)
