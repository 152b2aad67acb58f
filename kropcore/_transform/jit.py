"""Compiling a function with Numba, whatever state its cache is in."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.resources import files
from types import FunctionType
from typing import Any

import numba
from numba.core.registry import cpu_target

WHOLE = numba.int64


def target() -> tuple[str, str, str]:
    """What Numba compiles for, after its settings: the system, the processor, and its features such as "+avx2"."""
    return cpu_target.target_context.codegen().magic_tuple()


@cache
def _sources() -> bytes:
    paths = sorted(files(__package__).iterdir(), key=lambda path: path.name)
    return b"".join(path.read_bytes() for path in paths if path.name.endswith(".py"))


def _named_for_its_build(function: Any, signature: Any) -> Any:
    """Numba's cache numbers a function's builds without a lock, and watches only one source file.

    A name of its own gives each build its own files, so that none can take another's place.
    """
    digest = hashlib.sha256(_sources() + repr((target(), numba.__version__, signature)).encode()).hexdigest()
    twin = FunctionType(function.__code__, function.__globals__, function.__name__)
    twin.__qualname__ = f"{function.__name__}_{digest[:16]}"
    return twin


def _through_the_cache(function: Any, signature: Any) -> Any:
    compiled = numba.njit(signature, nogil=True, cache=True)(function)
    (build,) = compiled.overloads.values()
    if build.fndesc.qualname != function.__qualname__:
        raise ValueError("The cache holds another build.")
    return compiled


@cache
def dispatcher(function: Callable[..., Any], signature: Any) -> Any:
    """Compiled now, or read from Numba's cache."""
    function = _named_for_its_build(function, signature)
    # A damaged cache can fail in any way that unpickling can. A true compiler error comes again on the last line.
    with suppress(Exception):
        return _through_the_cache(function, signature)
    with suppress(Exception):
        numba.njit(cache=True)(function).recompile()  # this empties the cache
        return _through_the_cache(function, signature)
    return numba.njit(signature, nogil=True)(function)  # no folder for the cache can be written


def given(number: Any) -> Any:
    """The type of a flat array that is only read."""
    return numba.types.Array(number, 1, "C", readonly=True)


def on_demand(function: Callable[..., Any], signature: Callable[..., Any]) -> Callable[..., Callable[..., Any]]:
    """What gives the function's machine code, compiled at the first call. It takes a dtype if `signature` does.

    That code skips type dispatch, so its arguments must be exactly those of the signature.
    """

    @cache
    def entry_point(*dtype: Any) -> Callable[..., Any]:
        if numba.config.DISABLE_JIT:
            raise RuntimeError("its compiler is switched off (DISABLE_JIT)")
        compiled = dispatcher(function, signature(*dtype))
        return compiled.get_overload(compiled.signatures[0])

    return entry_point
