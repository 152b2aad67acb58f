"""A screen, or the whole tour, as one HTML file that needs no server and no network."""

import base64
import gzip
import json
import uuid
from importlib.resources import files
from typing import Any

import jinja2
from bokeh.resources import Resources
from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup

from .._notebook import drawn_class
from .assets import HANDOUT_SCRIPT, NOTEBOOK_SCRIPT, SCRIPT, STYLE
from .html import tag
from .ui import Ui

_TEMPLATE = jinja2.Template(files("kropdash._widgets").joinpath("saved.html").read_text("utf-8"), autoescape=True)
_NEEDS_SCRIPTS = tag("noscript", "This page draws its plots with scripts. Open the file in a web browser.")


def framed(ui: Ui, html: Markup) -> Markup:
    return tag(".krop", html, data_theme=ui.settings.theme)


def saved_page(title: str, ui: Ui, html: Markup) -> bytes:
    """`html` as rendered with `ui`."""
    parts = ui.parts | {"html": str(framed(ui, html))}
    return _file(title, ui.settings.theme, SCRIPT, "new Screen", {"version": 0, "parts": parts}, _NEEDS_SCRIPTS)


def handout_page(title: str, recording: dict[str, Any], text: Markup) -> bytes:
    """`text` stays on show wherever the recording cannot be played."""
    packed = gzip.compress(json.dumps(recording, separators=(",", ":")).encode(), mtime=0)
    return _file(title, "light", HANDOUT_SCRIPT, "openHandout", base64.b64encode(packed).decode(), text)


def stand_in(name: str, snapshot: dict[str, Any]) -> str:
    """A notebook does not save what an ipywidget shows. This output shows the same, unless the widget comes."""
    place = f"krop-{uuid.uuid4().hex}"
    arguments = htmlsafe_json_dumps([place, drawn_class(name), STYLE, snapshot])
    return f'<div id="{place}"></div><script type="module">{NOTEBOOK_SCRIPT}\nstandIn(...{arguments})</script>'


def _file(title: str, theme: str, script: str, start: str, content: Any, text: Markup) -> bytes:
    """The script's function `start` gets the content, and an element that holds `text` until then."""
    bokeh = Resources(mode="inline", components=["bokeh"]).js_raw[0]
    page = _TEMPLATE.render(
        title=title, theme=theme, bokeh=bokeh, script=script, style=STYLE, start=start, content=content, text=text
    )
    return page.encode("utf-8", "replace")
