"""A read, and a write, with no separate FFT, as SIMD machine code. `fused` calls it. Not from the paper.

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
from functools import cache, partial, reduce
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, register_jitable

from .complex_simd import COUNTS, Complexes, Pointer, each_case
from .jit import entry_point
from .kernels import INDEX, WHOLE

_LEAF = 16  # a block this short is finished without a look at its parts' energies
_LEAST_ENERGY, _MOST_ENERGY = 1e-40, 1e40  # well inside what the plain path can take in float32
_LIKELY_SHARE = 0.6  # of one pair's energy. The first search leaves the blocks that have less for later.
_REAL, _FLAG = types.float64, types.boolean
_TWO_REALS = types.UniTuple(_REAL, 2)


def _halves(lows: list[Complexes], highs: list[Complexes], turn: Complexes, signed: bool) -> Any:
    """The bins k and k + h/2 of the even and of the odd entries, doubled, from those bins and the ones h above."""
    evens = [low + high for low, high in zip(lows, highs, strict=True)]
    odds = [(lows[0] - highs[0]) * turn, (lows[1] - highs[1]) * turn.times_i()]
    return zip(evens, odds[::-1] if signed else odds, strict=True)


def _pack(_typer: Any, trace: Any, key: Any, work: Any, turns: Any, signed: Any) -> Any:
    """Multiply the spectra, and put the root block into `work`. All three have N/2 + 1 bins."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        h = builder.sub(context.make_array(work)(context, builder, args[2]).nitems, INDEX(1))
        half = builder.lshr(h, INDEX(1))
        for is_signed, count in each_case(builder, args[4]):
            T, S, Z, W = (Pointer.to(context, builder, signature.args[i], args[i], count) for i in range(4))
            last = builder.lshr(h, INDEX(2))  # the bins from here on come as the mirror images of others
            with cgutils.for_range_slice(builder, INDEX(0), builder.add(last, INDEX(1)), INDEX(count)) as (k, _):
                places = [k, builder.add(k, half)]
                mirrors = [builder.sub(builder.sub(h, place), INDEX(count - 1)) for place in places]
                lows = [T[place] * S[place].conjugate() for place in places]
                highs = [(S[mirror] * T[mirror].conjugate()).reversed() for mirror in mirrors]
                halves = _halves(lows, highs, W[places[1]], is_signed)
                for place, mirror, (even, odd) in zip(places, mirrors, halves, strict=True):
                    Z[place] = even + odd.times_i()
                    Z[mirror] = (even - odd.times_i()).conjugate().reversed()
        return context.get_dummy_value()

    return types.void(trace, key, work, turns, _FLAG), emit


def _level(_typer: Any, work: Any, turns: Any, start: Any, h: Any, c: Any, s: Any, signed: Any) -> Any:
    """Make the block of 2h bins at `start` into two of h, where h > 1. Returns the sum of the squares of each."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        h, half = args[3], builder.lshr(args[3], INDEX(1))
        result = [cgutils.alloca_once(builder, args[4].type) for _ in range(2)]
        for is_signed, count in each_case(builder, args[6], half):
            Z, W = (Pointer.to(context, builder, signature.args[i], args[i], count) for i in range(2))
            blocks = Z + args[2], Z + args[2] + h
            c, s = Z.in_every_lane(args[4]), Z.in_every_lane(args[5])
            sums = [Z.new_sum() for _ in blocks]
            with cgutils.for_range_slice(builder, INDEX(0), half, INDEX(count)) as (k, _):
                places = [k, builder.add(k, half)]
                lows, highs = ([block[place] for place in places] for block in blocks)
                mixed = [
                    (even.scaled(c) + odd.scaled(s), even.scaled(s) - odd.scaled(c))
                    for even, odd in _halves(lows, highs, W[places[1]], is_signed)
                ]
                for block, total, first, second in zip(blocks, sums, *mixed, strict=True):
                    block[places[0]], block[places[1]] = first, second
                    total[INDEX(0)] += first.scaled(first) + second.scaled(second)
            for total, slot in zip(sums, result, strict=True):
                builder.store(total[INDEX(0)].sum_of_parts(), slot)
        return context.make_tuple(builder, signature.return_type, [builder.load(slot) for slot in result])

    return _TWO_REALS(work, turns, WHOLE, WHOLE, _REAL, _REAL, _FLAG), emit


def _doubled(context: Any, builder: Any, signature: Any, args: Any) -> Iterator[tuple[int, Any, Complexes, Complexes]]:
    """Emit a loop over a row's spectrum of h bins. It gives the lanes, a bin k, and the bins k and k + h of the next.

    The next has one more low bit: its even entries are u times the row so far, and its odd ones v times.
    """
    half = builder.lshr(args[2], INDEX(1))
    for is_signed, count in each_case(builder, args[5], half):
        P, W = (Pointer.to(context, builder, signature.args[i], args[i], count) for i in range(2))
        u, v = P.in_every_lane(args[3]), P.in_every_lane(args[4])
        with cgutils.for_range_slice(builder, INDEX(0), half, INDEX(count)) as (k, _):
            places = [k, builder.add(k, half)]
            bins, turn = [P[place] for place in places], W[places[1]].scaled(v)
            shifted = bins[::-1] if is_signed else bins
            for place, own, other, w in zip(places, bins, shifted, [turn, turn.times_i()], strict=True):
                even, odd = own.scaled(u), other * w.conjugate()
                yield count, place, even + odd, even - odd


def _grow(_typer: Any, work: Any, turns: Any, h: Any, u: Any, v: Any, signed: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        for count, place, low, high in _doubled(context, builder, signature, args):
            P = Pointer.to(context, builder, work, args[0], count)
            P[place], (P + args[2])[place] = low, high
        return context.get_dummy_value()

    return types.void(work, turns, WHOLE, _REAL, _REAL, _FLAG), emit


def _grow_into(_typer: Any, work: Any, turns: Any, h: Any, u: Any, v: Any, signed: Any, trace: Any, key: Any) -> Any:
    """The last doubling, of which the first h bins are multiplied by the key's and added to the trace's."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        for count, place, low, _ in _doubled(context, builder, signature, args):
            T, S = (Pointer.to(context, builder, signature.args[i], args[i], count) for i in (6, 7))
            T[place] += low * S[place]
        return context.get_dummy_value()

    return types.void(work, turns, WHOLE, _REAL, _REAL, _FLAG, trace, key), emit


