"""A plot as plain data: axes and a few layers of columns."""

from collections.abc import Collection, Hashable
from dataclasses import dataclass, replace
from typing import Any, Literal

from bokeh import models, plotting

from .layers import Layer, Marks, Styling
from .style import CURSOR, family


@dataclass(frozen=True)
class Axis:
    label: str
    limits: tuple[float, float]
    log: bool = False
    ticks: dict[float, str] | None = None
    whole: bool = False
    """Whether only whole numbers get ticks."""
    visible: bool = True
    grid: bool = True
    bounds: tuple[float, float] | None = None
    """How far one can zoom out, and where Reset goes, if that is beyond `limits`."""

    @property
    def shape(self) -> Hashable:
        return self.log, self.ticks is None, self.whole, self.visible, self.grid

    def configure(self, name: str, axis: Any, grid: Any, span: Any) -> None:
        axis.update(name=f"{name}-axis", visible=self.visible)
        span.name = f"{name}-range"
        grid.update(visible=self.visible and self.grid, axis=axis, ticker=None)
        if self.ticks is not None:
            axis.ticker = models.FixedTicker(name=f"{name}-ticker")
        elif self.whole:
            axis.ticker = models.BasicTicker(min_interval=1, num_minor_ticks=0, desired_num_ticks=4)
            axis.formatter = models.NumeralTickFormatter(format="0,0")

    @property
    def reach(self) -> dict[str, Any]:
        """`bounds`, as properties of Bokeh's range."""
        start, end = self.bounds or self.limits
        return {"bounds": self.bounds and tuple(sorted(self.bounds)), "reset_start": start, "reset_end": end}

    def styling(self, name: str) -> Styling:
        styling: Styling = {
            f"{name}-axis": {"axis_label": self.label},
            f"{name}-range": self.reach | {"start": self.limits[0], "end": self.limits[1]},
        }
        if self.ticks is not None:
            styling[f"{name}-axis"]["major_label_overrides"] = dict(self.ticks)
            styling[f"{name}-ticker"] = {"ticks": sorted(self.ticks)}
        return styling


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    layers: tuple[Layer, ...]
    height: int = 340
    zoom: Literal["none", "tool", "drag"] = "none"
    """Whether box zoom is absent, in the toolbar, or what dragging does from the start."""

    @property
    def legend(self) -> list[str] | None:
        """The names of its series; None if it has no legend."""
        if not any(isinstance(layer, Marks) and layer.legend for layer in self.layers):
            return None
        names = dict.fromkeys(series for layer in self.layers for series in layer.columns["series"])
        return [name for name in names if name not in ("", CURSOR)]

    def without(self, families: Collection[str]) -> "Chart":
        """With no series whose name starts with one of those words. The axes stay as they are."""
        gone = {series for series in self.legend or () if family(series) in families}
        return replace(self, layers=tuple(layer.only(lambda series: series not in gone) for layer in self.layers))

    @property
    def shape(self) -> Hashable:
        """Charts of one shape have the same `blank` figure."""
        return self.x.shape, self.y.shape, self.zoom, tuple(layer.shape for layer in self.layers)

    def styling(self) -> Styling:
        """What sets this chart apart from others of its shape, with its data."""
        styling = {"title": {"text": self.title}} | self.x.styling("x") | self.y.styling("y")
        for i, layer in enumerate(self.layers):
            styling |= layer.styling() | {f"layer-{i}": {"data": dict(layer.columns)}}
        return styling

    def blank(self) -> Any:
        """With no data, and with no legend or way to save it."""
        figure = plotting.figure(
            title="",
            sizing_mode="stretch_both",
            tools=[],
            toolbar_location="right",
            x_range=(1, 2),
            y_range=(1, 2),
            x_axis_type="log" if self.x.log else "linear",
            y_axis_type="log" if self.y.log else "linear",
        )
        figure.update(min_border_right=24, output_backend="canvas")
        figure.title.name = "title"
        tools = [] if self.zoom == "none" else [models.BoxZoomTool(), models.ResetTool()]
        tools += [models.PanTool(), models.WheelZoomTool()] if self.zoom == "drag" else []
        figure.toolbar.update(tools=tools, logo=None, autohide=True)
        figure.toolbar.active_drag = tools[0] if self.zoom == "drag" else None

        grids = [item for item in figure.center if isinstance(item, models.Grid)]
        self.x.configure("x", figure.below[0], grids[0], figure.x_range)
        self.y.configure("y", figure.left[0], grids[1], figure.y_range)
        for i, layer in enumerate(self.layers):
            source = models.ColumnDataSource({column: [] for column in layer.columns}, name=f"layer-{i}")
            renderer = models.GlyphRenderer(data_source=source, glyph=layer.glyph(), nonselection_glyph=None)
            figure.renderers.insert(i, renderer)  # under any that a layer has added for itself
            layer.configure(figure, renderer)
        return figure
