"""A read, and a write, with no separate FFT, as SIMD machine code. Not from the paper.

`readable.fused_scores` has the same levels in NumPy. A *block* is the spectrum of the entries that are left once
some low bits have been mixed. A level splits it into the spectra of its even and its odd entries, as an inverse FFT
would, and mixes those two by that bit's factor. The blocks form a tree, whose node i has the children 2i and 2i + 1.

Bit 0 is special. The even and the odd entries of the read become the real and the imaginary parts of N/2 complex
numbers, and its factor mixes those parts at the very end.

Golay's signs negate an entry whenever two neighbouring bits are both 1. That is every second of the odd entries, which
turns their spectrum by half of its length. So a `signed` level swaps the two halves of the odd entries' spectrum.

A level that makes blocks of length h needs exp(iπk/h) for k < h/2, which is `turns[h/2 + k]`.
"""

from collections.abc import Iterator
from functools import lru_cache
from operator import add
from typing import Any

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import register_jitable

from .._checks import Array, read_only
from .jit import WHOLE, given, on_demand
from .scratch import Scratch, aligned
from .simd import INDEX, VECTOR_BYTES, Complexes, Pointer, inlined

_WIDE = VECTOR_BYTES // 16
_LEAF = 16  # a block this short is finished without a look at its parts' energies
_LEAST_ENERGY, _MOST_ENERGY = 1e-40, 1e40  # well inside what the plain path can take in float32
_LIKELY_SHARE = 0.6  # of one pair's energy. The first search leaves the blocks that have less for later.
_COMPLEX = np.dtype(np.complex128)
_WORK = Scratch()
_LEAST_LEAD = 1e-10  # of a read's length. The FFTs and the kernel each round by less than a thousandth of that.


def _each_case(builder: Any, signed: Any, length: Any = None) -> Iterator[tuple[bool, int]]:
    """Emit the caller's code with and without signs, and for each count of numbers in a vector.

    That count is 1 where a loop's `length` would not fill a vector.
    """
    is_wide = builder.icmp_unsigned(">=", INDEX(_WIDE) if length is None else length, INDEX(_WIDE))
    for count, fits in ((_WIDE, is_wide), (1, builder.not_(is_wide)))[: 1 if length is None else 2]:
        for is_signed, holds in ((True, signed), (False, builder.not_(signed))):
            with builder.if_then(builder.and_(fits, holds)):
                yield is_signed, count


def _halves(lows: list[Complexes], highs: list[Complexes], turn: Complexes, signed: bool) -> Any:
    """The bins k and k + h/2 of the even and of the odd entries, doubled, from those bins and the ones h above."""
    evens = [low + high for low, high in zip(lows, highs, strict=True)]
    odds = [(lows[0] - highs[0]) * turn, (lows[1] - highs[1]) * turn.times_i()]
    return zip(evens, odds[::-1] if signed else odds, strict=True)


@inlined()
def _pack(builder: Any, trace: Pointer, key: Pointer, work: Pointer, turns: Pointer, signed: Any) -> None:
    """Multiply the spectra, and put the root block into `work`. All three have N/2 + 1 bins."""
    h = builder.sub(work.size, INDEX(1))
    half = builder.lshr(h, INDEX(1))
    last = builder.lshr(h, INDEX(2))  # the bins from here on come as the mirror images of others
    for is_signed, count in _each_case(builder, signed):
        with cgutils.for_range_slice(builder, INDEX(0), builder.add(last, INDEX(1)), INDEX(count)) as (k, _):
            places = [k, builder.add(k, half)]
            mirrors = [builder.sub(builder.sub(h, place), INDEX(count - 1)) for place in places]
            lows = [trace[place] * key[place].conjugate() for place in places]
            highs = [(key[mirror] * trace[mirror].conjugate()).reversed() for mirror in mirrors]
            halves = _halves(lows, highs, turns[places[1]], is_signed)
            for place, mirror, (even, odd) in zip(places, mirrors, halves, strict=True):
                work[place] = even + odd.times_i()
                work[mirror] = (even - odd.times_i()).conjugate().reversed()