def _grow_beside(_typer: Any, work: Any, turns: Any, h: Any, u: Any, v: Any, signed: Any, trace: Any, key: Any) -> Any:
    """As `_grow_into`, but it returns Σ Re z and Σ |z|², where z is that product times the trace's conjugate."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        widths = {count: Pointer.to(context, builder, work, args[0], count) for count in COUNTS}
        sums = {count: (P.new_sum(), P.new_sum()) for count, P in widths.items()}
        for count, place, low, _ in _doubled(context, builder, signature, args):
            T, S = (Pointer.to(context, builder, signature.args[i], args[i], count)[place] for i in (6, 7))
            pair = low * S
            z = pair * T.conjugate()
            sums[count][0][INDEX(0)] += pair.scaled(T)
            sums[count][1][INDEX(0)] += z.scaled(z)
        parts = [[total[INDEX(0)].sum_of_parts() for total in both] for both in zip(*sums.values(), strict=True)]
        return context.make_tuple(builder, signature.return_type, [reduce(builder.fadd, each) for each in parts])

    return _TWO_REALS(work, turns, WHOLE, _REAL, _REAL, _FLAG, trace, key), emit


pack, level, grow, grow_into, grow_beside = map(intrinsic, (_pack, _level, _grow, _grow_into, _grow_beside))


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
    pack(trace, key, work, turns, signed)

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
            low, high = level(work, turns, start, h, factors[bit, 0, 0] / 2, factors[bit, 0, 1] / 2, signed)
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
                    level(work, turns, part, size >> 1, factors[bit, 0, 0] / 2, factors[bit, 0, 1] / 2, signed)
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
        grow(work, turns, h, factors[bit, row >> bit & 1, 0], factors[bit, row >> bit & 1, 1], signed)
        h *= 2
    u, v = factors[0, row & 1, 0], factors[0, row & 1, 1]
    return h, u, v, u * work[0] - v * work[h // 2 if signed else 0]


def _write(trace: Any, key: Any, work: Any, turns: Any, factors: Any, signed: bool, row: int, weight: float) -> None:
    """Add the spectrum of a row, times the key's and the weight, to the trace's."""
    h, u, v, last = _grow_row(work, turns, factors, signed, row, weight)
    grow_into(work, turns, h, u, v, signed, trace, key)
    trace[h] += key[h] * last


def _match(trace: Any, key: Any, work: Any, turns: Any, factors: Any, signed: bool, row: int, weight: float) -> Any:
    """`Binding.dot` and `Binding.variance` of the trace and the pair that `_write` would add."""
    h, u, v, last = _grow_row(work, turns, factors, signed, row, weight)
    total, squares = grow_beside(work, turns, h, u, v, signed, trace, key)
    first = u * work[0] + v * work[h // 2 if signed else 0]
    low, high = (first * key[0] * trace[0]).real, (last * key[h] * trace[h]).real  # these have no mirror images
    return (2 * total - low + high) / (2 * h), (2 * squares - low**2 + high**2) / (2 * h) ** 2


def _signature(result: Any) -> Any:
    bins, given = types.complex128[::1], types.Array(types.complex128, 1, "C", readonly=True)
    return result(bins, given, bins, given, numba.float64[:, :, ::1], _FLAG, WHOLE, _REAL)


# Each of these gives its kernel, which is compiled when it is first asked for.
read = cache(partial(entry_point, _read, _signature(WHOLE)))
write = cache(partial(entry_point, _write, _signature(types.void)))
match = cache(partial(entry_point, _match, _signature(_TWO_REALS)))
