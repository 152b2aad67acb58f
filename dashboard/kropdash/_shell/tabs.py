"""The way from view to view: a row of tabs, and the views that share the tab on show."""

from collections.abc import Mapping, Sequence
from typing import Any

import panel as pn
from markupsafe import Markup

from .._state import catalogue
from .._view_support.embeddable import Controls
from .._widgets import Ui, inputs, tag

_SIDEBAR_WIDTH = 320


class OwnTabs:
    """Tabs of the user's own. Panel draws them under the dashboard's row of tabs, beside the usual controls."""

    def __init__(self, contents: Mapping[str, Any], controls: Controls) -> None:
        if not isinstance(contents, Mapping):
            raise TypeError(f"tabs must be a dict from a name to a Panel object, got {type(contents).__name__}.")
        for name in contents:
            if not isinstance(name, str) or not name.strip() or name in catalogue.TABS:
                raise ValueError(f"A tab cannot be called {name!r:.40}; give it a text that no other tab has.")
        self.names = list(contents)
        self.shown: str | None = None
        self.area = pn.Row(sizing_mode="stretch_width", margin=0)
        self._contents = {name: pn.Column(content, sizing_mode="stretch_width") for name, content in contents.items()}
        self._side = pn.Column(controls, width=_SIDEBAR_WIDTH)

    def show(self, name: str | None) -> None:
        """None, or any name but its own, puts them away."""
        self.shown = name if name in self._contents else None
        self.area.objects = [] if self.shown is None else [self._side, self._contents[self.shown]]


def _views_under(tab: str, offered: Sequence[str]) -> list[str]:
    return [key for key in offered if catalogue.VIEWS[key] == tab]


def tabs(ui: Ui, offered: Sequence[str], shown: str, own: OwnTabs | None) -> Markup:
    """A tab opens the first of its views. If `hide` leaves it just one, it takes that view's name."""

    def open_view(key: str) -> None:
        ui.settings.view = key
        if own:
            own.show(None)

    act = ui.act("view", open_view)
    group = own.shown if own and own.shown else catalogue.VIEWS[shown]
    buttons = []
    for tab in catalogue.TABS:
        if keys := _views_under(tab, offered):
            buttons.append(_tab(keys[0].capitalize() if len(keys) == 1 else tab, tab, keys[0], act, tab == group))
    if own:
        act = ui.act("own tab", own.show)
        buttons += [_tab(name, name, name, act, name == group) for name in own.names]
    return tag(".tabs", buttons, role="tablist", aria_label="Views", data_arrows=True)


def _tab(label: str, key: str, value: str, act: str, is_shown: bool) -> Markup:
    state = {"aria_selected": is_shown, "tabindex": None if is_shown else -1}
    return tag("button", label, type="button", role="tab", value=value, data_act=act, data_key=key, **state)


def views_of_the_tab(ui: Ui, offered: Sequence[str], shown: str) -> Markup | None:
    """Nothing, if it has just one."""
    tab = catalogue.VIEWS[shown]
    labels = {key: key.capitalize() for key in _views_under(tab, offered)}
    return inputs.segments(ui, "view", tab, labels, shown) if len(labels) > 1 else None
