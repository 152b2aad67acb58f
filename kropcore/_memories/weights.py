"""How loudly each pair is stored. Unequal weights are not from the paper.

Tapering is the power allocation of sparse superposition codes (Joseph and Barron 2014; Rush, Greig and
Venkataramanan 2017). Each pair is a fixed factor fainter than the last, so whichever pairs are loudest among
those not yet decoded always face the same noise, however many more follow.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Array

WEIGHTS = ("equal", "tapered")
# Saved memories depend on these two numbers: other values need another name in WEIGHTS.
_BITS_PER_FOLD = 0.55  # the energy falls by e over this many bits per dimension; decoding stalls near 0.65
_FAINTEST = 0.01  # bounds the precision that a trace needs, and with it the capacity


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
