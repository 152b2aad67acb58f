"""The keys of a lesson that stands on a view. Each function gives its key's value, or raises a `ValueError`."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Any

from ..._state import catalogue
from .numbers import numbers_of, range_of


def one_of(what: str, value: Any, known: Iterable[str]) -> str:
    if not isinstance(value, str) or value not in known:
        raise ValueError(f"Unknown {what} {value!r:.40}; choose from {', '.join(known)}.")
    return value


def _is_a_number(value: Any) -> bool:
    return type(value) in (int, float) and not math.isnan(value)


def _view(value: Any, _: dict[str, Any]) -> str:
    return one_of("view", value, [view for view in catalogue.VIEWS if view != "tour"])


def _controls(value: Any, _: dict[str, Any]) -> tuple[str, ...]:
    known = [control for control in catalogue.CONTROLS if control not in ("upload", "beyond")]
    return tuple(one_of("control", name, known) for name in (value if isinstance(value, list) else [value]))


def _number(value: Any, header: dict[str, Any]) -> float | str:
    if _is_a_number(value) and math.isfinite(value):
        return float(value)
    return one_of("number", value, numbers_of(str(header["view"])))


def _tolerance(value: Any, header: dict[str, Any]) -> tuple[float, float]:
    if "number" not in header:
        raise ValueError("A tolerance needs a number to go with it.")
    if _is_a_number(value) and value >= 0:
        return 0.0, float(value)
    if share := re.fullmatch(r"(\d+(?:\.\d+)?) ?%", str(value)):
        return float(share[1]) / 100, 0.0
    raise ValueError('tolerance must be an amount, such as 0.05, or a share in quotes, such as "5%".')


def _goal(value: Any, header: dict[str, Any]) -> dict[str, tuple[float, float]]:
    def is_a_range(ends: Any) -> bool:
        return isinstance(ends, list) and len(ends) == 2 and all(map(_is_a_number, ends)) and ends[0] <= ends[1]

    if not (isinstance(value, dict) and value and all(map(is_a_range, value.values()))):
        raise ValueError("Write a goal as { name = [low, high] }, with the lower number first.")
    numbers = numbers_of(str(header["view"]))
    for name, (low, high) in value.items():
        least, most = range_of(one_of("number", name, numbers))
        if low > most or high < least:
            raise ValueError(f"This goal cannot be reached, since {name} runs from {least} to {most}.")
    return {name: (low, high) for name, (low, high) in value.items()}


EXERCISE_KEYS: dict[str, Callable[[Any, dict[str, Any]], Any]] = {
    "view": _view,
    "controls": _controls,
    "number": _number,
    "tolerance": _tolerance,
    "goal": _goal,
}
