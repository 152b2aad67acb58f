"""Controls that are bound to one setting, and that `hide=` can remove."""

from collections.abc import Callable, Iterable
from typing import Any

import panel_material_ui as pmui

from .._state.settings import Settings
from .components import NumberField

_DEBOUNCE_MS = 5  # Panel waits 50 ms before it acts on a control; the runner does its own pacing


class Inputs:
    """Makes bound controls, and remembers its watchers so that `close` can free the settings of them."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._watchers: list[Any] = []

    def watch(self, names: Iterable[str], callback: Callable[[], None], now: bool = True) -> None:
        self._watchers.append(self.settings.param.watch(lambda *_: callback(), list(names)))
        if now:
            callback()

    def close(self) -> None:
        while self._watchers:
            self.settings.param.unwatch(self._watchers.pop())

    def hideable(self, name: str, item: Any) -> Any:
        self.watch(["hide"], lambda: setattr(item, "visible", name not in self.settings.hide))
        return item

    def bind(self, name: str, widget: Any) -> Any:
        """Keep a widget and a setting equal."""
        self.watch([name], lambda: setattr(widget, "value", getattr(self.settings, name)))
        widget.param.watch(lambda event: setattr(self.settings, name, event.new), "value")
        widget._debounce = _DEBOUNCE_MS
        widget.css_classes = [*widget.css_classes, f"control-{name}"]
        return self.hideable(name, widget)

    def select(self, name: str, label: str, labels: dict[str, str] | None = None, **options: Any) -> Any:
        choices = {(labels or {}).get(value, value): value for value in self.settings.param[name].objects}
        return self.bind(name, pmui.Select(label=label, options=choices, size="small", **options))

    def number(self, name: str, label: str, width: int | None = 96, **options: Any) -> Any:
        low, high = self.settings.param[name].bounds
        options = {"margin": (5, 10)} | options
        return self.bind(name, NumberField(label=label, low=low, high=high, width=width, **options))


def button(label: str, action: Callable[[], Any], **options: Any) -> Any:
    options = {
        "variant": "outlined",
        "size": "small",
        "margin": (4, 4),
        "sx": {"textTransform": "none"},
    } | options
    return pmui.Button(label=label, on_click=lambda _: action(), **options)


def download_button(label: str, filename: str, content: Callable[[], Any]) -> Any:
    style = {"variant": "text", "size": "small", "margin": (4, 4), "sx": {"textTransform": "none"}}
    return pmui.FileDownload(callback=content, filename=filename, label=label, **style)
