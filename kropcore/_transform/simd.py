"""Writing SIMD machine code for Numba, as LLVM vector operations, which compile for any processor."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any, ClassVar, Self

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .jit import WHOLE, target

VECTOR_BYTES = 64 if "+avx512f" in target()[2].split(",") else 32
INDEX, LANE = ir.IntType(64), ir.IntType(32)


@dataclass(frozen=True)
class Vector:
    """Its operators work lane by lane."""

    builder: Any
    value: Any
    _flags: ClassVar[tuple[str, ...]] = ()

    def __add__(self, other: Self) -> Self:
        return replace(self, value=self.builder.fadd(self.value, other.value, flags=self._flags))

    def __sub__(self, other: Self) -> Self:
        return replace(self, value=self.builder.fsub(self.value, other.value, flags=self._flags))

    def __mul__(self, other: Self) -> Self:
        return replace(self, value=self.builder.fmul(self.value, other.value, flags=self._flags))

    def __neg__(self) -> Self:
        return replace(self, value=self.builder.fneg(self.value))

    def times_plus(self, factor: Self, term: Self) -> Self:
        """In one instruction, where the processor has one."""
        name = f"llvm.fmuladd.v{len(self._lanes)}{self.value.type.element.intrinsic_name}"
        return self.call(name, factor.value, term.value)

    def call(self, name: str, *others: Any) -> Self:
        """The result of that function of LLVM's, for this vector and the others."""
        shape = ir.FunctionType(self.value.type, [each.type for each in (self.value, *others)])
        function = cgutils.get_or_insert_function(self.builder.module, shape, name)
        return replace(self, value=self.builder.call(function, [self.value, *others]))

    def larger(self, other: Self) -> Self:
        is_larger = self.builder.fcmp_ordered(">", self.value, other.value)
        return replace(self, value=self.builder.select(is_larger, self.value, other.value))

    def shuffled(self, order: list[int]) -> Self:
        mask = ir.VectorType(LANE, len(order))(order)
        return replace(self, value=self.builder.shuffle_vector(self.value, self.value, mask))

    def swapped(self, level: int) -> Self:
        return self.shuffled([lane ^ 1 << level for lane in self._lanes])

    def folded(self, combine: Callable[[Self, Self], Self]) -> Any:
        """Its lanes, reduced to one number."""
        total = self
        for level in range(len(self._lanes).bit_length() - 1):
            total = combine(total, total.swapped(level))
        return self.builder.extract_element(total.value, LANE(0))

    @property
    def _lanes(self) -> range:
        return range(self.value.type.count)


class Complexes(Vector):
    """Complex128 numbers, which lie in a vector as they do in a NumPy array. `*` is their product, and no lane's."""

    _flags = ("contract",)

    def __mul__(self, other: Self) -> Self:
        reals, imaginaries = ([lane & ~1 | part for lane in self._lanes] for part in (0, 1))
        return self.scaled(other.shuffled(reals)) + self.times_i().scaled(other.shuffled(imaginaries))

    def scaled(self, other: Self) -> Self:
        """Each real or imaginary part, times the same part of the other."""
        return super().__mul__(other)

    def conjugate(self) -> Self:
        return self.scaled(replace(self, value=self.value.type([(1.0, -1.0)[lane & 1] for lane in self._lanes])))

    def times_i(self) -> Self:
        return self.conjugate().swapped(0)

    def reversed(self) -> Self:
        return self.shuffled([lane ^ 1 for lane in reversed(self._lanes)])


@dataclass(frozen=True)
class Pointer:
    """Into an array of `size` numbers. Indexing loads or stores one vector, which holds `count` of them."""

    builder: Any
    address: Any
    size: Any
    count: int
    is_complex: bool

    def __add__(self, offset: Any) -> Self:
        step = INDEX(offset) if isinstance(offset, int) else offset
        return replace(self, address=self.builder.gep(self.address, [step]))

    def __getitem__(self, offset: Any) -> Any:
        return self._vector(self.builder.load(self._at(offset), align=1))

    def __setitem__(self, offset: Any, vector: Vector) -> None:
        self.builder.store(vector.value, self._at(offset), align=1)

    def by(self, count: int) -> Self:
        return replace(self, count=count)

    def number(self, offset: Any) -> Any:
        return self.builder.load((self + offset).address)

    def in_every_lane(self, number: Any) -> Any:
        first = self.builder.insert_element(self._type(None), number, LANE(0))
        return self._vector(first).shuffled([0] * self._type.count)

    def new_variable(self) -> Self:
        """To a vector of zeros of its own."""
        room = cgutils.alloca_once_value(self.builder, self._type(None))
        return replace(self, address=self.builder.bitcast(room, self.address.type))

    @property
    def _type(self) -> ir.VectorType:
        if self.is_complex:
            return ir.VectorType(ir.DoubleType(), 2 * self.count)
        return ir.VectorType(self.address.type.pointee, self.count)

    def _vector(self, value: Any) -> Vector:
        return (Complexes if self.is_complex else Vector)(self.builder, value)

    def _at(self, offset: Any) -> Any:
        return self.builder.bitcast((self + offset).address, self._type.as_pointer())


def _as_pointer(context: Any, builder: Any, kind: Any, argument: Any) -> Any:
    """If it is an array."""
    if not isinstance(kind, types.Array):
        return argument
    array = context.make_array(kind)(context, builder, argument)
    return Pointer(builder, array.data, array.nitems, 8 * VECTOR_BYTES // kind.dtype.bitwidth, kind.dtype == types.c16)


def inlined(results: int = 0) -> Callable[[Callable[..., Any]], Any]:
    """Let compiled code call a function that emits instructions. The call leaves out the first argument, the builder.

    Arrays come as pointers. It gives so many `results`, which are real numbers as precise as its first array.
    """

    def decorate(emit: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            given = (_as_pointer(context, builder, *each) for each in zip(signature.args, args, strict=True))
            found = emit(builder, *given) or context.get_dummy_value()
            return context.make_tuple(builder, signature.return_type, found) if results > 1 else found

        @wraps(emit)
        def typed(_context: Any, *kinds: Any) -> Any:
            real = getattr(kinds[0].dtype, "underlying_float", kinds[0].dtype)
            result = {0: types.void, 1: real}.get(results, types.UniTuple(real, results))
            return result(*(WHOLE if isinstance(kind, types.Integer) else kind for kind in kinds)), generate

        return intrinsic(typed)

    return decorate
