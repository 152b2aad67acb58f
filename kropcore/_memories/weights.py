"""How loudly each pair is stored. Unequal weights are not from the paper.

Tapering is the power allocation of sparse superposition codes (Joseph and Barron 2014; Rush, Greig and
Venkataramanan 2017). Each pair is a fixed factor fainter than the last, so whichever pairs are loudest among
those not yet decoded always face the same noise, however many more follow.

Matched weights are planned for a known noise. The joint read's state evolution (Barbier and Krzakala 2017) says what
noise τ² one round leaves for the next:

    σ² + Σ power[m] · doubt(N · power[m] / τ²)

Decoding gets through if that is below τ² all the way down. This is linear in the number of pairs at each power, and so
is the number of faint pairs that σ² alone makes wrong. So a linear programme finds the powers with the widest margin.
"""

from __future__ import annotations

import math
from functools import cache, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import _checks
from .._checks import Array

WEIGHTS = ("equal", "tapered")
# Saved memories depend on these two numbers: other values need another name in WEIGHTS.
_BITS_PER_FOLD = 0.55  # the energy falls by e over this many bits per dimension; decoding stalls near 0.65
_FAINTEST = 0.01  # bounds the precision that a trace needs, and with it the capacity
_WRONG_PAIRS = (1e-4, 2e-3, 0.02)
"""In a memory, on average, once all of the others have been decoded. The least is allowed that leaves a safe margin."""
_SAFE_MARGIN = 0.15
_LAST_NOISE = 2.5  # times σ². From there down no margin is asked for, since τ² can fall only to σ².
_LEVELS_PER_FOLD = 8
_LEAST_NOISE = 1e-7  # float32 itself is not much quieter
_SNRS = np.geomspace(0.05, 200, 120)
_X, _X_WEIGHTS = np.polynomial.hermite_e.hermegauss(61)
_X_WEIGHTS /= _X_WEIGHTS.sum()


def pair_weights(name: str, K: int, places: ArrayLike) -> Array:
    """Give the factor by which a memory multiplies each pair as it stores it.

    Parameters
    ----------
    name : {"equal", "tapered"}
        Equal weights are all 1, as in the paper. Tapered ones fall with each pair, down to 0.01.
    K : int
        A vector has N = 2^K numbers. K can be from 1 to 26.
    places : array_like of int
        The places of the pairs, where the first pair stored has place 0.

    Returns
    -------
    ndarray, with the shape of `places`
        The weights.

    Raises
    ------
    ParameterError
        If the name is unknown, or a place is negative.

    Examples
    --------
    >>> import kropcore as kc
    >>> kc.pair_weights("tapered", 10, [0, 100, 5000]).round(2)
    array([1.  , 0.41, 0.01])
    """
    _checks.choice("weights", name, WEIGHTS)
    K, places = _checks.exponent_K(K), _checks.indices("places", places, 2**62)
    return weights_at(name, 2**K, places)


def weights_at(name: str, N: int, places: Array) -> Array:
    """`pair_weights` at any N, without checks."""
    if name == "equal":
        return np.ones(places.shape)
    return np.maximum(np.exp(-0.5 * places * math.log2(N) / (_BITS_PER_FOLD * N)), _FAINTEST)


@cache
def _curves(rows: int) -> tuple[Array, Array]:
    """At each of `_SNRS`, the belief that is left on wrong rows, and the chance that one of them wins."""
    rivals = rows - 1
    edges = np.unique(np.geomspace(1, rivals + 1, 200).round()) - 1  # the best rivals singly, the rest in bands
    scores = -special.ndtri((edges[1:] + edges[:-1]) / 2 / rivals)
    root = np.sqrt(_SNRS)[:, None]
    against = special.logsumexp(root * scores, b=np.diff(edges), axis=1, keepdims=True)
    doubt = special.expit(against - root * (root + _X)) @ _X_WEIGHTS
    wrong = -np.expm1(rivals * special.log_ndtr(root + _X)) @ _X_WEIGHTS
    return doubt, wrong


def _geometric_levels(low: float, high: float) -> Array:
    return np.geomspace(low, high, max(round(_LEVELS_PER_FOLD * np.log(high / low)), 2))


@lru_cache(maxsize=256)
def matched_weights(N: int, rows: int, M: int, noise_power: float) -> Array:
    """The factor on each pair, the loudest first at 1. They are equal where no plan can help."""
    from scipy import optimize  # not at the top, where every user would pay for it

    floor = max(noise_power, _LEAST_NOISE)
    if floor * M >= N or _LAST_NOISE * floor >= 1 + floor:
        return _checks.read_only(np.ones(M))
    powers = _geometric_levels(floor / N, 1)
    noises = _geometric_levels(_LAST_NOISE * floor, 1 + floor)[:, None]
    doubt, wrong = _curves(rows)
    left = powers * np.interp(N * powers / noises, _SNRS, doubt) / noises
    errors = np.exp(np.interp(N * powers / floor, _SNRS, np.log(wrong + 1e-300)))

    # The unknowns are the number of pairs at each power, and then the margin.
    for allowed in _WRONG_PAIRS:
        plan = optimize.linprog(
            np.append(np.zeros_like(powers), -1),
            A_ub=np.block([[left, np.ones_like(noises)], [errors, 0]]),
            b_ub=np.append(1 - floor / noises, allowed),
            A_eq=[np.append(np.ones_like(powers), 0), np.append(powers, 0)],
            b_eq=[M, 1],
            bounds=[*[(0, None)] * len(powers), (None, None)],
        )
        if plan.success and plan.x[-1] >= _SAFE_MARGIN:
            break
    if not plan.success:
        return _checks.read_only(np.ones(M))
    counts = plan.x[-2::-1]
    spent = np.interp(np.arange(M + 1), np.cumsum([0, *counts]), np.cumsum([0, *(counts * powers[::-1])]))
    weights = np.sqrt(np.diff(spent))
    return _checks.read_only(weights / weights[0])
