"""Small plots for the tour and for Words."""

import math

import numpy as np
import pandas as pd

from .._charts import BLUE, GREY, ORANGE, PURPLE, RED, Axis, Boxes, Chart, Lines, Marks, Texts, plot_function
from .._phrases import count, percent
from .series import N_LABEL, SeriesPlot, doubling_axis, rate_axis, with_series

_NUMBERS_SHOWN = 32


@plot_function
def dot_products(data: pd.DataFrame | None) -> Chart:
    """Draw a histogram of the similarities of random vectors.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.probes.dot_products`.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    counts, edges = np.histogram([] if data is None else data["similarity"], np.linspace(-1.025, 1.025, 42))
    tips = [f"{count(pairs, 'pair')} near {edge + 0.025:.2f}" for pairs, edge in zip(counts, edges, strict=False)]
    bars = Boxes(hover=True).add(edges[:-1] + 0.003, edges[1:] - 0.003, 0, counts, BLUE, tips)
    x = Axis("similarity (0 is a right angle)", (-1.05, 1.05))
    y = Axis("pairs", (0, 1.1 * max(counts.max(), 1)), whole=True)
    return Chart("Pairs of random vectors", x, y, (bars,), 380)


@plot_function
def bundling(data: pd.DataFrame | None) -> Chart:
    """Plot the scores of a sum against its members, beside those against other vectors.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.probes.bundling`.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    marks = Marks()
    scores = np.array([0.0, 1.0])
    if data is not None:
        scores = np.append(scores, data["score"])
        for centre, (member, color, marker) in enumerate([(True, BLUE, "circle"), (False, RED, "x")]):
            part = data["score"][data["member"] == member].to_numpy()
            places = centre + np.linspace(-0.42, 0.42, len(part) + 2)[1:-1]
            marks.add(places, part, color, marker, 11, tip=[f"{score:.2f}" for score in part])
    x = Axis("", (-0.5, 1.5), ticks={0: "members of the sum", 1: "strangers"})
    y = Axis("score: dot product with the sum", (scores.min() - 0.2, scores.max() + 0.2))
    return Chart("Who is in the sum?", x, y, (marks,), 380)


@plot_function
def noisy_read(data: pd.DataFrame | None) -> Chart:
    """Plot the first numbers of a noisy read over those of the value that was stored.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.probes.noisy_read`.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    start = pd.DataFrame({"value": [], "read": []}) if data is None else data.head(_NUMBERS_SHOWN)
    places = np.arange(len(start))
    lines = Lines()
    marks = Marks(legend=True)
    curves = ("value", "the value stored", BLUE, "circle"), ("read", "the read", PURPLE, "x")
    for name, label, color, marker in curves:
        numbers = start[name].to_numpy()
        lines.add(places, numbers, color, 2.5, series=label)
        marks.add(places, numbers, color, marker, 6, series=label, tip=[f"{label}: {n:.3f}" for n in numbers])
    reach = 1.1 * float(np.abs(start[["value", "read"]].to_numpy()).max(initial=0.01))
    x = Axis("place in the vector", (-1, max(len(start), 1)), whole=True)
    return Chart(f"The first {len(start)} numbers of each", x, Axis("number", (-reach, reach)), (lines, marks), 380)


def levels_chart(data: pd.DataFrame | None) -> Chart:
    """The wiring of a `kc.probes.butterfly`, with each line a multiplication. Colours mark the parts still to mix."""
    lines = Lines()
    marks = Marks(hover=False)
    texts = Texts()
    K = 1 if data is None else int(data["step"].max())
    N = 2**K
    for step, cells in () if data is None else data.groupby("step"):
        places = cells["position"].to_numpy()
        halves = places >> (K - max(step, 1)) & 1
        colors = [GREY if step == K else (BLUE, ORANGE)[half] for half in halves]
        marks.add(np.full(N, step), places, colors, size=13)
        if step:
            sources = np.concatenate([cells["first"], cells["second"]])
            lines.segments(step - 1, sources, step, np.tile(places, 2), "#a6a6a6", 1.5)
            texts.add(step - 0.5, [-0.9, N - 0.3], [f"level {step}", f"{len(sources)} lines"], size=13)
    texts.add(-0.22, [N / 4 - 0.5, 3 * N / 4 - 0.5], ["x", "y"], [BLUE, ORANGE], size=17)
    names = ["read", *(f"{2**step} parts" for step in range(1, K)), "scores"]
    texts.add(np.arange(K + 1), N + 0.35, names)
    x = Axis("", (-0.35, K + 0.35), visible=False)
    y = Axis("", (N + 0.8, -1.4), visible=False)
    return Chart(f"At N = {N}: each line is one multiplication", x, y, (lines, marks, texts), 380)


@plot_function
def multiplications(data: pd.DataFrame | None, K: int | None = None) -> Chart:
    """Plot the number of multiplications in one clean-up against N.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.probes.multiplications`.
    K : int, optional
        A size to mark.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    counts = [] if data is None else data.to_dict("records")
    points = [point | {"series": with_series(point["method"], point)} for point in counts]
    top = math.ceil(math.log10(max([1000, *(point["count"] for point in points)])) / 3)
    names = ("1", "1,000", "1 million", "1 billion", "1 trillion", "10¹⁵", "10¹⁸")
    x = doubling_axis(N_LABEL, [2 ** point["K"] for point in points])
    y = Axis("multiplications", (1, 3 * 1000.0**top), log=True, ticks={1000.0**i: names[i] for i in range(top + 1)})
    plot = SeriesPlot()
    if K:
        plot.cursor(2**K, f"K = {K}", x, y)
    plot.add(points, lambda point: 2 ** point["K"], ["count"], lambda point: f"K = {point['K']}: {point['count']:,}")
    return plot.chart("The cost of one clean-up", x, y, 380)


@plot_function
def fading(data: pd.DataFrame | None, zeroed: float | None = None) -> Chart:
    """Plot the share of keys that read right against the share of the trace that is erased.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.probes.fading`.
    zeroed : float, optional
        A share to mark, from 0 to 1.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    x = Axis("share of the trace erased", (-0.04, 1.04), ticks={t / 5: f"{t / 5:.0%}" for t in range(6)})
    y, plot = rate_axis("keys read right"), SeriesPlot(legend=data is not None and "series" in data)
    if zeroed is not None:
        plot.cursor(zeroed, "now", x, y)
    rates = [] if data is None else data.dropna(subset="retrieval_rate").to_dict("records")
    points = [point | {"series": with_series("recall", point)} for point in rates]
    plot.add(points, lambda point: point["zeroed"], ["retrieval_rate"], lambda point: percent(point["retrieval_rate"]))
    return plot.chart("Recall fades gradually", x, y, 270)