@inlined(results=2)
def _level(builder: Any, work: Pointer, turns: Pointer, start: Any, h: Any, cos: Any, sin: Any, signed: Any) -> Any:
    """Make the block of 2h bins at `start` into two of h, where h > 1. Returns the sum of the squares of each."""
    half = builder.lshr(h, INDEX(1))
    result = [cgutils.alloca_once(builder, cos.type) for _ in range(2)]
    for is_signed, count in _each_case(builder, signed, half):
        bins = work.by(count)
        blocks = bins + start, bins + start + h
        c, s = bins.in_every_lane(cos), bins.in_every_lane(sin)
        sums = [bins.new_variable() for _ in blocks]
        with cgutils.for_range_slice(builder, INDEX(0), half, INDEX(count)) as (k, _):
            places = [k, builder.add(k, half)]
            lows, highs = ([block[place] for place in places] for block in blocks)
            mixed = [
                (even.scaled(c) + odd.scaled(s), even.scaled(s) - odd.scaled(c))
                for even, odd in _halves(lows, highs, turns.by(count)[places[1]], is_signed)
            ]
            for block, total, first, second in zip(blocks, sums, *mixed, strict=True):
                block[places[0]], block[places[1]] = first, second
                total[0] += first.scaled(first) + second.scaled(second)
        for total, slot in zip(sums, result, strict=True):
            builder.store(total[0].folded(add), slot)
    return [builder.load(slot) for slot in result]


def _doubled(work: Pointer, turns: Pointer, h: Any, u: Any, v: Any, signed: Any, is_last: bool) -> Iterator[Any]:
    """Emit a loop over a row's spectrum of h bins. It gives the bins, a place k, and the bins k and k + h of the next.

    The next has one more low bit: its even entries are u times the row so far, and its odd ones v times.
    The last doubling always fills whole vectors.
    """
    builder = work.builder
    half = builder.lshr(h, INDEX(1))
    for is_signed, count in _each_case(builder, signed, None if is_last else half):
        bins = work.by(count)
        on_evens, on_odds = bins.in_every_lane(u), bins.in_every_lane(v)
        with cgutils.for_range_slice(builder, INDEX(0), half, INDEX(count)) as (k, _):
            places = [k, builder.add(k, half)]
            old, turn = [bins[place] for place in places], turns.by(count)[places[1]].scaled(on_odds)
            shifted = old[::-1] if is_signed else old
            for place, own, other, w in zip(places, old, shifted, [turn, turn.times_i()], strict=True):
                even, odd = own.scaled(on_evens), other * w.conjugate()
                yield bins, place, even + odd, even - odd


@inlined()
def _grow(_: Any, work: Pointer, turns: Pointer, h: Any, u: Any, v: Any, signed: Any) -> None:
    for bins, place, low, high in _doubled(work, turns, h, u, v, signed, is_last=False):
        bins[place], (bins + h)[place] = low, high


@inlined()
def _grow_into(_: Any, work: Any, turns: Any, h: Any, u: Any, v: Any, signed: Any, trace: Any, key: Any) -> None:
    """The last doubling, of which the first h bins are multiplied by the key's and added to the trace's."""
    for _, place, low, _ in _doubled(work, turns, h, u, v, signed, is_last=True):
        trace[place] += low * key[place]


@inlined(results=2)
def _grow_beside(_: Any, work: Any, turns: Any, h: Any, u: Any, v: Any, signed: Any, trace: Any, key: Any) -> Any:
    """As `_grow_into`, but it returns Σ Re z and Σ |z|², where z is that product times the trace's conjugate."""
    total, squares = work.new_variable(), work.new_variable()
    for _, place, low, _ in _doubled(work, turns, h, u, v, signed, is_last=True):
        held, pair = trace[place], low * key[place]
        z = pair * held.conjugate()
        total[0] += pair.scaled(held)
        squares[0] += z.scaled(z)
    return total[0].folded(add), squares[0].folded(add)


