"""Text and layout. Whatever is not `Markup` is escaped on its way to the page."""

from importlib.resources import files
from typing import Any

import panel as pn
from markupsafe import Markup, escape

_CSS = files(__package__).joinpath("text.css").read_text("utf-8")


class Text(pn.pane.HTML):
    """A block of text in one of the classes of text.css; it takes no room while empty."""

    def __init__(self, kind: str, text: str = "", **options: Any) -> None:
        options = {"sizing_mode": "stretch_width", "margin": (2, 10), "disable_math": True} | options
        super().__init__(stylesheets=[_CSS], css_classes=[kind], **options)
        self._kind = kind
        self.set(text)

    def set(self, text: str) -> None:
        self.text = text
        role = {"warning": "alert", "headline": "status"}.get(self._kind, "none")
        self.param.update(object=f"<div class='text' role='{role}'>{escape(text)}</div>", visible=bool(text))

    def _update(self, ref: str, model: Any) -> None:
        # Panel would send the stylesheets again too, and a notebook would then fetch them from the internet.
        model.text = self._transform_object(self.object)["object"]

    def set_lines(self, lines: list[str]) -> None:
        self.set(Markup("<br>").join(lines))


def flow(*items: Any, align: str = "flex-start", gap: str = "6px 10px", **options: Any) -> Any:
    """A row that wraps on a narrow screen."""
    # Panel would make it at least as wide as all of its fixed-width items together.
    styles = {"min-width": "0", "flex-wrap": "wrap", "align-items": align, "gap": gap}
    for item in items:  # Bokeh would align each child to the top, and share the width out evenly
        item.styles = {"align-self": align, "flex": "0 1 auto"} | item.styles
    return pn.Row(*items, styles=styles, sizing_mode="stretch_width", **options)


def stack(*items: Any, basis: int | None = None, grow: float = 1, **options: Any) -> Any:
    """A column; inside `flow`, one that wants `basis` pixels."""
    styles = {"min-width": "0"} | ({"flex": f"{grow} 1 {basis}px"} if basis else {})
    return pn.Column(*items, sizing_mode="stretch_width", styles=styles, **options)
