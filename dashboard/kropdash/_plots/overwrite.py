"""Plots of one overwrite, and of what overwrites leave behind."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

import kropcore as kc

from .._charts import BLUE, GREY, ORANGE, PURPLE, RIGHT, WRONG, Axis, Chart, Lines, Marks, PlotFunction, Texts, style_of
from .series import SeriesPlot, step_axis
from .vectors import vector

_WINDOW = 64
_PHASES = ("read", "clean", "subtract", "add")
_RESIDUE_TICKS = (0, 1, 3, 10, 30, 100, 1000)
_HEIGHT = 280


class _Trace(NamedTuple):
    column: str
    label: str
    color: str


_OLD = _Trace("old_value", "the true old value", BLUE)
_READ = _Trace("read", "the noisy read", PURPLE)


def _window(data: pd.DataFrame, column: str) -> slice:
    """Around that vector's largest entry, since a krop row is small almost everywhere."""
    start = int(data[column].abs().to_numpy().argmax()) // _WINDOW * _WINDOW
    return slice(start, min(start + _WINDOW, len(data)))


def _lanes(data: pd.DataFrame, title: str, lanes: list[list[_Trace]]) -> Chart:
    """Vectors under one another, all to one scale."""
    window = _window(data, "new_value" if lanes[0][0].column == "new_value" else "old_value")
    part = data.iloc[window]
    places = np.arange(window.start, window.stop)
    peak = max(float(part[trace.column].abs().max()) for lane in lanes for trace in lane) or 1.0
    lines, marks, texts = Lines(), Marks(), Texts()
    reach = 0.42 if len(lanes) == 1 else 0.34
    for depth, lane in enumerate(lanes):
        zero = -depth - 1 + reach + 0.02
        lines.add([window.start - 0.5, window.stop - 0.5], [zero, zero], GREY, 0.7)
        for place, (column, label, color) in enumerate(lane):
            values = part[column].to_numpy()
            heights = zero + reach * values / peak
            if place:
                lines.add(places, heights, color, 1.5)
            else:
                lines.segments(places, zero, places, heights, color, 4)
            tips = [f"{label}, entry {entry}: {value:.3g}" for entry, value in zip(places, values, strict=True)]
            marks.add(places, heights, color, size=4 if place else 2, tip=tips)
            words = f"{label}: length {np.linalg.norm(data[column]):.3g}"
            ends = (window.start - 0.5, "left"), (window.stop - 0.5, "right")
            texts.add(ends[place][0], -depth - (0.5 - reach), words, color, ends[place][1], 13)
    shown = f"entries {window.start:,} to {window.stop - 1:,} of {len(data):,}" if len(data) > _WINDOW else "entry"
    x = Axis(shown, (window.start - 1, window.stop), whole=True)
    return Chart(title, x, Axis("", (-len(lanes), 0), visible=False), (lines, marks, texts), _HEIGHT)


def _scores(data: pd.DataFrame) -> Chart:
    scores = data["score"].to_numpy()
    old, chosen = int(data["old"].iloc[0]), int(data["subtracted"].iloc[0])
    chart = vector.chart(kc.probes.envelope(scores), "The read's score on every row", "codebook row", "score")
    stems = chart.layers[0]
    stems.columns["color"] = ["#8fbfe0"]
    low, high = chart.y.limits
    high += 0.25 * (high - low)
    marks, texts = Marks(), Texts()
    picks = [(old, f"● the old value: row {old}", RIGHT, "circle", 10)]
    if chosen >= 0:
        verdict = ("◆", ORANGE) if chosen == old else ("◆", WRONG)
        picks.insert(0, (chosen, f"{verdict[0]} the winner: row {chosen}", verdict[1], "diamond", 24))
    for line, (row, label, color, marker, size) in enumerate(picks):
        marks.add(row, scores[row], color, marker, size, tip=f"{label[2:]}\nscore {scores[row]:.3g}")
        texts.add((0, len(data) - 1)[line], high - 0.07 * (high - low), label, color, ("left", "right")[line], 13)
    return replace(chart, y=replace(chart.y, limits=(low, high)), layers=(stems, marks, texts), height=_HEIGHT)


@PlotFunction
def overwrite_phase(data: pd.DataFrame | None, phase: str = "read", strategy: str = "cleanup") -> Chart:
    """A `kc.experiments.overwrite_phases` at "read", "clean", "subtract" or "add". A long vector shows a window."""
    if phase not in _PHASES:
        raise kc.UnknownNameError(f"Unknown phase {phase!r}; choose from {', '.join(_PHASES)}.")
    if data is None:
        axes = Axis("", (0, 1), whole=True), Axis("", (0, 1), visible=False)
        return Chart("", *axes, (Lines(), Marks(), Texts()), _HEIGHT)
    if phase == "read":
        return _lanes(data, "The read, over the value that it should be", [[_OLD, _READ]])
    if phase == "add":
        return _lanes(data, "The new value goes in", [[_Trace("new_value", "the new value", BLUE)]])
    if phase == "subtract":
        left = _Trace("residue", "= the residue", WRONG if data["residue"].any() else GREY)
        return _lanes(
            data, "What is left behind", [[_OLD], [_Trace("taken_out", "− what is taken out", ORANGE)], [left]]
        )
    if strategy == "cleanup":
        return _scores(data)
    result = _Trace("taken_out", "rounded" if strategy == "sign" else "used as it is", ORANGE)
    return _lanes(data, f"What the strategy “{strategy}” makes of the read", [[_READ], [result], [_OLD]])


def _height(residue: np.ndarray | float) -> np.ndarray:
    """A scale that has both 0 and 1,000 on it."""
    return np.log1p(np.minimum(residue, _RESIDUE_TICKS[-1]))


@PlotFunction
def residues(data: pd.DataFrame, *, steps: int = 1, emphasis: str | None = None, mark: int | None = None) -> Chart:
    """Rows of `kc.experiments.residues`, of one strategy or several. ✕ is a wrong row subtracted; `mark` is a step."""
    x = step_axis(max(steps, data["step"].max() if len(data) else 1))
    ticks = {float(_height(tick)): f"{tick:,}" + "+" * (tick == _RESIDUE_TICKS[-1]) for tick in _RESIDUE_TICKS}
    y = Axis("in lengths of a pair", (-0.4, max(ticks) + 0.4), ticks=ticks)
    plot = SeriesPlot(legend=False)
    if mark is not None:
        plot.rule(mark, "", x, y)
    for place, (strategy, rows) in enumerate(data.groupby("strategy", sort=False) if len(data) else ()):
        color = style_of(strategy).color
        plot.lines.add(rows["step"], _height(rows["residue"]), color, 3.5 if strategy == emphasis else 1.8)
        tips = [f"{strategy}, step {row.step}: {row.residue:.3g}" for row in rows.itertuples()]
        wrong = ((rows["subtracted"] >= 0) & (rows["subtracted"] != rows["old"])).to_numpy()
        looks = np.where(wrong, WRONG, color), np.where(wrong, "x", "circle"), np.where(wrong, 11, 1)
        plot.marks.add(rows["step"].to_numpy(), _height(rows["residue"].to_numpy()), *looks, tip=tips)
        plot.texts.add(0.02 * x.limits[1], max(ticks) - 0.85 * place, strategy, color, "left", 13)
    return replace(plot.chart("Residue left in the trace", x, y, 220), zoom="none")
