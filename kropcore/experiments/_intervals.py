"""Means and medians of trials, with 95% confidence intervals."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._checks import Array

_TAIL = 0.025
_Z = float(special.ndtri(1 - _TAIL))
_RARE = 2  # events, at most
_UNSEEN_TRIALS = 0.5


def _wilson(share: Array, n: Array) -> tuple[Array, Array]:
    centre = (share + _Z**2 / (2 * n)) / (1 + _Z**2 / n)
    half = _Z * np.sqrt(share * (1 - share) / n + _Z**2 / (4 * n**2)) / (1 + _Z**2 / n)
    return np.clip(centre - half, 0, share), np.clip(centre + half, share, 1)


def _success_interval(successes: Array, n: Array) -> tuple[Array, Array]:
    """Wilson's. After only one or two successes, or failures, it is too sure that they are common: it covers 84%.

    That end then takes Poisson's one-sided 95% bound.
    """

    def least_share(events: Array) -> Array:
        return np.where(events <= _RARE, special.gammaincinv(np.maximum(events, 1), 2 * _TAIL) / n, 1)

    low, high = _wilson(successes / n, n)
    return np.minimum(low, least_share(successes)), np.maximum(high, 1 - least_share(n - successes))


def _highest_with_unseen(code: Array, rate: Array, n: Array) -> Array:
    """How high each point's true mean may be, if trials at 1 are too rare to have come up yet.

    Half a trial at 1 joins the n real ones. The bound is that of a beta distribution, between the lowest trial and 1,
    with the mean and variance of their Bayesian bootstrap. Where every trial is all or nothing, it is close to
    Jeffreys' bound.
    """
    lowest = np.ones(len(n))
    np.minimum.at(lowest, code, rate)
    room = 1 - lowest
    share = (rate - lowest[code]) / np.where(room > 0, room, 1)[code]
    weight = n + _UNSEEN_TRIALS
    mean = (np.bincount(code, share) + _UNSEEN_TRIALS) / weight
    mean_square = (np.bincount(code, share**2) + _UNSEEN_TRIALS) / weight
    variance = (mean_square - mean**2) / (weight + 1)
    size = mean * (1 - mean) / variance - 1
    return lowest + room * special.betaincinv(mean * size, (1 - mean) * size, 1 - _TAIL)


def rates_by_point(code: Array, rate: Array, M: ArrayLike, reads_fail_together: ArrayLike) -> dict[str, Array]:
    """The rates and intervals of points 0, 1, …, from each trial's point and retrieval rate.

    `M` and `reads_fail_together` are those of each point's `Setup`.
    """
    n = np.bincount(code)
    mean = np.bincount(code, rate) / n
    successes = np.bincount(code, rate == 1)
    squares = np.bincount(code, (rate - mean[code]) ** 2)
    freedom = np.maximum(n - 1, 1)
    half = special.stdtrit(freedom, 1 - _TAIL) * np.sqrt(squares / freedom / n)
    # Trials that all agree give Student's interval no width, so it is at least Wilson's over all reads.
    low, high = _wilson(mean, n * np.asarray(M))
    if np.any(reads_fail_together):
        low = np.where(reads_fail_together, np.minimum(low, 1 - _highest_with_unseen(code, 1 - rate, n)), low)
        high = np.where(reads_fail_together, np.maximum(high, _highest_with_unseen(code, rate, n)), high)
    success_low, success_high = _success_interval(successes, n)
    return {
        "trials": n,
        "success_rate": successes / n,
        "success_low": success_low,
        "success_high": success_high,
        "retrieval_rate": mean,
        "retrieval_low": np.clip(mean - half, 0, low),
        "retrieval_high": np.clip(mean + half, high, 1),
    }


def median_with_interval(values: ArrayLike) -> tuple[float, float, float]:
    """Of numbers from 0 to infinity. All three are among them, so no shape of their distribution is assumed."""
    ordered = [0, *np.sort(values), np.inf]
    n = len(ordered) - 2
    outside = int(np.count_nonzero(special.bdtr(np.arange(n), n, 0.5) <= _TAIL))
    return ordered[n // 2 + 1], ordered[outside], ordered[-1 - outside]
