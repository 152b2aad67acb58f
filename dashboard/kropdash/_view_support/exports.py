"""What leaves a view. An export is of one finished state: the one that was on screen when it was asked for."""

from collections.abc import Callable
from functools import partial
from time import monotonic
from typing import Any

from markupsafe import Markup

from .._export import to_csv
from .._state import link
from .._widgets import Download, Reply, Ui, dropdown
from .exercise_link import ExerciseLink

_WAITING = "{} will be saved as soon as all of its results are in. Press Stop to take what there is."
_DROPPED = "{} was not saved, because the settings changed before its results were in."
_NOTE_SECONDS = 30  # after which the next update leaves a note out


class Exports:
    """Those of `view`, which is a `Subject`."""

    def __init__(self, view: Any) -> None:
        self.own: list[Callable[[Ui], Any]] = []
        """Further entries, which the view may add."""
        self.exercise_link = ExerciseLink(view.visitor, view.key)
        self._view = view
        self._notes: dict[str, tuple[str, float]] = {}

    @property
    def notes(self) -> list[str]:
        return [note.format(what) for what, (note, when) in self._notes.items() if monotonic() - when < _NOTE_SECONDS]

    def menu(self, ui: Ui, page: Callable[[], bytes]) -> Markup:
        view = self._view
        entries = [
            ui.button("CSV", partial(self._save_file, "The CSV file", "csv", lambda: to_csv(view.csv_table()))),
            ui.on_page and ui.copy_button("Copy link", f"?{link.encode(view.settings, view.key)}"),
            ui.on_page and self.exercise_link.opener(ui),
            ui.copy_button("Copy as Python", view.code),
            ui.button("Save page", partial(self._save_page, page), title="One HTML file, once the results are in"),
            [entry(ui) for entry in self.own],
        ]
        return dropdown("Export", entries)

    def save_picture(self, plot: str, ending: str) -> Reply:
        """It is never saved at once, since the browser must first get the latest results."""
        return self._when_done("The picture", lambda suffix: Download(f"krop-{plot}{suffix}.{ending}", b"", plot))

    def _save_page(self, page: Callable[[], bytes]) -> Reply:
        self._view.resume()
        return self._save_file("The page", "html", page)

    def _save_file(self, what: str, ending: str, content: Callable[[], bytes]) -> Reply:
        name = f"krop-{self._view.key}"
        return self._when_done(what, lambda suffix: Download(f"{name}{suffix}.{ending}", content()))()

    def _state(self) -> list[Any]:
        return [value for name, value in self._view.state.items() if name != "kept"]

    def _when_done(self, what: str, make: Callable[[str], Download]) -> Callable[[], Reply]:
        """If the work is stopped first, or the view is left, `make` gets "-partial" for the file's name."""
        asked_at = self._state()

        def promise() -> Reply:
            if self._state() != asked_at:
                self._notes[what] = _DROPPED, monotonic()
                return None
            if self._view.runner.running:
                self._notes[what] = _WAITING, monotonic()
                return promise
            self._notes.pop(what, None)
            return make("" if self._view.progress == 1 else "-partial")

        return promise
