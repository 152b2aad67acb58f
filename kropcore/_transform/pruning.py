"""The best score without all of the scores, as SIMD machine code. Not from the paper.

The K levels are orthogonal and commute. Apply only `depth` of them, and call the numbers that agree in those bits of
their index a *class*. The other levels mix numbers only within a class, and keep its *energy*, the sum of its squares.
So no score in a class can exceed the square root of its energy. If the best score of one class is above that bound for
every other class, it is the best of all, and those classes need never be finished.

1. Look: find the classes' energies in a blend that has an eighth of the vector's numbers, or fewer. Give up unless
   one class stands out at some depth.
2. Sift: find them in the whole vector, one *tile* of 2^depth SIMD vectors at a time, which stays in cache. Keep the
   numbers of the class that stood out.
3. Finish that class, and compare. If it has not won, the full transform decides.

The look only guesses, and a bad guess only costs time. The answer rests on step 3 alone, which allows for rounding.
One level's rounding moves a vector by at most 4 eps of its length, so the scores here and those of the full transform
are each within 4 K eps |u| of the truth. A winner must lead by four times that, over the bounds and over the rest of
its class; the full transform then picks the same row. Ties and near ties are left to it. A sum of n squares is low by
at most n eps of itself, and by what underflows, so the bounds are raised by both.

As in `kernels`, each level is divided by its cosine or sine. That scales all energies and scores alike.
"""

from functools import reduce
from operator import add
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import register_jitable

from .._checks import Array
from . import threads
from .compiled import CompiledTransform, pivots_of, plan_of
from .jit import WHOLE, given, on_demand
from .kernels import Layout, first_pass, lane_levels, later_pass, levels, peak, run
from .scratch import Scratch, aligned
from .simd import INDEX, VECTOR_BYTES, Pointer, inlined

_LEAST_DEPTH = 6
_DEPTH_STEP = 3
_SAFE_LEAD = 1.3  # for a depth that is chosen over a greater one
# A depth past the least leaves at least this many levels. With fewer tiles, a look would cost too much.
_LEVELS_OVER_A_TILE = 5
_GREATEST_DEPTH = 12
_UNEVEN = 0.3  # cos² - sin², of a level that gives most of a row's energy to one half
_MANY_LEVELS = 6  # over the tiles. From there on, a sixteenth of the vector is enough for the look.
_WORK = Scratch()
_transform = register_jitable(run)


class _Plan(NamedTuple):
    K: int
    deepest: int
    numbers: Any
    """A plan of `kernels` in each row: for all K levels, and then for those that each depth leaves."""
    forms: Any
    """For the same rows."""
    weights: Any
    """For each depth, its last three levels as an 8 × 8 matrix."""
    looked_at: Any
    """Groups of eight tiles. The look adds up each group's, in their `shares`."""
    shares: Any


@inlined()
def _first_levels(_: Any, source: Any, start: Any, tile: Any, at: Any, first: Any, plan: Any, forms: Any) -> None:
    """The three levels between a leaf's vectors, for eight leaves from `first` on of source[start:], into tile[at:]."""
    first_pass(source + start, tile + at, first, INDEX(8), plan, forms, inside=False)


@inlined()
def _last_levels(builder: Any, tile: Pointer, level: Any, sums: Pointer, plan: Pointer, forms: Any) -> None:
    """A tile's last three levels. Only their squares are kept, added to `sums`: eight SIMD vectors for each place."""
    for j, _, vectors in later_pass(tile, level, 3, plan, forms):
        own = sums + builder.mul(j, INDEX(8))
        for i, x in enumerate(vectors):
            own[i * own.count] = x.times_plus(x, own[i * own.count])


@inlined()
def _blend(builder: Any, source: Pointer, tiles: Pointer, shares: Pointer, size: Any, out: Pointer, at: Any) -> None:
    """The sum of eight `tiles` of `source`, each times its share, into out[at:]. A tile has `size` numbers."""
    starts = [source + builder.mul(tiles.number(i), size) for i in range(8)]
    weights = [out.in_every_lane(shares.number(i)) for i in range(8)]
    zeros = out.new_variable()[0]
    with cgutils.for_range_slice(builder, INDEX(0), size, INDEX(out.count)) as (j, _):
        total = zeros
        for weight, tile in zip(weights, starts, strict=True):
            total = weight.times_plus(tile[j], total)
        (out + at)[j] = total


@inlined(results=1)
def _lane_sum(_: Any, array: Pointer, at: Any) -> Any:
    return array[at].folded(add)


