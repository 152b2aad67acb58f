"""The plot of `kc.experiments.timing`."""

import math
from collections.abc import Collection, Iterable

import pandas as pd

from kropcore import experiments
from kropcore.support import OWN_CLEANUP, SHORTCUT

from .._charts import Axis, Chart, plot_function, style_of
from .._phrases import format_seconds
from .series import N_LABEL, Point, SeriesPlot, describe, doubling_axis, length_in_words, length_of, with_series

LABELS = {SHORTCUT: "shortcut (ours), on real reads"}
_COLUMNS = ("series", "method", "K", "N", "seconds", "low", "high")


def _tip(point: Point) -> str:
    spread = f" ({format_seconds(point['low'])} to {format_seconds(point['high'])})" if "low" in point else ""
    return f"{length_in_words(point)}: {format_seconds(point['seconds'])}{spread}"


def _named(summary: pd.DataFrame) -> list[Point]:
    """A `series` that the points have stands alone if it holds one method. Other added columns follow the name."""
    points = summary.to_dict("records")
    points.sort(key=lambda point: (*experiments.METHODS, SHORTCUT, OWN_CLEANUP).index(point["method"]))
    length = "N" if "N" in summary else "K"
    if "series" in summary and not summary.duplicated(["series", length]).any():
        return list(points)
    is_ambiguous = summary.duplicated(["method", length]).any()
    added = [name for name in summary.columns.difference(_COLUMNS) if is_ambiguous or name == "codebook"]
    for point in points:
        name = with_series(LABELS.get(point["method"], point["method"]), point)
        if point["method"] == OWN_CLEANUP:  # the first word gives a series its colour
            others = [column for column in added if column != "codebook"]
            point["series"] = ", ".join([f"{point['codebook']} {name}", *describe(point, others)])
        else:
            point["series"] = ", ".join([name, *describe(point, added)])
    return list(points)


def _mark_crossings(plot: SeriesPlot, summary: pd.DataFrame, x: Axis, y: Axis) -> None:
    """They are listed in the upper left corner, where no curve passes."""
    low, high = y.limits
    crossings = {method: K for method in experiments.METHODS[1:] if (K := experiments.crossover(summary, method))}
    for line, (method, K) in enumerate(crossings.items()):
        level = low * (high / low) ** (0.87 - 0.065 * line)
        words = f" {method} wins from N = {2**K:,}"
        plot.texts.add(x.limits[0], level, words, style_of(method).color, "left", series=method)


@plot_function
def timing(
    data: pd.DataFrame,
    *,
    K: int | None = None,
    span: Iterable[int] = (),
    extrapolate: bool = True,
    crossings: bool = True,
    leave_out: Collection[str] = (),
) -> Chart:
    """Plot the median time of a clean-up against N, as in the paper's Fig. 1. Bars span the 10th to 90th percentile.

    Parameters
    ----------
    data : DataFrame
        Rows of `kc.experiments.timing` or `kc.experiments.times`.
    K : int, optional
        A size to mark.
    extrapolate : bool, default True
        Whether to continue the direct method past its last size, as N².
    crossings : bool, default True
        Whether to say where each of the paper's faster methods overtakes the direct one.
    span, leave_out
        As in `plots.rates`.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    summary = experiments.times(data) if len(data) else data
    points = _named(summary)
    is_one_run = len({(point["method"], point["K"]) for point in points}) == len(points) > 0 and "N" not in summary
    grown = experiments.extrapolate_direct(summary) if is_one_run and extrapolate else pd.Series()
    guesses = [{"series": "extrapolated direct", "K": k, "seconds": s} for k, s in grown.items() if len(grown) > 1]
    seconds = [1e-6, 1e-3, *(p[end] for p in points for end in ("low", "high")), *(p["seconds"] for p in guesses)]
    low, high = math.floor(math.log10(min(seconds))), math.ceil(math.log10(max(seconds)))
    ticks = {10.0**power: format_seconds(10.0**power) for power in range(low, high + 1)}
    x = doubling_axis(N_LABEL, [*span, *map(length_of, points)])
    y = Axis("time for one clean-up", (10.0**low, 10.0**high), log=True, ticks=ticks)
    plot = SeriesPlot()
    if K:
        plot.cursor(2**K, f"K = {K}", x, y)
    if is_one_run and crossings:
        _mark_crossings(plot, summary, x, y)
    plot.add(points, length_of, ["seconds", "low", "high"], _tip)
    plot.add(guesses, length_of, ["seconds"], _tip)
    return plot.chart("Clean-up time (Fig. 1)", x, y, 480).without(leave_out)
