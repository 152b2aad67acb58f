"""The way from view to view: a row of tabs, and the views that share the tab on show."""

from collections.abc import Sequence

from markupsafe import Markup

from .._state import catalogue
from .._widgets import Ui, tag
from .own_tabs import OwnTabs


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


def views_of_the_tab(offered: Sequence[str], shown: str) -> Markup | None:
    """Nothing, if it has just one. These buttons use the action of `tabs`."""
    keys = _views_under(catalogue.VIEWS[shown], offered)
    buttons = [
        tag("button", key.capitalize(), type="button", value=key, aria_pressed=key == shown, data_act="view")
        for key in keys
    ]
    return (
        tag(".segments.siblings", buttons, role="group", aria_label=catalogue.VIEWS[shown]) if len(keys) > 1 else None
    )
