"""Plots of one vector."""

import math

import numpy as np
import pandas as pd

from ._chart import Axis, Chart, PlotFunction
from ._layers import Lines, Marks, Texts
from ._style import BLUE, RIGHT, WRONG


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


@PlotFunction
def vector(
    data: pd.DataFrame | None, title: str = "", x: str = "position", y: str = "value", *, height: int = 230
) -> Chart:
    """Stems for an envelope from `kc.probes`: a row, a spectrum or any vector."""
    return Chart(title, *_frame(data, x, y), (Lines() if data is None else _stems(data, BLUE),), height)


@PlotFunction
def scores(
    data: pd.DataFrame | None, named: pd.DataFrame | None = None, title: str = "Scores", *, height: int = 280
) -> Chart:
    """The envelope of a read's scores, with the rows of `named` (row, score, label, stored) picked out."""
    x, y = _frame(data, "codebook row", "score", headroom=0.2)
    marks, texts, taken = Marks(), Texts(), list[tuple[float, float]]()
    width, line = x.limits[1] - x.limits[0], (y.limits[1] - y.limits[0]) * 19 / (height - 100)
    for point in [] if named is None else named.to_dict("records"):
        row, level = point["row"], point["score"] + 0.8 * line
        color, marker = (RIGHT, "circle") if point["stored"] else (WRONG, "x")
        marks.add(row, point["score"], color, marker, 11, tip=f"{point['label']}\nrow {row}: {point['score']:.3f}")
        if all(abs(row - a) > 0.33 * width or abs(level - b) > line for a, b in taken):
            taken.append((row, level))
            align = ("left", "center", "center", "center", "right")[math.floor(5 * (row - x.limits[0]) / width)]
            texts.add(row, level, point["label"], color, align)
    return Chart(title, x, y, (Lines() if data is None else _stems(data, "#a6a6a6"), marks, texts), height)
