"""Compiling a function with Numba, whatever state its cache is in."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numba


@cache
def dispatcher(function: Callable[..., Any], signature: Any) -> Any:
    """Compiled now, or read from Numba's cache."""
    # A damaged cache can fail in any way that unpickling can. A true compiler error comes again on the last line.
    with suppress(Exception):
        return numba.njit(signature, nogil=True, cache=True)(function)
    with suppress(Exception):
        numba.njit(cache=True)(function).recompile()  # this empties the cache
        return numba.njit(signature, nogil=True, cache=True)(function)
    return numba.njit(signature, nogil=True)(function)  # no folder for the cache can be written


def entry_point(function: Callable[..., Any], signature: Any) -> Callable[..., Any]:
    """It skips type dispatch, so its arguments must be exactly those of the signature."""
    if numba.config.DISABLE_JIT:
        raise RuntimeError("its compiler is switched off (DISABLE_JIT)")
    compiled = dispatcher(function, signature)
    return compiled.get_overload(compiled.signatures[0])
