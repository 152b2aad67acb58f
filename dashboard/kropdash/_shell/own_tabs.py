"""Tabs of the user's own. Panel draws them under the dashboard's row of tabs, beside the usual controls."""

from collections.abc import Mapping
from typing import Any

import panel as pn

from .._state import Settings, catalogue
from .._view_support.embeddable import Controls

_SIDEBAR_WIDTH = 320


class OwnTabs:
    def __init__(self, contents: Mapping[str, Any], settings: Settings) -> None:
        if not isinstance(contents, Mapping):
            raise TypeError(f"tabs must be a dict from a name to a Panel object, got {type(contents).__name__}.")
        for name in contents:
            if not isinstance(name, str) or not name.strip() or name in catalogue.TABS:
                raise ValueError(f"A tab cannot be called {name!r:.40}; give it a text that no other tab has.")
        self.names = list(contents)
        self.shown: str | None = None
        self.area = pn.Row(sizing_mode="stretch_width", margin=0)
        self._contents = {name: pn.Column(content, sizing_mode="stretch_width") for name, content in contents.items()}
        self._controls = Controls(settings)
        self._side = pn.Column(self._controls, width=_SIDEBAR_WIDTH)

    def show(self, name: str | None) -> None:
        """None, or any name but its own, puts them away."""
        self.shown = name if name in self._contents else None
        self.area.objects = [] if self.shown is None else [self._side, self._contents[self.shown]]

    def close(self) -> None:
        self._controls.close()
