"""A view's Export menu."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from markupsafe import Markup

from .._export import to_csv
from .._state import link
from .._widgets import Download, Reply, Ui, dropdown
from .._work import Runner
from .exercise_link import ExerciseLink

_WAITING = "{} will be saved as soon as all of its results are in. Press Stop to take what there is."


class Exports:
    """`resume` sets the view's work going again. `table` makes its CSV file's rows, and `page` its saved page."""

    def __init__(
        self,
        view: Any,
        runner: Runner,
        resume: Callable[[], None],
        table: Callable[[], pd.DataFrame],
        page: Callable[[], bytes],
    ) -> None:
        self.own: list[Callable[[Ui], Any]] = []
        """Further entries, which the view may add."""
        self.exercise_link = ExerciseLink(view.settings, view.key)
        self._view = view
        self._runner = runner
        self._resume = resume
        self._table = table
        self._page = page
        self._awaited: set[str] = set()

    @property
    def notes(self) -> list[str]:
        return [_WAITING.format(what) for what in sorted(self._awaited)]

    def menu(self, ui: Ui) -> Markup:
        view = self._view
        entries = [
            ui.button("CSV", lambda: self._when_done("The CSV file", "csv", lambda: to_csv(self._table()))),
            ui.on_page and ui.copy_button("Copy link", f"?{link.encode(view.settings, view.key)}"),
            ui.on_page and view.key != "tour" and self.exercise_link.opener(ui),
            ui.copy_button("Copy as Python", view.code),
            ui.button("Save page", self._save_page, title="One HTML file, once the results are in"),
            [entry(ui) for entry in self.own],
        ]
        return dropdown("Export", entries)

    def _save_page(self) -> Reply:
        self._resume()
        return self._when_done("The page", "html", self._page)

    def _when_done(self, what: str, ending: str, content: Callable[[], bytes]) -> Reply:
        """If the work is stopped first, or the view is left, the file's name says that it is partial."""

        def download() -> Download | None:
            if self._runner.running:
                self._awaited.add(what)
                return None
            self._awaited.discard(what)
            partial = "" if self._view.progress == 1 else "-partial"
            return Download(f"krop-{self._view.key}{partial}.{ending}", content())

        return download() or download
