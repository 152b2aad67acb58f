"""Mutable's charts, from whatever has arrived."""

from dataclasses import replace
from typing import Any

import pandas as pd

from ... import plots
from ..._charts import Chart
from ..._work import Values, points


def _state(history: Values, step: int) -> pd.Series | None:
    return history.rows.iloc[step] if history and step < len(history.rows) else None


def curve(curves: dict[str, Values], options: dict[str, Any]) -> Chart:
    rows = [point for series, outcomes in curves.items() for point in points(outcomes, series=series)]
    return replace(plots.overwrites.chart(pd.DataFrame(rows), **options), zoom="none")


def by_size(curves: list[Values], options: dict[str, Any]) -> Chart:
    means = [point for outcomes in curves for outcome in outcomes for point in outcome.means]
    return plots.overwrites_by_size.chart(pd.DataFrame([p | {"series": p["strategy"]} for p in means]), **options)


def residues(strategies: list[Values], options: dict[str, Any]) -> Chart:
    tables = [each.rows for each in strategies if each]
    return plots.residues.chart(pd.concat(tables) if tables else pd.DataFrame(), **options)


def phase(phases: Values, name: str, strategy: str) -> Chart:
    return plots.overwrite_phase.chart(phases.rows, name, strategy)


def history(states: Values, step: int, steps: int) -> Chart:
    return plots.history.chart(states.rows, step, steps=steps)


def keys(states: Values, step: int, key: int | None) -> Chart:
    return plots.keys.chart(_state(states, step), key)


def scores(rows: Values, key: int) -> Chart:
    return plots.read_scores.chart(rows.rows, f"Reading key {key}")
