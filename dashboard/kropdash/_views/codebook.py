"""The Codebook view: the matrix, one of its rows, and its factors."""

import math
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup

import kropcore as kc

from .. import plots
from .._state.settings import MAX_K, Settings
from .._widgets.inputs import button
from .._widgets.live_plot import LivePlot
from .._widgets.text import Text, flow, stack
from .._work.calls import Book
from .._work.pool import Task
from .._work.runner import Plan, Results
from ..plots._style import signed_colors
from .base import ANGLES, View, angles_unused


def _window(recipe: Book, bounds: tuple[int, ...]) -> dict[str, Any]:
    book = recipe.make()
    return {"entries": kc.probes.window(book, bounds), "nbytes": book.nbytes, "thetas": book.thetas}


def _row(recipe: Book, i: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    book = recipe.make()
    return kc.probes.row(book, i), kc.probes.spectrum(book, i)


def _factor_cards(thetas: np.ndarray) -> Markup:
    cards = []
    for k, factor in reversed(list(enumerate(kc.factors(thetas)))):
        cells = zip(signed_colors(factor, 1, 0.55), factor.ravel(), strict=True)
        grid = Markup().join(Markup("<span style='background: {}'>{:.2f}</span>").format(*cell) for cell in cells)
        card = Markup("<div class='factor'>θ<sub>{}</sub> = {:.4g}°<div>{}</div></div>")
        cards.append(card.format(k, math.degrees(thetas[k]), grid))
    lead = Markup("<p>Its 2×2 factors, from the outermost, which sets the four quarters, to the innermost:</p>")
    return lead + Markup("<div class='factors'>{}</div>").format(Markup().join(cards))


class CodebookView(View):
    """A heatmap of the codebook. `data` has the row, col and value of each cell on show."""

    _key = "codebook"
    _follows = ("K", "codebook", "seed", *ANGLES, "scale", "row", "zoom")

    @classmethod
    def _unused(cls, settings: Settings) -> dict[str, str]:
        unused = {"M": "No effect here: no pairs are stored."} | angles_unused(settings.codebook)
        if not kc.CODEBOOKS[settings.codebook].dense and (settings.schedule != "random" or "schedule" in unused):
            unused["seed"] = "No effect here: nothing is random."
        return unused

    def _build(self) -> list[Any]:
        self._dragged: tuple[int, tuple[int, ...]] | None = None
        self._heatmap = LivePlot("heatmap", 440, 1.35, tap=self._on_tap, rangesupdate=self._on_zoom)
        self._row_plot, self._spectrum = LivePlot("row", 260), LivePlot("spectrum", 260)
        self._caption, self._factors = Text("caption"), Text("body")
        names = {"symlog": "symmetric log", "sign": "sign only"}
        self._tools[:0] = [
            self._inputs.select("scale", "Colour scale", names, width=160),
            self._inputs.number("row", "Row", 120),
            button("Zoom out", lambda: self.settings.param.update(zoom=())),
        ]
        beside = stack(self._row_plot, self._spectrum, basis=300)
        for plot in beside:
            plot.styles = {}
        return [flow(self._heatmap, beside), self._caption, self._factors]

    def _selection(self) -> tuple[Book, tuple[int, ...], int]:
        book, zoom = self._book(MAX_K), self.settings.zoom
        N = 2**book.K
        inside = zoom and zoom[0] < N and zoom[2] < N
        return (
            book,
            tuple(min(edge, N) for edge in zoom) if inside else (0, N, 0, N),
            min(self.settings.row, N - 1),
        )

    def _plan(self) -> Plan:
        book, bounds, row = self._selection()
        return {
            "window": [Task(_window, (book, bounds), nbytes=book.nbytes)],
            "row": [Task(_row, (book, row), nbytes=book.nbytes + 24 * 2**book.K)],
        }

    def _draw(self, results: Results) -> str:
        (book, bounds, row), window = self._selection(), results.one("window")
        if self._is_new("window", results["window"], self.settings.scale, row):
            chart = plots.heatmap._chart(window and window["entries"], self.settings.scale, row=row if window else None)
            dragged = self._dragged == (book.K, bounds) and self._heatmap.object.x.bounds == chart.x.bounds
            self._heatmap.show(chart, keep_view=dragged)
            self._caption.set(self._explain(window) if window else "")
            self._factors.set(_factor_cards(window["thetas"]) if window and window["thetas"] is not None else "")
        if self._is_new("row", results["row"], row):
            entries, spectrum = results.one("row") or (None, None)
            self._row_plot.show(plots.vector._chart(entries, f"Row {row:,}", "column", "entry", height=240))
            self._spectrum.show(plots.vector._chart(spectrum, "Its spectrum", "frequency", "magnitude", height=240))
        if not window:
            return ""
        N, stored = 2**book.K, kc.format_bytes(window["nbytes"])
        if window["thetas"] is None:
            return f"The {book.name} codebook has {N:,} random rows, so every entry is stored: {stored} in float32."
        dense = kc.format_bytes(8 * N**2)
        return (
            f"This {book.name} codebook has {N:,} rows of {N:,} numbers, yet it is stored as {book.K} "
            f"angle{'s' * (book.K > 1)}: {stored}, where the dense matrix takes {dense}."
        )

    def _explain(self, window: dict[str, Any]) -> str:
        entries, text = window["entries"], "Click a row to see it, drag to zoom, hover for a value."
        if entries.attrs["sampled"]:
            (top, bottom, left, right), (down, across) = entries.attrs["bounds"], entries.attrs["shape"]
            text += (
                f" The {bottom - top:,} × {right - left:,} entries in view are sampled: each of the {down} × "
                f"{across} cells shows one entry from its block, at a random offset. Zoom in to see all."
            )
        idle: Any = (
            [] if window["thetas"] is None else np.flatnonzero((kc.factors(window["thetas"]) == 0).any(axis=(1, 2)))
        )
        if len(idle):
            text += (
                f" Grey entries are exactly 0, and rightly so: at level {', '.join(map(str, idle))} the angle is a "
                "multiple of 90°, and such a factor mixes nothing."
            )
        return text

    def _notes(self, results: Results) -> list[str]:
        book, _, row = self._selection()
        notes = self._K_note(book.K, book.name, MAX_K)
        return notes + [f"There is no row {self.settings.row:,} at this K, so the last is shown."] * (
            row < self.settings.row
        )

    def _table(self, results: Results) -> pd.DataFrame:
        window = results.one("window")
        return window["entries"].copy() if window else pd.DataFrame()

    def _code(self) -> str:
        book, bounds, _ = self._selection()
        return f"import kropcore as kc\n\nbook = {book.code()}\ndata = kc.probes.window(book, {bounds})\n"

    def _on_tap(self, event: Any) -> None:
        if window := self._runner.results().one("window"):
            entries = window["entries"]
            rows, (top, bottom, *_) = entries["row"].unique(), entries.attrs["bounds"]
            cell = math.floor((event.y + 0.5 - top) / (bottom - top) * len(rows))
            if 0 <= cell < len(rows):
                self.settings.row = int(rows[cell])

    def _on_zoom(self, event: Any) -> None:
        K, edges = self._book(MAX_K).K, list[int]()
        for ends in ((event.y0, event.y1), (event.x0, event.x1)):
            first = min(max(math.floor(min(ends) + 0.5), 0), 2**K - 1)
            edges += [first, min(max(math.ceil(max(ends) + 0.5), first + 1), 2**K)]
        self._dragged = K, tuple(edges)
        self.settings.zoom = () if edges == [0, 2**K] * 2 else edges

    def _refresh(self) -> None:
        book, bounds, _ = self._selection()
        if self._dragged != (book.K, bounds):
            self._dragged = None
        super()._refresh()
