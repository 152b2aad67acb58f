"""A Symbol in gives a Symbol out. That result is an array too, for the programs that take it for one.

The operands decide what an operator means wherever they can. Only `*` or `==` between two results, and `result ** n`,
have two meanings, and there the caller decides. An array library also gets plain arrays from what it does with a
result and other arrays, so that it hands no symbols back to its user.
"""

import inspect
import operator
from collections.abc import Callable, Sized
from functools import wraps
from numbers import Real
from typing import Any, ParamSpec

import numpy as np

from .. import _checks
from .._checks import Array
from ..errors import KropError
from .callers import ARRAY_LIBRARY, OWN_CODE, Caller, caller_at
from .operands import listed
from .origins import Origins, warn_unless_bound_by_hrr
from .symbols import Symbol, origins_of

_P = ParamSpec("_P")
_Operator = Callable[..., Any]
_ENTRYWISE = "A symbol times an array multiplies entry by entry. To bind, use kc.bind; for entries, np.asarray(symbol)."
_SQUARE = (
    "On a symbol, `{0}` binds it with itself. If that is what you mean, write {1}. To work entry by entry, write {2}; "
    "the dot product is r @ r."
)
_UNKNOWN = (
    "This installed module does not import krop, so `{written}` on krop's results could mean two things here. It was "
    "taken as {taken}. For symbols, write kc.bind(a, b) or kc.power(a, n), or import kropcore in that module. For "
    "plain numbers, pass it np.asarray(a)."
)


def _caller() -> Caller:
    frame: Any = inspect.currentframe()
    while frame.f_back and frame.f_globals.get("__name__") in (__name__, Symbol.__module__):
        frame = frame.f_back
    return caller_at(frame)


def _means_symbols(written: str) -> bool:
    """Whether the caller does, by an operator that has two meanings."""
    caller = _caller()
    if not caller.is_certain:
        taken = "a symbol's" if caller.means_symbols else "an array's, entry by entry"
        _checks.warn_caller(_UNKNOWN.format(written=written, taken=taken))
    return caller.means_symbols


def _plain(value: Any) -> Any:
    """With arrays in place of symbols. NumPy looks for them in any collection, such as a deque or a pandas column."""
    if isinstance(value, Symbol):
        return np.asarray(value)
    if type(value) in (list, tuple):
        return type(value)(map(_plain, value))
    may_hold_objects = isinstance(value, Sized) and getattr(value, "dtype", None) in (None, np.dtype(object))
    if may_hold_objects and np.iterable(value) and any(isinstance(item, _Result) for item in value):
        return [_plain(item) for item in value]
    return value


def _has_two_meanings(a: "_Result", b: Any) -> bool:
    """`*` or `==` between them. Nobody squares an inverse by binding, but an array library squares anything."""
    return isinstance(b, _Result) and (a is b or not (a.is_inverse or b.is_inverse))


def _is_a_vector(array: Any) -> bool:
    return type(array) is np.ndarray and array.ndim == 1 and array.dtype == np.float64


def _arithmetic(of_arrays: _Operator) -> Callable[[_Operator], _Operator]:
    """A symbol's operator, with `of_arrays` for what it cannot do.

    That is a result that NumPy has cast to another dtype, and an array library's factor of NaN or divisor of 0.
    """

    def decorate(own: _Operator) -> _Operator:
        def method(self: Any, *others: Any) -> Any:
            try:
                if _is_a_vector(np.asarray(self)):
                    return own(self, *others)
            except KropError:
                if _caller() != ARRAY_LIBRARY:
                    raise
            return of_arrays(*_plain((self, *others)))

        return method

    return decorate


def _in_place(anew: _Operator) -> _Operator:
    """With a number or an array it changes the vector itself, as on an array. With a symbol it makes a new one."""

    def method(self: Any, other: Any) -> Any:
        result = anew(self, other)
        if isinstance(other, Symbol):
            return result
        np.asarray(self)[...] = result
        return self

    return method


