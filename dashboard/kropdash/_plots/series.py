"""What the line plots share: axes in powers of two, and series with intervals."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from kropcore.support import DEFAULTS, OPTIONS, Setup, coordinates, is_missing

from .._charts import CURSOR, GREY, Axis, Chart, Lines, Marks, Texts, family, style_of
from .._charts.style import Style, distinct_colors
from .._phrases import count, percent

Point = dict[str, Any]
N_LABEL, M_LABEL = "N, numbers in a vector", "M, pairs stored"
_MOST_MARKS = 31
_ROOM_FOR_A_LABEL = 0.38  # of the x axis
_DASHES = ("solid", "dashed", "dotted", "dotdash")


def rate_axis(label: str) -> Axis:
    return Axis(label, (-0.04, 1.16), ticks={share: f"{share:.0%}" for share in (0, 0.25, 0.5, 0.75, 1)})


def step_axis(last: int) -> Axis:
    return Axis("overwrites so far", (-0.03 * last, 1.03 * last), whole=True)


def doubling_axis(label: str, values: Iterable[float]) -> Axis:
    """A log axis over `values`, with ticks at powers of two."""
    values = [value for value in values if value > 0] or [1, 2]
    low, high = math.floor(math.log2(min(values))), math.ceil(math.log2(max(values)))
    stride = math.ceil((high - low + 1) / (9 if high < 10 else 6))
    ticks = {float(2**k): f"{2**k:,}" if k >= 0 else f"1/{2**-k:,}" for k in range(high, low - 1, -stride)}
    return Axis(label, (2.0**low / 1.35, 2.0**high * 1.5), log=True, ticks=ticks)


def length_of(point: Point) -> int:
    return int(2 ** point["K"] if is_missing(point.get("N")) else point["N"])


def length_in_words(point: Point) -> str:
    return f"N = {length_of(point):,}" if is_missing(point.get("K")) else f"K = {point['K']:.0f}"


def _value(point: Point, column: str) -> Any:
    return DEFAULTS.get(column) if is_missing(point[column]) else point[column]


def _varies(points: list[Point], column: str, within: str | None) -> bool:
    """Whether the column has two values, among all of the points or among those that agree in `within`."""
    seen: dict[Any, Any] = {}
    for point in points:
        value = _value(point, column)
        if seen.setdefault(point[within] if within else None, value) != value:
            return True
    return False


def describe(point: Point, columns: Iterable[str]) -> list[str]:
    """Its value in each of those columns, in the words of a legend."""
    setup = Setup.of_row(point)
    words = []
    for column in columns:
        if column == "angles":
            words += _describe_angles(point["angles"], setup)
        elif column in DEFAULTS:
            words.append(setup.describe(column))
        elif not is_missing(point[column]):
            words.append(f"{column} = {point[column]}")
    return list(dict.fromkeys(words))


def _describe_angles(cell: Any, setup: Setup) -> list[str]:
    if is_missing(cell):
        return ["unknown angles"]
    if cell != setup.cell("angles"):  # a user has put it there
        return [f"angles = {cell}"]
    return [] if cell == "none" else [setup.describe("angles")]


def labelled(points: pd.DataFrame, name: str, *along: str) -> list[Point]:
    """The points, each with a `series`: its `name`, and then whatever else tells the curves apart.

    A `series` that they have already takes the place of the name, and is only split where it holds several curves.
    """
    records: list[Point] = points.to_dict("records")
    name = "series" if "series" in points else name
    if "N" in points:  # it says all that K does
        records = [point | {"N": length_of(point)} for point in records]
        along = (*along, "N" if "K" in along else "K")
    others = [column for column in coordinates(points) if column not in (name, *along)]
    everywhere = () if name == "series" else (*OPTIONS, "size")
    others = [column for column in others if _varies(records, column, None if column in everywhere else name)]
    spellings: dict[str, list[Any]] = {}  # angles that differ by less than a name shows are numbered
    for point in records:
        series = ", ".join([str(point[name]), *describe(point, others)]) if others else str(point[name])
        alike, angles = spellings.setdefault(series, []), _value(point, "angles") if "angles" in others else None
        alike += [] if angles in alike else [angles]
        point["series"] = f"{series} ({alike.index(angles) + 1})" if alike.index(angles) else series
    return records


def with_series(name: str, point: Point) -> str:
    """`name`, and then the point's own `series`, if the user has given it one."""
    return name if is_missing(point.get("series")) else f"{name}, {point['series']}"


