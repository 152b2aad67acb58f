"""A screen as one HTML file that needs no server and no network."""

from functools import cache
from importlib.resources import files

import jinja2
from bokeh.resources import Resources
from markupsafe import Markup

from .assets import SCRIPT, STYLE
from .html import tag
from .ui import Ui


@cache
def _template() -> jinja2.Template:
    return jinja2.Template(files("kropdash._widgets").joinpath("saved.html").read_text("utf-8"), autoescape=True)


def saved_page(title: str, ui: Ui, html: Markup) -> bytes:
    """`html` as rendered with `ui`."""
    theme = ui.settings.theme
    parts = ui.parts | {"html": str(tag(".krop", html, data_theme=theme))}
    page = _template().render(
        title=title,
        theme=theme,
        bokeh=Resources(mode="inline", components=["bokeh"]).js_raw[0],
        script=SCRIPT,
        style=STYLE,
        snapshot={"version": 0, "parts": parts},
    )
    return page.encode("utf-8", "replace")
