"""Binding by hand: eight numbers, shift by shift."""

from typing import Any

import numpy as np
from markupsafe import Markup

from ...._charts import Chart, signed_colors
from ...._widgets import tag
from ...._work import Call, Probe
from .base import Picture, Reading, Rows

_K = 3
_N = 2**_K
_KEY, _VALUE = "France", "Paris"


def _number(value: float, digits: int) -> str:
    return f"{round(value, digits) + 0.0:.{digits}f}".replace("-", "−")


def _cells(values: np.ndarray, digits: int, first: int | None = None) -> list[Markup]:
    """`first` is where the value's first number has got to."""
    colors = signed_colors(values, 1, 0.6)
    return [
        tag("td.first" if place == first else "td", _number(value, digits), style=f"background: {color}")
        for place, (value, color) in enumerate(zip(values, colors, strict=True))
    ]


def _line(kind: str, label: str, weight: Any, cells: list[Markup]) -> Markup:
    return tag(f"tr.{kind}", tag("th", label, scope="row"), tag("td.weight", weight), cells)


class Shifts(Picture):
    uses = ("K", "seed")
    facts = ("bound", "unbound")
    sliders = ()
    stage = "bind"
    steps = _N - 1
    has_ghost = False
    count = 0
    drawn_by = "plots.binding(parts['lanes'])"

    def calls(self) -> dict[str, Call]:
        return {"shifts": Probe("shifts", K=_K, seed=self.seed), "lanes": Probe("binding", K=self.K, seed=self.seed)}

    def charts(self, rows: Rows) -> list[Chart]:
        return []

    def board(self, rows: Rows) -> Markup | None:
        if rows["shifts"] is None:
            return None
        weights, copies, sums = self._numbers(rows)
        head = tag("tr", tag("td"), tag("th", _KEY, scope="col"), tag("th", f"{_VALUE}, shifted", colspan=_N))
        lines = []
        for shift in range(_N):
            kind = "now" if shift == self.step else "done" if shift < self.step else "to-come"
            cells = _cells(copies[shift], 1, shift) if shift <= self.step else [tag("td")] * _N
            lines.append(_line(kind, f"shift {shift}", f"{_number(weights[shift], 1)} ×", cells))
        product = _line("product", "this row gives", None, _cells(weights[self.step] * copies[self.step], 2))
        label = f"{_KEY} ⊛ {_VALUE}" if self.step == self.steps else "sum so far"
        return tag("table.shifts", head, lines, product, _line("total", label, None, _cells(sums[self.step], 2)))

    def read(self, rows: Rows) -> Reading:
        weights = self._numbers(rows)[0]
        large = rows["lanes"].groupby("lane")["similarity"].first()
        facts = {"bound": large["bound"], "unbound": large["unbound"]}
        weight = _number(weights[self.step], 1)
        text = f"Shift {self.step}: move {_VALUE} right by {self.step}, multiply by {weight}, and add that to the sum."
        if self.reveal:
            text = f"With {self.N:,} numbers, the bound pair's similarity to {_VALUE} is {_number(facts['bound'], 2)}."
        return Reading(text, facts)

    def _numbers(self, rows: Rows) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        weights, copies, sums = (rows["shifts"][name].to_numpy().reshape(_N, _N) for name in ("weight", "copy", "sum"))
        return weights[:, 0], copies, sums
