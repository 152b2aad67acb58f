"""Small plots for the tour and for Words."""

import math

import numpy as np
import pandas as pd

from .._charts import BLUE, RED, Axis, Boxes, Chart, Marks, PlotFunction
from ._series import N_LABEL, SeriesPlot, doubling_axis, rate_axis


@PlotFunction
def dot_products(data: pd.DataFrame | None) -> Chart:
    """A histogram of `kc.probes.dot_products`."""
    counts, edges = np.histogram([] if data is None else data["similarity"], np.linspace(-1.025, 1.025, 42))
    tips = [f"{count} pairs near {edge + 0.025:.2f}" for count, edge in zip(counts, edges, strict=False)]
    bars = Boxes(hover=True).add(edges[:-1] + 0.003, edges[1:] - 0.003, 0, counts, BLUE, tips)
    x, y = (
        Axis("similarity (0 is a right angle)", (-1.05, 1.05)),
        Axis("pairs", (0, 1.1 * max(counts.max(), 1)), whole=True),
    )
    return Chart("Pairs of random vectors", x, y, (bars,), 380)


@PlotFunction
def bundling(data: pd.DataFrame | None) -> Chart:
    """`kc.probes.bundling`: members and strangers."""
    marks, scores = Marks(legend=True), np.array([0.0, 1.0])
    if data is not None:
        scores = np.append(scores, data["score"])
        for member, name, color, marker in ((True, "in the sum", BLUE, "circle"), (False, "stranger", RED, "x")):
            part = data["score"][data["member"] == member]
            marks.add(
                part.index.to_numpy(), part.to_numpy(), color, marker, 11, series=name, tip=[f"{s:.2f}" for s in part]
            )
    x = Axis("vector", (-1, max(len(scores) - 2, 1)), whole=True)
    y = Axis("dot product with the sum", (scores.min() - 0.2, scores.max() + 0.2))
    return Chart("Who is in the bundle?", x, y, (marks,), 380)


@PlotFunction
def multiplications(data: pd.DataFrame | None, K: int | None = None) -> Chart:
    """`kc.probes.multiplications` against N, with `K` marked."""
    points = [] if data is None else [point | {"series": point["method"]} for point in data.to_dict("records")]
    top = math.ceil(math.log10(max([1000, *(point["count"] for point in points)])) / 3)
    names = ("1", "1,000", "1 million", "1 billion", "1 trillion", "10¹⁵", "10¹⁸")
    x = doubling_axis(N_LABEL, [2 ** point["K"] for point in points])
    y = Axis("multiplications", (1, 3 * 1000.0**top), log=True, ticks={1000.0**i: names[i] for i in range(top + 1)})
    plot = SeriesPlot()
    if K:
        plot.rule(2**K, f"K = {K}", x, y)
    plot.add(points, lambda point: 2 ** point["K"], ["count"], lambda point: f"K = {point['K']}: {point['count']:,}")
    return plot.chart("The cost of one clean-up", x, y, 380)


@PlotFunction
def fading(data: pd.DataFrame | None, zeroed: float | None = None) -> Chart:
    """`kc.probes.fading`, with the share `zeroed` marked."""
    x = Axis("share of the trace erased", (-0.04, 1.04), ticks={t / 5: f"{t / 5:.0%}" for t in range(6)})
    y, plot = rate_axis("keys read right"), SeriesPlot(legend=False)
    if zeroed is not None:
        plot.rule(zeroed, "now", x, y)
    points = [] if data is None else data.dropna().assign(series="recall").to_dict("records")
    plot.add(points, lambda point: point["zeroed"], ["retrieval_rate"], lambda point: f"{point['retrieval_rate']:.0%}")
    return plot.chart("Recall fades gradually", x, y, 270)
