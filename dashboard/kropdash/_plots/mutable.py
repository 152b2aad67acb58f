"""Plots of `kc.experiments.mutable` and `history`."""

import math
from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd

from kropcore import experiments

from .._charts import CURSOR, GREY, ORANGE, RIGHT, WRONG, Axis, Chart, Lines, Marks, Raster, Texts, plot_function
from .series import N_LABEL, Point, SeriesPlot, doubling_axis, labelled, length_of, rate_axis, step_axis

_MOST_KEYS_NAMED = 20
_FRAME = 0.49 * np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]])
STRATEGY_LABELS = {
    "cleanup": "cleanup: erase nearest row",
    "sign": "sign: erase rounded read",
    "none": "none: erase raw read",
}


def explained(series: str) -> str:
    """With a few words on the strategy that it starts with."""
    strategy, comma, rest = series.partition(",")
    return STRATEGY_LABELS.get(strategy, strategy) + comma + rest


def _points(data: pd.DataFrame, along: str) -> list[Point]:
    if not len(data):
        return []
    summary = data if "trials" in data else experiments.mutable_rates(data, per_step=along == "step")
    return [point | {"series": explained(point["series"])} for point in labelled(summary, "strategy", along)]


@plot_function
def overwrites(
    data: pd.DataFrame,
    *,
    title: str = "Overwriting (Fig. 3)",
    steps: int = 1,
    emphasis: str | None = None,
    mark: int | None = None,
    leave_out: Collection[str] = (),
) -> Chart:
    """Plot the retrieval rate after each overwrite with its 95% intervals, as in the paper's Fig. 3.

    Parameters
    ----------
    data : DataFrame
        Rows of `kc.experiments.mutable` or `kc.experiments.mutable_rates`.
    steps : int, default 1
        The x axis reaches at least this step.
    mark : int, optional
        A step at which to draw a vertical line.
    title, emphasis, leave_out
        As in `plots.rates`.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    points, plot = _points(data, "step"), SeriesPlot()
    x = step_axis(max([steps, *(point["step"] for point in points)]))
    y = rate_axis("keys read right")
    if mark is not None:
        plot.cursor(mark, f"step {mark}", x, y)
    plot.add_rates(points, lambda point: point["step"], "retrieval", emphasis)
    return plot.chart(title, x, y).without(leave_out)


@plot_function
def overwrites_by_size(
    data: pd.DataFrame,
    *,
    title: str = "Mean over the steps (Fig. 4)",
    span: Iterable[int] = (),
    emphasis: str | None = None,
) -> Chart:
    """Plot the retrieval rate, averaged over the overwrites, against N, as in the paper's Fig. 4.

    Parameters
    ----------
    data : DataFrame
        Rows of `kc.experiments.mutable`, or of `kc.experiments.mutable_rates` with `per_step=False`.
    title, span, emphasis
        As in `plots.rates`.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    points, plot = _points(data, "K"), SeriesPlot()
    plot.add_rates(points, length_of, "retrieval", emphasis)
    x = doubling_axis(N_LABEL, [*span, *map(length_of, points)])
    return plot.chart(title, x, rate_axis("keys read right"))


@plot_function
def history(data: pd.DataFrame | None, step: int | None = None, *, steps: int = 1) -> Chart:
    """Draw which keys read wrong after each step of one trial. A dot is an overwrite, and a cross a wrong subtraction.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.experiments.history`.
    step : int, optional
        A step at which to draw a vertical line.
    steps : int, default 1
        The x axis reaches at least this step.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    marks, lines = Marks(hover=False), Lines()
    shades, count = np.full((1, 1), -128, np.int8), 0
    if data is not None:
        wrong = (np.stack(data["values"]) != np.stack(data["reads"])).T
        shades, count = np.where(wrong, np.int8(127), np.int8(-127)), len(data)
        size = float(np.clip(min(200 / count, 110 / len(shades)), 2, 8))
        marks.add(data["step"].to_numpy()[1:], data["key"].to_numpy()[1:], "#111111", size=size)
        misread = data[(data["subtracted"] >= 0) & (data["subtracted"] != data["old"])]
        marks.add(misread["step"].to_numpy(), misread["key"].to_numpy(), "#111111", "x", min(4 * size, 16))
    if step is not None:
        lines.add([step, step], [-0.5, len(shades) - 0.5], "#111111", 2, series=CURSOR)
    raster = Raster(shades, (-0.5, len(shades) - 0.5, -0.5, max(count, 1) - 0.5), ["#cfe6f5", WRONG])
    x = Axis("step (● overwrite, ✕ wrong subtraction)", (-0.5, max(steps, count - 1) + 0.5), whole=True)
    y = Axis("key", (len(shades) - 0.5, -0.5), whole=True)
    return Chart("Each key over time (orange: reads wrong)", x, y, (raster, lines, marks), 280)


@plot_function
def keys(state: pd.Series | None, key: int | None = None) -> Chart:
    """Draw every key at one step of a trial: a dot if it reads right, and a cross if not.

    Parameters
    ----------
    state : pandas.Series or None
        One row of `kc.experiments.history`.
    key : int, optional
        The number of a key to frame.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    marks, texts, lines = Marks(), Texts(), Lines()
    M = 0 if state is None else len(state["values"])
    width = min(M, 4 if M <= _MOST_KEYS_NAMED else math.ceil(math.sqrt(2.2 * M))) or 1
    depth = math.ceil(M / width)
    if state is not None:
        down, across = np.divmod(np.arange(M), width)
        is_right = state["values"] == state["reads"]
        tips = list(map("key {}: holds row {}, reads as {}".format, range(M), state["values"], state["reads"]))
        looks = np.where(is_right, RIGHT, WRONG), np.where(is_right, "circle", "x"), float(np.clip(75 / depth, 4, 14))
        marks.add(across, down, *looks, tip=tips)
        if M <= _MOST_KEYS_NAMED:
            texts.add(across, down + 0.3, [f"key {place}" for place in range(M)], size=12)
        for framed, color in ((key, GREY), (state["key"], ORANGE)):
            if framed is not None and framed >= 0:
                lines.add(across[framed] + _FRAME[0], down[framed] + _FRAME[1], color)
    x, y = Axis("", (-0.52, width - 0.48), visible=False), Axis("", (max(depth, 3) - 0.45, -0.55), visible=False)
    return Chart("Keys now (● right, ✕ wrong)", x, y, (lines, marks, texts), 280)