@register_jitable
def _row_of(place: int, K: int) -> int:
    """The last bit of a score's place is bit 0 of its row. The others are in reverse."""
    row = place & 1
    for bit in range(1, K):
        row |= (place >> (K - bit) & 1) << bit
    return row


def _read(trace: Any, key: Any, work: Any, turns: Any, factors: Any, signed: bool, pairs: int, lead: float) -> int:
    """The row whose score is above all others by `lead` times the read's length, or -1 if there is none.

    No score in a block can exceed the square root of its energy, so a block that cannot come near the best score is
    never finished. `pairs` only guides the order of the search.
    """
    K, bins = len(factors), len(work) - 1
    leaves = bins // _LEAF
    energies, nodes = np.empty(2 * leaves), np.empty(leaves + K, np.int64)
    _pack(trace, key, work, turns, signed)

    # `nodes` holds those that wait for the second search at its start, and those to do now from `next_node` on.
    waiting, next_node = 0, len(nodes) - 1
    nodes[next_node], energies[1] = 1, np.inf
    best, second, best_place = 0.0, 0.0, -1
    margin, likely, enough = 0.0, 0.0, 0.0
    while next_node < len(nodes):
        node = nodes[next_node]
        next_node += 1
        bit, size = 1, bins
        while node >> bit:
            bit, size = bit + 1, size >> 1
        start = node * size - bins

        if energies[node] < enough:
            pass
        elif energies[node] < likely:
            nodes[waiting] = node
            waiting += 1
        elif size > _LEAF:
            h = size >> 1
            low, high = _level(work, turns, start, h, factors[bit, 0, 0] / 2, factors[bit, 0, 1] / 2, signed)
            energies[2 * node], energies[2 * node + 1] = low / h, high / h
            next_node -= 2
            nodes[next_node], nodes[next_node + 1] = 2 * node + (high > low), 2 * node + (high <= low)
            if node == 1:
                whole = (low + high) / h
                if not _LEAST_ENERGY < whole < _MOST_ENERGY:
                    return -1
                margin, likely = lead * np.sqrt(whole), _LIKELY_SHARE * whole / pairs
        else:
            while size > 2:
                for part in range(start, start + _LEAF, size):
                    _level(work, turns, part, size >> 1, factors[bit, 0, 0] / 2, factors[bit, 0, 1] / 2, signed)
                bit, size = bit + 1, size >> 1
            c, s, c0, s0 = factors[bit, 0, 0] / 2, factors[bit, 0, 1] / 2, factors[0, 0, 0], factors[0, 0, 1]
            for part in range(start, start + _LEAF, 2):
                even, odd = work[part] + work[part + 1], work[part] - work[part + 1]
                a, b = c * even.real + s * odd.real, c * even.imag + s * odd.imag
                d, e = s * even.real - c * odd.real, s * even.imag - c * odd.imag
                scores = c0 * a + s0 * b, s0 * a - c0 * b, c0 * d + s0 * e, s0 * d - c0 * e
                if max(scores) > second:
                    for place, score in enumerate(scores):
                        second = max(second, min(score, best))
                        if score > best:
                            best, best_place = score, 2 * part + place
            enough = max(best - margin, 0.0) ** 2

        if next_node == len(nodes) and waiting:  # the second search, from the block with the most energy
            richest = 0
            for place in range(waiting):
                richest = place if energies[nodes[place]] > energies[nodes[richest]] else richest
            nodes[0], nodes[richest] = nodes[richest], nodes[0]
            while waiting:
                waiting, next_node = waiting - 1, next_node - 1
                nodes[next_node] = nodes[waiting]
            likely = 0.0
    return _row_of(best_place, K) if best - margin > second else -1


