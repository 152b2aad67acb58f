"""Which rows of a joint read's answer can be trusted. Not from the paper."""

import math
from collections.abc import Collection
from functools import reduce
from typing import NamedTuple

import numpy as np

from .. import _random
from .._checks import Array
from .._codebooks import unchecked
from .certainty import LEAST_BREADTH, ODDS, beats_chance, breadth, power_of
from .trace import Trace

_LEAD = 3.0  # over every other word, in standard deviations of the scores
_OVERFIT = 1.5  # choosing among V words explains about ln V nats of any trace. A row must explain this many times more.
_MOST_SEARCHED = 2**26  # answers
_TINY = 1e-12


class _Evidence(NamedTuple):
    score: float
    """It is 0 if the row has failed a test."""
    variance: float
    energy: float


def clear_rows(trace: Trace, rows: dict[str, int], leftover: Array, words: Array) -> dict[str, int]:
    """Those that are beyond doubt once the others are subtracted. `leftover` is what all of them leave unexplained."""
    binding, book = trace.binding, trace.book
    noise = binding.dot(leftover, leftover) / book.N
    lengths = np.maximum(unchecked(book).norms(words), _TINY)
    narrow = _narrow_rows(trace, set(rows.values()))
    noise_power = power_of(leftover).mean() + _TINY
    # What each real number can tell through that noise, by Shannon's formula, is shared out by the pairs' power in it.
    power = trace.power(rows) + _TINY
    nats_a_power = np.log1p(power / noise_power) / (2 * power)
    least_nats = _OVERFIT * math.log(len(set(rows.values())) + 1)

    def evidence_for(key: str, row: int) -> _Evidence:
        pair = trace.pair(key, row)
        alone, own_power = leftover + pair, power_of(pair)
        none = _Evidence(score=0.0, variance=0.0, energy=binding.dot(pair, pair))
        if row in narrow or own_power @ nats_a_power < least_nats:
            return none
        variance = max(binding.variance(leftover, pair), noise * none.energy)
        # However loud one number is, a key has the right sign there half of the time. So it counts only that much.
        variance *= own_power.sum() / np.minimum(own_power, 2 * math.log(2) * noise_power).sum()
        score = binding.dot(alone, pair)
        if not beats_chance(score, variance, len(words)):
            return none
        scores, unexplained = (book.scores(trace.unbind(each, key))[words] / lengths for each in (alone, leftover))
        own, is_rival = scores[words == row][0], words != row
        leads = own - scores[is_rival].max(initial=-np.inf) > _LEAD * noise**0.5 / trace.keys.weight(key)
        has_a_second_value = unexplained[is_rival].max(initial=-np.inf) > own / 2
        return _Evidence(score, variance, none.energy) if leads and not has_a_second_value else none

    evidence = {key: evidence_for(key, row) for key, row in rows.items()}
    return {key: rows[key] for key in _despite_overfitting(evidence, noise * book.N, book.N, len(words))}


def _despite_overfitting(evidence: dict[str, _Evidence], unexplained: float, N: int, words: int) -> list[str]:
    """The keys that stay clear once the doubtful rows give back the noise that they may have been fitted to.

    A free choice among V words fits about 2 ln V of the N numbers. That share of their energy counts as noise.
    """
    clear = {key: each for key, each in evidence.items() if each.score}
    while True:
        doubtful = [each.energy for key, each in evidence.items() if key not in clear]
        fitted_share = min(1.0, len(doubtful) * 2 * math.log(words) / N)
        louder = 1 + fitted_share * sum(doubtful) / (unexplained + _TINY)
        kept = {key: each for key, each in clear.items() if beats_chance(each.score, louder * each.variance, words)}
        if len(kept) == len(clear):
            return list(kept)
        clear = kept


def may_have_a_twin(trace: Trace, rows: dict[str, int], held: Collection[int], scale: float) -> bool:
    """Whether another answer might make the same numbers, as these do at that `scale`. That takes narrow rows."""
    narrow = _narrow_rows(trace, {*held, *rows.values()})
    keys = [key for key, row in rows.items() if row in narrow]
    is_rescaled = not math.isclose(scale, trace.contents.known.scale or 1.0)
    if is_rescaled and all(narrow.get(row, LEAST_BREADTH) < LEAST_BREADTH // 4 for row in rows.values()):
        return True  # so few numbers fit some answer at some scale
    if not keys or len(narrow) == 1:
        return False
    if len(narrow) ** len(keys) <= _MOST_SEARCHED:
        return _count_answers(trace, {key: rows[key] for key in keys}, list(narrow)) > 1
    if trace.keys.recipe.kind == "normal":  # such keys never agree
        return False
    # So many changes of j keys, each of which cancels in one number with a chance of at most j^(-1/2), or 1/2 for two.
    j = np.arange(2, len(keys) + 1)
    changes = j * np.log(math.e * len(keys) * len(narrow) / j)
    return bool((changes - min(narrow.values()) * np.log(np.maximum(j, 4)) / 2 > -math.log(ODDS)).any())


def _narrow_rows(trace: Trace, rows: Collection[int]) -> dict[int, int]:
    """Each with its breadth."""
    if trace.has_broad_rows:
        return {}
    breadths = {row: breadth(trace.binding.to_domain(trace.book.rows(row).astype(np.float64))) for row in rows}
    return {row: count for row, count in breadths.items() if count < LEAST_BREADTH}


def _count_answers(trace: Trace, rows: dict[str, int], choices: list[int]) -> int:
    """How many ways of giving those keys one of the `choices` make the same numbers as their `rows` do.

    Each pair is reduced to its dot product with a random vector. The sums of half of the keys meet those of the rest.
    """
    probe = trace.binding.to_domain(_random.stable_normals(trace.book.N, 0, "probe"))
    reads = trace.binding.unbound(probe, trace.keys.weighted(list(rows)))
    products = reads @ trace.book.rows(choices).astype(np.float64).T
    changes = [each - each[choices.index(row)] for each, row in zip(products, rows.values(), strict=True)]
    first, second = (np.sort(reduce(np.add.outer, changes[half::2], np.zeros(1)), axis=None) for half in (0, 1))
    return int((np.searchsorted(first, _TINY - second) - np.searchsorted(first, -_TINY - second)).sum())
