"""From an experiment's arguments to the setups of its grid."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _transform
from .._codebooks import CODEBOOKS
from ..errors import LimitError, ParameterError, SkippedPointWarning
from ._setup import OPTIONS, Setup, checked_angles_name, checked_option

T = TypeVar("T")
Ints = int | Iterable[int]
Names = str | Iterable[str]
Thetas = ArrayLike | Mapping[str, ArrayLike]

_MOST_TRIALS = 50_000_000  # the rows and results of one such point take some 10 GB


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


class DefaultK(int):
    """The K of a signature, which gives way to an N."""


class Shapes:
    """The axes of K or N, and of size. Each of the last two gets a column only if it is given."""

    def __init__(self, K: Ints | None, N: Ints | None, size: Any) -> None:
        if N is None:
            self._lengths = axis("K", K, lambda value: _checks.length(value, None))
        else:
            self._lengths = axis("N", N, partial(_checks.length, None if isinstance(K, DefaultK) else K))
        self._sizes = axis("size", size, lambda value: None if value is None else _checks.integer("size", value, 1))
        self.columns: dict[str, type] = {"K": int if all(map(_checks.exponent_of, self._lengths)) else float}
        if N is not None:
            self.columns["N"] = int
        if size is not None:
            self.columns["size"] = float if None in self._sizes else int

    def of(self, setup: Setup) -> list[Setup]:
        return [replace(setup.at_length(N), size=size) for N, size in product(self._lengths, self._sizes)]


def loads(M: Ints) -> list[int]:
    return axis("M", M, lambda value: _checks.integer("M", value, 1))


def trial_numbers(trials: Ints) -> tuple[int, ...] | range:
    """A count n means trials 0 .. n-1; a list names the trials to run."""
    is_a_list = isinstance(trials, Iterable) and not isinstance(trials, str)
    numbers: Any = trials if is_a_list else range(_checks.integer("trials", trials, 1))
    if isinstance(numbers, range) and numbers[_MOST_TRIALS:]:  # `len` overflows on the longest ranges
        raise LimitError(
            f"trials is past the limit of {_MOST_TRIALS:,} for one point, since each trial's row is kept in memory. "
            "Try fewer: 10,000 trials give a success rate to within 0.01."
        )
    return tuple(axis("trials", numbers, partial(_checks.integer, "trial"))) if is_a_list else numbers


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
        _checks.warn_caller(f"Left out {len(refusals)} of {len(points)} points. {refusals[0]}", SkippedPointWarning)
    return kept


def setups_by_angles(seed: int, schedule: Names | None, angle: Any, thetas: Thetas | None) -> list[Setup]:
    """One for each schedule. "constant" stands for each `angle`, and "custom" for each list of `thetas`."""
    implied = "custom" if thetas is not None else "constant" if angle is not None else "uniform"
    schedules = names("schedule", implied if schedule is None else schedule, (*_transform.SCHEDULES, "custom"))
    if ("custom" in schedules) != (thetas is not None):
        raise ParameterError("Give either thetas= (the 'custom' schedule) or a preset schedule=, or list 'custom' too.")
    if angle is not None and "constant" not in schedules:
        raise ParameterError(f"angle= has no effect on the {schedules[0]} schedule; use 'constant'.")
    kinds: dict[str, list[dict[str, Any]]] = {}
    if angle is not None:
        kinds["constant"] = [{"angle": each} for each in axis("angle", angle, partial(_checks.number, "angle"))]
    if isinstance(thetas, Mapping):
        labels = axis("thetas", thetas, checked_angles_name)
        kinds["custom"] = [{"thetas": _checked_thetas(thetas[name]), "thetas_name": name} for name in labels]
    elif thetas is not None:
        kinds["custom"] = [{"thetas": _checked_thetas(thetas)}]
    seed = _checks.seed(seed)
    return [Setup(seed=seed, schedule=name, **more) for name in schedules for more in kinds.get(name, [{}])]


def _checked_thetas(thetas: ArrayLike) -> tuple[float, ...]:
    return tuple(_transform.checked_angles(thetas).tolist())


def on_each_codebook(setups: list[Setup], codebook: Names) -> list[Setup]:
    """A codebook that has no angles is there once."""
    pairs = product(names("codebook", codebook, CODEBOOKS), setups)
    return list(dict.fromkeys(setup.with_codebook(name) for name, setup in pairs))


def if_given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


class OptionAxes:
    """The options that get a column, each with one value or several."""

    def __init__(self, **options: Any) -> None:
        self._axes = {name: axis(name, value, partial(checked_option, name)) for name, value in options.items()}
        self.columns = {name: float if None in values else OPTIONS[name].kind for name, values in self._axes.items()}
        """A column that has gaps is of floats, with NaN in them, as `pd.concat` would make it."""

    def grid(self, kinds: Iterable[Setup], shapes: Shapes, M: list[int], max_bytes: int) -> list[Setup]:
        """Each kind at each shape and M, with each combination of the options, as far as the memory limit allows."""
        combinations = [dict(zip(self._axes, values, strict=True)) for values in product(*self._axes.values())]
        places = product([shaped for kind in kinds for shaped in shapes.of(kind)], M, combinations)
        setups = [replace(kind, M=load, **options) for kind, load, options in places]
        return within_limit(setups, lambda setup: setup.check(max_bytes))