@register_jitable
def _sift(
    source: Any, start: int, numbers: range, depth: int, chosen: int, weights: Any, plan: Any, forms: int, room: Any
) -> None:
    """Add those tiles' squares to `sums`, and put their numbers of the `chosen` class into `kept`.

    The loop over tiles calls no other function, since each call would count references to its arrays.
    """
    tile, sums, kept, strands = room
    low = lane_levels(tile)
    leaves = 1 << (depth - 3)
    for strand in range(8):
        strands[strand] = strand * leaves + chosen % leaves
    for number in numbers:
        for leaf in range(0, leaves, 8):
            _first_levels(source, start, tile, leaf << (low + 3), number * leaves + leaf, plan, forms)
            end, level = (leaf + 8) << (low + 3), low + 3
            while level < low + depth - 3 and end & ((8 << level) - 1) == 0:  # depth first, as in `kernels`
                levels(tile, end - (8 << level), level, 3, plan, forms)
                level += 3
        _last_levels(tile, low + depth - 3, sums, plan, forms)
        _blend(tile, strands, weights, 1 << low, kept, number << low)


@register_jitable
def _gather_energies(sums: Any, depth: int, energies: Any) -> None:
    lanes, places = VECTOR_BYTES // sums.itemsize, 1 << (depth - 3)
    for place in range(places):
        for strand in range(8):
            energies[strand * places + place] = _lane_sum(sums, (8 * place + strand) * lanes)


