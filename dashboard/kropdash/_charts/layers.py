"""The few kinds of layer that all plots are made of.

A layer holds the columns that a Bokeh glyph reads. All series share one layer, so a plot keeps
its structure whatever the data, and a live plot can be updated by swapping the columns alone. Hiding a
series leaves out the rows that have it as their `series`, in every layer.
"""

import copy
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from bokeh import models
from bokeh.core.property.vectorization import Field

from .style import DIVERGING, GREY, ORANGE

Styling = dict[str, dict[str, Any]]
"""Properties to set on a figure's models, by the models' names."""

BLANK = "#9a9a9a"
_BINARY_FROM = 200  # longer arrays travel as binary, shorter ones as JSON


def _compact(values: Any) -> Any:
    array = np.asarray(values, float)
    return array.astype(np.float32) if array.size >= _BINARY_FROM else array.tolist()


def restyle(figure: Any, styling: Styling) -> None:
    for model in figure.references():
        model.update(**styling.get(model.name, {}))


class Layer:
    glyph_type: ClassVar[Any]
    content: ClassVar[tuple[str, ...]]
    """The columns that say what is drawn and where. Each has the name of its glyph's property."""
    looks: ClassVar[dict[str, str]] = {}
    """The glyph's other properties, each with its column."""
    constants: ClassVar[dict[str, Any]] = {}

    def __init__(self, *, hover: bool = False) -> None:
        self.hover = hover
        self.columns: dict[str, list[Any]] = {
            name: [] for name in (*self.content, *self.looks.values(), "tip", "series")
        }

    @property
    def shape(self) -> Hashable:
        """All that `glyph` and `configure` depend on."""
        return type(self).__name__, self.hover

    def _extend(self, count: int, **columns: Any) -> None:
        for name, value in {"tip": "", "series": "", **columns}.items():
            plain = value.tolist() if isinstance(value, np.ndarray) else value
            self.columns[name] += plain if isinstance(plain, list) else [plain] * count

    def only(self, wanted: Callable[[str], bool]) -> Self:
        """A copy with the rows of those series."""
        kept = [place for place, series in enumerate(self.columns["series"]) if wanted(series)]
        twin = copy.copy(self)
        twin.columns = {name: [column[place] for place in kept] for name, column in self.columns.items()}
        return twin

    def element(self, hv: Any) -> Any:
        """The layer as an element of the module `hv`, HoloViews."""
        raise NotImplementedError

    def glyph(self) -> Any:
        """The layer as a Bokeh glyph that reads its columns."""
        columns = {name: name for name in self.content} | self.looks
        return self.glyph_type(**{prop: Field(column) for prop, column in columns.items()}, **self.constants)

    def configure(self, figure: Any, renderer: Any) -> None:
        """Once per figure: add what HoloViews has no option for. Bokeh shows `@tip` as text, never as HTML."""
        if self.hover:
            tip = "<div style='font-size: 14px; color: #222; white-space: pre-line'>@tip</div>"
            figure.add_tools(models.HoverTool(renderers=[renderer], tooltips=tip, visible=False))

    def styling(self) -> Styling:
        return {}

    def rows(self, *names: str) -> Iterator[tuple[Any, ...]]:
        return zip(*(self.columns[name] for name in names), strict=True)

    def _table(self, *names: str) -> dict[str, Any]:
        return {name: np.array(self.columns[name]) for name in names}

    def _styled(self, element: Any, looks: dict[str, str]) -> Any:
        """An empty layer has nothing to take its `looks` from."""
        return element.opts(backend="bokeh", **self.constants, **(looks if self.columns["series"] else {}))


