"""The served page: one visitor's dashboard, tied to the address bar."""

import json
from functools import cache
from importlib.resources import files
from typing import Any
from urllib.parse import urlencode

import jinja2
import panel as pn
from markupsafe import Markup

from .._state import link
from .._widgets import Ui, tag
from .._work import POOL, served_document
from .dashboard import Dashboard

_shared_address: str | None = None


def share_at(address: str) -> None:
    """Links copied on the server's own machine will lead to this address, so that they work for a class."""
    global _shared_address
    _shared_address = address


@cache
def _template() -> jinja2.Template:
    return jinja2.Template(files("kropdash._shell").joinpath("served.html").read_text("utf-8"))


def _requested_query() -> str:
    arguments = pn.state.session_args or {}
    return urlencode([(key, value) for key, values in arguments.items() for value in values])


class _Page(Dashboard):
    def __init__(self, query: str) -> None:
        values, notes = link.decode(query)
        super().__init__(**values)
        self._notes = notes
        self._watch(link.KEYS, self._forget_notes)

    def render(self, ui: Ui) -> Markup:
        ui.on_page = True
        ui.act("address", self._travel)
        ui.act("kept", self._take_back)
        ui.parts |= {f"kept {name}": text for name, text in self.settings.kept.items()}
        return tag(
            ".page",
            super().render(ui),
            data_query=link.encode(self.settings),
            data_title=f"{self.view.key.capitalize()} · krop",
            data_shared=_shared_address,
        )

    def _forget_notes(self) -> None:
        self._notes = []

    def _take_back(self, text: str) -> None:
        """The tab has been reloaded, and hands back what it kept."""
        self.settings.keep(**json.loads(text))

    def _travel(self, query: str) -> None:
        """Back or Forward was pressed."""
        values, notes = link.decode(query)
        self.settings.restore(values)
        self._notes = notes


def page() -> Any:
    """A new page with its own state, read from the visitor's link. Give this function to `pn.serve`."""
    POOL.give_way()
    shown = _Page(_requested_query())
    surface = shown.__panel__()
    if document := served_document():
        document.template = _template()
        document.template_variables["krop_theme"] = shown.settings.theme
        pn.state.on_session_destroyed(lambda _: shown.close())
    else:
        shown.close()
    return surface
