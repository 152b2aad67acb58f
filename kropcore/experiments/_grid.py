"""What the experiments share: grid arguments, and the codebook for each point of a grid."""

import inspect
import warnings
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any, TypedDict, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _random, _transform
from .._checks import Array
from .._codebooks import CODEBOOKS, Codebook, codebook
from ..errors import LimitError, ParameterError, SkippedPointWarning

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])
Ints = int | Iterable[int]
Names = str | Iterable[str]
BookMaker = Callable[..., Codebook]

# Small random codebooks differ too much from one another for one to stand for all.
_LARGEST_REDRAWN_K = 7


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


class BookOptions(TypedDict, total=False):
    """The keywords by which an experiment's codebooks are made. `capacity` describes them."""

    schedule: str | None
    angle: float | None
    thetas: ArrayLike | None
    max_bytes: int | None
    make_book: BookMaker | None


def takes_book_options(experiment: F) -> F:
    """Show its `**options` as the keywords that they are, to `help` and to sweeps."""
    signature = inspect.signature(experiment)
    *own, _ = signature.parameters.values()
    keywords = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind)
        for name, kind in BookOptions.__annotations__.items()
    ]
    experiment.__signature__ = signature.replace(parameters=[*own, *keywords])  # type: ignore[attr-defined]
    return experiment


@lru_cache(maxsize=512)
def _redrawn(kind: type[Codebook], K: int, seed: int, trial: int, thetas: tuple[float, ...] | None) -> Codebook:
    """Drawing one takes longer than its trial, and every M asks for the same."""
    own_seed = int(_random.fast(seed, "codebook", trial).integers(2**63))
    return codebook(kind.name, K, thetas=thetas, seed=own_seed, dtype=np.float32)


class Books:
    """The float32 codebooks of one experiment. Only the latest kind and size is kept, since a dense one is large."""

    def __init__(self, seed: int, options: BookOptions) -> None:
        for name in options.keys() - BookOptions.__annotations__.keys():
            raise TypeError(f"The experiment got an unexpected keyword argument {name!r}.")
        angle, thetas = options.get("angle"), options.get("thetas")
        self.seed = _checks.seed(seed)
        self.max_bytes = _checks.byte_limit(options.get("max_bytes"))
        implied = "custom" if thetas is not None else "constant" if angle is not None else "uniform"
        schedule = options.get("schedule") or implied
        self._schedule = _checks.choice("schedule", schedule, (*_transform.SCHEDULES, "custom"))
        if (self._schedule == "custom") != (thetas is not None):
            raise ParameterError("Give either thetas= (the 'custom' schedule) or a preset schedule=.")
        if angle is not None and self._schedule != "constant":
            raise ParameterError(f"angle= has no effect on the {self._schedule} schedule; use 'constant'.")
        self._thetas = None if thetas is None else _transform.checked_angles(thetas)
        self._angle = None if angle is None else _checks.number("angle", angle)
        self._make = options.get("make_book") or codebook
        self._kept: dict[tuple[str, int], Codebook] = {}
        _transform.keep_freed_memory()

    def angles(self, K: int) -> Array:
        if self._thetas is not None:
            return _transform.fit_angles(self._thetas, K)
        return _transform.schedule(self._schedule, K, angle=self._angle, seed=self.seed)

    def check(self, name: str, K: int) -> None:
        if CODEBOOKS[name].dense:
            advice = "Try a smaller K, a larger max_bytes=, or the krop codebook."
            _checks.fits(f"The float32 {name} codebook at K = {K}", 4 * 4**K, self.max_bytes, advice)

    def get(self, name: str, K: int, trial: int) -> Codebook:
        if (name, K) in self._kept:
            return self._kept[name, K]
        self._kept.clear()
        kind = CODEBOOKS[name]
        thetas = self.angles(K) if kind.takes_angles else None
        if kind.dense and K <= _LARGEST_REDRAWN_K:
            return _redrawn(kind, K, self.seed, trial, None if thetas is None else tuple(thetas))
        book = self._make(name, K, thetas=thetas, seed=self.seed, dtype=np.float32, max_bytes=self.max_bytes)
        self._kept[name, K] = book
        return book
