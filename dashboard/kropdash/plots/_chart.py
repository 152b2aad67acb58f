"""A plot as plain data, and its ways to HoloViews and to Bokeh."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, update_wrapper
from typing import Any, Generic, Literal, ParamSpec

from bokeh import models, plotting

from ._layers import Layer

_P = ParamSpec("_P")
_DRESSED = "krop"


@dataclass(frozen=True)
class Axis:
    label: str
    limits: tuple[float, float]
    log: bool = False
    ticks: dict[float, str] | None = None
    whole: bool = False
    """Whether only whole numbers get ticks."""
    visible: bool = True
    bounds: tuple[float, float] | None = None
    """How far one can zoom out, and where Reset goes, if that is beyond `limits`."""

    def dress(self, axis: Any, grid: Any) -> None:
        axis.visible = self.visible
        grid.update(visible=self.visible, axis=axis, ticker=None)
        if self.ticks is not None:
            axis.ticker = models.FixedTicker()
        elif self.whole:
            axis.ticker = models.BasicTicker(min_interval=1, num_minor_ticks=0, desired_num_ticks=4)
            axis.formatter = models.NumeralTickFormatter(format="0,0")

    def restyle(self, axis: Any) -> None:
        axis.axis_label = self.label
        if self.ticks is not None:
            axis.ticker.ticks, axis.major_label_overrides = sorted(self.ticks), dict(self.ticks)

    def fit(self, span: Any, move: bool = True) -> None:
        home = self.bounds or self.limits
        span.update(reset_start=home[0], reset_end=home[1], bounds=self.bounds and tuple(sorted(self.bounds)))
        if move:
            span.update(start=self.limits[0], end=self.limits[1])


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    layers: tuple[Layer, ...]
    height: int = 340
    zoom: Literal["none", "tool", "drag"] = "none"
    """Whether box zoom is absent, in the toolbar, or what dragging does from the start."""

    def holoviews(self) -> Any:
        # Importing HoloViews takes a second and brings in Panel; the views and the report can do without.
        import holoviews as hv
        import holoviews.plotting.bokeh

        hooks = [[partial(_fill_in, layer)] for layer in self.layers]
        elements = [
            layer.element(hv).opts(hooks=h, backend="bokeh") for layer, h in zip(self.layers, hooks, strict=True)
        ]
        return hv.Overlay(elements).opts(
            title=self.title.replace("{", "{{").replace("}", "}}"),
            xlim=tuple(sorted(self.x.limits)),
            ylim=tuple(sorted(self.y.limits)),
            logx=self.x.log,
            logy=self.y.log,
            height=self.height,
            responsive=True,
            show_grid=True,
            show_legend=False,
            shared_axes=False,
            toolbar="above",
            hooks=[lambda plot, _: self._dress(plot.state)],
            backend="bokeh",
        )

    def figure(self) -> Any:
        """The same plot, built straight from Bokeh's models in a fraction of the time."""
        figure = plotting.figure(
            title=self.title,
            height=self.height,
            sizing_mode="stretch_width",
            tools=[],
            toolbar_location="above",
            x_range=self.x.limits,
            y_range=self.y.limits,
            x_axis_type="log" if self.x.log else "linear",
            y_axis_type="log" if self.y.log else "linear",
        )
        for layer in self.layers:
            source = models.ColumnDataSource(dict(layer.columns))
            figure.renderers.append(
                models.GlyphRenderer(data_source=source, glyph=layer.glyph(), nonselection_glyph=None)
            )
        self._dress(figure)
        return figure

    def _dress(self, figure: Any) -> None:
        first = _DRESSED not in figure.tags
        if first:
            figure.update(tags=[*figure.tags, _DRESSED], min_border_right=14, output_backend="canvas")
            tools = [] if self.zoom == "none" else [models.BoxZoomTool(), models.ResetTool()]
            tools += [models.PanTool(), models.WheelZoomTool()] if self.zoom == "drag" else []
            tools += [models.SaveTool(filename="krop.png", description="Save as PNG")]
            figure.toolbar.update(tools=tools, logo=None, active_drag=tools[0] if self.zoom == "drag" else None)
            grids = [item for item in figure.center if isinstance(item, models.Grid)]
            self.x.dress(figure.below[0], grids[0])
            self.y.dress(figure.left[0], grids[1])
        for layer, renderer in zip(self.layers, figure.renderers, strict=False):
            if first:
                layer.dress(figure, renderer)
            layer.restyle(figure, renderer)
        for axis, model, span in self.axes(figure):
            axis.restyle(model)
            axis.fit(span)

    def axes(self, figure: Any) -> list[tuple[Axis, Any, Any]]:
        """Each axis with its Bokeh axis and range."""
        return [(self.x, figure.below[0], figure.x_range), (self.y, figure.left[0], figure.y_range)]


def _fill_in(layer: Layer, plot: Any, _element: Any) -> None:
    """Give HoloViews' data source the columns behind the hover text and the legend."""
    source = plot.handles["glyph_renderer"].data_source
    if len(next(iter(source.data.values()), ())) == len(layer.columns["tip"]):
        source.data = dict(source.data) | layer.columns


class PlotFunction(Generic[_P]):
    """Turns a function that makes a `Chart` into one that returns it as a HoloViews object.

    Views take the `Chart` itself from `_chart`, to update a drawn plot without rebuilding it.
    """

    def __init__(self, chart: Callable[_P, Chart]) -> None:
        update_wrapper(self, chart)
        self._chart = chart

    def __call__(self, *args: _P.args, **kwargs: _P.kwargs) -> Any:
        return self._chart(*args, **kwargs).holoviews()
