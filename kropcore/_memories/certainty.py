"""When an answer is beyond reasonable doubt. Not from the paper; docs/reference/methods.md has the reasoning."""

import math
from weakref import WeakKeyDictionary

import numpy as np

from .._algebra import Binding
from .._checks import Array
from .._codebooks import BUILT_IN, Codebook, ScatteredGolay

ODDS = 1e9
LEAST_BREADTH = 64
"""A row with less is *narrow*. Keys agree on a few numbers by chance, and their pairs then cancel or trade places."""
_LEAST_SHARE = 0.01  # of the mean power, for a number to count
_PEAKEDNESS: WeakKeyDictionary[Codebook, dict[type, float]] = WeakKeyDictionary()


def beats_chance(score: float, variance: float, words: int) -> bool:
    """Whether none of so many words would reach that score on noise of that variance, at odds of 10⁹ to 1."""
    return score > 0 and score**2 > 2 * math.log(words * ODDS) * variance


def power_of(transformed: Array) -> Array:
    """The square of each real number in the binding's domain."""
    return np.square(transformed.view(np.float64))


def breadth(transformed: Array) -> int:
    """How many real numbers of the binding's domain a row fills."""
    power = power_of(transformed)
    return int(np.count_nonzero(power > _LEAST_SHARE * power.mean()))


def peakedness(book: Codebook, binding: Binding) -> float:
    """The mean fourth power of its most peaked row in the binding's domain, where 1 is flat.

    It is infinite unless the rows are known to be nearly at right angles, with none of them narrow.
    """
    if type(book) not in (*BUILT_IN, ScatteredGolay):
        return math.inf
    known = _PEAKEDNESS.setdefault(book, {})
    if type(binding) not in known:
        flat = np.ones(book.N)
        rows = book.cleanup(flat), book.cleanup(-flat)  # no Kronecker row has a higher peak in its spectrum
        known[type(binding)] = max(_peakedness_of(book.rows(row).astype(np.float64), binding) for row in rows)
    return known[type(binding)]


def _peakedness_of(row: Array, binding: Binding) -> float:
    transformed = binding.to_domain(row)
    if breadth(transformed) < LEAST_BREADTH:
        return math.inf
    return len(row) * binding.variance(transformed, transformed) / float(row @ row) ** 2
