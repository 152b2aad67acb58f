"""Algorithm 2 as SIMD machine code, through Numba. `compiled` prepares its plans and calls it.

Numba does not vectorise butterflies by itself, so the inner loops are written with `simd`.

A *leaf* is eight SIMD vectors. The first pass loads a leaf, multiplies it by a table (the scale, and golay's
signs), does the levels inside each vector and the three between them, and stores it. Each later pass does up
to three levels in place. Passes run depth first, so each block is finished while it is still in cache.

Between vectors, a factor is divided by the larger of its cosine and sine, which leaves |t| ≤ 1 and one
multiply-add per entry:   form 0: (a + t b,  t a - b)      form 1: (t a + b,  a - t b)
"""

from collections.abc import Callable, Iterator
from functools import partial
from operator import add
from typing import Any

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import register_jitable

from .jit import WHOLE, given, on_demand
from .simd import INDEX, VECTOR_BYTES, Pointer, Vector, inlined

_ARGMAX_CHUNK = 256


class Layout:
    """Where the numbers of a plan start, for elements of `itemsize` bytes. The four leaf tables come first."""

    def __init__(self, itemsize: int) -> None:
        self.lanes = VECTOR_BYTES // itemsize
        self.lane_levels = self.lanes.bit_length() - 1
        self.leaf = 8 * self.lanes
        self.turns = self.diagonal(self.lane_levels)
        """t, by level."""

    def diagonal(self, level: int) -> int:
        """A vector, for a level inside a vector."""
        return 4 * self.leaf + 2 * level * self.lanes

    def off_diagonal(self, level: int) -> int:
        return self.diagonal(level) + self.lanes


def _butterflies(turns: list[Vector], form: int, v: list[Vector]) -> list[Vector]:
    for k, t in enumerate(turns):
        for i in (i for i in range(len(v)) if not i >> k & 1):
            a, b = v[i], v[i | 1 << k]
            if form >> k & 1:
                v[i], v[i | 1 << k] = t.times_plus(a, b), (-t).times_plus(b, a)
            else:
                v[i], v[i | 1 << k] = t.times_plus(b, a), t.times_plus(a, -b)
    return v


