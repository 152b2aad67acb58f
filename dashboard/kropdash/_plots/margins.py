"""Why a memory fails, and when: plots of `kc.experiments.margins` and `lifetime`."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

import kropcore as kc

from .._charts import GREY, RIGHT, WRONG, Axis, Chart, Lines, Marks, Texts, plot_function
from .._phrases import count, percent
from .series import M_LABEL, Point, SeriesPlot, doubling_axis, labelled

_LOW, _HIGH = -0.2, 2.0
_TICKS = {tick: f"{tick:g}" for tick in (0, 0.5, 1, 1.5, 2)}
_ENDS = {"first_mistake": "first wrong subtraction", "worn_out": "worn out"}
_LAW = "theory (prediction): ln 2 / p"


@plot_function
def margins(data: pd.DataFrame | None, title: str | None = None, *, height: int = 370) -> Chart:
    """Draw each read as a dot: the stored row's score against its best rival's. Under the line, a read is wrong.

    The axes are always the same, so that a change shows as movement. A dot beyond them stands at their edge.

    Parameters
    ----------
    data : DataFrame or None
        Rows of `kc.experiments.margins`. A column `name` gives other words for each read.
    title : str, optional
        The title above the plot. The default gives the share of reads that are right.
    height : int, default 370
        The height in pixels.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    marks = Marks()
    if data is not None and len(data):
        title = title or f"{percent(data['right'].mean(), 1)} of {count(len(data), 'single read')} right"
        data = data.dropna(subset="score").sort_values("right", ascending=False)  # the wrong ones go on top
        names = data["name"] if "name" in data else map("trial {}, key {}".format, data["trial"], data["key"])
        tips = list(map("{}\nscore {:.3f}, rival {:.3f}".format, names, data["score"], data["rival"]))
        x, y = (np.clip(data[name].to_numpy(), _LOW, _HIGH).round(4) for name in ("rival", "score"))
        size = float(np.clip(60 / math.sqrt(len(data) + 1), 2.5, 9))
        looks = (f"{RIGHT}b0", WRONG), ("circle", "x"), (size, size + 3)
        marks.add(x, y, *(np.where(data["right"], *pair) for pair in looks), tip=tips)
    line = Lines().add([_LOW, _HIGH], [_LOW, _HIGH], GREY, 1.5, "dashed")
    sides = Texts().add([1.55, 1.95], [1.85, 0.05], ["read right", "read wrong"], [RIGHT, WRONG], "right")
    limits = _LOW - 0.05, _HIGH + 0.05
    axes = Axis("the best rival's score", limits, ticks=_TICKS), Axis("stored row's score", limits, ticks=_TICKS)
    return Chart(title or "Each single read", *axes, (line, marks, sides), height)


def _medians(points: list[Point], end: str, is_one_curve: bool) -> Iterable[Point]:
    """What outlives the trials stands at their last step, and a median that does so is marked as stopped."""
    for point in points:
        steps, median = point["steps"], point[end]
        ends = {f"median{side}": min(max(point[end + side], 1), max(steps, 1)) for side in ("", "_low", "_high")}
        series = _ENDS[end] if is_one_curve else f"{point['series']}, {_ENDS[end]}"
        words = f"over {steps:,}" if median > steps else f"{median:,.0f}"
        tip = f"M = {point['M']:,}: {words} (median of {count(point['trials'], 'trial')})"
        yield ends | {"series": series, "M": point["M"], "stopped": median > steps, "tip": tip}


@plot_function
def lifetimes(
    data: pd.DataFrame, rates: pd.DataFrame | None = None, *, span: Iterable[int] = (), steps: int = 1
) -> Chart:
    """Plot the median overwrites until the first wrong subtraction, and until a memory is worn out, against M.

    Bars are 95% intervals. A cross is a median that lies beyond the last step of the trials.

    Parameters
    ----------
    data : DataFrame
        Rows of `kc.experiments.lifetime` or `kc.experiments.lifetimes`.
    rates : DataFrame, optional
        Rows of `kc.experiments.capacity` for the same memories. Their share of wrong reads, p, gives the prediction
        ln 2 / p of the first wrong subtraction. A point with no wrong read gives none.
    span : iterable of int, optional
        Values that the x axis covers, even if the data do not reach them.
    steps : int, default 1
        The y axis reaches at least this step.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    summary = kc.experiments.lifetimes(data) if len(data) else None
    points = [] if summary is None else labelled(summary, "codebook", "M", "steps")
    if len({(point["series"], point["M"]) for point in points}) < len(points):  # some differ only in their steps
        points = labelled(summary, "codebook", "M")
    is_one_curve = len({point["series"] for point in points}) == 1
    medians = [each for end in _ENDS for each in _medians(points, end, is_one_curve)]
    guesses = []
    fresh = labelled(kc.experiments.rates(rates), "codebook", "M") if rates is not None and len(rates) else []
    is_one_guess = is_one_curve and len({point["series"] for point in fresh}) == 1
    for point in fresh:
        if p := 1 - point["retrieval_rate"]:
            series = _LAW if is_one_guess else f"{_LAW}, {point['series']}"
            tip = f"M = {point['M']:,}: {math.log(2) / p:,.0f}, from p = {p:.2g}"
            guesses.append({"series": series, "M": point["M"], "median": max(math.log(2) / p, 1), "tip": tip})
    plot = SeriesPlot()
    for curves, y in ((medians, ["median", "median_low", "median_high"]), (guesses, ["median"])):
        plot.add(curves, lambda point: point["M"], y, lambda point: point["tip"])
    top = math.ceil(math.log10(max([10, steps, *(point["steps"] for point in points)])))
    y_axis = Axis("overwrites", (0.7, 2 * 10**top), log=True, ticks={10.0**n: f"{10**n:,}" for n in range(top + 1)})
    label = M_LABEL + (" (× lasts longer)" if any(each["stopped"] for each in medians) else "")
    loads = {float(M): f"{M:,}" for M in (*span, *(point["M"] for point in points))}
    x_axis = doubling_axis(label, loads)
    return plot.chart("How long it lasts", replace(x_axis, ticks=loads) if len(loads) < 8 else x_axis, y_axis)
