"""The Codebook view: the matrix, one of its rows, and its factors."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup

import kropcore as kc

from .. import plots
from .._charts import Chart
from .._phrases import count
from .._state import ANGLES, limits, setup_of
from .._view_support.curves import margins_call, margins_chart
from .._view_support.factors import factor_cards
from .._view_support.subject import Subject
from .._view_support.view import View
from .._widgets import Ui, codebook_menu, inputs, tag, text
from .._work import CodebookSpec, Plan, Results, Task, Values, remembered, uses_seed

_ABOUT_READS = " Each dot beside it is one read from a memory of M random pairs. A rival row that wins makes it wrong."


@dataclass(frozen=True)
class _Window:
    entries: pd.DataFrame
    nbytes: int
    thetas: np.ndarray | None


def _window(recipe: CodebookSpec, bounds: tuple[int, ...]) -> _Window:
    book = recipe.make()
    return _Window(kc.probes.window(book, bounds), book.nbytes, book.thetas)


def _row(recipe: CodebookSpec, i: int) -> dict[str, pd.DataFrame]:
    book = recipe.make()
    return {"entry": kc.probes.row(book, i), "magnitude": kc.probes.spectrum(book, i)}


def _heatmap(window: Values, scale: str, row: int) -> Chart:
    return plots.heatmap.chart(window.one.entries, scale, row=row) if window else plots.heatmap.chart(None, scale)


def _row_chart(row: Values, title: str, x: str, y: str) -> Chart:
    return plots.vector.chart(row.one[y] if row else None, title, x, y)


def _factor_cards(window: Values) -> Markup | None:
    if not window or window.one.thetas is None:
        return None
    thetas = window.one.thetas
    lead = "Its 2×2 factors, from the outermost, which sets the four quarters, to the innermost:"
    return tag(".card.stack", text("body", lead), factor_cards(thetas, range(len(thetas))[::-1]))


def _caption(ui: Ui, window: _Window) -> str:
    words = ui.if_live("Click a row to see it. ") + "Drag to zoom, and hover for a value."
    about = window.entries.attrs
    if about["sampled"]:
        top, bottom, left, right = about["bounds"]
        down, across = about["shape"]
        words += (
            f" The {bottom - top:,} × {right - left:,} entries in view are sampled: each of the {down} × "
            f"{across} cells shows one entry from its block, at a random offset." + ui.if_live(" Zoom in to see all.")
        )
    if window.thetas is not None and (kc.factors(window.thetas) == 0).any():
        words += " Grey entries are exactly 0, because an angle that is a multiple of 90° has a sine or cosine of 0."
    return words


def _span(middle: float, size: int, N: int) -> list[int]:
    """The first cell and the end of that many cells around `middle`, moved as far as it takes to lie inside."""
    size = min(max(size, 1), N)
    first = min(max(math.floor(middle - size / 2 + 0.5), 0), N - size)
    return [first, first + size]


def _cells_between(a: float, b: float, N: int) -> list[int]:
    """For two places on an axis, where cell i runs from i - 0.5 to i + 0.5. Panning keeps their number."""
    return _span((a + b + 1) / 2, round(abs(b - a)), N)


class Codebook(Subject):
    follows = ("K", "M", "codebook", "seed", *ANGLES, "scale", "row", "zoom")
    _for_the_clicker = ("K",)

    def _limits(self) -> tuple[str, int]:
        return self.settings.codebook, limits.MAX_K

    def acting(self) -> set[str]:
        acting = super().acting()
        if self._has_reads():
            return acting
        random_angles = "schedule" in acting and self.settings.schedule == "random"
        return acting - ({"M"} if random_angles or uses_seed(self.settings.codebook) else {"M", "seed"})

    def _has_reads(self) -> bool:
        return self._K() <= limits.MAX_EXPERIMENT_K

    def _selection(self) -> tuple[CodebookSpec, tuple[int, ...], int]:
        book = self._book()
        zoom = self.settings.zoom
        N = 2**book.K
        inside = zoom and zoom[0] < N and zoom[2] < N
        bounds = tuple(min(edge, N) for edge in zoom) if inside else (0, N, 0, N)
        return book, bounds, min(self.settings.row, N - 1)

    def _plan(self) -> Plan:
        book, bounds, row = self._selection()
        return {
            "window": [Task(_window, (book, bounds), nbytes=book.nbytes)],
            "row": [Task(_row, (book, row), nbytes=book.nbytes + 24 * 2**book.K)],
            "margins": margins_call(setup_of(self.settings)).tasks() if self._has_reads() else [],
        }

    def tools(self, ui: Ui) -> list[Any]:
        book, (top, bottom, left, right), _ = self._selection()
        return [
            inputs.select(ui, "scale", "Colour scale", {"symlog": "symmetric log", "sign": "sign only"}),
            inputs.number(ui, "row", "Row"),
            ui.button("Zoom in", self._zoom_in, enabled=max(bottom - top, right - left) > 1),
            ui.button("Zoom out", self._zoom_out, enabled=min(bottom - top, right - left) < 2**book.K),
        ]

    def presenters_tools(self, ui: Ui) -> Any:
        return codebook_menu(ui)

    def main(self, ui: Ui, results: Results) -> Any:
        heatmap = results["window"], self.settings.scale, self._selection()[2]
        events: dict[str, Any] = {"tap": self._on_tap, "zoom": self._on_zoom}
        reads = self._has_reads() and ui.plot("margins", margins_chart, results["margins"])
        return tag(".row", ui.plot("heatmap", _heatmap, *heatmap, without=["M"], **events), reads)

    def below(self, ui: Ui, results: Results) -> Any:
        window, row = results["window"], self._selection()[2]
        entries = ui.plot("row", _row_chart, results["row"], f"Row {row:,}", "column", "entry", without=["M"])
        labels = "Its spectrum", "frequency", "magnitude"
        spectrum = ui.plot("spectrum", _row_chart, results["row"], *labels, without=["M"], note=f"Row {row:,}")
        caption = (_caption(ui, window.one) if window else "") + (_ABOUT_READS if self._has_reads() else "")
        return [tag(".row", entries, spectrum), ui.prose(".caption", caption), remembered(_factor_cards, window)]

    def _sentence(self, results: Results) -> str:
        window = results["window"].one
        if not window:
            return ""
        book = self._selection()[0]
        N = 2**book.K
        stored = kc.format_bytes(window.nbytes)
        if book.kind.dense:
            return f"The {book.name} codebook has {N:,} random rows, so every entry is stored: {stored} in float32."
        how = f"in {stored}" if window.thetas is None else f"as {count(book.K, 'angle')}: {stored}"
        return (
            f"This {book.name} codebook has {N:,} rows of {N:,} numbers, yet it is stored {how}, where the dense "
            f"matrix takes {kc.format_bytes(8 * N**2)}."
        )

    def notes(self, results: Results) -> list[str]:
        row = self._selection()[2]
        notes = super().notes(results)
        if row < self.settings.row:
            notes.append(f"There is no row {self.settings.row:,} at this K, so the last is shown.")
        return notes

    def _table(self, results: Results) -> pd.DataFrame:
        window = results["window"].one
        return window.entries.copy() if window else pd.DataFrame(columns=["row", "col", "value"])

    def _code(self) -> str:
        book, bounds, _ = self._selection()
        return f"book = {book.code()}\ndata = kc.probes.window(book, {bounds})\n"

    def _plot_code(self) -> str:
        return f"plots.heatmap(data, {self.settings.scale!r})"

    def _on_tap(self, at: dict[str, float]) -> None:
        if window := self.runner.results()["window"].one:
            rows = window.entries["row"].unique()
            top, bottom = window.entries.attrs["bounds"][:2]
            cell = math.floor((at["y"] + 0.5 - top) / (bottom - top) * len(rows))
            if 0 <= cell < len(rows):
                self.settings.row = int(rows[cell])

    def _on_zoom(self, to: dict[str, float]) -> None:
        N = 2 ** self._selection()[0].K
        self._show(_cells_between(to["y0"], to["y1"], N) + _cells_between(to["x0"], to["x1"], N))

    def _zoom_in(self) -> None:
        """On the chosen row. If none has been chosen, and the first one is out of sight, on the window's middle."""
        _, (top, bottom, _, _), row = self._selection()
        follows_row = top <= row < bottom or self.settings.row != self.settings.param.row.default
        self._scale(0.5, row + 0.5 if follows_row else (top + bottom) / 2)

    def _zoom_out(self) -> None:
        _, (top, bottom, _, _), _ = self._selection()
        self._scale(2, (top + bottom) / 2)

    def _scale(self, factor: float, middle_row: float) -> None:
        book, (top, bottom, left, right), _ = self._selection()
        rows = _span(middle_row, math.ceil(factor * (bottom - top)), 2**book.K)
        self._show(rows + _span((left + right) / 2, math.ceil(factor * (right - left)), 2**book.K))

    def _show(self, edges: list[int]) -> None:
        N = 2 ** self._K()
        self.settings.zoom = () if edges == [0, N, 0, N] else edges


class CodebookView(View):
    """The codebook as a heatmap, how well a memory reads on it, one of its rows, and the 2 × 2 factors.

    Its `data` has the `row`, `col` and `value` of each cell on show. Its `plots` are "heatmap", "margins", "row" and
    "spectrum".

    Like every view, it takes `settings`, or `values` for them such as `K=12`. `View` lists what all views have.
    """

    _subject_class = Codebook
