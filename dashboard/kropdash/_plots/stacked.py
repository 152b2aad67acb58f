"""A stretch of some vectors under one another, all to one scale."""

from typing import NamedTuple

import numpy as np

from .._charts import GREY, Axis, Chart, Lines, Marks, Texts

_WINDOW = 64


class Vector(NamedTuple):
    numbers: np.ndarray
    label: str
    color: str


def spell_length(length: float) -> str:
    """As it stands in a plot and in a sentence alike."""
    if abs(length) < 100:
        return f"{round(length, 2) + 0.0:.2f}".replace("-", "−")
    return (f"{length:,.0f}" if abs(length) < 1e6 else f"{length:.1e}").replace("-", "−")


def stacked_chart(title: str, lanes: list[list[Vector]], around: np.ndarray, height: int = 280) -> Chart:
    """A lane's first vector is bars, and its second a line over them.

    The stretch holds the largest entry of `around`, since a krop row is small almost everywhere.
    """
    N = len(around)
    start = int(np.abs(around).argmax()) // _WINDOW * _WINDOW
    places = np.arange(start, min(start + _WINDOW, N))
    ends = places[0] - 0.5, places[-1] + 0.5
    peak = max(float(np.abs(vector.numbers[places]).max()) for lane in lanes for vector in lane) or 1.0
    lines, marks, texts = Lines(), Marks(), Texts()
    reach = 0.42 if len(lanes) == 1 else 0.34
    for depth, lane in enumerate(lanes):
        zero = -depth - 1 + reach + 0.02
        lines.add(ends, [zero, zero], GREY, 0.7)
        for place, (numbers, label, color) in enumerate(lane):
            heights = zero + reach * numbers[places] / peak
            if place:
                lines.add(places, heights, color, 1.5)
            else:
                lines.segments(places, zero, places, heights, color, 4)
            tips = [f"{label}, entry {entry}: {numbers[entry]:.3g}" for entry in places]
            marks.add(places, heights, color, size=4 if place else 2, tip=tips)
            words = f"{label}: length {spell_length(float(np.linalg.norm(numbers)))}"
            texts.add(ends[place], -depth - (0.5 - reach), words, color, ("left", "right")[place], 13)
    shown = f"entries {places[0]:,} to {places[-1]:,} of {N:,}" if N > _WINDOW else "entry"
    x = Axis(shown, (places[0] - 1, places[-1] + 1), whole=True)
    return Chart(title, x, Axis("", (-len(lanes), 0), visible=False), (lines, marks, texts), height)
