"""The tabs, the sidebar and the view on show, without a page around them."""

import os
from typing import Any
from warnings import warn

from markupsafe import Markup

from .._state import Settings, catalogue, link
from .._views import GROUPS, VIEW_CLASSES, Folder, View, with_lessons
from .._widgets import Embeddable, Ui, finished_output, sidebar, tag, wait_quietly, warnings


class Dashboard(Embeddable):
    """The whole dashboard for a notebook cell, on `settings` or on new settings made from keywords.

    Only the view on show exists, as `view`, so hidden views cost nothing. `lessons` is a folder for the tour.
    """

    view: View

    def __init__(self, settings: Settings | None = None, *, lessons: Folder | None = None, **values: Any) -> None:
        super().__init__(with_lessons(lessons, settings, values))
        self._notes: list[str] = []
        self._open(self._wanted())
        self._watch(["view", "hide"], self._switch)

    @property
    def link(self) -> str:
        """The query string that opens a served dashboard in this state."""
        address = link.address(self.settings)
        for key in address.left_out:
            warn(f"The link has no room for {key}, so it leaves that out.", stacklevel=2)
        return f"?{address.query}"

    def wait(self, timeout: float | None = None) -> "Dashboard":
        """Block until the view on show has finished computing, and draw it."""
        self.view.wait(timeout)
        return self

    def save(self, path: str | os.PathLike[str], timeout: float | None = None) -> None:
        """`save` the view on show."""
        self.view.save(path, timeout)

    def close(self) -> None:
        self.view.close()
        super().close()

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        return finished_output(self.view, self)

    def _display_(self) -> Any:
        wait_quietly(self.view)
        return super()._display_()

    @property
    def settling(self) -> bool:
        return self.view.settling

    def attend(self) -> None:
        self.view.attend()

    def render(self, ui: Ui) -> Markup:
        ui.in_dashboard = True
        view = self.view
        has_sidebar = view.has_sidebar and not view.is_presenting
        controls = has_sidebar and sidebar(ui, view.controls(), view.shown_angles(), folded=view.folds_angles)
        notes = self._notes + self._link_notes(ui)
        return tag(
            ".dashboard",
            not self.view.is_presenting and tag("header.top", self._header(ui)),
            controls and tag("aside.side", controls, aria_label="Settings"),
            tag("main.stage" if ui.on_page else ".stage", warnings(notes), self.view.render(ui)),
        )

    def _link_notes(self, ui: Ui) -> list[str]:
        left_out = link.address(self.settings).left_out if ui.on_page else []
        return [f"The link has no room for “{key}”, so it leaves that out. This tab keeps it." for key in left_out]

    def _header(self, ui: Ui) -> list[Any]:
        act = ui.act("theme", lambda shown: setattr(self.settings, "theme", "light" if shown == "dark" else "dark"))
        label = "Switch between the light and the dark theme"
        theme = tag(
            "button.quiet.theme",
            "◐",
            type="button",
            value=self.settings.theme,
            data_act=act,
            aria_label=label,
            title=label,
        )
        return [tag(".brand", tag("h1", "krop"), tag("span", "vector-symbolic memory")), self._tabs(ui), theme]

    def _tabs(self, ui: Ui) -> Markup:
        act = ui.act("view", lambda key: setattr(self.settings, "view", key))
        offered = sorted((VIEW_CLASSES[key] for key in self._offered()), key=lambda view: view.place)
        groups = []
        for group in GROUPS:
            tabs = [self._tab(view.key, act) for view in offered if view.group == group]
            if tabs:
                groups.append(tag(".group", tag("span", group, aria_hidden=True), tabs, role="none", data_key=group))
        return tag(".tabs", groups, role="tablist", aria_label="Views", data_arrows=True)

    def _tab(self, key: str, act: str) -> Markup:
        shown = key == self.view.key
        state = {"aria_selected": shown, "tabindex": None if shown else -1}
        return tag(
            "button", key.capitalize(), type="button", role="tab", value=key, data_act=act, data_key=key, **state
        )

    def _offered(self) -> list[str]:
        s = self.settings
        return [key for key in VIEW_CLASSES if not catalogue.hides_view(s.hide, key)] or [s.view]

    def _wanted(self) -> str:
        offered = self._offered()
        return str(self.settings.view if self.settings.view in offered else offered[0])

    def _switch(self) -> None:
        if self._wanted() != self.view.key:
            self.view.close()
            self._open(self._wanted())

    def _open(self, key: str) -> None:
        self.view = VIEW_CLASSES[key](self.settings)
        self.view.painters.append(self._paint)
