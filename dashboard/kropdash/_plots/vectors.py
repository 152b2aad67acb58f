"""Plots of one vector."""

import numpy as np
import pandas as pd

import kropcore as kc

from .._charts import BLUE, RIGHT, WRONG, Axis, Chart, Lines, Marks, Texts, plot_function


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


@plot_function
def read_scores(data: pd.DataFrame | None, title: str = "Scores", *, height: int = 280) -> Chart:
    """Draw the score of every row for one read, and pick out the stored row and its best rival.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.experiments.read_scores` or `kc.probes.noisy_read`.
    title : str, default "Scores"
        The title above the plot.
    height : int, default 280
        The height in pixels.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    envelope = None if data is None else kc.probes.envelope(data["score"])
    x, y = _frame(envelope, "codebook row", "score", headroom=0.35)
    marks, texts = Marks(), Texts()
    picks = ((True, "● stored", RIGHT, "circle"), (False, "✕ rival", WRONG, "x"))
    for line, (stored, name, color, marker) in enumerate(picks):
        if data is not None:
            row = int(np.where(data["stored"] == stored, data["score"], -np.inf).argmax())
            score, label = float(data["score"].iloc[row]), f"{name}: row {row}"
            marks.add(row, score, color, marker, 11, tip=f"{label}\nscore {score:.3f}")
            texts.add(0, y.limits[1] - (y.limits[1] - y.limits[0]) * (0.06 + 0.09 * line), label, color, "left")
    return Chart(title, x, y, (Lines() if envelope is None else _stems(envelope, "#8fbfe0"), marks, texts), height)
