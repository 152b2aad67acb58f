"""The header of a lesson: which keys it may have, and what each must be."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Any

from ..._state import catalogue, link, spell
from .numbers import RANGES, numbers_of
from .pictures import PICTURES, SLIDERS, STAGES
from .sources import Source, stray_brace

PLACEHOLDER = re.compile(r"\{(\w+)(?::(,?(?:\.\d)?[f%]|,))?\}")
_OF_A_PICTURE = ("picture", "sliders", "sentence", "claims")
_OF_A_VIEW = ("view", "controls", "number", "tolerance", "goal")
_ASKS = ("choices", "number", "goal")
_SETTINGS = [key for key in link.KEYS if key not in ("view", "lab", "page", "beat", "reveal", "present")]
_VIEWS = [view for view in catalogue.VIEWS if view != "tour"]
_CONTROLS = [control for control in catalogue.CONTROLS if control not in ("upload", "beyond")]


def read_header(source: Source, opening: int, closing: int) -> dict[str, Any]:
    """The fields of a `Lesson`. Mistakes go to `source`."""
    header = source.toml(opening + 1, closing - 1)
    if header is None:
        return {}
    needed = ["title", "view" if "view" in header else "picture", "choices", "correct"]
    for key in ["title", "view"] if header.keys() & {"number", "goal"} else needed:
        if key not in header:
            source.fault(opening, f"The header has no {key}.")
    fields = {}
    for key, value in header.items():
        line = source.find_key(key, opening)
        try:
            _check_company(key, header)
            fields[key] = _settings(source, key, value, line) if key in ("preset", "reveal") else _value(key, header)
        except ValueError as error:
            source.fault(line, str(error))
    return fields


def _check_company(key: str, header: dict[str, Any]) -> None:
    """A page stands on one thing, and asks for one thing."""
    if key in _OF_A_PICTURE and "view" in header:
        raise ValueError(f"{key} is for a page with a picture, but this one has a view.")
    if key in _OF_A_VIEW and "view" not in header:
        raise ValueError(f"{key} is for a page that stands on a view.")
    if key in _ASKS[1:] and len(header.keys() & set(_ASKS)) > 1:
        raise ValueError("A page asks for just one of choices, number and goal.")


def _value(key: str, header: dict[str, Any]) -> Any:
    """That key's field, or a `ValueError` that says what is wrong with it."""
    value = header[key]
    several = value if isinstance(value, list) else [value]
    readers: dict[str, Callable[[], Any]] = {
        **dict.fromkeys(("title", "takeaway", "hint"), lambda: _text(key, value)),
        "sentence": lambda: _sentence(_text(key, value), header),
        "picture": lambda: _one_of(key, value, PICTURES),
        "sliders": lambda: tuple(_one_of("slider", name, SLIDERS) for name in several),
        "choices": lambda: _choices(value),
        "correct": lambda: _correct(value, header.get("choices")),
        "stage": lambda: _one_of(key, value, STAGES),
        "claims": lambda: _claims(value),
        **dict.fromkeys(("before", "after"), lambda: tuple(_one_of("picture", name, PICTURES) for name in several)),
        "view": lambda: _one_of(key, value, _VIEWS),
        "controls": lambda: tuple(_one_of("control", name, _CONTROLS) for name in several),
        "number": lambda: _number(value, header),
        "tolerance": lambda: _tolerance(value, header),
        "goal": lambda: _goal(value, header),
    }
    return readers[_one_of("key", key, [*readers, "preset", "reveal"])]()


def _one_of(what: str, value: Any, known: Iterable[str]) -> str:
    if not isinstance(value, str) or value not in known:
        raise ValueError(f"Unknown {what} {value!r:.40}; choose from {', '.join(known)}.")
    return value


def _is_a_number(value: Any) -> bool:
    return type(value) in (int, float) and not math.isnan(value)


def _text(key: str, value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{key} must be a text in quotes.")
    if re.search(r"[\b\t\f\r]", value):  # between double quotes, TOML makes a tab of the start of \theta
        raise ValueError("A backslash here became a control character; write it twice, or use single quotes.")
    return value


def _sentence(sentence: str, header: dict[str, Any]) -> str:
    if odd := stray_brace(PLACEHOLDER.sub("", sentence)):
        raise ValueError(f"{odd!r} is no placeholder; write one as {{M}}, {{spread:.3f}} or {{rate:.0%}}.")
    if picture := PICTURES.get(str(header.get("picture"))):
        for name, _ in PLACEHOLDER.findall(sentence):
            _one_of("number", name, (*picture.facts, "K", "N", "M"))
    return sentence


def _choices(value: Any) -> tuple[str, ...]:
    if not (isinstance(value, list) and value and all(isinstance(each, str | int | float) for each in value)):
        raise ValueError('choices must be a list of answers, such as ["Yes", "No"].')
    return tuple(_text("choices", str(each)) for each in value)


def _correct(value: Any, choices: Any) -> int:
    count = len(choices) if isinstance(choices, list) and choices else 99
    if type(value) is not int or not 1 <= value <= count:
        raise ValueError(f"correct = {value!r:.40}, but it must be the place of a choice, from 1 to {count}.")
    return value


def _claims(claims: Any) -> dict[str, Any]:
    if not (isinstance(claims, dict) and all(isinstance(ranges, dict) for ranges in claims.values())):
        raise ValueError("Write claims as claims.reveal = { name = [low, high] }, or leave them out.")
    return {_one_of("claims", when, ("preset", "reveal")): ranges for when, ranges in claims.items()}


def _number(value: Any, header: dict[str, Any]) -> float | str:
    if _is_a_number(value) and math.isfinite(value):
        return float(value)
    return _one_of("number", value, numbers_of(str(header["view"])))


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
        least, most = RANGES.get(_one_of("number", name, numbers), (0, math.inf))
        if low > most or high < least:
            raise ValueError(f"This goal cannot be reached, since {name} runs from {least} to {most}.")
    return {name: (low, high) for name, (low, high) in value.items()}


def _settings(source: Source, name: str, values: Any, line: int) -> dict[str, Any]:
    if not isinstance(values, dict):
        raise ValueError(f"{name} must be settings in braces, such as {{ K = 10, M = 16 }}.")
    checked = {}
    for key, value in values.items():
        try:
            _one_of("setting", key, _SETTINGS)
            checked[key] = link.parse(key, spell(_tuples(value)))
        except ValueError as error:
            source.fault(source.find_key(key, line), f"In {name}, {key} = {value!r:.40} is wrong. {error}")
    return checked


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value
