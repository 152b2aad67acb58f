"""The tabs, the sidebar and the view on show, without a page around them."""

from collections.abc import Mapping
from contextlib import closing
from typing import Any
from warnings import warn

import panel as pn
from markupsafe import Markup

from .._state import Settings, catalogue, link
from .._view_support import layouts
from .._view_support.embeddable import Controls
from .._view_support.view import ShowsAView
from .._views import VIEW_CLASSES, Folder, View, subject_of, with_lessons
from .._widgets import Ui, tag, warnings
from .tabs import OwnTabs, tabs, views_of_the_tab


class Dashboard(ShowsAView):
    """The whole dashboard, with its tabs and sidebar, for a notebook cell or a Panel layout.

    Only the view on show exists, so the others cost nothing.

    Parameters
    ----------
    settings : Settings, optional
        The state to show. Views that get the same object move together. By default it gets one of its own.
    lessons : str or path-like, optional
        A folder of your own lessons for the tour, as `krop lessons` writes it.
    tabs : dict, optional
        Tabs of your own, to stand after ours. It maps each name to anything that Panel can show. Such a tab has the
        usual controls beside it, and is not part of a link or a saved page.
    **values
        Values for the settings, such as `K=12, M=32`. `kropdash.Settings` lists them all.

    Attributes
    ----------
    settings : Settings
        Its state. Change that, and the dashboard follows.
    view : OverviewView, CapacityView or another view
        The view on show, which has the results.

    Raises
    ------
    ValueError
        If a value is outside the range of its setting.

    Examples
    --------
    >>> import kropdash
    >>> dashboard = kropdash.Dashboard(view="words", M=4)
    >>> dashboard.wait().view.data["read"].tolist()[:2]
    ['Paris', 'Tokyo']
    >>> dashboard.close()
    """

    view: View

    def __init__(
        self,
        settings: Settings | None = None,
        *,
        lessons: Folder | None = None,
        tabs: Mapping[str, Any] | None = None,
        **values: Any,
    ) -> None:
        super().__init__(with_lessons(lessons, settings, values), **values)
        self._own_tabs = OwnTabs(tabs, self._closing.enter_context(closing(Controls(self.settings)))) if tabs else None
        self._open(self._wanted())
        self._watch(["view", "hide"], self._switch)
        self._closing.callback(lambda: self.view.close())

    @property
    def link(self) -> str:
        """The query string that opens a served dashboard in this state."""
        address = link.address(self.settings)
        for key in address.left_out:
            warn(f"The link has no room for {key}, so it leaves that out.", stacklevel=2)
        return f"?{address.query}"

    def _around(self, surface: Any) -> Any:
        return pn.Column(surface, self._own_tabs.area) if self._own_tabs else surface

    def _render(self, ui: Ui) -> Markup:
        return self._layout(ui, [])

    def _layout(self, ui: Ui, notes: list[str]) -> Markup:
        ui.in_dashboard = True
        view, offered = self._subject, self._offered()
        stage = tag("main.stage" if ui.on_page else ".stage", warnings(notes), layouts.on_screen(view, ui))
        if ui.presenting:
            return tag(".dashboard", stage)
        brand = tag(".brand", tag("h1", "krop"), tag("span", "vector-symbolic memory"))
        header = tag("header.top", brand, tabs(ui, offered, view.key, self._own_tabs), self._theme_button(ui))
        if self._own_tabs and self._own_tabs.shown:
            return tag(".dashboard.only-tabs", header)
        side = [views_of_the_tab(ui, offered, view.key), view.sidebar(ui)]
        return tag(".dashboard", header, any(side) and tag("aside.side", side, aria_label="Settings"), stage)

    def _theme_button(self, ui: Ui) -> Markup:
        act = ui.act("theme", lambda shown: setattr(self.settings, "theme", "light" if shown == "dark" else "dark"))
        label = "Switch between the light and the dark theme"
        named = {"aria_label": label, "title": label}
        return tag("button.quiet.theme", "◐", type="button", value=self.settings.theme, data_act=act, **named)

    def _offered(self) -> list[str]:
        s = self.settings
        return [key for key in VIEW_CLASSES if not catalogue.hides_view(s.hide, key)] or [s.view]

    def _wanted(self) -> str:
        offered = self._offered()
        return str(self.settings.view if self.settings.view in offered else offered[0])

    def _switch(self) -> None:
        if self._wanted() != self._subject.key:
            self.view.close()
            self._open(self._wanted())
            if self._own_tabs:
                self._own_tabs.show(None)

    def _open(self, key: str) -> None:
        self.view = VIEW_CLASSES[key](self.settings)
        self._subject = subject_of(self.view)
        self._subject.painters.append(self._refresh_screen)
