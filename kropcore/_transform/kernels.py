"""Algorithm 2 as SIMD machine code, through Numba. `compiled` prepares its plans and calls it.

Numba does not vectorise butterflies by itself, so the inner loops are written as LLVM vector operations,
which compile for any processor.

A *leaf* is eight SIMD vectors. The first pass loads a leaf, multiplies it by a table (the scale, and golay's
signs), does the levels inside each vector and the three between them, and stores it. Each later pass does up
to three levels in place. Passes run depth first, so each block is finished while it is still in cache.

Between vectors, a factor is divided by the larger of its cosine and sine, which leaves |t| ≤ 1 and one
multiply-add per entry:   form 0: (a + t b,  t a - b)      form 1: (t a + b,  a - t b)
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .jit import entry_point, target

VECTOR_BYTES = 64 if "+avx512f" in target()[2].split(",") else 32
INDEX, LANE = ir.IntType(64), ir.IntType(32)
WHOLE = types.int64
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


class Simd:
    """Emits vector operations on the element type of one array."""

    def __init__(self, context: Any, builder: Any, array_type: Any) -> None:
        self.context, self.ir = context, builder
        self.bits = array_type.dtype.bitwidth
        self.layout = Layout(self.bits // 8)
        self.lanes = self.layout.lanes
        self.lane_levels = self.layout.lane_levels
        self.type = ir.VectorType(context.get_value_type(array_type.dtype), self.lanes)

    def data(self, array_type: Any, array: Any, offset: Any = 0) -> Any:
        return self.at(self.context.make_array(array_type)(self.context, self.ir, array).data, offset)

    def at(self, pointer: Any, offset: Any) -> Any:
        return self.ir.gep(pointer, [INDEX(offset) if isinstance(offset, int) else offset])

    def load(self, pointer: Any, offset: Any) -> Any:
        return self.ir.load(self.ir.bitcast(self.at(pointer, offset), self.type.as_pointer()), align=1)

    def store(self, value: Any, pointer: Any, offset: Any) -> None:
        self.ir.store(value, self.ir.bitcast(self.at(pointer, offset), self.type.as_pointer()), align=1)

    def shuffle(self, v: Any, order: list[int]) -> Any:
        return self.ir.shuffle_vector(v, v, ir.Constant(ir.VectorType(LANE, self.lanes), order))

    def swap(self, v: Any, level: int) -> Any:
        return self.shuffle(v, [lane ^ (1 << level) for lane in range(self.lanes)])

    def fma(self, a: Any, b: Any, c: Any) -> Any:
        name, shape = f"llvm.fmuladd.v{self.lanes}f{self.bits}", ir.FunctionType(self.type, [self.type] * 3)
        return self.ir.call(cgutils.get_or_insert_function(self.ir.module, shape, name), [a, b, c])

    def larger(self, a: Any, b: Any) -> Any:
        return self.ir.select(self.ir.fcmp_ordered(">", a, b), a, b)

    def fold(self, v: Any, combine: Callable[[Any, Any], Any]) -> Any:
        """Reduce the lanes to one number."""
        for level in range(self.lane_levels):
            v = combine(v, self.swap(v, level))
        return self.ir.extract_element(v, LANE(0))

    def turns(self, plan: Any, level: Any, count: int) -> list[Any]:
        """t for `count` levels from `level` on, each in every lane."""
        return [self.in_every_lane(self.at(plan, level), self.layout.turns + k) for k in range(count)]

    def in_every_lane(self, pointer: Any, offset: int) -> Any:
        number = self.ir.load(self.at(pointer, offset))
        return self.shuffle(self.ir.insert_element(self.type(None), number, LANE(0)), [0] * self.lanes)

    def leaf_table(self, plan: Any, leaf: Any) -> Any:
        """Which of the four goes by whether the leaf is odd, and by its own Rudin-Shapiro sign."""
        adjacent = self.ir.ctpop(self.ir.and_(leaf, self.ir.lshr(leaf, INDEX(1))))
        which = self.ir.add(self.ir.shl(self.ir.and_(leaf, INDEX(1)), INDEX(1)), self.ir.and_(adjacent, INDEX(1)))
        return self.at(plan, self.ir.mul(which, INDEX(self.layout.leaf)))

    def each_form(self, forms: Any, level: Any, count: int) -> Iterator[int]:
        """Emit the caller's code once for each combination of forms, so that no loop has to branch on them."""
        chosen = self.ir.and_(self.ir.lshr(forms, level), INDEX(2**count - 1))
        for form in range(2**count):
            with self.ir.if_then(self.ir.icmp_unsigned("==", chosen, INDEX(form))):
                yield form

    def butterflies(self, v: list[Any], turns: list[Any], form: int) -> list[Any]:
        for k, t in enumerate(turns):
            for i in (i for i in range(len(v)) if not i >> k & 1):
                a, b = v[i], v[i | 1 << k]
                if form >> k & 1:
                    v[i], v[i | 1 << k] = self.fma(t, a, b), self.fma(self.ir.fneg(t), b, a)
                else:
                    v[i], v[i | 1 << k] = self.fma(t, b, a), self.fma(t, a, self.ir.fneg(b))
        return v


