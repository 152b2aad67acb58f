"""A plot that is drawn once, and whose data is then swapped in place.

It draws the plot functions' `Chart`s without going through HoloViews, which takes about 200 ms to draw a
plot and tens of milliseconds to update one, all on the event loop that every visitor shares.
"""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
import panel as pn
from bokeh import models

from ..plots._chart import Chart


def _same(a: Any, b: Any) -> bool:
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return np.array_equal(a, b, equal_nan=True)
    if isinstance(a, list) and a and isinstance(a[0], list | np.ndarray):
        return len(a) == len(b) and all(np.array_equal(x, y, equal_nan=True) for x, y in zip(a, b, strict=True))
    return bool(a == b)


class LivePlot(pn.pane.Pane):
    """Shows a series of `Chart`s that have the same kinds of layer and axis.

    `events` maps the names of Bokeh plot events to handlers. `name` is also the figure's, for tests.
    """

    priority = False
    _updates = True
    _rename: ClassVar = {"object": None, "default_layout": None}

    def __init__(self, name: str, basis: int = 400, grow: float = 1, **events: Callable[[Any], None]) -> None:
        styles = {"flex": f"{grow} 1 {basis}px", "min-width": "0"}
        super().__init__(name=name, styles=styles, sizing_mode="stretch_width", margin=0)
        self._handlers, self._keep_view = events, False
        self._drawn: dict[str, Chart] = {}

    @classmethod
    def applies(cls, obj: Any) -> bool:
        return obj is None or isinstance(obj, Chart)

    def show(self, chart: Chart, keep_view: bool = False) -> None:
        """`keep_view` leaves the axes where the user has just dragged them."""
        self._keep_view = keep_view
        self.object = chart

    def _get_model(self, doc: Any, root: Any = None, parent: Any = None, comm: Any = None) -> Any:
        figure = self.object.figure()
        figure.update(name=self.name, css_classes=[f"plot-{self.name}"], styles={"font-size": "15px"})
        self._register_events(*self._handlers, model=figure, doc=doc, comm=comm)
        # A Pane is not a layout, so the browser lays this plot out by itself and not with every other.
        island = models.Pane(elements=[figure], styles={"width": "100%"})
        frame = models.Column(children=[island], styles=self.styles, sizing_mode="stretch_width", visible=self.visible)
        ref = (root or frame).ref["id"]
        self._models[ref], self._drawn[ref] = (frame, parent), self.object
        return frame

    def _cleanup(self, root: Any = None) -> None:
        super()._cleanup(root)
        if root is not None:
            self._drawn.pop(root.ref["id"], None)

    def _process_event(self, event: Any) -> None:
        self._handlers[event.event_name](event)

    def _update(self, ref: str, frame: Any) -> None:
        figure = frame.children[0].elements[0]
        old, new = self._drawn[ref], self.object
        self._drawn[ref] = new
        figure.title.text, figure.height = new.title, new.height
        for before, layer, renderer in zip(old.layers, new.layers, figure.renderers, strict=False):
            if not all(_same(before.columns[name], column) for name, column in layer.columns.items()):
                renderer.data_source.data = dict(layer.columns)
            layer.restyle(figure, renderer)
        for was, (axis, model, span) in zip((old.x, old.y), new.axes(figure), strict=True):
            if axis != was:
                axis.restyle(model)
                axis.fit(span, move=not self._keep_view)
