"""The map of success rate over K and M."""

from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd

import kropcore as kc
from kropcore.support import Verdict, verdict

from .._charts import CURSOR, GREEN, GREY, Axis, Boxes, Chart, Lines, Marks, Texts, plot_function, signed_colors
from .._phrases import count, percent
from .series import M_LABEL, Point

_MEASURED, _THEORY = "measured", "theory (prediction)"
_INK, _VIOLET = "#111111", "#8a2be2"
_GAP = np.nan
_MANY_TRIALS = 200
_SQUARE = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]])


def judged(cell: Point, target: float) -> Verdict:
    """What a cell's trials show. Theory shows nothing."""
    trials = int(cell["trials"]) if cell["method"] == _MEASURED else 0
    return verdict(round(cell["success_rate"] * trials), trials, target)


def smallest(column: Iterable[Point], target: float) -> Point | None:
    """Of the cells of one M, the first that is shown to reach the target.

    Failing that, the likeliest: the first above every measured miss that reaches it, and a measured one if any.
    """
    cells = sorted(column, key=lambda cell: cell["K"])
    if shown := [cell for cell in cells if judged(cell, target) is Verdict.MET]:
        return shown[0]
    misses = [cell["K"] for cell in cells if cell["method"] == _MEASURED and cell["success_rate"] < target]
    hits = [cell for cell in cells if cell["success_rate"] >= target and cell["K"] > max(misses, default=0)]
    return min(hits, key=lambda cell: cell["method"] != _MEASURED, default=None)


def _percent(rate: float, trials: int) -> str:
    return percent(rate, int(trials > _MANY_TRIALS and rate < 1)).removesuffix("%")


def _add_cells(boxes: Boxes, texts: Texts, cells: pd.DataFrame, measured: bool) -> None:
    """A measured cell is a full tile with its rate. Theory's is a small pale one, with no number."""
    series = _MEASURED if measured else _THEORY
    x, K, rate = (cells[name].to_numpy(float) for name in ("place", "K", "success_rate"))
    across, up = (0.48, 0.46) if measured else (0.2, 0.22)
    tips = [
        f"K = {cell.K}, M = {cell.M:,}\n{percent(cell.success_rate, 1)} "
        + (f"of {count(cell.trials, 'trial')}" if measured else series)
        for cell in cells.itertuples()
    ]
    boxes.add(x - across, x + across, K - up, K + up, signed_colors(1 - 2 * rate, 1, 0.5), tips, series)
    if measured:
        texts.add(x, K, list(map(_percent, rate, cells["trials"])), _INK, size=12, series=series)


def _add_boundary(lines: Lines, key: Marks, cells: pd.DataFrame, target: float) -> None:
    """Under the smallest K of each M. It is solid only where the trials show the target."""
    paths: dict[str, list[tuple[float, float]]] = {"solid": [], "dashed": []}
    before = None
    for place, column in cells.groupby("place"):
        cell = smallest(column.to_dict("records"), target)
        level = cell["K"] - 0.5 if cell else None
        if cell and level:
            path = paths["solid" if judged(cell, target) is Verdict.MET else "dashed"]
            path += [(place - 0.5, before or level), (place - 0.5, level), (place + 0.5, level), (_GAP, _GAP)]
        before = level
    for dash, how, width in (("solid", "shown", 4), ("dashed", "estimated", 3)):
        if path := paths[dash]:
            series = f"smallest N for {100 * target:g}%, {how}"
            lines.add([x for x, _ in path], [y for _, y in path], GREEN, width, dash, series)
            key.add(_GAP, _GAP, GREEN, "dash", 1, series=series)


@plot_function
def sizing(
    data: pd.DataFrame,
    target: float = 0.99,
    *,
    mark: tuple[int, int] | None = None,
    title: str = "Success rate, in %",
    theory_applies: bool = True,
    leave_out: Collection[str] = (),
) -> Chart:
    """Draw a map of the success rate over K and M, with a line under the smallest K that reaches a target.

    Parameters
    ----------
    data : DataFrame
        The `data` of a `kropdash.SizingView`.
    target : float, default 0.99
        The success rate at which to draw the line, from 0 to 1.
    mark : (K, M), optional
        A cell to frame.
    theory_applies : bool, default True
        Whether theory holds for these trials. If not, the line goes through measured cells alone.
    title, leave_out
        As in `plots.rates`.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    loads = sorted(data["M"].unique().tolist())
    levels = range(int(data["K"].min()), int(data["K"].max()) + 1)
    cells = data.assign(place=data["M"].map(loads.index))
    boxes, lines, texts, key = Boxes(hover=True), Lines(), Texts(), Marks(legend=True, hover=False)
    for measured in (True, False):
        _add_cells(boxes, texts, cells[(cells["method"] == "measured") == measured], measured)
    key.add(_GAP, _GAP, GREY, "square", 15, series=_MEASURED)
    key.add(_GAP, _GAP, GREY, "square", 6, series=_THEORY)
    is_covered = cells["codebook"].isin([name for name in kc.CODEBOOKS if theory_applies and kc.theory.applies(name)])
    _add_boundary(lines, key, cells[is_covered | (cells["method"] == _MEASURED)], target)
    if mark and mark[0] in levels and mark[1] in loads:
        lines.add(loads.index(mark[1]) + 0.46 * _SQUARE[0], mark[0] + 0.42 * _SQUARE[1], _VIOLET, 4, series=CURSOR)
    load_ticks = {float(place): str(M) for place, M in enumerate(loads)}
    size_ticks = {float(K): f"{2**K:,} ({K})" for K in levels}
    x = Axis(M_LABEL, (-0.5, len(loads) - 0.5), ticks=load_ticks, grid=False)
    y = Axis("N (and K)", (levels[0] - 0.6, levels[-1] + 0.5), ticks=size_ticks, grid=False)
    return Chart(title, x, y, (boxes, key, lines, texts), 480).without(leave_out)
