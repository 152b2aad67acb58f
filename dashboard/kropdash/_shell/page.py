"""The served page: one visitor's dashboard, tied to the address bar."""

from typing import Any
from urllib.parse import urlencode

import panel as pn
import panel_material_ui as pmui
from panel.io.resources import LOCAL_DIST
from panel.util import edit_readonly

from .._state import link as _link
from .._state.settings import Settings
from .._widgets.components import AddressBar
from .._widgets.text import Text, stack
from .._work.clock import served_document
from .dashboard import Dashboard


def _requested_query() -> str:
    arguments = pn.state.session_args or {}
    return urlencode([(key, value) for key, values in arguments.items() for value in values])


def page() -> Any:
    """A new page with its own state, read from the visitor's link. Give this function to `pn.serve`."""
    document = served_document()
    if document:
        # Until it renders the page's HTML, Panel points new components' stylesheets at the internet.
        document._template_variables.setdefault("dist_url", "/".join(filter(None, (pn.state.rel_path, LOCAL_DIST))))
    values, notes = _link.decode(_requested_query())
    settings = Settings(**values)
    dashboard, link_notes = Dashboard(settings), Text("warning")
    address = AddressBar(query=_link.encode(settings), width=0, height=0, margin=0)
    main = stack(link_notes, dashboard._main, address, margin=(0, 6, 20, 6))
    layout = pmui.Page(
        title="krop",
        header=[Text("body", "Vector-symbolic memory", styles={"color": "white"})],
        sidebar=[dashboard._controls._layout],
        main=[main],
        sidebar_width=300,
        dark_theme=settings.theme == "dark",
        busy_indicator=None,
        site_url="",
    )
    with edit_readonly(layout):
        layout.busy = False  # pmui ties this to the whole server, so each visitor's click would update every page
    dashboard._main.styles = stack().styles
    link_notes.set_lines(notes)

    def on_change() -> None:
        address.query, layout.dark_theme = _link.encode(settings), settings.theme == "dark"
        link_notes.set("")

    def on_history(event: Any) -> None:
        values, notes = _link.decode(str(event.data))
        settings._restore(values)
        link_notes.set_lines(notes)

    dashboard._inputs.watch(_link.KEYS, on_change, now=False)
    address.on_msg(on_history)
    layout.param.watch(lambda event: settings.param.update(theme="dark" if event.new else "light"), "dark_theme")
    if document:
        pn.state.on_session_destroyed(lambda _: dashboard.close())
    else:
        dashboard.close()
    return layout
