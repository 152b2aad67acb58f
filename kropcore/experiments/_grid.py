"""What the experiments share: grid arguments, and the codebook for each point of a grid."""

import warnings
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _random, _transform
from .._checks import Array
from .._codebooks import CODEBOOKS, Codebook, codebook
from ..errors import LimitError, ParameterError, SkippedPointWarning

T = TypeVar("T")
Ints = int | Iterable[int]
Names = str | Iterable[str]
BookMaker = Callable[..., Codebook]

# Small random codebooks differ too much from one another for one to stand for all.
_LARGEST_REDRAWN_K = 7
MOST_REDRAWN = 64
"""How many of those are kept, for the same trials at the next M."""


def axis(name: str, value: Any, check: Callable[[Any], T]) -> list[T]:
    """One value or several, as a checked list without repeats."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    several = isinstance(value, Iterable) and not isinstance(value, str)
    values = list(dict.fromkeys(check(item) for item in (value if several else [value])))
    if not values:
        raise ParameterError(f"{name} is empty; give one value or a list.")
    return values


def names(what: str, value: Names, known: Iterable[str]) -> list[str]:
    return axis(what, value, lambda name: _checks.choice(what, name, tuple(known)))


def levels(K: Ints) -> list[int]:
    return axis("K", K, _checks.levels)


def loads(M: Ints) -> list[int]:
    return axis("M", M, lambda value: _checks.integer("M", value, 1))


def trial_numbers(trials: Ints) -> list[int] | range:
    """A count n means trials 0 .. n-1; a list names the trials to run."""
    if isinstance(trials, Iterable) and not isinstance(trials, str):
        return axis("trials", trials, lambda value: _checks.integer("trial", value))
    return range(_checks.integer("trials", trials, 1))


def within_limit(points: list[T], check: Callable[[T], None]) -> list[T]:
    """Leave out, with a warning, the points at which `check` finds a limit; refuse if none is left."""
    kept, refusals = [], []
    for point in points:
        try:
            check(point)
            kept.append(point)
        except LimitError as error:
            refusals.append(error)
    if not kept:
        raise refusals[0]
    if refusals:
        message = f"Left out {len(refusals)} of {len(points)} points. {refusals[0]}"
        warnings.warn(message, SkippedPointWarning, stacklevel=4)
    return kept


class Books:
    """The float32 codebooks of one experiment. Only the latest kind and size is kept, since a dense one is large."""

    def __init__(
        self,
        schedule: str | None,
        angle: float | None,
        thetas: ArrayLike | None,
        seed: int,
        max_bytes: int | None,
        make: BookMaker | None = None,
    ) -> None:
        self.seed, self.max_bytes = _checks.seed(seed), _checks.byte_limit(max_bytes)
        implied = "custom" if thetas is not None else "constant" if angle is not None else "uniform"
        self._schedule = _checks.choice("schedule", schedule or implied, (*_transform.SCHEDULES, "custom"))
        if (self._schedule == "custom") != (thetas is not None):
            raise ParameterError("Give either thetas= (the 'custom' schedule) or a preset schedule=.")
        if angle is not None and self._schedule != "constant":
            raise ParameterError(f"angle= has no effect on the {self._schedule} schedule; use 'constant'.")
        self._thetas = None if thetas is None else _transform.checked_angles(thetas)
        self._angle = None if angle is None else _checks.number("angle", angle)
        self._make = make or codebook
        self._kept: dict[tuple[str, int], dict[int | None, Codebook]] = {}

    def angles(self, K: int) -> Array:
        if self._thetas is not None:
            return _transform.fit_angles(self._thetas, K)
        return _transform.schedule(self._schedule, K, angle=self._angle, seed=self.seed)

    def check(self, name: str, K: int) -> None:
        if CODEBOOKS[name].dense:
            advice = "Try a smaller K, a larger max_bytes=, or the krop codebook."
            _checks.fits(f"The float32 {name} codebook at K = {K}", 4 * 4**K, self.max_bytes, advice)

    def get(self, name: str, K: int, trial: int) -> Codebook:
        redrawn_for = trial if CODEBOOKS[name].dense and K <= _LARGEST_REDRAWN_K else None
        kept = self._kept.get((name, K), {})
        self._kept = {(name, K): kept}
        if redrawn_for not in kept:
            if len(kept) == MOST_REDRAWN:
                kept.clear()
            kept[redrawn_for] = self._draw(name, K, redrawn_for)
        return kept[redrawn_for]

    def _draw(self, name: str, K: int, trial: int | None) -> Codebook:
        make = self._make if trial is None else codebook
        seed = self.seed if trial is None else int(_random.fast(self.seed, "codebook", trial).integers(2**63))
        thetas = self.angles(K) if CODEBOOKS[name].takes_angles else None
        return make(name, K, thetas=thetas, seed=seed, dtype=np.float32, max_bytes=self.max_bytes)
