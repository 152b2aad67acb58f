"""Spreading a vector over some columns of a longer one, as SIMD machine code. `scattering` prepares its plan.

The columns rise, so each SIMD vector of the result is a shuffle of neighbouring entries.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils

from .jit import given, on_demand
from .simd import INDEX, LANE, VECTOR_BYTES, Pointer, inlined

_HAS_A_SHUFFLE = VECTOR_BYTES == 64


@inlined()
def _shuffle(builder: Any, source: Any, start: Any, out: Any, at: Any, sources: Any, weights: Pointer, N: Any) -> None:
    """One vector, from source[start:] into out[at:], by AVX-512's shuffle."""
    lanes, bits = weights.count, 8 * VECTOR_BYTES // weights.count
    permute = f"llvm.x86.avx512.permvar.{'df' if bits == 64 else 'sf'}.512"
    places = sources.by(lanes)
    last = builder.trunc(builder.sub(N, INDEX(lanes)), LANE)
    with cgutils.for_range_slice(builder, INDEX(0), weights.size, INDEX(lanes)) as (j, _):
        first = places.number(j)
        first = builder.select(builder.icmp_unsigned("<", first, last), first, last)
        order = builder.sub(places[j].value, places.in_every_lane(first).value)
        entries = (source + start)[first].call(permute, builder.zext(order, ir.VectorType(ir.IntType(bits), lanes)))
        (out + at)[j] = entries * weights[j]


def _spread(source: Any, out: Any, sources: Any, weights: Any) -> None:
    """Of a flat batch, flat room for the result, `sources` that rise to a vector's last entry, and their weights."""
    N, width = int(sources[-1]) + 1, len(sources)
    for vector in range(len(out) // width):
        if _HAS_A_SHUFFLE:  # Numba compiles only the branch that is taken
            _shuffle(source, vector * N, out, vector * width, sources, weights, N)
        else:
            u, made = source[vector * N :], out[vector * width :]
            for k in range(width):
                made[k] = u[sources[k]] * weights[k]


def _signature(dtype: np.dtype[Any]) -> Any:
    number = numba.from_dtype(dtype)
    return numba.void(given(number), number[::1], numba.uint32[::1], number[::1])


spread = on_demand(_spread, _signature)
