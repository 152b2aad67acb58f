"""The joint read of a checked memory, which gives only the rows that are certain. Not from the paper.

Keys and rows are taken in sorted order, and messages are passed on the numbers that a file would hold. So a saved copy
goes through the same steps, and the order in which things came tells nothing.
"""

from collections.abc import Collection, Iterator

import numpy as np

from .._checks import Array
from ..errors import LimitError
from . import joint
from .contents import Answer
from .doubts import clear_rows, may_have_a_twin
from .scale import Fit, scale_by_energy
from .trace import Trace

_NUMBERS_A_LIGHT_PAIR = 32  # with so much room for each pair, single reads are mostly right
_PASSES = 5
_ROUNDING = 1e-14  # of a pair's energy
_DAMPINGS = (None, 0.5, 0.8)  # peaked rows make message passing swing, until it is damped enough
_SCALE_KEPT = 0.2  # an unverified answer's scale is taken for 1 if it is within this

_Guess = tuple[dict[str, int], Array, Fit]
"""A row for every key, the numbers that those make, and how well they fit the trace."""


def decode(trace: Trace, held: Collection[int], words: Collection[int], rounds: int = joint.ROUNDS) -> Answer:
    """`held` are the rows that keys should hold, among those of all `words`.

    `rounds` limits each try at message passing, and is stretched by its damping.
    """
    best = Answer({}, verified=not trace.keys and not trace.contents.vector().any(), scale=1.0)
    for rows, made, fit in _guesses(trace, sorted(held), words, rounds) if trace.keys else ():
        if fit.verified and not may_have_a_twin(trace, rows, held, fit.scale):
            return Answer(rows, True, fit.scale if abs(fit.scale - 1) > 1e-9 else 1.0)
        clear = clear_rows(trace, rows, trace.contents.transformed() / fit.scale - made, np.fromiter(words, int))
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
