"""Plots of the entries of vectors: one as stems, a read's scores, or a stretch of several under one another."""

from typing import NamedTuple

import numpy as np
import pandas as pd

import kropcore as kc

from .._charts import BLUE, GREY, RIGHT, WRONG, Axis, Chart, Lines, Marks, Texts, plot_function

_WINDOW = 64


def _stems(data: pd.DataFrame, color: str) -> Lines:
    middle = (data["first"].to_numpy() + data["last"].to_numpy()) / 2
    low, high = np.minimum(data["low"].to_numpy(), 0), np.maximum(data["high"].to_numpy(), 0)
    return Lines().segments(middle, low, middle, high, color, min(max(260 / len(data), 1.2), 14))


def _frame(data: pd.DataFrame | None, x: str, y: str, headroom: float = 0.08) -> tuple[Axis, Axis]:
    if data is None:
        return Axis(x, (0, 1), whole=True), Axis(y, (-1, 1))
    count, low, high = int(data["last"].iloc[-1]) + 1, min(data["low"].min(), 0), max(data["high"].max(), 0)
    reach, margin = float(high - low) or 1.0, 0.6 + 0.02 * count
    limits = (float(low) - 0.06 * reach, float(high) + headroom * reach)
    return Axis(x, (-margin, count - 1 + margin), whole=True), Axis(y, limits)


@plot_function
def vector(
    data: pd.DataFrame | None, title: str = "", x: str = "position", y: str = "value", *, height: int = 230
) -> Chart:
    """Draw one vector as stems.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.probes.envelope`, `kc.probes.row` or `kc.probes.spectrum`.
    title : str, default ""
        The title above the plot.
    x : str, default "position"
        The label of the x axis.
    y : str, default "value"
        The label of the y axis.
    height : int, default 230
        The height in pixels.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    return Chart(title, *_frame(data, x, y), (Lines() if data is None else _stems(data, BLUE),), height)


def scores_chart(title: str, scores: np.ndarray | None, picks: list[tuple[int, str, str, str]], height: int) -> Chart:
    """A read's score on every row. Each of the `picks` is a row to point out, with its label, colour and marker."""
    envelope = None if scores is None else kc.probes.envelope(scores)
    x, y = _frame(envelope, "codebook row", "score", headroom=0.35)
    marks, texts = Marks(), Texts()
    if scores is None:
        return Chart(title, x, y, (Lines(), marks, texts), height)
    for line, (row, label, color, marker) in enumerate(picks):
        size = 24 if marker == "diamond" else 11  # it shows from behind a circle on the same row
        marks.add(row, float(scores[row]), color, marker, size, tip=f"{label}\nscore {scores[row]:.3f}")
        texts.add(0, y.limits[1] - (y.limits[1] - y.limits[0]) * (0.06 + 0.09 * line), label, color, "left")
    return Chart(title, x, y, (_stems(envelope, "#8fbfe0"), marks, texts), height)


@plot_function
def read_scores(data: pd.DataFrame | None, title: str = "Scores", *, height: int = 280) -> Chart:
    """Draw the score of every row for one read, and pick out the stored row and its best rival.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.experiments.read_scores` or `kc.probes.noisy_read`.
    title, height
        As in `plots.vector`.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    if data is None:
        return scores_chart(title, None, [], height)
    scores = data["score"].to_numpy()
    stored, rival = (int(np.where(data["stored"] == flag, scores, -np.inf).argmax()) for flag in (True, False))
    picks = [(stored, f"● stored: row {stored}", RIGHT, "circle"), (rival, f"✕ rival: row {rival}", WRONG, "x")]
    return scores_chart(title, scores, picks, height)


class Vector(NamedTuple):
    numbers: np.ndarray
    label: str
    color: str


def spell_length(length: float) -> str:
    """As it stands in a plot and in a sentence alike."""
    if abs(length) < 100:
        return f"{round(length, 2) + 0.0:.2f}".replace("-", "−")
    return (f"{length:,.0f}" if abs(length) < 1e6 else f"{length:.1e}").replace("-", "−")


def stacked_chart(title: str, lanes: list[Vector], around: np.ndarray, height: int = 280) -> Chart:
    """All to one scale. The stretch holds the largest entry of `around`, since a krop row is mostly small."""
    N = len(around)
    start = int(np.abs(around).argmax()) // _WINDOW * _WINDOW
    places = np.arange(start, min(start + _WINDOW, N))
    ends = places[0] - 0.5, places[-1] + 0.5
    peak = max(float(np.abs(vector.numbers[places]).max()) for vector in lanes) or 1.0
    lines, marks, texts = Lines(), Marks(), Texts()
    reach = 0.42 if len(lanes) == 1 else 0.34
    for depth, (numbers, label, color) in enumerate(lanes):
        zero = -depth - 1 + reach + 0.02
        lines.add(ends, [zero, zero], GREY, 0.7)
        heights = zero + reach * numbers[places] / peak
        lines.segments(places, zero, places, heights, color, 4)
        tips = [f"{label}, entry {entry}: {numbers[entry]:.3g}" for entry in places]
        marks.add(places, heights, color, size=2, tip=tips)
        words = f"{label}: length {spell_length(float(np.linalg.norm(numbers)))}"
        texts.add(ends[0], -depth - (0.5 - reach), words, color, "left", 13)
    shown = f"entries {places[0]:,} to {places[-1]:,} of {N:,}" if N > _WINDOW else "entry"
    x = Axis(shown, (places[0] - 1, places[-1] + 1), whole=True)
    return Chart(title, x, Axis("", (-len(lanes), 0), visible=False), (lines, marks, texts), height)
