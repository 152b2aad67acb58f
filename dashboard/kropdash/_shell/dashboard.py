"""The sidebar, the tabs and the view on show, without a page around them."""

from typing import Any

import panel_material_ui as pmui

from kropcore.experiments import OPTIONS

from .._state import link as _link
from .._state.settings import VIEWS, Settings
from .._views import VIEW_CLASSES, View
from .._widgets.embeddable import Embeddable
from .._widgets.inputs import Inputs
from .._widgets.text import flow, stack
from .controls import Controls


class Dashboard(Embeddable):
    """The whole dashboard for a notebook cell, on `settings` or on new settings made from keywords.

    Only the view on show exists, as `view`, so hidden views cost nothing.
    """

    view: View

    def __init__(self, settings: Settings | None = None, **values: Any) -> None:
        super().__init__()
        self.settings = Settings(**values) if settings is None else settings
        if settings is not None and values:
            settings.param.update(**values)
        self._inputs, self._controls = Inputs(self.settings), Controls(self.settings)
        self._offered: list[str] = []
        self._tabs = pmui.TabMenu(variant="scrollable", sizing_mode="stretch_width", margin=(0, 10, 6, 10))
        self._tabs.param.watch(self._on_tab, "active")
        self._stage = stack()
        self._main = stack(self._tabs, self._stage, basis=520, grow=100)
        self._layout = flow(stack(self._controls._layout, basis=270), self._main)
        self._inputs.watch(["view", "hide"], self._switch)
        self._inputs.watch([*_link.KEYS, "memory_file"], self._explain)

    @property
    def link(self) -> str:
        """The query string that opens a served dashboard in this state."""
        return f"?{_link.encode(self.settings)}"

    def close(self) -> None:
        """Stop computing and stop following the settings."""
        self.view.close()
        self._inputs.close()
        self._controls._inputs.close()

    def _explain(self) -> None:
        ignored = {name: "No effect in this view." for name in OPTIONS if name not in self.view._follows}
        self._controls._explain(ignored | self.view._unused(self.settings))

    def _on_tab(self, event: Any) -> None:
        if event.new is not None and self._offered[event.new] != self._shown:
            self.settings.view = self._offered[event.new]

    def _switch(self) -> None:
        s = self.settings
        self._offered = [view for view in VIEWS if not s._hides_view(view)] or [s.view]
        self._shown = s.view if s.view in self._offered else self._offered[0]
        items = [{"label": view.capitalize()} for view in self._offered]
        self._tabs.param.update(items=items, active=self._offered.index(self._shown))
        if self._stage.objects:
            if self.view._key == self._shown:
                return
            self.view.close()
        self.view = VIEW_CLASSES[self._shown](s)
        self._stage.objects = [self.view._layout]
