"""Plots of `kc.experiments.capacity`."""

from collections.abc import Iterable
from functools import partial

import pandas as pd

import kropcore as kc

from ._chart import Chart, PlotFunction
from ._series import M_LABEL, N_LABEL, SeriesPlot, doubling_axis, labelled, rate_axis, rate_columns, rate_tip


@PlotFunction
def rates(
    data: pd.DataFrame,
    measure: str = "success",
    against: str = "M",
    *,
    title: str | None = None,
    span: Iterable[int] = (),
    mark: int | None = None,
    emphasis: str | None = None,
) -> Chart:
    """The "success" or "retrieval" rate against "M" or "N", with 95% intervals (Fig. 2, left).

    The axis covers at least `span`, `mark` draws a line at that M or N, and `emphasis` names a bold series.
    """
    if measure not in ("success", "retrieval") or against not in ("M", "N"):
        raise kc.UnknownNameError(f"Cannot plot {measure!r} against {against!r}; use success or retrieval, M or N.")
    points = labelled(kc.experiments.rates(data), "codebook", "M" if against == "M" else "K") if len(data) else []
    place = (lambda point: point["M"]) if against == "M" else (lambda point: 2 ** point["K"])
    x = doubling_axis(M_LABEL if against == "M" else N_LABEL, [*span, *map(place, points)])
    y = rate_axis("trials with every pair right" if measure == "success" else "pairs read right")
    plot = SeriesPlot()
    if mark:
        plot.rule(mark, f"{against} = {mark:,}", x, y)
    plot.add(points, place, rate_columns(measure), partial(rate_tip, measure=measure), emphasis)
    return plot.chart(title or f"{measure.capitalize()} rate against {against}", x, y)


@PlotFunction
def capacity_curve(data: pd.DataFrame, *, span: Iterable[int] = (), emphasis: str | None = None) -> Chart:
    """The largest M at which every trial succeeded, against N (Fig. 2, right). A capacity of 0 has no point."""
    points = []
    if len(data):
        curve = data if "capacity" in data else kc.experiments.capacity_curve(data)
        points = [point for point in labelled(curve.assign(trials=0), "codebook", "K", "capacity") if point["capacity"]]
    x = doubling_axis(N_LABEL, [*span, *(2 ** point["K"] for point in points)])
    y = doubling_axis("largest M with no failed trial", [1, 16, *(point["capacity"] for point in points)])
    plot = SeriesPlot()
    plot.add(
        points,
        lambda p: 2 ** p["K"],
        ["capacity"],
        lambda p: f"K = {p['K']}: {p['capacity']} pairs",
        emphasis,
    )
    return plot.chart("Capacity (Fig. 2)", x, y)