class Lines(Layer):
    glyph_type = models.MultiLine
    content = ("xs", "ys")
    looks: ClassVar = {"line_color": "color", "line_width": "width", "line_dash": "dash"}

    def add(
        self, x: Any, y: Any, color: str = GREY, width: float = 2, dash: str = "solid", series: str = ""
    ) -> "Lines":
        self._extend(1, xs=[_compact(x)], ys=[_compact(y)], color=color, width=width, dash=dash, series=series)
        return self

    def segments(
        self, x0: Any, y0: Any, x1: Any, y1: Any, color: str = GREY, width: float = 1.5, series: str = ""
    ) -> "Lines":
        x0, y0, x1, y1, gap = np.broadcast_arrays(x0, y0, x1, y1, np.nan)
        xs, ys = np.stack([x0, x1, gap], -1).ravel(), np.stack([y0, y1, gap], -1).ravel()
        return self.add(xs, ys, color, width, series=series)

    def element(self, hv: Any) -> Any:
        paths = [
            {"x": np.array(x), "y": np.array(y), "color": color, "thickness": width, "dash": dash}
            for x, y, color, width, dash in self.rows("xs", "ys", "color", "width", "dash")
        ]
        contours = hv.Contours(paths, ["x", "y"], ["color", "thickness", "dash"])
        return self._styled(contours, {"color": "color", "line_width": "thickness", "line_dash": "dash"})


class Marks(Layer):
    glyph_type = models.Scatter
    constants: ClassVar = {"line_width": 1.5}
    content = ("x", "y")
    looks: ClassVar = {"fill_color": "color", "line_color": "color", "marker": "marker", "size": "size"}

    def __init__(self, *, legend: bool = False, hover: bool = True) -> None:
        super().__init__(hover=hover)
        self.legend = legend

    @property
    def shape(self) -> Hashable:
        return super().shape, self.legend

    def add(self, x: Any, y: Any, color: Any, marker: Any = "circle", size: Any = 9, **labels: Any) -> "Marks":
        """`labels` are `tip`, the hover text, and `series`, the legend entry."""
        x, y = np.broadcast_arrays(np.atleast_1d(x).astype(float), np.asarray(y, float))
        self._extend(len(x), x=x, y=y, color=color, marker=marker, size=size, **labels)
        return self

    def element(self, hv: Any) -> Any:
        names = ["x", "y", "color", "marker", "size", "series"]
        points = hv.Scatter(self._table(*names), "x", names[1:])
        return self._styled(points, {"color": "color", "marker": "marker", "size": "size"})


class Boxes(Layer):
    glyph_type = models.Quad
    constants: ClassVar = {"line_color": None}
    content = ("left", "right", "bottom", "top")
    looks: ClassVar = {"fill_color": "color"}

    def add(self, left: Any, right: Any, bottom: Any, top: Any, color: Any, tip: Any = "", series: str = "") -> "Boxes":
        edges = np.broadcast_arrays(*(np.atleast_1d(edge).astype(float) for edge in (left, right, bottom, top)))
        self._extend(len(edges[0]), color=color, tip=tip, series=series, **dict(zip(self.content, edges, strict=True)))
        return self

    def element(self, hv: Any) -> Any:
        table = self._table("left", "bottom", "right", "top", "color")
        return self._styled(hv.Rectangles(tuple(table.values()), ["x", "y", "x1", "y1"], "color"), self.looks)


_LIGHT_UP = """
const i = cb_data.index.indices[0]
lit.data = i === undefined ? {xs: [], ys: []} : {xs: [source.data.lit_x[i]], ys: [source.data.lit_y[i]]}
"""


class LinkedBoxes(Boxes):
    """Boxes that each light up a path while the pointer is on them, with no trip to the server."""

    def __init__(self) -> None:
        super().__init__(hover=True)
        self.columns |= {"lit_x": [], "lit_y": []}

    def link(self, paths: Sequence[Sequence[tuple[float, float]]]) -> None:
        """Give the next boxes in turn their paths."""
        self.columns["lit_x"] += [[x for x, _ in path] for path in paths]
        self.columns["lit_y"] += [[y for _, y in path] for path in paths]

    def configure(self, figure: Any, renderer: Any) -> None:
        super().configure(figure, renderer)
        lit = models.ColumnDataSource({"xs": [], "ys": []}, syncable=False)
        glyph = models.MultiLine(xs="xs", ys="ys", line_color=ORANGE, line_width=4)
        figure.renderers.append(models.GlyphRenderer(data_source=lit, glyph=glyph))
        figure.tools[-1].callback = models.CustomJS(args={"lit": lit, "source": renderer.data_source}, code=_LIGHT_UP)
        figure.tools[-1].attachment = "above"


