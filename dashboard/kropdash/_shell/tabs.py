"""The way from view to view: a row of tabs, and the views that share the tab on show."""

from collections.abc import Sequence

from markupsafe import Markup

from .._view_support.view import View
from .._widgets import Ui, tag

_TABS = ("Overview", "Tour", "Codebook", "Timing", "Capacity", "Mutable", "Your data")


def _views_under(tab: str, offered: Sequence[type[View]]) -> list[str]:
    return [view.key for view in offered if view.group == tab]


def tabs(ui: Ui, offered: Sequence[type[View]], shown: View) -> Markup:
    """A tab opens the first of its views. If `hide` leaves it just one, it takes that view's name."""
    act = ui.act("view", lambda key: setattr(ui.settings, "view", key))
    buttons = []
    for tab in _TABS:
        if keys := _views_under(tab, offered):
            label = keys[0].capitalize() if len(keys) == 1 else tab
            is_shown = tab == shown.group
            state = {"aria_selected": is_shown, "tabindex": None if is_shown else -1}
            buttons.append(
                tag("button", label, type="button", role="tab", value=keys[0], data_act=act, data_key=tab, **state)
            )
    return tag(".tabs", buttons, role="tablist", aria_label="Views", data_arrows=True)


def views_of_the_tab(offered: Sequence[type[View]], shown: View) -> Markup | None:
    """Nothing, if it has just one. These buttons use the action of `tabs`."""
    keys = _views_under(shown.group, offered)
    buttons = [
        tag("button", key.capitalize(), type="button", value=key, aria_pressed=key == shown.key, data_act="view")
        for key in keys
    ]
    return tag(".segments.siblings", buttons, role="group", aria_label=shown.group) if len(keys) > 1 else None
