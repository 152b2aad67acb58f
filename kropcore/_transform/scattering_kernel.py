"""Spreading a vector over some columns of a longer one, as SIMD machine code. `scattering` prepares its plan.

The columns rise, so each SIMD vector of the result is a shuffle of neighbouring entries.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .jit import entry_point
from .kernels import INDEX, VECTOR_BYTES, WHOLE, Simd


def _shuffle(_typer: Any, source: Any, start: Any, out: Any, at: Any, sources: Any, weights: Any, N: Any) -> Any:
    """One vector, from source[start:] into out[at:], by AVX-512's shuffle."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        simd = Simd(context, builder, out)
        u, result = simd.data(source, args[0], args[1]), simd.data(out, args[2], args[3])
        places, factors = simd.data(sources, args[4]), simd.data(weights, args[5])
        narrow, wide = (ir.VectorType(ir.IntType(bits), simd.lanes) for bits in (32, simd.bits))
        name = f"llvm.x86.avx512.permvar.{'df' if simd.bits == 64 else 'sf'}.512"
        permute = cgutils.get_or_insert_function(builder.module, ir.FunctionType(simd.type, [simd.type, wide]), name)
        width = context.make_array(weights)(context, builder, args[5]).nitems
        last = builder.trunc(builder.sub(args[6], INDEX(simd.lanes)), ir.IntType(32))
        with cgutils.for_range_slice(builder, INDEX(0), width, INDEX(simd.lanes)) as (j, _):
            first = builder.load(simd.at(places, j))
            first = builder.select(builder.icmp_unsigned("<", first, last), first, last)
            wanted = builder.load(builder.bitcast(simd.at(places, j), narrow.as_pointer()), align=4)
            firsts = simd.shuffle(builder.insert_element(narrow(None), first, INDEX(0)), [0] * simd.lanes)
            entries = builder.call(permute, [simd.load(u, first), builder.zext(builder.sub(wanted, firsts), wide)])
            simd.store(builder.fmul(entries, simd.load(factors, j)), result, j)
        return context.get_dummy_value()

    return types.void(source, WHOLE, out, WHOLE, sources, weights, WHOLE), emit


shuffle = intrinsic(_shuffle)


def _by_shuffles(source: Any, out: Any, sources: Any, weights: Any) -> None:
    N, width = int(sources[-1]) + 1, len(sources)
    for vector in range(len(out) // width):
        shuffle(source, vector * N, out, vector * width, sources, weights, N)


def _one_by_one(source: Any, out: Any, sources: Any, weights: Any) -> None:
    N, width = int(sources[-1]) + 1, len(sources)
    for vector in range(len(out) // width):
        given, made = source[vector * N :], out[vector * width :]
        for k in range(width):
            made[k] = given[sources[k]] * weights[k]


@cache
def spread(dtype: np.dtype[Any]) -> Callable[..., None]:
    """Of a flat batch, flat room for the result, `sources` that rise to a vector's last entry, and their weights."""
    number = numba.from_dtype(dtype)
    given = types.Array(number, 1, "C", readonly=True)
    loop = _by_shuffles if VECTOR_BYTES == 64 else _one_by_one
    return entry_point(loop, types.void(given, number[::1], types.uint32[::1], number[::1]))
