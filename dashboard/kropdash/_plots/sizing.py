"""The map of success rate over K and M."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from .._charts import GREEN, GREY, Axis, Boxes, Chart, Lines, Marks, PlotFunction, Texts, signed_colors
from .series import M_LABEL, Point

_MEASURED, _THEORY = "measured", "theory (prediction)"
_INK, _VIOLET = "#111111", "#8a2be2"
_GAP = np.nan
_SQUARE = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]])


def smallest(column: Iterable[Point], target: float) -> Point | None:
    """Of the cells of one M, the first above every measured miss that reaches the target; a measured one if any."""
    cells = sorted(column, key=lambda cell: cell["K"])
    misses = [cell["K"] for cell in cells if cell["method"] == "measured" and cell["success_rate"] < target]
    hits = [cell for cell in cells if cell["success_rate"] >= target and cell["K"] > max(misses, default=0)]
    return min(hits, key=lambda cell: cell["method"] != "measured", default=None)


def _percent(rate: float) -> str:
    """Only certainty reads as 100."""
    return "100" if rate == 1 else f"{min(100 * rate, 99):.0f}"


def _add_cells(boxes: Boxes, texts: Texts, cells: pd.DataFrame, measured: bool) -> None:
    """A measured cell is a full tile with its rate. Theory's is a small pale one, with no number."""
    series = _MEASURED if measured else _THEORY
    x, K, rate = (cells[name].to_numpy(float) for name in ("place", "K", "success_rate"))
    across, up = (0.48, 0.46) if measured else (0.2, 0.22)
    tips = [
        f"K = {cell.K}, M = {cell.M:,}\n{cell.success_rate:.1%} " + (f"of {cell.trials} trials" if measured else series)
        for cell in cells.itertuples()
    ]
    boxes.add(x - across, x + across, K - up, K + up, signed_colors(1 - 2 * rate, 1, 0.5), tips, series)
    if measured:
        texts.add(x, K, [_percent(each) for each in rate], _INK, size=12, series=series)


def _add_boundary(lines: Lines, cells: pd.DataFrame, target: float, series: str) -> None:
    """Under the smallest K of each M. It is dashed where only theory puts it."""
    paths: dict[str, list[tuple[float, float]]] = {"solid": [], "dashed": []}
    before = None
    for place, column in cells.groupby("place"):
        cell = smallest(column.to_dict("records"), target)
        level = cell["K"] - 0.5 if cell else None
        if cell and level:
            path = paths["solid" if cell["method"] == "measured" else "dashed"]
            path += [(place - 0.5, before or level), (place - 0.5, level), (place + 0.5, level), (_GAP, _GAP)]
        before = level
    for dash, path in paths.items():
        lines.add([x for x, _ in path], [y for _, y in path], GREEN, 4 if dash == "solid" else 2, dash, series)


@PlotFunction
def sizing(
    data: pd.DataFrame, target: float = 0.99, *, mark: tuple[int, int] | None = None, title: str = "Success rate, in %"
) -> Chart:
    """`SizingView.data`, with the boundary at `target`. `mark` is a (K, M) to frame. Each M is one column."""
    loads = sorted(data["M"].unique().tolist())
    levels = range(int(data["K"].min()), int(data["K"].max()) + 1)
    cells = data.assign(place=data["M"].map(loads.index))
    boxes, lines, texts, key = Boxes(hover=True), Lines(), Texts(), Marks(legend=True, hover=False)
    for measured in (True, False):
        _add_cells(boxes, texts, cells[(cells["method"] == "measured") == measured], measured)
    boundary = f"smallest N for {100 * target:g}%"
    _add_boundary(lines, cells, target, boundary)
    key.add(_GAP, _GAP, GREY, "square", 15, series=_MEASURED)
    key.add(_GAP, _GAP, GREY, "square", 6, series=_THEORY)
    key.add(_GAP, _GAP, GREEN, "dash", series=boundary)
    if mark and mark[0] in levels and mark[1] in loads:
        yours = f"yours: K = {mark[0]}, M = {mark[1]:,}"
        lines.add(loads.index(mark[1]) + 0.46 * _SQUARE[0], mark[0] + 0.42 * _SQUARE[1], _VIOLET, 4, series=yours)
        key.add(_GAP, _GAP, _VIOLET, "dash", series=yours)
    x = Axis(
        M_LABEL, (-0.5, len(loads) - 0.5), ticks={float(place): str(M) for place, M in enumerate(loads)}, grid=False
    )
    y = Axis(
        "N (and K)",
        (levels[0] - 0.6, levels[-1] + 0.5),
        ticks={float(K): f"{2**K:,} ({K})" for K in levels},
        grid=False,
    )
    return Chart(title, x, y, (boxes, key, lines, texts), 480)
