"""A chart's look in HoloViews' Matplotlib backend, which writes PDF.

That backend cannot take a marker or a dash from each row of a layer, so a hook sets those on what it has drawn.
"""

from functools import cache, partial
from importlib import import_module
from typing import Any

import numpy as np

from .chart import Chart
from .layers import Boxes, Layer, Lines, Marks, Raster, Texts

_POINTS_A_PIXEL = 0.75
_WIDTH_IN_INCHES = 7.0
_WIDTH_IN_PIXELS = 540  # of the axes, as a chart's height is meant
_OVER_THE_GRID = 1.6  # and under the axes' own lines, for the first layer
_GRID = "#e5e5e5"
_TRUETYPE = 42
_MARKERS = {
    "square": "s",
    "square_pin": "p",
    "triangle": "^",
    "triangle_pin": ">",
    "inverted_triangle": "v",
    "diamond": "d",
    "hex": "H",
    "star": "*",
    "plus": "P",
    "circle_cross": "X",
    "dash": "_",
    "x": "x",
}
"""Matplotlib's nearest to each of Bokeh's. Any other is a circle."""
_DASHES: dict[str, Any] = {"solid": "-", "dashed": "--", "dotted": ":", "dotdash": "-."}


@cache
def can_print() -> bool:
    """HoloViews keeps options only for a backend that is loaded."""
    try:
        import_module("holoviews.plotting.mpl")
    except ImportError:
        return False
    # Publishers refuse the usual Type 3 fonts, and Matplotlib has no such setting for one figure.
    import_module("matplotlib").rcParams["pdf.fonttype"] = _TRUETYPE
    return True


def options(chart: Chart, layer: Layer) -> dict[str, Any]:
    """Those that have no twin in Bokeh's backend."""
    own: dict[str, Any] = {}
    if isinstance(layer, Marks) and layer.columns["x"]:
        own = {"color": layer.columns["color"][0]}
    if isinstance(layer, Raster):
        own = layer.colors
    return own | {"hooks": [partial(_restyle, layer), partial(_restyle_axes, chart)], "aspect": "auto"}


def overlay_options(chart: Chart) -> dict[str, Any]:
    return {"hooks": [partial(_finish, chart)], "fig_inches": _WIDTH_IN_INCHES, "show_legend": True}


def _finish(chart: Chart, plot: Any, _overlay: Any) -> None:
    """The legend goes under the plot, and no text is taken for a formula."""
    axes = plot.handles["axis"]
    axes.minorticks_off()
    texts = [axes.title, axes.xaxis.label, axes.yaxis.label]
    if legend := axes.get_legend():
        names = [text.get_text() for text in legend.get_texts()]
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 3.5, "frameon": False}
        samples = _samples(chart, names, legend.legend_handles)
        texts += axes.legend(samples, names, ncols=2, handlelength=3, **place).get_texts()
    for text in texts:
        text.set_parse_math(False)


def _samples(chart: Chart, names: list[str], marks: list[Any]) -> list[Any]:
    """Each series' mark on a piece of its line, since curves of one colour differ only in their dashes."""
    from matplotlib.lines import Line2D

    lines: dict[str, Any] = {}
    for layer in (each for each in chart.layers if isinstance(each, Lines)):
        for series, color, dash in layer.rows("series", "color", "dash"):
            lines.setdefault(series, Line2D([], [], color=color, linestyle=_DASHES[dash], linewidth=1.3))
    return [(lines[name], mark) if name in lines else mark for name, mark in zip(names, marks, strict=True)]


def _restyle_axes(chart: Chart, plot: Any, _element: Any) -> None:
    from matplotlib import ticker

    axes = plot.handles["axis"]
    axes.set_box_aspect(chart.height / _WIDTH_IN_PIXELS)
    axes.tick_params(grid_color=_GRID, grid_linewidth=0.6)
    axes.tick_params(which="minor", length=0, labelcolor="none")  # for a product of plots, which loses `_finish`
    for axis, drawn in ((chart.x, axes.xaxis), (chart.y, axes.yaxis)):
        if axis.whole and axis.visible and axis.ticks is None:
            drawn.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10], integer=True))


def _restyle(layer: Layer, plot: Any, _element: Any) -> None:
    from matplotlib.markers import MarkerStyle

    artist, columns = plot.handles.get("artist"), layer.columns
    if not artist or not columns["series"]:
        return
    for each in artist if isinstance(artist, list) else [artist]:
        each.set_zorder(each.get_zorder() + _OVER_THE_GRID)
    if isinstance(layer, Lines):
        artist.set_segments([np.column_stack(line) for line in layer.rows("xs", "ys")])
        dashes = [_DASHES[dash] for dash in columns["dash"]]
        artist.set(color=columns["color"], linewidth=_POINTS_A_PIXEL * np.array(columns["width"]), linestyle=dashes)
    elif isinstance(layer, Marks):
        styles = [MarkerStyle(_MARKERS.get(marker, "o")) for marker in columns["marker"]]
        artist.set_paths([style.get_path().transformed(style.get_transform()) for style in styles])
        artist.set(color=columns["color"], sizes=(_POINTS_A_PIXEL * np.array(columns["size"])) ** 2, linewidth=1)
    elif isinstance(layer, Boxes):
        artist.set(facecolor=columns["color"], edgecolor="none")
    elif isinstance(layer, Texts):
        for text, (color, align, size) in zip(artist, layer.rows("color", "align", "font_size"), strict=True):
            points = _POINTS_A_PIXEL * float(size.removesuffix("px"))
            text.set(color=color, horizontalalignment=align, fontsize=points, parse_math=False)
    elif isinstance(layer, Raster) and layer.bar:
        title, ticks = layer.bar
        axes = plot.handles["axis"]
        bar = axes.figure.colorbar(artist, cax=axes.inset_axes((1.04, 0, 0.04, 1)), label=title, extend="neither")
        bar.set_ticks(list(ticks), labels=list(ticks.values()))