@register_jitable
def _total(energies: Any, depth: int) -> float:
    total = 0.0
    for at in range(0, 1 << depth, VECTOR_BYTES // energies.itemsize):
        total += _lane_sum(energies, at)
    return total


@register_jitable
def _two_largest(values: Any, count: int) -> tuple[int, float, float]:
    """The place of the largest of the first `count`, its value, and the next largest. They fill whole leaves."""
    top, place = peak(values, 0, count), 0
    while place < count - 1 and values[place] != top:
        place += 1
    values[place] = -np.inf
    second = peak(values, 0, count)
    values[place] = top
    return place, top, second


@register_jitable
def _look(source: Any, plan: Any, room: Any, energies: Any) -> tuple[int, int]:
    """The least depth at which one class stands out in a part of the vector, and that class. Depth 0 is none."""
    tile, sums = room[:2]
    deepest, size = plan.deepest, len(tile)
    sums.fill(0)
    for group in plan.looked_at:
        _blend(source, group, plan.shares, size, tile, 0)
        numbers = range(group[0], group[0] + 1)
        _sift(tile, -group[0] * size, numbers, deepest, 0, plan.shares, plan.numbers[0], plan.forms[0], room)
    _gather_energies(sums, deepest, energies)
    whole = _total(energies, deepest)
    depth, chosen = 0, 0
    for tried in range(deepest, _LEAST_DEPTH - 1, -_DEPTH_STEP):
        place, top, second = _two_largest(energies, 1 << tried)
        signal = top - whole / (1 << tried)  # what the class has beyond its share of the noise
        if not signal > second * (1 if tried == deepest else _SAFE_LEAD):
            break
        depth, chosen = tried, place
        fewer = 1 << (tried - _DEPTH_STEP)
        for place in range(fewer, 1 << tried):
            energies[place & (fewer - 1)] += energies[place]
            energies[place] = 0
    return depth, chosen


def _shortcut(source: Any, work: Any, fields: Any) -> int:
    """The best row of a vector, or -1 if that is not proved.

    `work` has room for three tiles and two classes, and starts on a cache line.
    """
    plan = _Plan(*fields)
    strands = np.empty(8, np.int64)
    K, low = plan.K, lane_levels(work)
    size, gap = 1 << (low + plan.deepest), 8 << low  # arrays that are a power of two apart compete for the cache
    tile, sums, energies = work[:size], work[size + gap : 2 * size + gap], work[2 * size + gap :]
    energies[:gap].fill(0)  # `peak` reads a whole leaf
    kept = energies[max(1 << plan.deepest, gap) :]
    room = tile, sums, kept, strands
    depth, chosen = _look(source, plan, room, energies)
    if not depth:
        return -1

    option, tiles = (depth - _LEAST_DEPTH) // _DEPTH_STEP, 1 << (K - low - depth)
    weights = plan.weights[option, chosen >> (depth - 3)]
    sums[: 1 << (low + depth)].fill(0)
    _sift(source, 0, range(tiles), depth, chosen, weights, plan.numbers[0], plan.forms[0], room)
    _gather_energies(sums, depth, energies)
    length = np.sqrt(_total(energies, depth))
    energies[chosen] = 0
    count, limits = tiles << low, np.finfo(work.dtype)
    bound = np.sqrt(peak(energies, 0, 1 << depth) * (1 + 2 * (tiles + K) * limits.eps) + count * limits.tiny)

    scores = kept[count:]
    numbers, forms = plan.numbers[1 + option], plan.forms[1 + option]
    if _transform(kept[:count], scores, strands[:0], numbers, K - depth, forms, count) < 0:
        return -1
    place, best, runner_up = _two_largest(scores, count)
    if not best - 16 * K * limits.eps * length > max(bound, runner_up):  # nor is it with NaN or infinity
        return -1
    return place >> low << (low + depth) | chosen << low | place & ((1 << low) - 1)


def _signature(dtype: np.dtype[Any]) -> Any:
    """The last argument is a `_Plan` as a plain tuple."""
    number = numba.from_dtype(dtype)
    fields = [WHOLE, WHOLE, number[:, ::1], WHOLE[::1], number[:, :, ::1], WHOLE[:, ::1], number[::1]]
    return WHOLE(given(number), number[::1], numba.types.Tuple(fields))


_compiled_shortcut = on_demand(_shortcut, _signature)


def _plan_look(factors: Array, dtype: np.dtype[Any]) -> tuple[Array, Array]:
    """Which tiles to look at, given the levels over them, so that every row has about its share of energy there.

    Over an uneven level, a row is nearly all in one half. So up to three such levels are blended, at 45° to both of
    their rows. Over the others, tiles are picked by the parity of their bits, which favours no half.
    """
    unevenness = np.abs(factors[:, 0, 0] ** 2 - factors[:, 0, 1] ** 2)
    order = np.argsort(-unevenness, kind="stable").tolist()
    blended = [level for level in order[:3] if unevenness[level] > _UNEVEN]
    others = order[len(blended) :]
    offsets, shares = np.zeros(1, np.int64), np.ones(1)
    for level in blended:
        offsets = np.concatenate([offsets, offsets + (1 << level)])
        shares = np.kron(factors[level].sum(axis=0) / np.sqrt(2), shares)

    tiles = np.arange(2 ** len(factors))
    is_picked = tiles & offsets[-1] == 0
    halvings = (4 if len(factors) >= _MANY_LEVELS else 3) - len(blended)
    for first in range(halvings):
        bits = sum(1 << level for level in others[first::halvings])
        is_picked &= np.bitwise_count(tiles & bits) % 2 == 0
    padding = 0, 8 - len(shares)
    return tiles[is_picked, None] + np.pad(offsets, padding), np.pad(shares, padding).astype(dtype)


def _plan(factors: Array, dtype: np.dtype[Any], signed: bool) -> _Plan:
    K, layout = len(factors), Layout(dtype.itemsize)
    low = layout.lane_levels
    depths = range(
        _LEAST_DEPTH, min(max(K - low - _LEVELS_OVER_A_TILE, _LEAST_DEPTH), _GREATEST_DEPTH) + 1, _DEPTH_STEP
    )
    deepest = depths[-1]

    rests = [np.concatenate([factors[:low], factors[low + depth :]]) for depth in depths]
    plans, forms = zip(plan_of(factors, dtype, signed), *(plan_of(rest, dtype, False) for rest in rests), strict=True)
    width = -(-len(plans[0]) // layout.lanes) * layout.lanes
    numbers = aligned(len(plans) * width, dtype).reshape(-1, width)
    for row, plan in zip(numbers, plans, strict=True):
        row[: len(plan)] = plan

    pivots = pivots_of(factors)
    divided = factors / pivots[:, None, None]
    # The first pass multiplies by the pivots of all levels, and so by the signs of those that it does not apply.
    weights = [
        np.sign(pivots[low + d :].prod()) * reduce(np.kron, divided[low + d - 3 : low + d][::-1]) for d in depths
    ]
    look = _plan_look(factors[low + deepest :], dtype)
    return _Plan(K, deepest, numbers, np.array(forms, np.int64), np.array(weights, dtype), *look)


class PruningTransform:
    """A `Transform` with the answers of `full`, which decides whatever the shortcut cannot."""

    def __init__(self, factors: Array, dtype: np.dtype[Any], signed: bool) -> None:
        self.full = CompiledTransform(factors, dtype, signed)
        self.scores = self.full.scores
        self._N = 2 ** len(factors)
        self._dtype = dtype
        plan = _plan(factors, dtype, signed)
        self._plan = tuple(plan)  # Numba takes a plain tuple more quickly
        self._room = 3 * (Layout(dtype.itemsize).lanes << plan.deepest) + 2 * (self._N >> _LEAST_DEPTH)
        self._kernel = _compiled_shortcut(dtype)

    def best(self, u: Array) -> int:
        found = self.shortcut(u)
        return found if found >= 0 else self.full.best(u)

    def best_each(self, batch: Array) -> Array:
        found = np.empty(len(batch), np.intp)

        def work(rows: slice) -> None:
            found[rows] = [self.best(u) for u in batch[rows]]  # one by one, while each is in cache

        threads.split(work, len(batch), self._N)
        return found

    def shortcut(self, u: Array) -> int:
        """The best row, or -1 if the shortcut cannot prove one."""
        return self._kernel(u, _WORK.take(self._room, self._dtype), self._plan)
