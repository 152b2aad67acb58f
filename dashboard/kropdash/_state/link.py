"""Settings to a query string and back. Each key is read by itself, so a bad one spoils no other."""

import math
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode

import param

from .._phrases import shorten
from .limits import MAX_LINK_LENGTH
from .parameters import choices, spell
from .settings import KEYS, Settings
from .visitor import Course, Visitor

TEACHER = "teacher"
"""The name of a class's key, which is no setting."""
_MOST_NOTES = 5
_FIRST_SCREEN = "overview"


def values_of(settings: Settings) -> dict[str, Any]:
    return {key: getattr(settings, key) for key in KEYS}


class Address(NamedTuple):
    query: str
    """Without "?": the view, and whatever else differs from the defaults and has room."""
    rest: str
    """The same for the settings that are too long."""
    left_out: list[str]
    """Their keys."""


def address(settings: Settings, view: str | None = None, **others: Any) -> Address:
    """`view` and `others` take the place of the settings' own values."""
    changes = _changes(settings, values_of(settings) | {"view": view or settings.view} | others)
    fitting = {key: urlencode({key: spell(value)}, safe=",:") for key, value in changes.items()}
    rest = {}
    while len("&".join(fitting.values())) > MAX_LINK_LENGTH:
        longest = max(fitting, key=lambda key: len(fitting[key]))
        rest[longest] = fitting.pop(longest)
    return Address("&".join(fitting.values()), "&".join(rest.values()), list(rest))


def encode(settings: Settings, view: str | None = None, **others: Any) -> str:
    return address(settings, view, **others).query


def _changes(settings: Settings, values: dict[str, Any]) -> dict[str, Any]:
    changed = {key: value for key, value in values.items() if key == "view" or value != Settings.param[key].default}
    if "angle" in changed or "thetas" in changed:
        changed["schedule"] = settings.schedule  # either would imply another schedule
    changed.pop("early_stop", None)
    if settings.early_stop == ("trials" in changed):  # naming the trials would imply the other value
        changed["early_stop"] = settings.early_stop
    if values["view"] == "tour" and (course := Visitor.of(settings).course):
        changed |= {key: values[key] for key in course.preset(values)}  # the preset would fill in what is left out
    return changed


def parse(key: str, text: str, course: Course | None = None) -> Any:
    """The value of one key, or a `ValueError` that says what it must be. The tour's last page is its summary."""
    parameter = Settings.param[key]
    if isinstance(parameter, param.Number):
        whole = isinstance(parameter, param.Integer)
        low, high = (1, course.last_page if course else math.inf) if key == "page" else parameter.bounds
        try:
            value = int(text) if whole else float(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise ValueError(f"It must be a {'whole number' if whole else 'number'} from {low:,.0f} to {high:,.0f}.")
        return value
    if isinstance(parameter, param.Selector) and text not in choices(parameter):
        raise ValueError(f"It must be one of {', '.join(choices(parameter))}.")
    try:
        return getattr(Settings(**{key: text}), key)
    except ValueError as error:
        if str(error).startswith(("could not convert", "invalid literal")):
            raise ValueError("It must be numbers with commas between them.") from None
        raise


def decode(query: str, course: Course | None = None) -> tuple[dict[str, Any], list[str]]:
    """A value for every key, and a plain-text note on each part of the link that could not be used.

    Only the bare address opens the Overview: links that are in use leave out `view=codebook`.
    """
    parts = parse_qsl(query.removeprefix("?"), keep_blank_values=True)
    parts = [(key, text) for key, text in parts if not key.startswith(("bokeh-", "_")) and key != TEACHER]
    given: dict[str, Any] = {} if parts else {"view": _FIRST_SCREEN}
    notes = []
    for key, text in parts:
        if key not in KEYS:
            notes.append(f"The link's key “{shorten(key, 40)}” is unknown and was ignored.")
            continue
        try:
            given[key] = parse(key, text, course)
        except ValueError as error:
            notes.append(
                f"The link's {key}={shorten(text, 40)} was replaced by the default. {shorten(str(error), 200)}"
            )
    if given.get("schedule") == "custom" and not given.get("thetas"):
        notes.append("The link asks for custom angles but gives none, so the uniform schedule is used.")
        given["schedule"] = "uniform"
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"{len(notes) - _MOST_NOTES} more parts of the link were ignored."]
    values = values_of(Settings(**given))
    return values | (course.opening(values, given) if course else {}), notes
