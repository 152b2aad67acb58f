"""Showing a change as a change: axes that hold still, and a ghost of what was there before."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .chart import Axis, Chart
from .layers import Boxes, Lines, Marks, Raster

_GHOST = "#80808099"


def _is_on_axes(chart: Chart) -> bool:
    return chart.x.visible and not any(isinstance(layer, Raster) for layer in chart.layers)


def _covering(axes: Sequence[Axis]) -> Axis:
    """The widest lends its ticks."""
    scale = np.log if axes[0].log else np.asarray
    widest = max(axes, key=lambda axis: float(np.ptp(scale(axis.limits))))
    limits = min(axis.limits[0] for axis in axes), max(axis.limits[1] for axis in axes)
    return replace(axes[0], limits=limits, ticks=widest.ticks)


def covering(chart: Chart, others: Sequence[Chart]) -> Chart:
    """With axes that have room for the others too."""
    if not _is_on_axes(chart):
        return chart
    charts = [chart, *others]
    return replace(chart, x=_covering([each.x for each in charts]), y=_covering([each.y for each in charts]))


def with_ghost(chart: Chart, earlier: Chart | None) -> Chart:
    """With those lines, marks and bars of `earlier` that have changed, in grey. It has one shape, ghost or no ghost."""
    lines = Lines()
    marks = Marks(hover=False)
    pairs = zip(earlier.layers, chart.layers, strict=True) if earlier and _is_on_axes(earlier) else ()
    for old, new in pairs:
        if isinstance(old, Lines):
            for xs, ys, width, dash in old.rows("xs", "ys", "width", "dash"):
                has_stayed = any(np.array_equal(ys, other, equal_nan=True) for other in new.columns["ys"])
                if dash == "solid" and not has_stayed:  # a dashed line only marks a place
                    lines.add(xs, ys, _GHOST, width)
        elif isinstance(old, Marks):
            now = set(new.rows("x", "y"))
            for x, y, marker in old.rows("x", "y", "marker"):
                if (x, y) not in now:
                    marks.add(x, y, _GHOST, marker, 7)
        elif isinstance(old, Boxes):
            edges = np.ravel([old.columns["left"], old.columns["right"]], order="F")
            lines.add(edges, np.repeat(old.columns["top"], 2), _GHOST, 2.5)
    return replace(chart, layers=(*chart.layers, lines, marks))