def _leaves(
    _typer: Any, source: Any, start: Any, work: Any, at: Any, first: Any, count: Any, plan: Any, forms: Any
) -> Any:
    """Leaves `first` .. `first + count` of the vector at source[start:] into work[at:]. Returns their energy."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        simd, kinds = Simd(context, builder, work), signature.args
        W, level = simd.lanes, INDEX(simd.lane_levels)
        u, out = simd.data(kinds[0], args[0], args[1]), simd.data(kinds[2], args[2], args[3])
        numbers = simd.data(kinds[6], args[6])
        starts = [(simd.layout.diagonal(k), simd.layout.off_diagonal(k)) for k in range(simd.lane_levels)]
        inside = [[simd.load(numbers, start) for start in both] for both in starts]
        turns, energy = simd.turns(numbers, level, 3), cgutils.alloca_once_value(builder, simd.type(None))
        for form in simd.each_form(args[7], level, 3):
            with cgutils.for_range(builder, builder.add(args[4], args[5]), start=args[4]) as loop:
                leaf = loop.index
                table, offset = simd.leaf_table(numbers, leaf), builder.mul(leaf, INDEX(8 * W))
                v, squares = [], None
                for i in range(8):
                    x = simd.load(simd.at(u, offset), i * W)
                    squares = builder.fmul(x, x) if squares is None else simd.fma(x, x, squares)
                    x = builder.fmul(x, simd.load(table, i * W))
                    for k, (diagonal, across) in enumerate(inside):
                        x = simd.fma(diagonal, x, builder.fmul(across, simd.swap(x, k)))
                    v.append(x)
                for i, x in enumerate(simd.butterflies(v, turns, form)):
                    simd.store(x, simd.at(out, offset), i * W)
                builder.store(builder.fadd(builder.load(energy), squares), energy)
        return simd.fold(builder.load(energy), builder.fadd)

    return work.dtype(source, WHOLE, work, WHOLE, WHOLE, WHOLE, plan, WHOLE), emit


def _levels(_typer: Any, work: Any, at: Any, level: Any, count: Any, plan: Any, forms: Any) -> Any:
    """`count` (1 to 3) levels from `level` on, in place, on the block of 2^(level + count) at work[at:]."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        simd = Simd(context, builder, work)
        block, numbers = simd.data(work, args[0], args[1]), simd.data(plan, args[4])
        stride = builder.shl(INDEX(1), args[2])
        for depth in (1, 2, 3):
            with builder.if_then(builder.icmp_unsigned("==", args[3], INDEX(depth))):
                turns = simd.turns(numbers, args[2], depth)
                strands = [simd.at(block, builder.mul(stride, INDEX(i))) for i in range(2**depth)]
                for form in simd.each_form(args[5], args[2], depth):
                    with cgutils.for_range_slice(builder, INDEX(0), stride, INDEX(simd.lanes)) as (j, _):
                        v = simd.butterflies([simd.load(strand, j) for strand in strands], turns, form)
                        for strand, x in zip(strands, v, strict=True):
                            simd.store(x, strand, j)
        return context.get_dummy_value()

    return types.void(work, WHOLE, WHOLE, WHOLE, plan, WHOLE), emit


def _peak(_typer: Any, work: Any, at: Any, count: Any) -> Any:
    """The largest of work[at : at + count], where `count` is a whole number of leaves."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        simd = Simd(context, builder, work)
        block = simd.data(work, args[0], args[1])
        best = cgutils.alloca_once_value(builder, simd.load(block, 0))
        with cgutils.for_range_slice(builder, INDEX(0), args[2], INDEX(8 * simd.lanes)) as (j, _):
            v = [simd.load(simd.at(block, j), i * simd.lanes) for i in range(8)]
            while len(v) > 1:
                v = [simd.larger(a, b) for a, b in zip(v[::2], v[1::2], strict=True)]
            builder.store(simd.larger(v[0], builder.load(best)), best)
        return simd.fold(builder.load(best), simd.larger)

    return work.dtype(work, WHOLE, WHOLE), emit


leaves, levels, peak = intrinsic(_leaves), intrinsic(_levels), intrinsic(_peak)


def run(source: Any, work: Any, found: Any, plan: Any, K: int, forms: int, rows: int) -> int:
    """Transform each vector in the flat `source`. Returns -1 if one's energy is not finite.

    With an empty `found`, the scores go to `work`, which needs a SIMD vector of slack, and the result is the
    aligned offset at which they start. Otherwise `work` is scratch for one vector, `found` gets each argmax among
    the first `rows` scores, and the result is the last.
    """
    N, keep = 1 << K, found.size == 0
    leaf_levels = 3
    while (work.itemsize << leaf_levels) < 8 * VECTOR_BYTES:
        leaf_levels += 1
    origin = ((-np.int64(work.ctypes.data)) % VECTOR_BYTES) // work.itemsize
    first = (K - leaf_levels - 1) % 3 + 1 if leaf_levels < K else 0  # the passes after the first do three levels
    block_levels, result, sound = leaf_levels + first, origin, True
    for vector in range(source.size >> K):
        at = origin + vector * N if keep else origin
        energy = work.dtype.type(0)
        for block in range(N >> block_levels):
            energy += leaves(source, vector * N, work, at, block << first, 1 << first, plan, forms)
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
    given = types.Array(number, 1, "C", readonly=True)
    return types.int64(given, number[::1], types.intp[::1], number[::1], *[types.int64] * 3)


@cache
def kernel(dtype: np.dtype[Any]) -> Callable[..., int]:
    """`run` for one dtype. Arrays must be flat, contiguous and of `dtype`."""
    return entry_point(run, signature(dtype))
