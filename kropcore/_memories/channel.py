"""What a trace goes through between writing and reading: noise, erasure and rounding. Not from the paper."""

from functools import cache
from typing import Any

import numpy as np
from scipy import special

from .. import _checks, _random
from .._checks import Array

MOST_BITS = 16


def check_noise(noise: Any) -> float:
    return _checks.number("noise", noise, 0, 1e6)


def check_bits(bits: Any) -> int:
    return _checks.integer("bits", bits, 1, MOST_BITS)


def _rounding(step: float, bits: int) -> tuple[float, float]:
    """The gain, and the noise power added, when a standard Gaussian is rounded to levels ±step/2, ±3 step/2, …."""
    edges = np.append(step * np.arange(2 ** (bits - 1)), np.inf)
    levels = edges[:-1] + step / 2
    density = np.exp(-(edges**2) / 2) / np.sqrt(2 * np.pi)
    gain = -2 * float(levels @ np.diff(density))
    power = -2 * float(levels**2 @ np.diff(special.ndtr(-edges)))
    return gain, power / gain**2 - 1


@cache
def _quantiser(bits: int) -> tuple[float, float, float]:
    """The step that distorts a standard Gaussian least, and its `_rounding`."""
    from scipy import optimize  # not at the top, where every user would pay for it

    half = 2 ** (bits - 1)
    best = optimize.minimize_scalar(lambda reach: _rounding(reach / half, bits)[1], bounds=(1, 7), method="bounded")
    step = round(best.x, 2) / half  # rounded, so that no version of SciPy changes a result
    return step, *_rounding(step, bits)


def noise_power(noise: float | None, bits: int | None) -> float:
    """Of both together, against the trace's own."""
    power = (noise or 0.0) ** 2
    return power + (1 + power) * _quantiser(bits)[2] if bits else power


def _size(trace: Array) -> float:
    return float(np.linalg.norm(trace) / np.sqrt(len(trace)))


def add_noise(trace: Array, noise: float, rng: np.random.Generator) -> Array:
    """With Gaussian noise of `noise` times its length."""
    return trace + noise * _size(trace) * rng.standard_normal(len(trace))


def round_to_bits(trace: Array, bits: int) -> Array:
    """With 2^bits evenly spaced levels for an entry."""
    size = _size(trace)
    if not size:
        return trace
    step, gain, _ = _quantiser(bits)
    half = 2 ** (bits - 1)
    level = np.clip(np.floor(trace / (step * size)), -half, half - 1) + 0.5
    return level * (step * size / gain)


def damage(trace: Array, zeroed: float, noise: float, seed: int) -> Array:
    """A copy with noise of `noise` times the trace's length added, then a share `zeroed` of it set to 0."""
    zeroed = _checks.number("zeroed", zeroed, 0, 1)
    noise = check_noise(noise)
    rng = _random.stable(_checks.seed(seed), "damage")

    N = len(trace)
    damaged = trace + noise * np.linalg.norm(trace) / N**0.5 * rng.standard_normal(N)
    erased = rng.permutation(N)[: round(zeroed * N)]
    damaged[erased] = 0
    return damaged
