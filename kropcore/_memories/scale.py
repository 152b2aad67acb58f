"""The factor by which a trace has been multiplied, say by normalising it. The joint read must know it."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from .._checks import Array

_SIGNIFICANT = 4.0  # standard deviations; on less evidence a scale stays as it is, which is 1 for most traces


class Fit(NamedTuple):
    residual: float
    verified: bool
    scale: float


def judge(trace: Array, leftover: Array, faintest: float) -> Fit:
    """At scale 1: the residual, and whether it is far less than one wrong pair of energy `faintest` would leave."""
    whole = float(trace @ trace)
    left = float(leftover @ leftover)
    residual = left / whole if whole else (np.inf if left else 0.0)
    return Fit(residual, left <= min(max(1e-6 * faintest, 1e-12 * whole), 1e-2 * faintest), 1.0)


def judge_scaled(trace: Array, made: Array, faintest: float) -> Fit:
    """`judge` at the scale that fits best. `made` is the trace that an answer would give."""
    if not trace.any():
        return judge(trace, made, faintest)
    overlap = float(trace @ made)
    if overlap <= 0:
        return Fit(1.0, False, 1.0)
    scale = overlap / float(made @ made)
    unscaled = trace / scale
    return judge(unscaled, unscaled - made, faintest)._replace(scale=scale)


def scale_by_energy(trace: Array, gain: Array) -> float:
    """A first guess, from the energy that keys of that `gain` would give."""
    peak = float(np.abs(trace).max())
    if not (peak and gain.any()):
        return 1.0
    shape = trace / peak
    scale = peak * float(np.sqrt(shape @ shape / gain.sum()))
    power = np.abs(fft.rfft(shape)) ** 2
    spread = float(np.sqrt(power @ power / 8) / power.sum())  # of ln(scale), since each bin's power is exponential
    return scale if abs(np.log(scale)) > _SIGNIFICANT * spread else 1.0


class ScaleEstimator:
    """Corrects a scale round by round, by expectation maximisation, once the rounds show that it is wrong."""

    _is_moving = False
    _excess = _energy = 0.0  # of this round

    def add(self, excess: float, energy: float) -> None:
        """Of some pairs: by how much their scores exceed their `energy`."""
        self._excess += excess
        self._energy += energy

    def factor(self, noise: float) -> float:
        """By how much to multiply the scale after this round."""
        self._is_moving |= self._excess**2 > _SIGNIFICANT**2 * noise * self._energy
        step = self._excess / self._energy if self._is_moving and self._energy else 0.0
        self._excess = self._energy = 0.0
        return float(np.clip(1 + step, 0.7, 1.4))


def trusted_scale(verdict: Fit, by_energy: float) -> float:
    """The scale at which to write. The worse the answer, the more it takes to depart from 1."""
    if verdict.verified:
        return verdict.scale if abs(verdict.scale - 1) > 1e-9 else 1.0
    if verdict.residual < 0.25:
        return verdict.scale if abs(verdict.scale - 1) > 0.05 else 1.0
    return by_energy if not 0.7 < by_energy < 1.5 else 1.0
