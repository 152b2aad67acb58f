"""Plots of what is not in the paper: the angle sweep and the joint read."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from operator import itemgetter

import pandas as pd

import kropcore as kc

from .._charts import Axis, Chart, Marks, Texts, plot_function, style_of
from .._phrases import percent
from .series import Point, SeriesPlot, doubling_axis, labelled, rate_axis, rate_columns, rate_tip, with_series


def _degrees(point: Point) -> float:
    return math.degrees(point["angle"])


def _angle_axis(points: list[Point]) -> Axis:
    """Past 45° the curves are mirror images, so it goes further only if the points do."""
    top = 45 * math.ceil(max([45, *(round(_degrees(point), 6) for point in points)]) / 45)
    ticks = {float(degrees): f"{degrees}°" for degrees in range(0, top + 1, 15 if top <= 90 else 45)}
    return Axis("the constant angle θ", (-0.03 * top, 1.07 * top), ticks=ticks)


def _mark_own(plot: SeriesPlot, x: Axis, own: Mapping[str, float] | None, spell: Callable[[float], str]) -> None:
    for series, level in (own or {}).items():
        label, color = f"{series}, your schedule", style_of(series).color
        plot.lines.add(x.limits, [level, level], color, 1.5, "dashed", label)
        plot.marks.add([0.97 * x.limits[1]], level, color, "star", 15, series=label, tip=f"{label}: {spell(level)}")


@plot_function
def angle_sweep(
    data: pd.DataFrame, own: Mapping[str, float] | None = None, *, leave_out: Collection[str] = ()
) -> Chart:
    """Plot the retrieval rate against a constant angle, for each binding.

    Parameters
    ----------
    data : DataFrame
        Rows of `kc.experiments.angle_sweep`.
    own : mapping of str to float, optional
        The rates of another schedule under the keys "HRR" and "MAP", to draw as dashed lines.
    leave_out : collection of str, optional
        Series not to draw, each by the first word of its name in the legend.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    points, plot = [], SeriesPlot()
    if len(data):
        summary = kc.experiments.rates(data)
        summary = summary.assign(binding=summary["binding"].str.upper())
        if "series" in summary:
            summary["series"] = [with_series(point["binding"], point) for point in summary.to_dict("records")]
        points = labelled(summary, "binding", "angle", "angles")
    plot.add(
        points, _degrees, rate_columns("retrieval"), lambda p: f"θ = {_degrees(p):.4g}°, {rate_tip(p, 'retrieval')}"
    )
    x = _angle_axis(points)
    _mark_own(plot, x, own, partial(percent, digits=1))
    return plot.chart("Retrieval rate by angle", x, rate_axis("pairs read right"), 420).without(leave_out)


@plot_function
def flatness(data: pd.DataFrame, own: Mapping[str, float] | None = None, *, reach: float = 4) -> Chart:
    """Plot how peaked the rows and their spectra are against a constant angle.

    Parameters
    ----------
    data : DataFrame
        Rows of `kc.probes.flatness`, to which you have added the column `angle`, in radians.
    own : mapping of str to float, optional
        The "spectra" and "entries" of another schedule, to draw as dashed lines.
    reach : float, default 4
        The y axis reaches at least this value.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    points = [
        {"series": with_series(series, row), "angle": row["angle"], "value": row[series]}
        for series in ("spectra", "entries")
        for row in data.to_dict("records")
    ]
    plot = SeriesPlot()
    plot.add(points, _degrees, ["value"], lambda point: f"θ = {_degrees(point):.4g}°: {point['value']:.3g}")
    x = _angle_axis(points)
    _mark_own(plot, x, own, "{:.3g}".format)
    heights = [1, reach, *(max(point["value"], 1) for point in points), *(own or {}).values()]
    y = doubling_axis("mean fourth power (1 is flat)", heights)
    return plot.chart("How peaked the rows are", x, y, 420)


@plot_function
def recovery(data: pd.DataFrame | None, shown: int | None = None) -> Chart:
    """Plot the share of keys that read right after each round of a joint read.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.probes.recovery`.
    shown : int, optional
        A round to mark.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    keys = ["series", "round"] if data is not None and "series" in data else ["round"]
    rounds = [] if data is None else data.groupby(keys)["right"].mean().reset_index().to_dict("records")
    points = [point | {"series": with_series("recall", point)} for point in rounds]
    last = max([1, *(point["round"] for point in points)])
    x, y = Axis("round (0 is the single reads)", (-0.04 * last, 1.04 * last), whole=True), rate_axis("keys read right")
    plot = SeriesPlot(legend="series" in keys)
    if shown is not None:
        plot.cursor(shown, "now", x, y, 0.08)
    plot.add(points, itemgetter("round"), ["right"], lambda point: f"round {point['round']}: {percent(point['right'])}")
    return plot.chart("The joint read, round by round", x, y, 260)


def schedules_chart(schedules: Mapping[str, Sequence[float]]) -> Chart:
    """Each angle of some schedules, by how far it is from a multiple of 90°, which is all that matters."""
    points: list[Point] = [
        {"series": name, "k": k, "degrees": math.degrees(theta), "off": abs((math.degrees(theta) + 45) % 90 - 45)}
        for name, thetas in schedules.items()
        for k, theta in enumerate(thetas)
    ]
    plot = SeriesPlot()
    plot.add(points, itemgetter("k"), ["off"], lambda point: f"θ{point['k']} = {point['degrees']:.4g}°")
    x = Axis("k, from the innermost angle", (-0.5, max(point["k"] for point in points) + 0.5), whole=True)
    y = Axis("from a multiple of 90°", (-3, 48), ticks={float(d): f"{d}°" for d in (0, 15, 30, 45)})
    return plot.chart("Your angles beside the paper's", x, y, 280)


def contest_chart(rates: Mapping[str, Mapping[str, float]]) -> Chart:
    """The retrieval rates, by "HRR" and "MAP", of some named codebooks."""
    marks = Marks(legend=True)
    texts = Texts()
    for place, (name, by_binding) in enumerate(rates.items()):
        for binding, rate in by_binding.items():
            color, marker, _ = style_of(binding)
            offset = -0.15 if binding == "HRR" else 0.15
            tip = f"{name}, {binding}: {percent(rate, 1)}"
            marks.add(rate, place + offset, color, marker, 11, series=binding, tip=tip)
        if by_binding:
            worse = min(by_binding.values())
            texts.add(worse, place, f"{percent(worse, 1)}   ", align="right", size=13)
    lowest = min([0.9, *marks.columns["x"]])
    low = lowest - 0.25 * (1 - lowest)
    stride = 5 if low > 0.7 else 20
    x = Axis("pairs read right", (low, 1 + 0.04 * (1 - low)), ticks={p / 100: f"{p}%" for p in range(0, 101, stride)})
    y = Axis("", (len(rates) - 0.5, -0.5), ticks=dict(zip(map(float, range(len(rates))), rates, strict=True)))
    return Chart("Both bindings, with the worse one's rate", x, y, (marks, texts), 280)
