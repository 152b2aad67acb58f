"""Plots of `kc.experiments.capacity`."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import cache

import pandas as pd

import kropcore as kc
from kropcore.support import Setup, seems_stopped

from .._charts import Axis, Chart, plot_function, style_of
from .._phrases import count, percent
from .series import M_LABEL, N_LABEL, Point, SeriesPlot, doubling_axis, labelled, length_in_words, length_of, rate_axis

THEORY = "theory (prediction)"
LIMIT = "Shannon's limit"
_BITS = "bits_per_dimension"
_PREDICTIONS = {"success": cache(kc.theory.success_rate), "retrieval": cache(kc.theory.retrieval_rate)}


def _predict(plot: SeriesPlot, points: list[Point], measure: str, against: str) -> None:
    """A curve for each set of conditions among the points that theory covers."""
    places: dict[Setup, set[int]] = {}
    for setup in map(Setup.of_row, points):
        if not setup.beyond_theory:
            conditions = Setup(size=setup.size, **setup.theory_options)
            held = conditions.at_length(setup.N) if against == "M" else replace(conditions, M=setup.M)
            places.setdefault(held, set()).add(getattr(setup, against))
    varying = dict.fromkeys(name for one in places for other in places for name in one.differences(other))
    if "N" in varying:
        varying.pop("K", None)
    curves = []
    for held, values in places.items():
        series = ", ".join([THEORY, *map(held.describe, varying)])
        for value in values:
            setup = replace(held, M=value) if against == "M" else held.at_length(value)
            rate = _PREDICTIONS[measure](M=setup.M, **setup.shape, **setup.theory_options)
            curves.append({"series": series, "x": value, "rate": rate})
    plot.add(curves, lambda p: p["x"], ["rate"], lambda p: f"{percent(p['rate'], 1)} for normal, binary and golay")


def _mark_stopped(points: list[Point]) -> None:
    """A view knows which points have stopped early. A table tells only by their numbers of trials."""
    most = {point["series"]: point["trials"] for point in sorted(points, key=lambda point: point["trials"])}
    for point in points:
        point.setdefault("stopped", seems_stopped(point["trials"], most[point["series"]], point["success_rate"]))


def _mark_limit(plot: SeriesPlot, limit: float, y: Axis) -> None:
    color, marker, dash = style_of(LIMIT)
    plot.lines.add([limit, limit], [y.limits[0], 1.08], color, 2, dash, LIMIT)
    tip = f"{LIMIT}\nno code holds over {count(round(limit), 'pair')}"
    plot.marks.add(limit, 1.08, color, marker, series=LIMIT, tip=tip)


@plot_function
def rates(
    data: pd.DataFrame,
    measure: str = "success",
    against: str = "M",
    *,
    title: str | None = None,
    span: Iterable[int] = (),
    mark: int | None = None,
    emphasis: str | None = None,
    theory: bool = False,
    theory_at: int | None = None,
    limit: float | None = None,
    leave_out: Collection[str] = (),
) -> Chart:
    """Plot the success or retrieval rate with its 95% intervals, as on the left of the paper's Fig. 2.

    Each combination of settings in the data gets its own curve. A point that stopped early is drawn as a cross.

    Parameters
    ----------
    data : DataFrame
        Rows of `kc.experiments.capacity` or `kc.experiments.rates`, or several such tables joined.
    measure : {"success", "retrieval"}, default "success"
        Whether to plot the share of trials with no mistake, or the share of pairs read right.
    against : {"M", "N"}, default "M"
        What the x axis shows.
    title : str, optional
        The title above the plot.
    span : iterable of int, optional
        Values that the x axis covers, even if the data do not reach them.
    mark : int, optional
        An M or N at which to draw a vertical line.
    emphasis : str, optional
        The name of a series to draw in bold, as the legend has it.
    theory : bool, default False
        Whether to add the prediction of `kc.theory`, for each curve to which it applies.
    theory_at : int, optional
        A K at which to add the prediction for each M of `span`, in place of a codebook that is too large to build.
    limit : float, optional
        An M from `kc.theory.shannon_limit` to mark.
    leave_out : collection of str, optional
        Series not to draw, each by the first word of its name in the legend.

    Returns
    -------
    holoviews.Overlay
        The plot.

    Raises
    ------
    ParameterError
        If `measure` or `against` is unknown, or the table is not from that experiment.

    Examples
    --------
    >>> import kropcore as kc
    >>> from kropdash import plots
    >>> rows = kc.experiments.capacity(["krop", "golay"], K=8, M=[4, 8, 16], trials=10)
    >>> type(plots.rates(rows, "retrieval")).__name__
    'Overlay'
    """
    if measure not in ("success", "retrieval") or against not in ("M", "N"):
        raise kc.UnknownNameError(f"Cannot plot {measure!r} against {against!r}; use success or retrieval, M or N.")
    points = labelled(kc.experiments.rates(data), "codebook", "M" if against == "M" else "K") if len(data) else []
    _mark_stopped(points)
    span = list(span)
    place = (lambda point: point["M"]) if against == "M" else length_of
    label = M_LABEL if against == "M" else N_LABEL
    if any(point["stopped"] for point in points):
        label += " (× stopped early)"
    x = doubling_axis(label, [*span, *map(place, points), limit or 0])
    y = rate_axis("trials with every pair right" if measure == "success" else "pairs read right")
    plot = SeriesPlot()
    if mark:
        plot.cursor(mark, f"{against} = {mark:,}", x, y)
    plot.add_rates(points, place, measure, emphasis)
    if theory_at:
        guesses = [{"series": "theory for normal", "M": M, "rate": _PREDICTIONS[measure](theory_at, M)} for M in span]
        tip = f"K = {theory_at}, M = {{}}: {{}}, not measured".format
        plot.add(guesses, place, ["rate"], lambda point: tip(point["M"], percent(point["rate"], 1)))
    if theory:
        _predict(plot, points, measure, against)
    if limit:
        _mark_limit(plot, limit, y)
    return plot.chart(title or f"{measure.capitalize()} rate against {against}", x, y).without(leave_out)


@plot_function
def capacity_curve(
    data: pd.DataFrame,
    *,
    bits: bool = False,
    span: Iterable[int] = (),
    emphasis: str | None = None,
    reach: int = 16,
    limits: Mapping[int, float] | None = None,
) -> Chart:
    """Plot the largest M at which every trial succeeded against N, as on the right of the paper's Fig. 2.

    Parameters
    ----------
    data : DataFrame
        Rows of `kc.experiments.capacity`, or of either of its summaries. A capacity of 0 gets no point.
    bits : bool, default False
        Whether to plot bits per dimension, M × K/N, in place of pairs.
    span, emphasis
        As in `plots.rates`.
    reach : int, default 16
        The y axis reaches at least this many pairs.
    limits : mapping of int to float, optional
        `kc.theory.shannon_limit` for each K, to draw as a further curve.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    points = []
    span = list(span)
    if len(data):
        curve = data if "capacity" in data else kc.experiments.capacity_curve(data)
        points = [p for p in labelled(curve.assign(trials=0), "codebook", "K", "capacity", _BITS) if p["capacity"]]
    points += [{"series": LIMIT, "K": K, "capacity": M, _BITS: M * K / 2**K} for K, M in (limits or {}).items()]
    x = doubling_axis(N_LABEL, [*span, *map(length_of, points)])
    y = doubling_axis("largest M with no failed trial", [1, reach, *(point["capacity"] for point in points)])
    if bits:
        per_pair = min([1 / 16, *(math.log2(N) / N for N in span)])
        y = doubling_axis(
            "bits per dimension" + ("" if "size" in data else ", M·K/N"),
            [per_pair, 1, reach * per_pair, *(point[_BITS] for point in points)],
        )
    plot = SeriesPlot()
    plot.add(points, length_of, [_BITS if bits else "capacity"], _capacity_tip, emphasis)
    title = "Capacity" if "N" in data else "Capacity, on the paper's grid of powers of two (Fig. 2)"
    return plot.chart(title, x, y)


def _capacity_tip(point: Point) -> str:
    return f"{length_in_words(point)}: {count(round(point['capacity']), 'pair')}, {point[_BITS]:.2f} bits per dimension"
