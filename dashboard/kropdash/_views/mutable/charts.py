"""Mutable's charts, from whatever has arrived."""

from dataclasses import replace
from typing import Any

import pandas as pd

from ... import plots
from ..._charts import PURPLE, RIGHT, WRONG, Chart
from ..._plots.mutable import KeyLabel, keys_chart
from ..._plots.overwrite import phase_chart
from ..._work import Values, points
from .story import harmed, key_name, names_at


def curve(curves: dict[str, Values], options: dict[str, Any]) -> Chart:
    rows = [point for series, outcomes in curves.items() for point in points(outcomes, series=series)]
    return replace(plots.overwrites.chart(pd.DataFrame(rows), **options), zoom="none")


def by_size(curves: dict[str, Values], options: dict[str, Any]) -> Chart:
    outcomes = [(series, outcome) for series, each in curves.items() for outcome in each]
    means = [point | {"series": series} for series, outcome in outcomes for point in outcome.means]
    return plots.overwrites_by_size.chart(pd.DataFrame(means), **options)


def residues(curves: dict[str, Values], options: dict[str, Any]) -> Chart:
    tables = [each.rows.assign(series=series) for series, each in curves.items() if each]
    return plots.residues.chart(pd.concat(tables) if tables else pd.DataFrame(), **options)


def phase(phases: Values, states: Values, name: str, strategy: str) -> Chart:
    names = phases and names_at(states, int(phases.rows["step"].iloc[0]))
    return phase_chart(phases.rows, name, strategy, names.row if names else "row {}".format)


def history(states: Values, step: int, steps: int) -> Chart:
    return plots.history.chart(states.rows, step, steps=steps)


def keys(states: Values, perfect: Values, step: int, step_on_show: int, key: int) -> Chart:
    """After `step`, with a frame round the key that the `step_on_show` overwrites."""
    names = names_at(states, step)
    if not (names and names_at(states, step_on_show)):
        return keys_chart(None, key, -1, [], "The keys")
    state = states.rows.iloc[step]
    is_harmed = harmed(state, perfect.one) if perfect else None
    causes = {False: ("(crosstalk)" if len(state["values"]) > 1 else "(noise)", PURPLE), True: ("(harmed)", WRONG)}
    labels = []
    for place, (row, read) in enumerate(zip(state["values"].tolist(), state["reads"].tolist(), strict=True)):
        tip = f"{key_name(place)} (key {place}) holds {names.row(row)} (row {row})"
        caption, color = names.row(row), RIGHT
        if row != read:
            caption, color = ("wrong", WRONG) if is_harmed is None else causes[bool(is_harmed[place])]
            tip += f"\nand reads as {names.row(read)} (row {read}): {caption}"
        labels.append(KeyLabel(key_name(place), caption, color, tip))
    when = f"after step {step}" if step else "at the start"
    return keys_chart(state, key or None, states.rows["key"].iloc[step_on_show], labels, f"Keys {when} (✕ wrong)")


def scores(rows: Values, key: int) -> Chart:
    return plots.read_scores.chart(rows.rows, f"Reading {key_name(key)} (key {key})")
