"""A chart as a HoloViews overlay, and the decorator with which a public plot function gives one.

Its look is in HoloViews' own options, so that `.opts` can change it. They are set on the elements, from which an
overlay inherits them: an overlay's own are lost when it is multiplied by something else.
"""

import inspect
from collections.abc import Callable
from functools import partial, wraps
from typing import Any, ParamSpec, Protocol, cast

import pandas as pd
from bokeh import models

from kropcore import ParameterError

from .._notebook import show_plots
from . import printing
from .chart import Axis, Chart
from .layers import Layer, Marks, restyle

_P = ParamSpec("_P")
_CONFIGURED = "krop"
_TOOLS = {"none": [], "tool": ["box_zoom", "reset"], "drag": ["box_zoom", "reset", "pan", "wheel_zoom"]}


def overlay(chart: Chart) -> Any:
    # Importing HoloViews takes a second and brings in Panel; the views can do without.
    import holoviews as hv
    import holoviews.plotting.bokeh

    show_plots(hv)
    elements = []
    for whole in chart.layers:
        for label, layer in _labelled(whole):
            own = {"hooks": [partial(_configure, chart, layer)], "show_legend": bool(label)}
            own |= {"legend_position": "bottom"} if label else {}
            element = layer.element(hv).opts(backend="bokeh", **_shared_options(chart) | _bokeh_options(chart) | own)
            if printing.can_print():
                printed = _shared_options(chart) | printing.options(chart, layer)
                element.opts(backend="matplotlib", show_legend=bool(label), **printed)
            elements.append(element.relabel(label) if label else element)
    plot = hv.Overlay(elements).opts(show_legend=True, backend="bokeh")
    if printing.can_print():
        plot.opts(backend="matplotlib", **printing.overlay_options(chart))
    return plot


def _labelled(layer: Layer) -> list[tuple[str, Layer]]:
    """An element for each entry of the legend."""
    names = dict.fromkeys(layer.columns["series"]) if isinstance(layer, Marks) and layer.legend else {}
    return [(name, layer.only(name.__eq__)) for name in names] or [("", layer)]


def _axis_options(name: str, axis: Axis) -> dict[str, Any]:
    options = {
        f"{name}label": axis.label,
        f"{name}lim": tuple(sorted(axis.limits)),
        f"log{name}": axis.log,
        f"invert_{name}axis": bool(axis.limits[0] > axis.limits[1]),
    }
    if axis.ticks:
        options[f"{name}ticks"] = sorted(axis.ticks.items())
    return options if axis.visible else options | {f"{name}axis": None}


def _shared_options(chart: Chart) -> dict[str, Any]:
    """Those that both of HoloViews' backends take."""
    return {
        "title": chart.title.replace("{", "{{").replace("}", "}}"),
        "show_grid": chart.x.visible and chart.x.grid,
        **_axis_options("x", chart.x),
        **_axis_options("y", chart.y),
    }


def _bokeh_options(chart: Chart) -> dict[str, Any]:
    return {
        "height": chart.height,
        "responsive": True,
        "shared_axes": False,
        "toolbar": "right",
        "default_tools": [*_TOOLS[chart.zoom], "save"],
        "active_tools": ["box_zoom"] if chart.zoom == "drag" else [],
    }


def _configure(chart: Chart, layer: Layer, plot: Any, _element: Any) -> None:
    """What HoloViews has no option for: the hover text, a colour bar, whole ticks and how far one can zoom out.

    It calls this at every redraw.
    """
    figure, renderer = plot.state, plot.handles["glyph_renderer"]
    source = renderer.data_source
    if len(next(iter(source.data.values()), ())) == len(layer.columns["tip"]):
        source.data = dict(source.data) | layer.columns
    if _CONFIGURED not in renderer.tags:
        renderer.tags = [*renderer.tags, _CONFIGURED]
        layer.configure(figure, renderer)
    if styling := layer.styling():
        restyle(figure, styling)
    figure.toolbar.logo = None
    figure.output_backend = "canvas"  # as in a view; a page can hold only a few WebGL plots
    for axis, drawn, span in ((chart.x, figure.xaxis, figure.x_range), (chart.y, figure.yaxis, figure.y_range)):
        if axis.bounds:
            span.update(**axis.reach)
        if axis.whole and drawn and isinstance(drawn[0].ticker, models.BasicTicker):
            drawn[0].ticker.update(min_interval=1, num_minor_ticks=0)


class PlotFunction(Protocol[_P]):
    """Calling it gives a HoloViews object. Views call `chart` instead, to update a drawn plot without rebuilding it."""

    chart: Callable[_P, Chart]
    __call__: Callable[_P, Any]  # of a method, Jedi would show `*args, **kwargs`


def _check_columns(plot: str, tables: list[pd.DataFrame], error: KeyError) -> None:
    """Explain the error, if it is about a column that none of the tables has."""
    keys = next((each for each in error.args if isinstance(each, list)), error.args)
    for key in keys:
        if tables and str(key).isidentifier() and not any(key in table for table in tables):
            raise ParameterError(
                f"The data has no column {key!r}; help(kropdash.plots.{plot}) says which table to pass."
            ) from error


def plot_function(chart: Callable[_P, Chart]) -> PlotFunction[_P]:
    @wraps(chart)
    def plot(*args: _P.args, **kwargs: _P.kwargs) -> Any:
        try:
            described = chart(*args, **kwargs)
        except KeyError as error:
            tables = [each for each in (*args, *kwargs.values()) if isinstance(each, pd.DataFrame)]
            _check_columns(chart.__name__, tables, error)
            raise
        return overlay(described)

    signature = inspect.signature(chart).replace(return_annotation="holoviews.Overlay")
    vars(plot).update(chart=chart, __signature__=signature)
    return cast(PlotFunction[_P], plot)
