"""The header of a lesson: which keys it may have, and what each must be."""

import re
from collections.abc import Iterable
from typing import Any

from ..._state import link, spell
from .exercise_keys import EXERCISE_KEYS, one_of
from .pictures import PICTURES, SLIDERS, STAGES
from .sources import Source, stray_brace

PLACEHOLDER = re.compile(r"\{(\w+)(?::(,?(?:\.\d)?[f%]|,))?\}")
_TEXTS = ("title", "sentence", "takeaway", "hint")
_OF_A_PICTURE = ("picture", "sliders", "sentence", "claims")
_KEYS = (
    *_TEXTS,
    "picture",
    "sliders",
    "choices",
    "correct",
    "preset",
    "reveal",
    "stage",
    "claims",
    "before",
    "after",
    *EXERCISE_KEYS,
)
_ASKS = ("choices", "number", "goal")
_OF_THE_TOUR = ("view", "lab", "page", "beat", "reveal", "present")


def read_header(source: Source, opening: int, closing: int) -> dict[str, Any]:
    """The fields of a `Lesson`. Mistakes go to `source`."""
    header = source.toml(opening + 1, closing - 1)
    if header is None:
        return {}
    for key in _needed(header):
        if key not in header:
            source.fault(opening, f"The header has no {key}.")
    fields = {}
    for key, value in header.items():
        line = source.find_key(key, opening)
        try:
            fields[key] = _settings(source, key, value, line) if key in ("preset", "reveal") else _value(key, header)
        except ValueError as error:
            source.fault(line, str(error))
    return fields


def _needed(header: dict[str, Any]) -> list[str]:
    if header.keys() & {"number", "goal"}:
        return ["title", "view"]
    return ["title", "view" if "view" in header else "picture", "choices", "correct"]


def _check_company(key: str, header: dict[str, Any]) -> None:
    """A page stands on one thing, and asks for one thing."""
    if key in _OF_A_PICTURE and "view" in header:
        raise ValueError(f"{key} is for a page with a picture, but this one has a view.")
    if key in EXERCISE_KEYS and "view" not in header:
        raise ValueError(f"{key} is for a page that stands on a view.")
    if key in _ASKS[1:] and len(header.keys() & set(_ASKS)) > 1:
        raise ValueError("A page asks for just one of choices, number and goal.")


def _value(key: str, header: dict[str, Any]) -> Any:
    value = header[one_of("key", key, _KEYS)]
    _check_company(key, header)
    if key in EXERCISE_KEYS:
        return EXERCISE_KEYS[key](value, header)
    if key in _TEXTS and not isinstance(value, str):
        raise ValueError(f"{key} must be a text in quotes.")
    if key in (*_TEXTS, "choices"):
        _check_backslashes(value if isinstance(value, list) else [value])
    if key == "picture":
        return one_of(key, value, PICTURES)
    if key in ("before", "after"):
        return tuple(one_of("picture", name, PICTURES) for name in (value if isinstance(value, list) else [value]))
    if key == "stage":
        return one_of(key, value, STAGES)
    if key == "sliders":
        return tuple(one_of("slider", name, SLIDERS) for name in (value if isinstance(value, list) else [value]))
    if key == "choices":
        if not (isinstance(value, list) and value and all(isinstance(each, str | int | float) for each in value)):
            raise ValueError('choices must be a list of answers, such as ["Yes", "No"].')
        return tuple(map(str, value))
    if key == "correct":
        choices = header.get("choices")
        count = len(choices) if isinstance(choices, list) and choices else 99
        if type(value) is not int or not 1 <= value <= count:
            raise ValueError(f"correct = {value!r:.40}, but it must be the place of a choice, from 1 to {count}.")
    if key == "sentence":
        _check_braces(value)
        _check_facts([name for name, _ in PLACEHOLDER.findall(value)], header)
    if key == "claims":
        _check_claims(value, header)
    return value


def _check_backslashes(texts: list[Any]) -> None:
    """Between double quotes, TOML makes a tab of the start of \\theta."""
    if any(re.search(r"[\b\t\f\r]", str(text)) for text in texts):
        raise ValueError("A backslash here became a control character; write it twice, or use single quotes.")


def _check_braces(sentence: str) -> None:
    rest = PLACEHOLDER.sub("", sentence)
    if odd := stray_brace(rest):
        raise ValueError(f"{odd!r} is no placeholder; write one as {{M}}, {{spread:.3f}} or {{rate:.0%}}.")


def _check_facts(names: Iterable[str], header: dict[str, Any]) -> None:
    if picture := PICTURES.get(str(header.get("picture"))):
        for name in names:
            one_of("number", name, (*picture.facts, "K", "N", "M"))


def _check_claims(claims: Any, header: dict[str, Any]) -> None:
    if not (isinstance(claims, dict) and all(isinstance(ranges, dict) for ranges in claims.values())):
        raise ValueError("Write claims as claims.reveal = { name = [low, high] }, or leave them out.")
    for when in claims:
        one_of("claims", when, ("preset", "reveal"))


def _settings(source: Source, name: str, values: Any, line: int) -> dict[str, Any]:
    if not isinstance(values, dict):
        raise ValueError(f"{name} must be settings in braces, such as {{ K = 10, M = 16 }}.")
    checked = {}
    for key, value in values.items():
        try:
            one_of("setting", key, [each for each in link.KEYS if each not in _OF_THE_TOUR])
            checked[key] = link.parse(key, spell(_tuples(value)))
        except ValueError as error:
            source.fault(source.find_key(key, line), f"In {name}, {key} = {value!r:.40} is wrong. {error}")
    return checked


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value