def _styles(names: Collection[str]) -> Iterator[tuple[Style, bool]]:
    """Each series' style, and whether it repeats the marker and colour of an earlier one.

    The colours go to whatever varies most: the first words of the names, or else the rest.
    """
    families = Counter(map(family, names))
    rests = list(dict.fromkeys(name.partition(", ")[2] for name in names))
    is_by_rest = len(rests) > 1 and max(families.values()) > len(families) and "theory" not in families
    colors = dict(zip(rests, distinct_colors(len(rests)), strict=True))
    seen: list[str] = []
    for name in names:
        color, marker, dash = style_of(name)
        color = colors[name.partition(", ")[2]] if is_by_rest else color
        repeat = seen.count(marker + color)
        seen.append(marker + color)
        turn = repeat + (list(families).index(family(name)) if is_by_rest else 0)
        yield Style(color, marker, _DASHES[(_DASHES.index(dash) + turn) % len(_DASHES)]), bool(repeat)


class SeriesPlot:
    """Collects lines, intervals, markers and notes."""

    def __init__(self, legend: bool = True) -> None:
        self.lines, self.marks, self.texts = Lines(), Marks(legend=legend), Texts()

    def add(
        self,
        points: Sequence[Point],
        x: Callable[[Point], float],
        y: Sequence[str],
        tip: Callable[[Point], str],
        emphasis: str | None = None,
    ) -> None:
        """`y` names the value, or that and the two ends of its interval. A `stopped` point is a cross with no bar."""
        groups: dict[str, list[Point]] = {}
        for point in points:
            groups.setdefault(point["series"], []).append(point)
        for (series, group), ((color, marker, dash), repeat) in zip(groups.items(), _styles(groups), strict=True):
            group.sort(key=x)
            xs, ys = [x(point) for point in group], [point[y[0]] for point in group]
            strong = family(series) == emphasis
            self.lines.add(xs, ys, color, 3.5 if strong else 1.8, dash, series)
            shown = group[:: math.ceil(len(group) / _MOST_MARKS)]
            full = [point for point in shown if not point.get("stopped")]
            if len(y) == 3:
                places = [x(point) for point in full]
                lows, highs = ([point[end] for point in full] for end in y[1:])
                self.lines.segments(places, lows, places, highs, color, 1.2, series)
            stopped = [point for point in shown if point.get("stopped")]
            for part, look, size in ((full, marker, 6 if repeat else 9), (stopped, "x", 13)):
                tips = [f"{series}\n{tip(point)}" for point in part]
                places, heights = [x(point) for point in part], [point[y[0]] for point in part]
                self.marks.add(places, heights, color, look, size, tip=tips, series=series)

    def add_rates(
        self, points: Sequence[Point], x: Callable[[Point], float], measure: str, emphasis: str | None
    ) -> None:
        """The "success" or "retrieval" rates of a summary."""
        self.add(points, x, rate_columns(measure), partial(rate_tip, measure=measure), emphasis)

    def cursor(self, at: float, text: str, x: Axis, y: Axis, height: float = 0.95) -> None:
        """A labelled vertical line at the visitor's own place."""
        scale = np.log if x.log else np.asarray
        start, end = scale(x.limits)
        left = scale(at) > start + _ROOM_FOR_A_LABEL * (end - start)
        low, high = y.limits
        level = low * (high / low) ** height if y.log else low + (high - low) * height
        self.lines.add([at, at], y.limits, GREY, 1, "dashed", CURSOR)
        self.texts.add(at, level, f" {text} ", GREY, "right" if left else "left", series=CURSOR)

    def chart(self, title: str, x: Axis, y: Axis, height: int = 370) -> Chart:
        return Chart(title, x, y, (self.lines, self.marks, self.texts), height, "tool")


def rate_columns(measure: str) -> tuple[str, str, str]:
    return f"{measure}_rate", f"{measure}_low", f"{measure}_high"


def rate_tip(point: Point, measure: str) -> str:
    rate, low, high = (point[name] for name in rate_columns(measure))
    where = f"{length_in_words(point)}, M = {point['M']}" + (f", step {point['step']}" if "step" in point else "")
    stopped = "stopped early, " if point.get("stopped") else ""
    interval = f"{percent(low, 1)} to {percent(high, 1)}"
    return f"{where}\n{measure} {percent(rate, 1)} ({interval}), {stopped}{count(point['trials'], 'trial')}"