def _each_form(plan: Pointer, forms: Any, level: Any, count: int) -> Iterator[Callable[[list[Vector]], list[Vector]]]:
    """Emit the caller's code once for each combination of forms, so that no loop has to branch on them.

    It gives what applies `count` levels from `level` on, in those forms, to 2^count vectors.
    """
    builder, numbers = plan.builder, plan + Layout(VECTOR_BYTES // plan.count).turns + level
    turns = [plan.in_every_lane(numbers.number(k)) for k in range(count)]
    chosen = builder.and_(builder.lshr(forms, level), INDEX(2**count - 1))
    for form in range(2**count):
        with builder.if_then(builder.icmp_unsigned("==", chosen, INDEX(form))):
            yield partial(_butterflies, turns, form)


def first_pass(source: Pointer, out: Pointer, first: Any, count: Any, plan: Pointer, forms: Any, inside: bool) -> Any:
    """Emit it for `count` leaves from `first` on, with or without the levels `inside` a vector. Gives their energy."""
    builder, W, layout = out.builder, out.count, Layout(VECTOR_BYTES // out.count)
    lane_factors = [(plan[layout.diagonal(k)], plan[layout.off_diagonal(k)]) for k in range(layout.lane_levels)]
    energy = out.new_variable()
    for butterflies in _each_form(plan, forms, INDEX(layout.lane_levels), 3):
        with cgutils.for_range(builder, count) as loop:
            leaf = builder.add(first, loop.index)
            table = plan + builder.mul(_table_of(builder, leaf), INDEX(layout.leaf))
            u = source + builder.mul(leaf, INDEX(layout.leaf))
            made = out + builder.mul(loop.index, INDEX(layout.leaf))
            v, squares = [], None
            for i in range(8):
                x = u[i * W]
                squares = x * x if squares is None else x.times_plus(x, squares)
                x *= table[i * W]
                for k, (diagonal, across) in enumerate(lane_factors if inside else ()):
                    x = diagonal.times_plus(x, across * x.swapped(k))
                v.append(x)
            for i, x in enumerate(butterflies(v)):
                made[i * W] = x
            energy[0] += squares
    return energy[0].folded(add)


def _table_of(builder: Any, leaf: Any) -> Any:
    """Which of the four goes by whether the leaf is odd, and by its own Rudin-Shapiro sign."""
    adjacent = builder.ctpop(builder.and_(leaf, builder.lshr(leaf, INDEX(1))))
    return builder.add(builder.shl(builder.and_(leaf, INDEX(1)), INDEX(1)), builder.and_(adjacent, INDEX(1)))


def later_pass(block: Pointer, level: Any, count: int, plan: Pointer, forms: Any) -> Iterator[Any]:
    """Emit its loop, for `count` levels from `level` on. Gives a place, the strands, and their new vectors there."""
    builder = block.builder
    stride = builder.shl(INDEX(1), level)
    strands = [block + builder.mul(stride, INDEX(i)) for i in range(2**count)]
    for butterflies in _each_form(plan, forms, level, count):
        with cgutils.for_range_slice(builder, INDEX(0), stride, INDEX(block.count)) as (j, _):
            yield j, strands, butterflies([strand[j] for strand in strands])


@inlined(results=1)
def _leaves(_: Any, source: Any, start: Any, work: Any, at: Any, first: Any, count: Any, plan: Any, forms: Any) -> Any:
    """Leaves `first` .. `first + count` of the vector at source[start:] into work[at:]. Returns their energy."""
    return first_pass(source + start, work + at, first, count, plan, forms, inside=True)


@inlined()
def levels(builder: Any, work: Pointer, at: Any, level: Any, count: Any, plan: Pointer, forms: Any) -> None:
    """`count` (1 to 3) levels from `level` on, in place, on the block of 2^(level + count) at work[at:]."""
    for depth in (1, 2, 3):
        with builder.if_then(builder.icmp_unsigned("==", count, INDEX(depth))):
            for j, strands, vectors in later_pass(work + at, level, depth, plan, forms):
                for strand, x in zip(strands, vectors, strict=True):
                    strand[j] = x


@inlined(results=1)
def peak(builder: Any, work: Pointer, at: Any, count: Any) -> Any:
    """The largest of work[at : at + count], where `count` is a whole number of leaves."""
    best = work.new_variable()
    best[0] = work[at]
    with cgutils.for_range_slice(builder, INDEX(0), count, INDEX(8 * work.count)) as (j, _):
        v = [(work + at + j)[i * work.count] for i in range(8)]
        while len(v) > 1:
            v = [a.larger(b) for a, b in zip(v[::2], v[1::2], strict=True)]
        best[0] = v[0].larger(best[0])
    return best[0].folded(Vector.larger)


@register_jitable
def lane_levels(work: Any) -> int:
    count = 0
    while work.itemsize << count < VECTOR_BYTES:
        count += 1
    return count


def run(source: Any, work: Any, found: Any, plan: Any, K: int, forms: int, rows: int) -> int:
    """Transform each vector in the flat `source`. Returns -1 if one's energy is not finite.

    With an empty `found`, the scores go to `work`, which needs a SIMD vector of slack, and the result is the
    aligned offset at which they start. Otherwise `work` is scratch for one vector, `found` gets each argmax among
    the first `rows` scores, and the result is the last.
    """
    N, keep = 1 << K, found.size == 0
    leaf_levels = lane_levels(work) + 3
    origin = ((-np.int64(work.ctypes.data)) % VECTOR_BYTES) // work.itemsize
    first = (K - leaf_levels - 1) % 3 + 1 if leaf_levels < K else 0  # the passes after the first do three levels
    block_levels, result, sound = leaf_levels + first, origin, True
    for vector in range(source.size >> K):
        at = origin + vector * N if keep else origin
        energy = work.dtype.type(0)
        for block in range(N >> block_levels):
            energy += _leaves(
                source, vector * N, work, at + (block << block_levels), block << first, 1 << first, plan, forms
            )
            end, level, count = (block + 1) << block_levels, leaf_levels, first
            while level < K and end & ((1 << (level + count)) - 1) == 0:
                levels(work, at + end - (1 << (level + count)), level, count, plan, forms)
                level, count = level + count, 3
        sound = sound and np.isfinite(energy)
        if not keep:
            step, best, result = min(N, _ARGMAX_CHUNK), work[at], 0
            for unwanted in range(rows, rows + (-rows & (step - 1))):
                work[np.uint64(at + unwanted)] = -np.inf
            for start in range(0, rows, step):
                top = peak(work, at + start, step)
                if top > best:
                    best, result = top, start
            while result < rows - 1 and work[at + result] < best:
                result += 1
            found[vector] = result
    return result if sound else -1


def signature(dtype: np.dtype[Any]) -> Any:
    number = numba.from_dtype(dtype)
    return WHOLE(given(number), number[::1], numba.intp[::1], number[::1], WHOLE, WHOLE, WHOLE)


kernel = on_demand(run, signature)
