"""A Symbol in gives a Symbol out. That result is an array too, for the programs that take it for one."""

import operator
from collections.abc import Callable
from functools import wraps
from numbers import Real
from typing import Any, ParamSpec

import numpy as np

from .. import _checks
from .._checks import Array
from .binding import listed
from .origins import Origin
from .symbols import Symbol, origins_of

_P = ParamSpec("_P")
_ENTRYWISE = "A symbol times an array multiplies entry by entry. To bind, use kc.bind; for entries, np.asarray(symbol)."


def _plain(value: Any) -> Any:
    if type(value) in (list, tuple):
        return type(value)(map(_plain, value))
    return np.asarray(value) if isinstance(value, Symbol) else value


def _is_symbol_or_number(value: Any) -> bool:
    return isinstance(value, Symbol | Real)


def _either(as_symbol: Callable[..., Any], as_array: Callable[..., Any]) -> Callable[..., Any]:
    """An operator that is a symbol's between symbols, and an array's otherwise."""
    return lambda self, other: as_symbol(self, other) if isinstance(other, Symbol) else as_array(_plain(self), other)


class _Result(Symbol, np.ndarray):  # type: ignore[misc, override]
    """Its operators are a symbol's. An array's methods, and NumPy's functions, see and give plain arrays."""

    def __new__(cls, vector: Array, origins: frozenset[Origin]) -> "_Result":
        return np.array(vector, np.float64).view(cls)

    def __init__(self, vector: Array, origins: frozenset[Origin]) -> None:
        self.origins = origins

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
        scales = context and context[0] is np.multiply and any(np.ndim(factor) == 0 for factor in context[1][:2])
        if scales and array.dtype.kind == "f":
            return _Result(array, self.origins)
        return array[()] if return_scalar else np.asarray(array)

    def __mul__(self, other: Any) -> Any:
        if _is_symbol_or_number(other):
            return super().__mul__(other)
        _checks.warn_caller(_ENTRYWISE)
        return self._vector * other

    def __add__(self, other: Any) -> Any:
        return super().__add__(other) if isinstance(other, Symbol) else self._fitting(self._vector + other)

    def __sub__(self, other: Any) -> Any:
        return super().__sub__(other) if isinstance(other, Symbol) else self._fitting(self._vector - other)

    def __truediv__(self, other: Any) -> Any:
        return super().__truediv__(other) if _is_symbol_or_number(other) else self._vector / other

    __rmul__ = __imul__ = __mul__
    __radd__ = __iadd__ = __add__
    __isub__ = __sub__
    __itruediv__ = __truediv__
    __ipow__ = Symbol.__pow__  # type: ignore[assignment]
    __eq__ = _either(Symbol.__eq__, operator.eq)
    __ne__ = _either(lambda a, b: not Symbol.__eq__(a, b), operator.ne)
    __hash__ = Symbol.__hash__  # type: ignore[assignment]
    __str__ = Symbol.__repr__

    def _made(self, vector: Array, *others: Any) -> Symbol:
        return _Result(_checks.finite("A symbol", vector), origins_of(self, *others))

    def _fitting(self, result: Array) -> Any:
        return self._made(result) if result.shape == self.shape and result.dtype.kind == "f" else result


def _symbols_in(value: Any) -> list[Symbol]:
    items = (
        value if isinstance(value, list | tuple) and value and isinstance(value[0], Symbol | np.ndarray) else [value]
    )
    return [item for item in items if isinstance(item, Symbol)]


def for_symbols(function: Callable[_P, Any], gives_vectors: bool = True) -> Callable[_P, Any]:
    """The function, giving a Symbol if it got one and its result is one vector."""

    @wraps(function)
    def lifted(*args: Any, **options: Any) -> Any:
        args = tuple(map(listed, args))
        options = {name: listed(value) for name, value in options.items()}
        symbols = [symbol for value in (*args, *options.values()) for symbol in _symbols_in(value)]
        result = function(*args, **options)
        if not symbols:
            return result
        origins = origins_of(*symbols)
        return _Result(result, origins) if gives_vectors and result.ndim == 1 else result

    lifted.__module__ = __package__  # where other processes can find it
    return lifted