class _Result(Symbol, np.ndarray):  # type: ignore[misc, override]
    """Its operators are a symbol's. An array's methods, and NumPy's functions, see and give plain arrays."""

    is_inverse = False
    """Whether `~` gave it, perhaps scaled since. No array has that operator, so it was meant as a symbol."""

    def __new__(cls, vector: Array, origins: Origins, is_inverse: bool = False) -> "_Result":
        return np.array(vector, np.float64).view(cls)

    def __init__(self, vector: Array, origins: Origins, is_inverse: bool = False) -> None:
        self.origins = origins
        self.is_inverse = is_inverse

    @property
    def _vector(self) -> Array:  # type: ignore[override]
        return np.ndarray.view(self, np.ndarray)

    def __getattribute__(self, name: str) -> Any:
        is_an_arrays = not name.startswith("_") and name != "copy" and hasattr(np.ndarray, name)
        return getattr(self._vector, name) if is_an_arrays else super().__getattribute__(name)

    def __array_function__(self, function: Any, _types: Any, args: Any, options: Any) -> Any:
        return function(*_plain(args), **{name: _plain(value) for name, value in options.items()})

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        """NumPy's own numbers come this way when they scale it."""
        if array is self:  # it was given as `out`
            return self
        scales = context and context[0] is np.multiply and any(np.ndim(factor) == 0 for factor in context[1][:2])
        if scales and _is_a_vector(array):
            return self._like(array)
        return array[()] if return_scalar else np.asarray(array)

    def copy(self, order: Any = "C") -> Any:
        return self._vector.copy(order) if _caller() == ARRAY_LIBRARY else self._like(self._vector)

    def __copy__(self) -> "_Result":
        return self._like(self._vector)

    def __deepcopy__(self, _memo: Any) -> "_Result":
        return self._like(self._vector)

    def __reduce_ex__(self, _protocol: Any) -> tuple[Any, ...]:
        return _Result, (self._vector, self.origins, self.is_inverse)

    def __hash__(self) -> int:  # type: ignore[override]
        if _caller() == ARRAY_LIBRARY:  # pandas takes what it can hash for one label
            raise TypeError("unhashable type: 'numpy.ndarray'")
        return super().__hash__()

    def __eq__(self, other: object) -> Any:
        if isinstance(other, Symbol) and (not _has_two_meanings(self, other) or _means_symbols("a == b")):
            return super().__eq__(other)
        return self._vector == _plain(other)

    def __ne__(self, other: object) -> Any:
        equal = self == other
        return not equal if isinstance(equal, bool) else ~equal

    @_arithmetic(operator.invert)
    def __invert__(self) -> "_Result":
        return _Result(np.asarray(super().__invert__()), self.origins, is_inverse=True)

    @_arithmetic(operator.neg)
    def __neg__(self) -> "_Result":
        return self._like(-self._vector)

    @_arithmetic(operator.mul)
    def __mul__(self, other: Any) -> Any:
        if isinstance(other, Real):
            return self._like(np.asarray(super().__mul__(float(other))))
        if not isinstance(other, Symbol):
            if _caller() == OWN_CODE:
                _checks.warn_caller(_ENTRYWISE)
            return self._vector * other
        if _has_two_meanings(self, other):
            if not _means_symbols("a * b"):
                return self._vector * np.asarray(other)
            if np.array_equal(self, other):
                _checks.warn_caller(_SQUARE.format("r * r", "kc.bind(r, r)", "np.asarray(r) ** 2"))
        return super().__mul__(other)

    def __pow__(self, exponent: Any) -> Any:  # type: ignore[override]
        if not (isinstance(exponent, Real) and _means_symbols("a ** n")):
            return self._vector ** _plain(exponent)
        if not float(exponent) % 1:  # entries below 0 have no fractional power, so that cannot be meant
            _checks.warn_caller(_SQUARE.format("r ** n", "kc.power(r, n)", "np.asarray(r) ** n"))
        return super().__pow__(float(exponent))

    @_arithmetic(operator.add)
    def __add__(self, other: Any) -> Any:
        return super().__add__(other) if isinstance(other, Symbol) else self._fitting(self._vector + other)

    @_arithmetic(operator.sub)
    def __sub__(self, other: Any) -> Any:
        return super().__sub__(other) if isinstance(other, Symbol) else self._fitting(self._vector - other)

    @_arithmetic(operator.truediv)
    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, Symbol) and _caller().means_symbols:
            return super().__truediv__(other)  # type: ignore[operator]  # it refuses, and says how to unbind
        if isinstance(other, Real):
            return self._like(np.asarray(super().__truediv__(float(other))))
        return self._vector / _plain(other)

    __rmul__ = __mul__
    __radd__ = __add__
    __imul__ = _in_place(__mul__)
    __iadd__ = _in_place(__add__)
    __isub__ = _in_place(__sub__)
    __itruediv__ = _in_place(__truediv__)
    __ipow__ = __pow__
    __str__ = Symbol.__repr__

    def _like(self, vector: Array) -> "_Result":
        """A copy or a multiple of it."""
        return _Result(vector, self.origins, self.is_inverse)

    def _made(self, vector: Array, *others: Any) -> Symbol:
        return _Result(_checks.finite("A symbol", vector), origins_of(self, *others))

    def _fitting(self, total: Array) -> Any:
        """Its sum with a number or an array."""
        is_a_symbol = _is_a_vector(total) and total.shape == self.shape and _caller() != ARRAY_LIBRARY
        return self._made(total) if is_a_symbol else total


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
                warn_unless_bound_by_hrr(origins)
            elif binding != "hrr":
                origins |= {binding}
        return _Result(result, origins) if result.ndim == 1 else result

    return lifted
