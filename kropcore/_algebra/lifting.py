"""A symbol in gives a symbol out, and arrays give an array."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

import numpy as np

from .._checks import Array, listed
from .origins import refuse_other_bindings
from .symbols import Symbol, origins_of

_P = ParamSpec("_P")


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
