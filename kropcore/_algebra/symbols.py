"""A vector with the operators of HRR, and how a function of arrays gives a symbol for a symbol."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator
from functools import wraps
from numbers import Number, Real
from typing import Any, NoReturn, ParamSpec

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import _checks
from .._checks import Array, listed, operands
from ..errors import ParameterError, ShapeError
from .origins import Origins, meet, refuse_other_bindings
from .powers import involution, raised
from .spectra import HRR

_ROUNDING = 1e-12
_FOR_NUMBERS = "To work on its numbers, take np.asarray(symbol), or np.array(symbol) for a copy that you can change."
_P = ParamSpec("_P")


class Symbol:
    """A vector whose operators bind and bundle. Get one from a `Vocabulary`.

    `a * b` binds two symbols, or scales one by a number. `a + b` and `a - b` bundle, `~a` is the involution, `a ** n`
    is a power, `a / n` divides by a number, and `a @ b` is the dot product. A symbol can be indexed, and
    `np.asarray(a)` gives its numbers. A function such as `kc.bind` that gets a symbol gives one back.

    Parameters
    ----------
    vector : array_like, shape (N,)
        Its numbers, which are copied.
    name : str, default ""
        What its `repr` calls it.
    origins : frozenset, optional
        Leave this out. It records which vocabularies the symbol comes from.

    Raises
    ------
    ParameterError
        If an operator gets something that it cannot take, such as an array in place of a symbol.
    """

    __array_priority__ = 100  # NumPy's numbers and arrays then leave the operators to this class

    def __init__(self, vector: ArrayLike, name: str = "", origins: Origins = frozenset()) -> None:
        checked = _checks.vectors("A symbol", vector)
        if checked.ndim != 1:
            raise ShapeError(f"A symbol is one vector, but this has shape {checked.shape}.")
        self._vector = _checks.read_only(checked.astype(np.float64))
        self._name = name
        self._origins = origins

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of its numbers, (N,)."""
        return self._vector.shape

    def __len__(self) -> int:
        return len(self._vector)

    def __getitem__(self, index: Any) -> Any:
        return self._vector[index]

    def __iter__(self) -> Iterator[float]:
        return iter(self._vector)

    def __getattr__(self, name: str) -> NoReturn:
        advice = f" {_FOR_NUMBERS}" if hasattr(np.ndarray, name) else ""
        raise AttributeError(f"A symbol has no attribute {name!r}.{advice}")

    def _refuse(self, *_: Any) -> NoReturn:
        raise ParameterError(f"That operation is an array's, and this is a symbol. {_FOR_NUMBERS}")

    __lt__ = __le__ = __gt__ = __ge__ = __abs__ = __pos__ = __setitem__ = __rtruediv__ = __rpow__ = _refuse
    __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = __divmod__ = __rdivmod__ = _refuse

    def __matmul__(self, other: Any) -> Any:
        origins_of(self, other)
        return self._vector @ np.asarray(other)

    def __rmatmul__(self, other: Any) -> Any:
        return np.asarray(other) @ self._vector

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.array(self._vector.view(), dtype, copy=copy)

    def __repr__(self) -> str:
        name = f" {self._name}" if self._name else ""
        return f"<Symbol{name}: {len(self._vector):,} numbers, length {np.linalg.norm(self._vector):.3g}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Symbol) and (isinstance(other, Number | list) or hasattr(other, "__array__")):
            self._refuse()
        return isinstance(other, Symbol) and np.array_equal(self._vector, other._vector)

    def __hash__(self) -> int:
        return hash((self._vector + 0.0).tobytes())

    def __add__(self, other: Any) -> Symbol:
        if isinstance(other, int | float | np.ndarray) and np.shape(other) in ((), self.shape) and not np.any(other):
            return self  # a sum may start from 0, or from a vector of zeros
        total = np.add(*operands(a=self, b=_symbol(other, "added to or subtracted from")))
        if np.abs(total).max() <= _ROUNDING * np.abs(self._vector).max():
            total[:] = 0  # or else a clean-up would find a name in what `a + b - a - b` leaves
        return self._made(total, other)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Symbol:
        return self + -other if isinstance(other, Symbol) else -(-self + other)

    def __rsub__(self, other: Any) -> Symbol:
        return -self + other

    def __neg__(self) -> Symbol:
        return self._made(-self._vector)

    def __mul__(self, other: Symbol | float) -> Symbol:
        with np.errstate(over="ignore", invalid="ignore"):  # the new symbol refuses what overflows
            if isinstance(other, Real):
                return self._made(_checks.number("A factor", other) * self._vector)
            bound = HRR.bind(*operands(a=self, b=_symbol(other, "bound to")))
        origins = origins_of(self, other)
        refuse_other_bindings(origins)
        return Symbol(bound, origins=origins)

    __rmul__ = __mul__

    def __invert__(self) -> Symbol:
        return self._made(involution(self._vector))

    def __pow__(self, exponent: float) -> Symbol:
        if not isinstance(exponent, Real):
            self._refuse()
        return self._made(raised(self._vector, _checks.number("exponent", exponent)))

    def __truediv__(self, number: float) -> Symbol:
        if not isinstance(number, Real) or not number:
            raise ParameterError(
                f"A symbol can be divided only by a number other than 0. To unbind, write a * ~b. {_FOR_NUMBERS}"
            )
        with np.errstate(over="ignore"):
            return self._made(self._vector / _checks.number("A divisor", number))

    def _made(self, vector: Array, *others: Any) -> Symbol:
        return Symbol(vector, origins=origins_of(self, *others))


def _symbol(other: Any, verb: str) -> Symbol:
    if not isinstance(other, Symbol):
        advice = " Wrap it with the vocabulary's symbol()." if isinstance(other, np.ndarray | list) else ""
        raise ParameterError(
            f"A value of type {type(other).__name__} cannot be {verb} a symbol.{advice} {_FOR_NUMBERS}"
        )
    return other


def origins_of(*things: Any) -> Origins:
    """Of those that are symbols, which are about to meet."""
    return meet(thing._origins for thing in things if isinstance(thing, Symbol))  # noqa: SLF001 (hidden from users)


def symbols_in(*values: Any) -> list[Symbol]:
    """Those that are symbols, and the symbols in those that are lists of vectors."""
    items: list[Any] = []
    for value in values:
        is_a_batch = isinstance(value, list | tuple) and value and isinstance(value[0], Symbol | np.ndarray)
        items += value if is_a_batch else [value]
    return [item for item in items if isinstance(item, Symbol)]


def for_symbols(function: Callable[_P, Array]) -> Callable[_P, Any]:
    """The function, giving a Symbol if it got one and its result is one vector.

    If its third parameter is `binding`, the symbol remembers having been bound by another binding than HRR.
    """
    binds = "binding" in inspect.signature(function).parameters

    @wraps(function)
    def lifted(*args: Any, **options: Any) -> Any:
        args = tuple(map(listed, args))
        options = {name: listed(value) for name, value in options.items()}
        symbols = symbols_in(*args, *options.values())
        result = function(*args, **options)
        if not symbols:
            return result
        origins = origins_of(*symbols)
        if binds:
            binding = args[2] if len(args) > 2 else options.get("binding")
            if binding is None:
                refuse_other_bindings(origins)
            elif binding != "hrr":
                origins |= {binding}
        return Symbol(result, origins=origins) if np.ndim(result) == 1 else result

    return lifted
