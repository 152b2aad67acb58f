"""Settings to a query string and back. Each key is read by itself, so a bad one spoils no other."""

import math
from typing import Any
from urllib.parse import parse_qsl, urlencode

import panel as pn
import param

from .._lessons import LESSONS
from .settings import Settings, spell

KEYS = tuple(
    name for name, parameter in Settings.param.objects().items() if name != "name" and not parameter.precedence
)
_MOST_NOTES = 5

shared_address = ""
"""Set by `krop --share`, so that a link copied on the teacher's own machine works for the class."""


def encode(settings: Settings) -> str:
    """The query string, without "?", of whatever differs from the defaults."""
    values = {key: getattr(settings, key) for key in KEYS}
    changed = {key: value for key, value in values.items() if value != Settings.param[key].default}
    if "angle" in changed or "thetas" in changed:
        changed["schedule"] = settings.schedule  # either would imply another schedule
    if settings.view == "tour":  # the page's preset would fill in whatever is left out
        changed |= {key: values[key] for key in LESSONS[settings.page - 1].settings(settings.reveal)}
    return urlencode({key: spell(value) for key, value in changed.items()}, safe=",")


def address(settings: Settings) -> str:
    """The link to hand out. If it starts with "?", the browser puts the page's own address before it."""
    served = pn.state.curdoc and pn.state.curdoc.session_context
    return f"{shared_address if served else 'http://localhost:5006/'}?{encode(settings)}"


def _parse(key: str, text: str) -> Any:
    parameter = Settings.param[key]
    if isinstance(parameter, param.Number):
        whole = isinstance(parameter, param.Integer)
        low, high = parameter.bounds
        try:
            value = int(text) if whole else float(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise ValueError(f"It must be a {'whole ' * whole}number from {low:,.0f} to {high:,.0f}.")
        return value
    if isinstance(parameter, param.Selector) and text not in parameter.objects:
        raise ValueError(f"It must be one of {', '.join(parameter.objects)}.")
    try:
        return getattr(Settings(**{key: text}), key)
    except ValueError as error:
        if str(error).startswith(("could not convert", "invalid literal")):
            raise ValueError("It must be numbers with commas between them.") from None
        raise


def _short(text: str, length: int = 40) -> str:
    return text if len(text) <= length else text[:length] + "…"


def decode(query: str) -> tuple[dict[str, Any], list[str]]:
    """A value for every key, and a plain-text note on each part of the link that could not be used."""
    given, notes = {}, []
    for key, text in parse_qsl(query.removeprefix("?"), keep_blank_values=True):
        if key not in KEYS:
            if not key.startswith(("bokeh-", "_")):
                notes.append(f"The link's key “{_short(key)}” is unknown and was ignored.")
            continue
        try:
            given[key] = _parse(key, text)
        except ValueError as error:
            notes.append(f"The link's {key}={_short(text)} was replaced by the default. {_short(str(error), 200)}")
    if given.get("schedule") == "custom" and not given.get("thetas"):
        notes.append("The link asks for custom angles but gives none, so the uniform schedule is used.")
        given["schedule"] = "uniform"
    if len(notes) > _MOST_NOTES:
        notes[_MOST_NOTES:] = [f"{len(notes) - _MOST_NOTES} more parts of the link were ignored."]
    settings = Settings(**given)
    return {key: getattr(settings, key) for key in KEYS}, notes
