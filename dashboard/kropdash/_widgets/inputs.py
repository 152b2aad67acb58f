"""Native controls for one setting each. Their options and bounds come from its parameter; `hide=` removes them."""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from markupsafe import Markup

from .._state import Settings, choices
from .html import tag
from .ui import Action, Ui

AS_TYPED = {"autocomplete": "off", "autocapitalize": "none", "autocorrect": "off", "spellcheck": "false"}
"""The attributes of a text field in which a phone must not change what is typed."""


def _setter(ui: Ui, name: str, convert: Callable[[Any], Any]) -> Action:
    settings = ui.settings
    return lambda value: setattr(settings, name, convert(value))


def _field(ui: Ui, name: str, label: str, control: Markup) -> Markup:
    if not ui.shows(name):
        return Markup()
    return tag(f"label.field.control-{name}", tag("span", label), control, data_key=name)


def select(ui: Ui, name: str, label: str, labels: Mapping[Any, str] | None = None, values: Any = None) -> Markup:
    """`labels` says how to show a value. The choices are the parameter's, or `values` and the present one."""
    now = getattr(ui.settings, name)
    offered = [*values, now] if values else choices(Settings.param[name])
    shown = {value: (labels or {}).get(value, value) for value in offered}
    now = next((value for value in shown if value == now), now)  # 1 and 1.0 are spelled differently
    return menu(ui, name, label, shown, now, _setter(ui, name, lambda value: value))


def menu(ui: Ui, name: str, label: str, labels: Mapping[Any, Any], now: Any, choose: Action) -> Markup:
    """A choice that need not be a setting. `choose` gets a key of `labels`."""
    by_text = {str(value): value for value in labels}
    options = [
        tag("option", labels[value], value=text, selected=value == now, data_key=text)
        for text, value in by_text.items()
    ]
    act = ui.act(name, lambda text: choose(by_text[text]))
    return _field(ui, name, label, tag("select", options, data_act=act, data_value=str(now)))


def number(ui: Ui, name: str, label: str, high: int | None = None, now: int | None = None) -> Markup:
    """A whole number. What is typed beyond a bound becomes that bound. It shows `now`, or else its setting."""
    low, bound = Settings.param[name].bounds
    top = bound if high is None else high
    act = ui.act(f"{name} number", _setter(ui, name, lambda value: min(max(round(value), low), top)))
    control = tag(
        "input",
        type="number",
        inputmode="numeric",
        min=low,
        max=top,
        title=f"{low:,} to {top:,}",
        value=min(now or getattr(ui.settings, name), top),
        data_act=act,
    )
    return _field(ui, name, label, control)


def slider(
    ui: Ui,
    name: str,
    label: str,
    stops: Sequence[float],
    spell: Callable[[Any], str] = str,
    now: float | None = None,
    action: Callable[[Any], Any] | None = None,
) -> Markup:
    """A slider over `stops`, which shows and announces `spell(value)`. By default it moves the setting `name`."""
    if not ui.shows(name):
        return Markup()
    stops = ui.stops.setdefault(name, stops)
    value = getattr(ui.settings, name) if now is None else now
    place = min(range(len(stops)), key=lambda i: abs(stops[i] - value))
    choose = action or _setter(ui, name, lambda chosen: chosen)
    control = tag(
        "input",
        type="range",
        min=0,
        max=len(stops) - 1,
        value=place,
        aria_label=label,
        aria_valuemin=stops[0],
        aria_valuemax=stops[-1],
        aria_valuenow=value,
        aria_valuetext=spell(value),
        data_act=ui.act(name, lambda index: choose(stops[min(max(int(index), 0), len(stops) - 1)])),
        data_stops=json.dumps([[stop, spell(stop)] for stop in stops], ensure_ascii=False, separators=(",", ":")),
    )
    return tag(f".slider.slider-{name}", tag("span", spell(value), aria_hidden=True), control, data_key=name)


def segments(ui: Ui, name: str, label: str, labels: Mapping[str, str], now: str = "") -> Markup:
    """A row of buttons. That of `now` is down, or else that of its setting."""
    now = now or getattr(ui.settings, name)
    act = ui.act(name, _setter(ui, name, str))
    buttons = [
        tag("button", shown, type="button", value=value, aria_pressed=value == now, data_act=act, data_key=value)
        for value, shown in labels.items()
    ]
    return tag(f".segments.control-{name}", buttons, role="group", aria_label=label)


def checkbox(ui: Ui, name: str, label: str, title: str) -> Markup:
    if not ui.shows(name):
        return Markup()
    act = ui.act(name, _setter(ui, name, int))
    control = tag("input", type="checkbox", checked=bool(getattr(ui.settings, name)), data_act=act)
    return tag(f"label.field.control-{name}", control, tag("span", label), title=title, data_key=name)
