"""Emitting LLVM vector operations on complex128 numbers, which lie in a vector as they do in a NumPy array."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

from llvmlite import ir
from numba.core import cgutils

from .kernels import INDEX, LANE, VECTOR_BYTES

_WIDE = VECTOR_BYTES // 16
COUNTS = {_WIDE, 1}
"""Of the numbers in a vector, in the cases of `each_case`."""
_FUSED = ("contract",)


def each_case(builder: Any, flag: Any, length: Any = None) -> Iterator[tuple[bool, int]]:
    """Emit the caller's code for each value of a flag, and for each count of numbers in a vector.

    That count is 1 where a loop's `length` would not fill a vector.
    """
    is_wide = builder.icmp_unsigned(">=", INDEX(_WIDE) if length is None else length, INDEX(_WIDE))
    for count, fits in ((_WIDE, is_wide), (1, builder.not_(is_wide)))[: 1 if length is None else 2]:
        for value, holds in ((True, flag), (False, builder.not_(flag))):
            with builder.if_then(builder.and_(fits, holds)):
                yield value, count


@dataclass(frozen=True)
class Complexes:
    builder: Any
    parts: Any

    def __add__(self, other: Self) -> Self:
        return replace(self, parts=self.builder.fadd(self.parts, other.parts, flags=_FUSED))

    def __sub__(self, other: Self) -> Self:
        return replace(self, parts=self.builder.fsub(self.parts, other.parts, flags=_FUSED))

    def __mul__(self, other: Self) -> Self:
        reals, imaginaries = ([lane & ~1 | part for lane in self._lanes] for part in (0, 1))
        return self.scaled(other.shuffled(reals)) + self.times_i().scaled(other.shuffled(imaginaries))

    def scaled(self, other: Self) -> Self:
        """Each real or imaginary part, times the same part of the other."""
        return replace(self, parts=self.builder.fmul(self.parts, other.parts, flags=_FUSED))

    def conjugate(self) -> Self:
        return self.scaled(replace(self, parts=self.parts.type([(1.0, -1.0)[lane & 1] for lane in self._lanes])))

    def times_i(self) -> Self:
        return self.conjugate().shuffled([lane ^ 1 for lane in self._lanes])

    def reversed(self) -> Self:
        return self.shuffled([lane ^ 1 for lane in reversed(self._lanes)])

    def shuffled(self, order: list[int]) -> Self:
        mask = ir.VectorType(LANE, len(order))(order)
        return replace(self, parts=self.builder.shuffle_vector(self.parts, self.parts, mask))

    def sum_of_parts(self) -> Any:
        total = self
        for level in range(len(self._lanes).bit_length() - 1):
            total += total.shuffled([lane ^ 1 << level for lane in self._lanes])
        return self.builder.extract_element(total.parts, LANE(0))

    @property
    def _lanes(self) -> range:
        return range(self.parts.type.count)


@dataclass(frozen=True)
class Pointer:
    """Into an array of complex numbers. Indexing loads or stores one vector of them."""

    builder: Any
    address: Any
    vector: ir.VectorType

    @classmethod
    def to(cls, context: Any, builder: Any, array_type: Any, array: Any, count: int) -> Self:
        address = context.make_array(array_type)(context, builder, array).data
        return cls(builder, address, ir.VectorType(ir.DoubleType(), 2 * count))

    def __add__(self, offset: Any) -> Self:
        return replace(self, address=self.builder.gep(self.address, [offset]))

    def __getitem__(self, offset: Any) -> Complexes:
        return Complexes(self.builder, self.builder.load(self._at(offset), align=8))

    def __setitem__(self, offset: Any, value: Complexes) -> None:
        self.builder.store(value.parts, self._at(offset), align=8)

    def in_every_lane(self, number: Any) -> Complexes:
        first = self.builder.insert_element(self.vector(None), number, LANE(0))
        return Complexes(self.builder, first).shuffled([0] * self.vector.count)

    def new_sum(self) -> Self:
        """To a vector of zeros of its own."""
        return replace(self, address=cgutils.alloca_once_value(self.builder, self.vector(None)))

    def _at(self, offset: Any) -> Any:
        return self.builder.bitcast((self + offset).address, self.vector.as_pointer())