class Texts(Layer):
    glyph_type = models.Text
    constants: ClassVar = {"text_baseline": "middle"}
    content = ("x", "y", "text")
    looks: ClassVar = {"text_color": "color", "text_align": "align", "text_font_size": "font_size"}

    def add(
        self, x: Any, y: Any, text: Any, color: Any = GREY, align: Any = "center", size: int = 14, series: str = ""
    ) -> "Texts":
        x, y = np.broadcast_arrays(np.atleast_1d(x).astype(float), np.asarray(y, float))
        self._extend(len(x), x=x, y=y, text=text, color=color, align=align, font_size=f"{size}px", series=series)
        return self

    def element(self, hv: Any) -> Any:
        names = [*self.content, *self.looks.values()]
        return self._styled(hv.Labels(self._table(*names), names[:2], names[2:]), self.looks)


_INDEX_UNDER_POINTER = """
const {data} = source, [list, start, span, at] = format == "row"
  ? [data.rows[0], data.y[0], data.dh[0], special_vars.y] : [data.cols[0], data.x[0], data.dw[0], special_vars.x]
return `${list[Math.min(list.length - 1, Math.max(0, Math.floor((at - start) / span * list.length)))]}`
"""
_VALUE = "return value == 0 ? 'exactly 0' : value.toPrecision(4)"


class Raster(Layer):
    """An image of int8 shades from -127 to 127; -128 is grey. With `values`, it has hover and a colour bar."""

    content = ("image", "x", "y", "dw", "dh")

    def __init__(self, shades: np.ndarray, edges: Sequence[float], palette: Sequence[str] = DIVERGING) -> None:
        super().__init__()
        top, bottom, left, right = edges
        self._extend(1, image=[shades], x=left, y=top, dw=right - left, dh=bottom - top)
        self.palette = list(palette)
        self.bar: tuple[str, dict[float, str]] | None = None

    @property
    def shape(self) -> Hashable:
        return super().shape, tuple(self.palette), self.bar is None

    def describe(self, values: np.ndarray, rows: Any, cols: Any, title: str, ticks: dict[float, str]) -> "Raster":
        self.columns |= {
            "value": [values],
            "rows": [np.asarray(rows, np.int32)],
            "cols": [np.asarray(cols, np.int32)],
        }
        self.bar = title, ticks
        return self

    @property
    def colors(self) -> dict[str, Any]:
        """As options of HoloViews."""
        return {"cmap": self.palette, "clim": (-127, 127), "clipping_colors": {"min": BLANK}}

    def element(self, hv: Any) -> Any:
        ((shades, x, y, dw, dh),) = self.rows(*self.content)
        return hv.Image(shades[::-1], bounds=(x, y, x + dw, y + dh)).opts(backend="bokeh", **self.colors)

    def glyph(self) -> Any:
        mapper = models.LinearColorMapper(palette=self.palette, low=-127, high=127, low_color=BLANK)
        return models.Image(**{name: Field(name) for name in self.content}, color_mapper=mapper)

    def configure(self, figure: Any, renderer: Any) -> None:
        if self.bar is None:
            return
        index = models.CustomJSHover(args={"source": renderer.data_source}, code=_INDEX_UNDER_POINTER)
        tip = "<div style='font-size: 14px; color: #222'>row @y{row}, column @x{col}: <b>@value{n}</b></div>"
        formatters = {"@x": index, "@y": index, "@value": models.CustomJSHover(code=_VALUE)}
        figure.add_tools(models.HoverTool(renderers=[renderer], tooltips=tip, formatters=formatters, visible=False))
        mapper = renderer.glyph.color_mapper
        bar = models.ColorBar(
            color_mapper=mapper, ticker=models.FixedTicker(name="bar-ticker"), width=14, padding=10, name="bar"
        )
        bar.major_label_policy = models.AllLabels()
        figure.add_layout(bar, "right")

    def styling(self) -> Styling:
        if self.bar is None:
            return {}
        title, ticks = self.bar
        return {"bar": {"title": title, "major_label_overrides": ticks}, "bar-ticker": {"ticks": sorted(ticks)}}
