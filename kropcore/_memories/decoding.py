"""The joint read of a checked memory, which gives only the rows that are certain. Not from the paper.

Keys and rows are taken in sorted order, and messages are passed on the numbers that a file would hold. So a saved copy
goes through the same steps, and the order in which things came tells nothing.
"""

import math
from collections.abc import Collection, Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from .. import _random
from .._checks import Array
from .._codebooks import unchecked
from ..errors import LimitError
from . import joint
from .certainty import LEAST_BREADTH, ODDS, beats_chance, breadth, power_of
from .contents import Answer
from .scale import Fit, scale_by_energy
from .trace import Trace

_NUMBERS_A_LIGHT_PAIR = 32  # with so much room for each pair, single reads are mostly right
_PASSES = 5
_ROUNDING = 1e-14  # of a pair's energy
_DAMPINGS = (None, 0.5, 0.8)  # peaked rows make message passing swing, until it is damped enough
_SCALE_KEPT = 0.2  # an unverified answer's scale is taken for 1 if it is within this
_LEAD = 3.0  # over every other word, in standard deviations of the scores
_OVERFIT = 1.5  # choosing among V words explains about ln V nats of any trace. A row must explain this many times more.
_MOST_SEARCHED = 2**26  # answers
_TINY = 1e-12

_Guess = tuple[dict[str, int], Array, Fit]
"""A row for every key, the numbers that those make, and how well they fit the trace."""


def decode(trace: Trace, held: Collection[int], words: Collection[int], rounds: int = joint.ROUNDS) -> Answer:
    """`held` are the rows that keys should hold, among those of all `words`.

    `rounds` limits each try at message passing, and is stretched by its damping.
    """
    best = Answer({}, verified=not trace.keys and not trace.contents.vector().any(), scale=1.0)
    for rows, made, fit in _guesses(trace, sorted(held), words, rounds) if trace.keys else ():
        if fit.verified and not _may_have_a_twin(trace, rows, held, fit.scale):
            return Answer(rows, True, fit.scale if abs(fit.scale - 1) > 1e-9 else 1.0)
        clear = _clear_rows(trace, rows, trace.contents.transformed() / fit.scale - made, np.fromiter(words, int))
        if len(clear) > len(best.rows):
            best = Answer(clear, False, fit.scale if abs(fit.scale - 1) > _SCALE_KEPT else 1.0)
        if len(clear) == len(rows):
            break
    return best


def can_pass_messages(N: int, M: int, words: int) -> bool:
    try:
        joint.check_size(N, M, 8, None, words)
    except LimitError:
        return False
    return True


def _guesses(trace: Trace, held: list[int], words: Collection[int], rounds: int) -> Iterator[_Guess]:
    """The cheapest come first."""
    keys = sorted(trace.keys)
    fits = can_pass_messages(trace.book.N, len(keys), len(held))
    if len(keys) * _NUMBERS_A_LIGHT_PAIR <= trace.book.N or not fits:
        yield _subtract_in_turn(trace, keys, dict.fromkeys(held))

    tries = [(held, damping) for damping in _DAMPINGS] if fits else []
    is_foreign = not trace.contents.known.is_intact  # it may then be an earlier one, with words that have since gone
    if is_foreign and len(held) < len(words) and can_pass_messages(trace.book.N, len(keys), len(words)):
        tries.append((sorted(words), _DAMPINGS[1]))
    for among, damping in tries:
        rows = trace.last_round(keys, among, rounds=round(rounds / (1 - (damping or 0))), damping=damping).rows
        made = trace.bound(rows)
        yield rows, made, trace.judge(made)


def _subtract_in_turn(trace: Trace, keys: list[str], among: Collection[int]) -> _Guess:
    """Read each key singly, with what was found for the others taken out. This needs no table of the keys."""
    numbers, scale = trace.contents.transformed(), trace.contents.known.scale
    if scale is None:
        scale = scale_by_energy(trace.contents.vector(), trace.keys.pair_weights_of(keys) ** 2)
    rows: dict[str, int] = {}
    made = trace.zeros()
    for _ in range(_PASSES):
        before = dict(rows)
        leftover = numbers / scale - made
        for key in keys:
            if key in rows:
                trace.add(leftover, key, rows[key], 1.0)
            rows[key] = trace.read(leftover, key, among)
            trace.add(leftover, key, rows[key], -1.0)
        made = numbers / scale - leftover
        if trace.binding.dot(leftover, leftover) < _ROUNDING:  # `judge` would agree, after two FFTs
            return rows, made, Fit(0.0, True, scale)
        fit = trace.judge(made)
        scale = fit.scale
        if fit.verified or rows == before:
            break
    return rows, made, fit


class _Evidence(NamedTuple):
    score: float
    """It is 0 if the row has failed a test."""
    variance: float
    energy: float


def _clear_rows(trace: Trace, rows: dict[str, int], leftover: Array, words: Array) -> dict[str, int]:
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


def _may_have_a_twin(trace: Trace, rows: dict[str, int], held: Collection[int], scale: float) -> bool:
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
