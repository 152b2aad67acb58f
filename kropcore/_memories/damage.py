"""Damage to a trace, to show that recall fades gradually."""

import numpy as np

from .. import _checks, _random
from .._checks import Array
from .channel import check_noise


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
