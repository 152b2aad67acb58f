"""The search for krop's best angles, which the paper leaves open.

Only x = sin² 2θ of each angle matters to two measures of how peaked the rows are:

    mean |FFT(row)|⁴    = (1 + x of the outermost angle) · Π (1 + x / 2) of the others     hurts HRR
    mean (√N · entry)⁴  = Π (2 - x)                                                        hurts MAP

The outermost angle costs HRR twice as much as any other, so it goes to 0 first. The others share one angle, since
uneven ones do no better in trials. That angle starts where the two measures are equal, and trials then move it to where
the two retrieval rates are.
"""

from collections.abc import Generator, Iterator

import numpy as np
import pandas as pd

from .. import _checks
from .._checks import Array
from ._capacity import stream_capacity

_LARGEST_TRIED_K = 12  # above it, trials would take minutes, and move the angle by less than a degree
_READS = 12_800
_MOST_TRIALS = 1000
_BRACKET = np.array([-0.05, 0.03])  # of x, around where the measures are equal


def _thetas(K: int, zeros: int, x: float) -> Array:
    return np.array([np.arcsin(np.sqrt(x)) / 2] * (K - zeros) + [0.0] * zeros)


def _balanced(K: int, zeros: int) -> float:
    """The x at which the two measures are equal, or else 1."""

    def excess(shared: float) -> float:
        x = np.sin(2 * _thetas(K, zeros, shared)) ** 2
        return float(np.log1p(x[-1]) + np.log1p(x[:-1] / 2).sum() - np.log(2 - x).sum())

    from scipy import optimize  # not at the top, where every user would pay for it

    return float(optimize.brentq(excess, 0, 1)) if excess(1) > 0 else 1.0


def _rates(thetas: Array, seed: int) -> Generator[None, None, Array]:
    """Of HRR and MAP, at a load under which about nine reads in ten are right."""
    M = max(2 ** len(thetas) // 32, 2)
    trials = min(_READS // M, _MOST_TRIALS)
    frames = []
    for frame in stream_capacity("krop", len(thetas), M, trials, seed, thetas=thetas, binding=["hrr", "map"]):
        frames += [frame] if len(frame) else []
        yield None
    return pd.concat(frames).groupby("binding")["retrieval_rate"].mean().to_numpy()


def _tune(K: int, zeros: int, seed: int) -> Generator[None, None, tuple[float, Array]]:
    """The worse rate at the best shared angle, between two that are tried, and those angles."""
    low, high = np.clip(_balanced(K, zeros) + _BRACKET, 0, 1)
    at_low = yield from _rates(_thetas(K, zeros, low), seed)
    at_high = yield from _rates(_thetas(K, zeros, high), seed)
    worse = np.linspace(at_low, at_high, 33).min(axis=1)
    return float(worse.max()), _thetas(K, zeros, np.linspace(low, high, 33)[worse.argmax()])


def search_angles(K: int, binding: str = "hrr", seed: int = 0) -> Iterator[Array | None]:
    """`optimize_angles` in short slices: None after each, and then the angles."""
    K = _checks.exponent_K(K)
    seed = _checks.seed(seed)
    if _checks.choice("binding", binding, ("both", "hrr", "map")) != "both":
        yield _thetas(K, 0, float(binding == "map"))
    elif K > _LARGEST_TRIED_K:
        yield _thetas(K, 1, _balanced(K, 1))
    else:
        found = []
        for zeros in (1, 2) if K > 5 else range(min(K, 2)):
            found.append((yield from _tune(K, zeros, seed)))
        yield max(found, key=lambda each: each[0])[1]


def optimize_angles(K: int, binding: str = "hrr", seed: int = 0) -> Array:
    """Search for the angles with which krop reads best. This is not from the paper.

    Under HRR, every best angle is 0. Each row is then a single spike, which reads as well as a random row and needs no
    transform, but is lost with one damaged entry unless it is bound, and is useless under MAP. For "both", the search
    runs trials up to K = 12, for about ten seconds at most.

    Parameters
    ----------
    K : int
        A vector has N = 2^K numbers. K can be from 1 to 26.
    binding : {"hrr", "map", "both"}, default "hrr"
        The binding to read best under. For "map", the best rows are Sylvester's. "both" makes the worse of the two
        retrieval rates as high as it can, which gives rates a little under those of the paper's angles for HRR.
    seed : int, default 0
        The seed of the random numbers, from 0 to 2^64 - 1. Equal seeds give equal results.

    Returns
    -------
    ndarray, shape (K,)
        The angles in radians, ready for `kc.codebook(thetas=...)`.

    Raises
    ------
    ParameterError
        If K is out of range, or the binding is unknown.

    Examples
    --------
    >>> import numpy as np, kropcore as kc
    >>> kc.optimize_angles(3, "map") / np.pi
    array([0.25, 0.25, 0.25])
    """
    *_, angles = search_angles(K, binding, seed)
    assert angles is not None
    return angles
