"""Mutable's charts, from whatever has arrived."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ... import plots
from ..._charts import GREEN, GREY, ORANGE, Chart, Lines, Marks, Texts
from ..._plots.overwrite import phase_chart
from ..._view_support.curves import curves_table
from ..._work import Values, points
from .story import harmed, key_name, names_at


def curve(curves: dict[str, Values], options: dict[str, Any]) -> Chart:
    return replace(plots.overwrites.chart(curves_table(curves), **options), zoom="none")


def by_size(curves: dict[str, Values], options: dict[str, Any]) -> Chart:
    means = [point | {"series": name} for name, each in curves.items() for outcome in each for point in outcome.means]
    return plots.overwrites_by_size.chart(pd.DataFrame(means), **options)


def residues(curves: dict[str, Values], options: dict[str, Any]) -> Chart:
    tables = [each.rows.assign(series=series) for series, each in curves.items() if each]
    return plots.residues.chart(pd.concat(tables) if tables else pd.DataFrame(), **options)


def phase(phases: Values, states: Values, name: str, strategy: str) -> Chart:
    names = phases and names_at(states, int(phases.rows["step"].iloc[0]))
    return phase_chart(phases.rows, name, strategy, names.row if names else "row {}".format)


def history(states: Values, step: int, steps: int) -> Chart:
    return plots.history.chart(states.rows, step, steps=steps)


def margins(states: Values, perfect: Values, step: int, step_on_show: int, key: int) -> Chart:
    """Each key after `step`. The chosen `key` is named, and so is the one that the `step_on_show` overwrites."""
    names = names_at(states, step)
    if not (names and names_at(states, step_on_show)):
        return plots.margins.chart(None)
    state = states.rows.iloc[step]
    reads = pd.DataFrame({"score": state["scores"], "rival": state["rivals"]})
    is_a_tie = reads["score"] == reads["rival"]
    reads["right"] = np.where(is_a_tie, state["reads"] == state["values"], reads["score"] > reads["rival"])
    is_harmed = harmed(state, perfect.one) if perfect else [False] * len(reads)
    reads["name"] = [
        f"{key_name(place)} → {names.row(row)}" + (", harmed by wrong subtractions" if is_harmed[place] else "")
        for place, row in enumerate(state["values"].tolist())
    ]
    when = f"after step {step}" if step else "at the start"
    chart = plots.margins.chart(reads, f"Each key's single read {when}")
    pointers, named = Lines(), Texts()
    colors = {states.rows["key"].iloc[step_on_show]: ORANGE} | ({key: GREY} if key else {})
    for (place, color), level in zip(colors.items(), (0.85, 0.5), strict=False):
        x, y = np.clip(state["rivals"][place], *chart.x.limits), np.clip(state["scores"][place], *chart.y.limits)
        pointers.add([x, 1.3], [y, level], color, 1.5)
        named.add(1.3, level, f" {key_name(place)}", color, "left")
    return replace(chart, layers=(*chart.layers, pointers, named))


def lifetimes(trials: Values, rates: Values, checked: Values, loads: list[int], steps: int) -> Chart:
    rows = pd.concat([outcome.rows for outcome in trials]) if trials else pd.DataFrame()
    chart = plots.lifetimes.chart(rows, pd.DataFrame(points(rates)), span=loads, steps=steps)
    marks, M = chart.layers[1], loads[0]
    if checked and not checked.one.wrong and isinstance(marks, Marks):
        tip = f"M = {M:,}: every key right after {checked.one.steps:,} overwrites"
        marks.add(M, max(checked.one.steps, 1), GREEN, "triangle", 14, series="checked: still lasts", tip=tip)
    return chart
