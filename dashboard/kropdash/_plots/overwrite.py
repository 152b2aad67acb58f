"""Plots of one overwrite, and of what overwrites leave behind."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

import kropcore as kc

from .._charts import BLUE, GREY, ORANGE, PURPLE, RIGHT, WRONG, Axis, Chart, family, plot_function, style_of
from .mutable import explained
from .series import SeriesPlot, step_axis
from .vectors import Vector, scores_chart, spell_length, stacked_chart

_PHASES = ("read", "clean", "subtract", "add")
_RESIDUE_TICKS = (0, 1, 3, 10, 30, 100, 1000)
_HEIGHT = 280
_EATEN_AWAY = 0.35  # of the value. With less, its lane would only repeat the next.
ROUNDING = 1e-5
"""A residue that is no longer comes from float32 alone."""


def _scores(data: pd.DataFrame, name: Callable[[int], str]) -> Chart:
    old, chosen = int(data["old"].iloc[0]), int(data["subtracted"].iloc[0])
    picks = [(old, f"● old value: {name(old)}", RIGHT, "circle")]
    if chosen >= 0:
        picks.insert(0, (chosen, f"◆ winner: {name(chosen)}", ORANGE if chosen == old else WRONG, "diamond"))
    return scores_chart("The read's score on every row", data["score"].to_numpy(), picks, _HEIGHT)


def leaves_a_residue(data: pd.DataFrame) -> bool:
    return bool(np.linalg.norm(data["residue"]) > ROUNDING)


def split_read(data: pd.DataFrame) -> tuple[float, np.ndarray]:
    """The multiple of the old value that the read holds, and the rest of the read, which is at right angles to it."""
    read, old = data["read"].to_numpy(), data["old_value"].to_numpy()
    multiple = float(read @ old / (old @ old))
    return multiple, read - multiple * old


def _parts_of_the_read(data: pd.DataFrame, old: Vector) -> Chart:
    multiple, noise = split_read(data)
    left = Vector(multiple * old.numbers, f"{spell_length(multiple)} × {old.label} in the read", BLUE)
    stored = [old._replace(label=f"{old.label}, as stored")] if abs(multiple - 1) > _EATEN_AWAY else []
    lanes = [*stored, left, Vector(noise, "+ noise", PURPLE)]
    return stacked_chart("The read is what is left of the value, plus noise", lanes, old.numbers)


def phase_chart(data: pd.DataFrame | None, phase: str, strategy: str, name: Callable[[int], str]) -> Chart:
    """`overwrite_phase`, in which each row of the codebook has a `name`."""
    if data is None:
        x, y = Axis("", (0, 1), whole=True), Axis("", (0, 1), visible=False)
        return replace(scores_chart("", None, [], _HEIGHT), x=x, y=y)

    def column(title: str, label: str, color: str) -> Vector:
        return Vector(data[title].to_numpy(), label, color)

    old = column("old_value", name(data["old"].iloc[0]), BLUE)
    read = column("read", "the noisy read", PURPLE)
    if phase == "read":
        return _parts_of_the_read(data, old)
    if phase == "add":
        new = column("new_value", name(data["new"].iloc[0]), BLUE)
        return stacked_chart("The new value goes in", [new], new.numbers)
    if phase == "subtract":
        taken = column("taken_out", "− what is taken out", ORANGE)
        left = column("residue", "= the residue", WRONG if leaves_a_residue(data) else GREY)
        return stacked_chart("What is left behind", [old, taken, left], old.numbers)
    if strategy == "cleanup":
        return _scores(data, name)
    result = column("taken_out", "rounded" if strategy == "sign" else "used as it is", ORANGE)
    return stacked_chart(f"What the strategy “{strategy}” makes of the read", [read, result, old], old.numbers)


@plot_function
def overwrite_phase(data: pd.DataFrame | None, phase: str = "read", strategy: str = "cleanup") -> Chart:
    """Draw the vectors of one phase of an overwrite. Of a long vector, only a part is shown.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.experiments.overwrite_phases`.
    phase : {"read", "clean", "subtract", "add"}, default "read"
        The phase to draw.
    strategy : {"cleanup", "sign", "none"}, default "cleanup"
        The strategy with which the data were made.

    Returns
    -------
    holoviews.Overlay
        The plot.

    Raises
    ------
    UnknownNameError
        If the phase is unknown.
    """
    if phase not in _PHASES:
        raise kc.UnknownNameError(f"Unknown phase {phase!r}; choose from {', '.join(_PHASES)}.")
    return phase_chart(data, phase, strategy, "row {}".format)


def _height(residue: np.ndarray | float) -> np.ndarray:
    """A scale that has both 0 and 1,000 on it."""
    return np.log1p(np.minimum(residue, _RESIDUE_TICKS[-1]))


def _residue_curves(data: pd.DataFrame) -> dict[str, pd.DataFrame]:
    if not len(data):
        return {}
    names = data.get("series", data["strategy"]).astype(str)
    if data["strategy"].groupby(names.to_numpy()).nunique().max() > 1:
        names = data["strategy"] + ", " + names
    return {explained(name): rows for name, rows in data.groupby(names.to_numpy(), sort=False)}


@plot_function
def residues(data: pd.DataFrame, *, steps: int = 1, emphasis: str | None = None, mark: int | None = None) -> Chart:
    """Plot what the subtractions have left in the trace, step by step. A cross marks a wrong row subtracted.

    Parameters
    ----------
    data : DataFrame
        Rows of `kc.experiments.residues`, of one strategy or of several joined. A `series` column names the curves.
    steps, emphasis, mark
        As in `plots.overwrites`.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    x = step_axis(max(steps, data["step"].max() if len(data) else 1))
    ticks = {float(_height(tick)): f"{tick:,}+" if tick == _RESIDUE_TICKS[-1] else str(tick) for tick in _RESIDUE_TICKS}
    y = Axis("in lengths of a pair", (-0.4, max(ticks) + 0.4), ticks=ticks)
    plot = SeriesPlot()
    if mark is not None:
        plot.cursor(mark, "", x, y)
    for series, rows in _residue_curves(data).items():
        color, _, dash = style_of(series)
        width = 3.5 if family(series) == emphasis else 1.8
        plot.lines.add(rows["step"], _height(rows["residue"]), color, width, dash, series)
        tips = [f"{series}\nstep {row.step}: {row.residue:.3g}" for row in rows.itertuples()]
        wrong = ((rows["subtracted"] >= 0) & (rows["subtracted"] != rows["old"])).to_numpy()
        looks = np.where(wrong, WRONG, color), np.where(wrong, "x", "circle"), np.where(wrong, 11, 1)
        plot.marks.add(rows["step"].to_numpy(), _height(rows["residue"].to_numpy()), *looks, tip=tips, series=series)
    return replace(plot.chart("Residue left in the trace", x, y, 280), zoom="none")
