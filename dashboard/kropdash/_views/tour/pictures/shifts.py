"""Binding and unbinding by hand: eight numbers, shift by shift."""

from typing import Any, ClassVar

import numpy as np
from markupsafe import Markup

import kropcore as kc

from ...._charts import Chart
from ...._widgets import tag
from ...._work import Call, Probe
from .base import Picture, Reading, Rows
from .boards import cells, number

_K = 3
_N = 2**_K
_KEY, _VALUE = "France", "Paris"


def _line(kind: str, label: str, weight: Any, row: list[Markup]) -> Markup:
    return tag(f"tr.{kind}", tag("th", label, scope="row"), tag("td.weight", weight), row)


class Shifts(Picture):
    uses: ClassVar[tuple[str, ...]] = ("K", "seed")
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
            row = cells(copies[shift], 1, shift) if shift <= self.step else [tag("td")] * _N
            lines.append(_line(kind, f"shift {shift}", f"{number(weights[shift], 1)} ×", row))
        product = _line("product", "this row gives", None, cells(weights[self.step] * copies[self.step], 2))
        label = f"{_KEY} ⊛ {_VALUE}" if self.step == self.steps else "sum so far"
        return tag("table.shifts", head, lines, product, _line("total", label, None, cells(sums[self.step], 2)))

    def read(self, rows: Rows) -> Reading:
        weights = self._numbers(rows)[0]
        large = rows["lanes"].groupby("lane")["similarity"].first()
        facts = {"bound": large["bound"], "unbound": large["unbound"]}
        weight = number(weights[self.step], 1)
        text = f"Shift {self.step}: move {_VALUE} right by {self.step}, multiply by {weight}, and add that to the sum."
        if self.reveal:
            text = f"With {self.N:,} numbers, the bound pair's similarity to {_VALUE} is {number(facts['bound'], 2)}."
        return Reading(text, facts)

    def _numbers(self, rows: Rows) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        weights, copies, sums = (rows["shifts"][name].to_numpy().reshape(_N, _N) for name in ("weight", "copy", "sum"))
        return weights[:, 0], copies, sums


class Unshifts(Shifts):
    uses = ("seed",)
    facts = ("squares", "similarity")
    stage = "unbind"
    drawn_by = "plots.noisy_read(data[:8].assign(read=(data.aligned + data.scattered).groupby(data.position).sum()))"

    def calls(self) -> dict[str, Call]:
        return {"terms": Probe("unshifts", K=_K, seed=self.seed)}

    def board(self, rows: Rows) -> Markup | None:
        if rows["terms"] is None:
            return None
        weights, value, aligned, scattered = self._terms(rows)
        squares = weights**2
        peak = float(np.abs(aligned).max()) / 2
        shifts = [f"left {shift}" for shift in range(_N)]
        ours = self._block(
            "The copy that lands back in place",
            [f"{a}: {number(b, 2)} × {_VALUE}" for a, b in zip(shifts, squares, strict=True)],
            aligned,
            peak,
        )
        rest = self._block("The 7 other copies", [""] * _N, scattered, peak)
        done = slice(self.step + 1)
        ours.append(_summed(f"{number(squares[done].sum(), 2)} × {_VALUE}", aligned[done].sum(axis=0)))
        ours.append(_summed(_VALUE, value))
        rest.append(_summed("noise", scattered[done].sum(axis=0)))
        rest.append(_summed("read", (aligned + scattered)[done].sum(axis=0)))
        return tag(".boards", tag("table.shifts.terms", ours), tag("table.shifts.terms", rest))

    def read(self, rows: Rows) -> Reading:
        weights, value, aligned, scattered = self._terms(rows)
        done = slice(self.step + 1)
        squares = float(weights[done] @ weights[done])
        similarity = kc.probes.cosine(value, (aligned + scattered)[done].sum(axis=0))
        noise = np.linalg.norm(scattered[done].sum(axis=0))
        text = (
            f"After {self.step + 1} of {_N} left shifts, the squares add up to {squares:.2f}. So the read is "
            f"{squares:.2f} × {_VALUE}, plus noise of length {noise:.2f}."
        )
        return Reading(text, {"squares": squares, "similarity": similarity})

    def _block(self, title: str, labels: list[str], terms: np.ndarray, peak: float) -> list[Markup]:
        lines = [tag("tr", tag("td"), tag("th", title, colspan=_N))]
        for shift, (label, term) in enumerate(zip(labels, terms, strict=True)):
            row = cells(term, 2, peak=peak, brief=True) if shift <= self.step else [tag("td")] * _N
            lines.append(tag("tr.done" if shift <= self.step else "tr.to-come", tag("td.weight", label or " "), row))
        return lines

    def _terms(self, rows: Rows) -> tuple[np.ndarray, ...]:
        names = ("weight", "value", "aligned", "scattered")
        weights, values, aligned, scattered = (rows["terms"][name].to_numpy().reshape(_N, _N) for name in names)
        return weights[:, 0], values[0], aligned, scattered


def _summed(label: str, vector: np.ndarray) -> Markup:
    return tag("tr.total", tag("th", label, scope="row"), cells(vector, 2, peak=0.6, brief=True))
