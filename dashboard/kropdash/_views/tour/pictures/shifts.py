"""Binding and unbinding by hand: eight numbers, shift by shift."""

from typing import ClassVar

import numpy as np
from markupsafe import Markup

import kropcore as kc

from ...._widgets import tag
from ...._work import Call, Probe
from .base import Picture, Reading, Rows
from .boards import line, number, still_strip, strip

_K = 3
_N = 2**_K
_KEY, _VALUE = "France", "Paris"


class Shifts(Picture):
    """The copies that are still to come slide on together, and at each step one of them stays."""

    uses: ClassVar[tuple[str, ...]] = ("K", "seed")
    facts = ("bound", "unbound")
    sliders = ()
    stage = "bind"
    has_ghost = False
    count = 0
    steps = _N - 1
    drawn_by = "plots.binding(parts['lanes'])"

    def calls(self) -> dict[str, Call]:
        return {"shifts": Probe("shifts", K=_K, seed=self.seed), "lanes": Probe("binding", K=self.K, seed=self.seed)}

    def board(self, rows: Rows) -> Markup | None:
        if rows["shifts"] is None:
            return None
        weights, copies, sums = _tables(rows["shifts"], "weight", "copy", "sum")
        lines = [line("head", _KEY, tag("b", f"Copies of {_VALUE}, each one place further right"))]
        for shift, weight in enumerate(weights[:, 0]):
            kind = "lit" if shift == self.step else "done" if shift < self.step else "to-come"
            lines.append(line(kind, f"{number(weight, 1)} ×", strip(copies[0], 1, min(shift, self.step), 0), shift))
        label = f"{_KEY} ⊛ {_VALUE}" if self.step == self.steps else "sum so far"
        added = still_strip(weights[self.step] * copies[self.step], 2)
        lines += [
            line("joins.apart", "this copy adds", added, f"adds {self.step}"),
            line("total", label, still_strip(sums[self.step], 2), "sum"),
        ]
        return tag(".strips", lines)

    def read(self, rows: Rows) -> Reading:
        large = rows["lanes"].groupby("lane")["similarity"].first()
        facts = {"bound": large["bound"], "unbound": large["unbound"]}
        weight = number(_tables(rows["shifts"], "weight")[0][self.step, 0], 1)
        text = f"Shift {self.step}: move {_VALUE} right by {self.step}, multiply by {weight}, and add that to the sum."
        if self.reveal:
            text = f"With {self.N:,} numbers, the bound pair's similarity to {_VALUE} is {number(facts['bound'], 2)}."
        return Reading(text, facts)


class Unshifts(Shifts):
    """All eight copies in the trace slide back together, and at each step one of them is in its first place."""

    uses = ("seed",)
    facts = ("squares", "similarity")
    stage = "unbind"
    drawn_by = "plots.noisy_read(data[:8].assign(read=(data.aligned + data.scattered).groupby(data.position).sum()))"

    def calls(self) -> dict[str, Call]:
        return {"terms": Probe("unshifts", K=_K, seed=self.seed)}

    def board(self, rows: Rows) -> Markup | None:
        if rows["terms"] is None:
            return None
        weights, value, aligned, noise = self._so_far(rows)
        lines = [line("wanted", _VALUE, strip(value, 1, framed=0), "value")]
        for copy, weight in enumerate(weights):
            label = f"{number(weight, 1)} × {number(weights[self.step], 1)} ×"
            lines.append(
                line("lit" if copy == self.step else "misplaced", label, strip(value, 1, copy - self.step, 0), copy)
            )
        lines += [
            line("joins.apart", "lit copies so far", still_strip(aligned, 2), f"lit {self.step}"),
            line("plain", "+ noise so far", still_strip(noise, 2), "noise"),
            line("total", "= the read", still_strip(aligned + noise, 2), "read"),
        ]
        return tag(".strips", lines)

    def read(self, rows: Rows) -> Reading:
        weights, value, aligned, noise = self._so_far(rows)
        squares = float(weights[: self.step + 1] @ weights[: self.step + 1])
        text = (
            f"Shift {self.step} puts the lit copy back under {_VALUE}. The lit copies so far add up to "
            f"{squares:.2f} × {_VALUE}, and the others to noise of length {np.linalg.norm(noise):.2f}."
        )
        return Reading(text, {"squares": squares, "similarity": kc.probes.cosine(value, aligned + noise)})

    def _so_far(self, rows: Rows) -> tuple[np.ndarray, ...]:
        """The key, the value, and the sums up to this step of the copies in place and of the others."""
        weights, values, aligned, scattered = _tables(rows["terms"], "weight", "value", "aligned", "scattered")
        done = slice(self.step + 1)
        return weights[:, 0], values[0], aligned[done].sum(axis=0), scattered[done].sum(axis=0)


def _tables(rows: Rows, *columns: str) -> list[np.ndarray]:
    """Each by shift and position."""
    return [rows[name].to_numpy().reshape(_N, _N) for name in columns]
