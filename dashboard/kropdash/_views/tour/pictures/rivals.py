"""Why the angles matter: where the shifted copies of one row land, in two small codebooks."""

import math

import numpy as np
from markupsafe import Markup

from ...._phrases import percent
from ...._widgets import tag
from ...._work import Call, CodebookSpec, Probe
from .base import Picture, Reading, Rows
from .boards import line, strip

_K = 4
_N = 2**_K
_ROW = 2  # at 45°, its signs go + + − − over and over
_DEGREES = {"even": 45, "uneven": 15}


class Rivals(Picture):
    uses = ()
    facts = ("even", "uneven")
    sliders = ()
    has_ghost = False
    count = 0
    steps = _N - 1

    def calls(self) -> dict[str, Call]:
        books = {name: CodebookSpec.of("krop", _K, [math.radians(angle)] * _K, 0) for name, angle in _DEGREES.items()}
        return {name: Probe("window", book=book) for name, book in books.items()}

    def plot_code(self) -> str:
        return f"plots.heatmap({self.calls()['even'].code()})"

    def board(self, rows: Rows) -> Markup | None:
        if any(table is None for table in rows.values()):
            return None
        tallest = max(self._noise(rows[name], self.steps).max() for name in _DEGREES)
        names = [tag("span", "Paris" if place == _ROW else place) for place in range(_N)]
        lines = []
        for name, angle in _DEGREES.items():
            row = _matrix(rows[name])[_ROW]
            heights = [
                tag("span.own" if place == _ROW else "span", style=f"height: {noise / tallest:.1%}")
                for place, noise in enumerate(self._noise(rows[name], self.step))
            ]
            shifted = strip(row, None, self.step, 0, peak=float(np.abs(row).max()))
            lines += [
                line("head.apart", "", tag("b", f"All angles {angle}°"), name),
                line("plain", "Paris, shifted", shifted, f"{name} row"),
                line("plain", "noise on each row so far", tag(".piles", heights), f"{name} noise"),
                line("plain", "", tag(".pile-names", names), f"{name} names"),
            ]
        return tag(".strips", lines)

    def read(self, rows: Rows) -> Reading:
        if not self.step:
            text = "At shift 0 the copy is Paris itself, which is no noise. Each further shift is."
            return Reading(text, dict.fromkeys(_DEGREES, 0.0))
        rivals = {name: np.delete(self._noise(rows[name], self.step), _ROW) for name in _DEGREES}
        facts = {name: float(noise.max()) / self.step for name, noise in rivals.items()}
        text = (
            f"Up to shift {self.step}, the rival that is hit hardest gets {percent(round(facts['even'], 6))} of the "
            f"noise at {_DEGREES['even']}°, and {percent(facts['uneven'])} at {_DEGREES['uneven']}°."
        )
        return Reading(text, facts)

    def _noise(self, window: Rows, step: int) -> np.ndarray:
        """For each row, its squared scores against the copies from shift 1 to that one. Each copy's add up to 1."""
        matrix = _matrix(window)
        copies = np.stack([np.roll(matrix[_ROW], shift) for shift in range(step + 1)])[1:]
        return ((copies @ matrix.T) ** 2).sum(axis=0)


def _matrix(window: Rows) -> np.ndarray:
    return window["value"].to_numpy().reshape(_N, _N)