@register_jitable
def _grow_row(work: Any, turns: Any, factors: Any, signed: bool, row: int, weight: float) -> tuple[Any, ...]:
    """Grow a row's spectrum from the highest bit, up to the last doubling. Returns its h, u and v, and its bin h."""
    bit, h = len(factors) - 1, 2
    u, v = weight * factors[bit, row >> bit, 0], weight * factors[bit, row >> bit, 1]
    work[0], work[1] = u + v, u - v
    while bit > 1:
        bit -= 1
        _grow(work, turns, h, factors[bit, row >> bit & 1, 0], factors[bit, row >> bit & 1, 1], signed)
        h *= 2
    u, v = factors[0, row & 1, 0], factors[0, row & 1, 1]
    return h, u, v, u * work[0] - v * work[h // 2 if signed else 0]


def _write(trace: Any, key: Any, work: Any, turns: Any, factors: Any, signed: bool, row: int, weight: float) -> None:
    """Add the spectrum of a row, times the key's and the weight, to the trace's."""
    h, u, v, last = _grow_row(work, turns, factors, signed, row, weight)
    _grow_into(work, turns, h, u, v, signed, trace, key)
    trace[h] += key[h] * last


def _match(trace: Any, key: Any, work: Any, turns: Any, factors: Any, signed: bool, row: int, weight: float) -> Any:
    """`Binding.dot` and `Binding.variance` of the trace and the pair that `_write` would add."""
    h, u, v, last = _grow_row(work, turns, factors, signed, row, weight)
    total, squares = _grow_beside(work, turns, h, u, v, signed, trace, key)
    first = u * work[0] + v * work[h // 2 if signed else 0]
    low, high = (first * key[0] * trace[0]).real, (last * key[h] * trace[h]).real  # these have no mirror images
    return (2 * total - low + high) / (2 * h), (2 * squares - low**2 + high**2) / (2 * h) ** 2


def _signature(result: Any) -> Any:
    bins, fixed = numba.complex128[::1], given(numba.complex128)
    return result(bins, fixed, bins, fixed, numba.float64[:, :, ::1], numba.boolean, WHOLE, numba.float64)


_reader = on_demand(_read, lambda: _signature(WHOLE))
_writer = on_demand(_write, lambda: _signature(numba.void))
_matcher = on_demand(_match, lambda: _signature(numba.types.UniTuple(numba.float64, 2)))


@lru_cache(maxsize=1)
def _turns(K: int) -> Array:
    turns = aligned(2 ** (K - 1), _COMPLEX)
    half = len(turns) // 2
    turns[half:] = np.exp(1j * np.pi / len(turns) * np.arange(half))
    while half := half // 2:
        turns[half : 2 * half] = turns[2 * half : 4 * half : 2]
    return read_only(turns)


class Fused:
    """For a Kronecker product of 2x2 factors, after the Rudin-Shapiro signs if it is `signed`.

    Its methods are those of `SpectralPath`. `dtype` is that of the plain path's clean-up.
    Each kernel is compiled at its first call, so that those who use no memory never wait for it.
    """

    def __init__(self, factors: Array, dtype: np.dtype[Any], signed: bool) -> None:
        K = len(factors)
        self._plan = _turns(K), np.array(factors, np.float64, order="C"), signed
        self._bins = 2 ** (K - 1) + 1
        self._rounding = max(16 * K * float(np.finfo(dtype).eps), _LEAST_LEAD)

    def best(self, trace: Array, key: Array, pairs: int, lead: float = 0.0) -> int:
        work = _WORK.take(self._bins, _COMPLEX)
        return _reader()(trace, key, work, *self._plan, pairs, lead + self._rounding)

    def add(self, trace: Array, key: Array, row: int, weight: float) -> None:
        _writer()(trace, key, _WORK.take(self._bins, _COMPLEX), *self._plan, row, weight)

    def match(self, trace: Array, key: Array, row: int, weight: float) -> tuple[float, float]:
        return _matcher()(trace, key, _WORK.take(self._bins, _COMPLEX), *self._plan, row, weight)
