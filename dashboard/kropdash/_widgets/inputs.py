"""Controls that are bound to one setting, and that `hide=` can remove."""

from collections.abc import Callable, Iterable
from typing import Any

import panel_material_ui as pmui
import param

from .._settings import Settings

# The arrow keys step a number field; its two buttons would leave no room for the digits.
_NO_STEPPERS = {"& .MuiInputAdornment-root": {"display": "none"}, "& input": {"paddingLeft": "12px"}}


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
        """Keep a widget and a setting equal. An emptied or out-of-range field goes back to the setting."""
        settings, parameter = self.settings, self.settings.param[name]

        def show() -> None:
            widget.value = getattr(settings, name)

        def take(event: Any) -> None:
            if isinstance(parameter, param.Number) and event.new is not None:
                setattr(settings, name, min(max(event.new, parameter.bounds[0]), parameter.bounds[1]))
            elif event.new is not None:
                setattr(settings, name, event.new)
            show()

        self.watch([name], show)
        widget.param.watch(take, "value")
        widget.css_classes = [*widget.css_classes, f"control-{name}"]
        return self.hideable(name, widget)

    def select(self, name: str, label: str, labels: dict[str, str] | None = None, **options: Any) -> Any:
        choices = {(labels or {}).get(value, value): value for value in self.settings.param[name].objects}
        return self.bind(name, pmui.Select(label=label, options=choices, size="small", **options))

    def number(self, name: str, label: str, width: int = 110, **options: Any) -> Any:
        low, high = self.settings.param[name].bounds
        value = getattr(self.settings, name)
        return self.bind(
            name,
            pmui.IntInput(
                label=label,
                value=value,
                start=low,
                end=high,
                size="small",
                width=width,
                sx=_NO_STEPPERS,
                **options,
            ),
        )


def button(label: str, action: Callable[[], Any], icon: str | None = None, **options: Any) -> Any:
    options = {
        "variant": "outlined",
        "size": "small",
        "margin": (4, 4),
        "sx": {"textTransform": "none"},
    } | options
    return pmui.Button(label=label, icon=icon, on_click=lambda _: action(), **options)
