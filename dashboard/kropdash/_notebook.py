"""Showing things in a notebook with no set-up call, and with no network."""

import os
import sys
import uuid
from importlib.util import find_spec
from typing import Any, NamedTuple

from markupsafe import escape

from . import _private

_NO_KERNEL = "The controls need a running kernel, and none has answered. If it is not just busy, run this cell again."
_NOT_DRAWN = (
    "This output is not drawn, because its scripts have not loaded. They come with the notebook's first plot. "
    "If that output was cleared, run <code>import panel; panel.extension(inline=True)</code> in a cell at the top, "
    "save, and reload the page. If the notebook is not trusted, trust it."
)
_SECONDS_TO_DRAW = 4


class Run(NamedTuple):
    """One run of a cell. Not every host names its cells."""

    cell: str | None
    number: int | None

    def clears(self, earlier: "Run") -> bool:
        """Running a cell again clears its output."""
        return self.cell is not None and self.cell == earlier.cell and self.number != earlier.number


_loading_run = Run(None, None)


def kernel() -> Any:
    """IPython's shell, if this process is a notebook's kernel."""
    ipython = sys.modules.get("IPython")
    shell = ipython and ipython.get_ipython()
    return shell if getattr(shell, "kernel", None) else None


def _in_marimo() -> bool:
    return bool("marimo" in sys.modules and sys.modules["marimo"].running_in_notebook())


def _in_voila() -> bool:
    return bool(kernel()) and os.environ.get("SERVER_SOFTWARE", "").startswith("voila")


def saves_outputs() -> bool:
    return bool(kernel()) and not _in_voila()


def uses_ipywidgets() -> bool:
    import panel as pn

    return pn.config.comms in ("ipywidgets", "vscode")


def loses_events() -> bool:
    """marimo's page drops Panel's custom events. With ipywidgets, Panel sends them to the wrong Bokeh document."""
    return _in_marimo() or uses_ipywidgets()


def why_not_live() -> str | None:
    """What a view says if its kernel does not answer; None outside a notebook."""
    if _in_voila() and not uses_ipywidgets():
        return "Under Voila, the controls need the jupyter_bokeh package, and pn.extension(comms='ipywidgets')."
    return _NO_KERNEL if kernel() or _in_marimo() else None


def current_run() -> Run:
    request = getattr(kernel(), "parent_header", None) or {}
    cell = request.get("metadata", {}).get("cellId")
    return Run(cell, getattr(kernel(), "execution_count", None))


def load_panel() -> None:
    """Put Panel's scripts in this cell's output, unless the notebook has them in another."""
    global _loading_run
    import panel as pn

    run = current_run()
    if run.clears(_loading_run) or not _private.is_loaded(pn):
        _loading_run = run
        route = {"comms": "ipywidgets"} if _in_voila() and find_spec("jupyter_bokeh") else {}
        pn.extension(inline=True, **route)


def drawn_class(name: str) -> str:
    """The CSS class for the outermost element of the output of that name."""
    return f"krop-drawn-{name}"


def note_until_drawn(drawn: str, sentence: str) -> str:
    """HTML that shows unless the page has an element that the CSS selector `drawn` matches. It needs no script.

    It waits a little, so that it does not flash up while the scripts load. The host must not read it as mathematics.
    """
    note = f"krop-note-{uuid.uuid4().hex}"
    style = (
        "@keyframes krop-wait { from, to { height: 0; visibility: hidden } }"
        f".{note} {{ overflow: hidden; animation: krop-wait {_SECONDS_TO_DRAW}s }}"
        f":root:has({drawn}) .{note} {{ display: none }}"
    )
    paragraphs = f"<p><b>{escape(sentence)}</b></p><p>{_NOT_DRAWN}</p>"
    return f'<style>{style}</style><div class="{note} mathjax_ignore tex2jax_ignore">{paragraphs}</div>'


def show_plots(hv: Any) -> None:
    """Let HoloViews objects show themselves. A later `hv.extension` replaces this hook with its own."""
    if kernel() and not _private.is_loaded(hv):
        hv.Store.set_display_hook("html+js", hv.core.dimension.LabelledData, _plot_output)


def _plot_sentence(plot: Any) -> str:
    import holoviews as hv

    options = plot.traverse(lambda part: hv.Store.lookup_options("bokeh", part, "plot").kwargs)
    titles = dict.fromkeys(each["title"] for each in options if each.get("title"))
    words = "; ".join(titles).replace("{{", "{").replace("}}", "}")
    return f"Plot: {words}" if words else "A plot with no title."


def _plot_output(plot: Any) -> Any:
    import panel as pn
    from IPython.display import display

    load_panel()
    pane = pn.pane.HoloViews(plot, backend="bokeh", sizing_mode="stretch_width")
    if saves_outputs():
        drawn = drawn_class(uuid.uuid4().hex)
        pane.layout.css_classes = [drawn]
        display({"text/html": note_until_drawn(f".{drawn}", _plot_sentence(plot))}, raw=True)
    return _private.notebook_output(pane)
