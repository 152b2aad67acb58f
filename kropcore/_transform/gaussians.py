"""The Gaussian numbers of a trial's keys, on either path."""

from collections.abc import Sequence
from types import ModuleType

import numpy as np

from .._checks import FLOAT32, Array
from .backends import BACKENDS, compiled_path
from .scratch import Scratch

_WORK = Scratch()
_FEWEST_COMPILED = 2**9  # numbers from one stream; fewer do not repay reading and writing its state


def complex_normal(streams: Sequence[np.random.Generator], count: int, bins: int) -> Array:
    """`count` rows from each stream, of `bins` complex64 Gaussians of variance 1, by Box-Muller, which vectorises.

    Each row takes a fixed run of its stream, so the rows are the same however they are batched.
    """
    numbers = np.empty((len(streams) * count, bins), np.complex64)
    radius, phase, cosine = _WORK.take(3 * numbers.size, FLOAT32).reshape(3, -1, bins)
    compiled = "numba" in BACKENDS and count * bins >= _FEWEST_COMPILED and compiled_path(FLOAT32)
    if compiled:
        _compiled_uniforms(compiled.loops, streams, radius, phase)
    else:
        _uniforms(streams, radius, phase)

    # These three stay NumPy's on both paths, since another library's would round differently.
    np.log(radius, out=radius)
    np.cos(phase, out=cosine)
    sine = np.sin(phase, out=phase)
    if compiled:
        compiled.loops.polar()(radius.ravel(), cosine.ravel(), sine.ravel(), numbers.view(np.float32).ravel())
    else:
        np.sqrt(np.negative(radius, out=radius), out=radius)
        np.multiply(cosine, radius, out=numbers.real)
        np.multiply(sine, radius, out=numbers.imag)
    return numbers


def _uniforms(streams: Sequence[np.random.Generator], radius: Array, phase: Array) -> None:
    runs = [rng.bit_generator.random_raw(radius.size // len(streams)) for rng in streams]
    bits = (runs[0] if len(runs) == 1 else np.concatenate(runs)).view(np.uint32).reshape(len(radius), 2, -1)
    bits >>= 9
    for half, out, span in ((0, radius, 1), (1, phase, 2 * np.pi)):
        np.copyto(out, bits[:, half].view(np.int32), casting="unsafe")
        out += np.float32(0.5)
        out *= np.float32(span * 2.0**-23)


def _compiled_uniforms(loops: ModuleType, streams: Sequence[np.random.Generator], radius: Array, phase: Array) -> None:
    words = np.empty(radius.shape[1], np.uint64)
    shape = len(streams), -1, len(words)
    for rng, radii, phases in zip(streams, radius.reshape(shape), phase.reshape(shape), strict=True):
        state = rng.bit_generator.state
        loops.uniforms()(state["state"]["state"], words, radii, phases)
        rng.bit_generator.state = state
