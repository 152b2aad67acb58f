"""Plots of what is not in the paper: the angle sweep and the joint read."""

import math
from collections.abc import Mapping

import pandas as pd

import kropcore as kc

from .._charts import Axis, Chart, PlotFunction, style_of
from ._series import Point, SeriesPlot, doubling_axis, rate_axis, rate_columns, rate_tip

_ANGLE = Axis("the constant angle θ", (-5, 192), ticks={float(d): f"{d}°" for d in range(0, 181, 45)})


def _degrees(point: Point) -> float:
    return math.degrees(point["angle"])


def _mark_own(plot: SeriesPlot, own: Mapping[str, float] | None) -> None:
    for series, level in (own or {}).items():
        label = f"{series}, your schedule"
        plot.lines.add(_ANGLE.limits, [level, level], style_of(series).color, 1.5, "dashed")
        plot.marks.add([186], level, style_of(series).color, "star", 15, series=label, tip=f"{label}: {level:.3g}")


@PlotFunction
def angle_sweep(data: pd.DataFrame, own: Mapping[str, float] | None = None) -> Chart:
    """The retrieval rate in `kc.experiments.angle_sweep`. `own` has another schedule's, by "HRR" and "MAP"."""
    summary = kc.experiments.rates(data).to_dict("records") if len(data) else []
    points, plot = [point | {"series": point["binding"].upper()} for point in summary], SeriesPlot()
    plot.add(
        points, _degrees, rate_columns("retrieval"), lambda p: f"θ = {_degrees(p):.4g}°, {rate_tip(p, 'retrieval')}"
    )
    _mark_own(plot, own)
    return plot.chart("Retrieval rate by angle", _ANGLE, rate_axis("pairs read right"), 420)


@PlotFunction
def flatness(data: pd.DataFrame, own: Mapping[str, float] | None = None) -> Chart:
    """Rows of `kc.probes.flatness` with an `angle` column. `own` has another schedule's `spectra` and `entries`."""
    points = [
        {"series": series, "angle": row["angle"], "value": row[series]}
        for series in ("spectra", "entries")
        for row in data.to_dict("records")
    ]
    plot = SeriesPlot()
    plot.add(points, _degrees, ["value"], lambda point: f"θ = {_degrees(point):.4g}°: {point['value']:.3g}")
    _mark_own(plot, own)
    y = doubling_axis(
        "mean fourth power (1 is flat)", [1, 4, *(max(p["value"], 1) for p in points), *(own or {}).values()]
    )
    return plot.chart("How peaked the rows are", _ANGLE, y, 420)


@PlotFunction
def recovery(data: pd.DataFrame | None, shown: int | None = None) -> Chart:
    """The share of keys right after each round of `kc.probes.recovery`, with the round `shown` marked."""
    rates = {} if data is None else data.groupby("round")["right"].mean().to_dict()
    points = [{"series": "recall", "round": number, "rate": rate} for number, rate in rates.items()]
    last = max([1, *rates])
    x, y = Axis("round (0 is the single reads)", (-0.04 * last, 1.04 * last), whole=True), rate_axis("keys read right")
    plot = SeriesPlot(legend=False)
    if shown is not None:
        plot.rule(shown, "now", x, y, 0.08)
    plot.add(
        points, lambda point: point["round"], ["rate"], lambda point: f"round {point['round']}: {point['rate']:.0%}"
    )
    return plot.chart("The joint read, round by round", x, y, 260)
