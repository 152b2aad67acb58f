"""A screen in a notebook's cell, which is saved as it was last seen. js/notebook.js is the browser's half.

A notebook saves an output as it was made, and replacing it would end the live view. So each output has a second,
hidden one before it: a copy of the parts that have changed since. The kernel updates that through a display handle,
and a reopened output starts from both. The copy also holds the text that shows if the output is not drawn.
"""

from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic
from typing import Any

from jinja2.utils import htmlsafe_json_dumps

from .. import _notebook, _private
from .._work import Alarm
from .assets import NOTEBOOK_SCRIPT
from .html import tag
from .saved import stand_in
from .screen import Screen, Surface

_SECONDS_BETWEEN_UPDATES = 0.3
_COMPUTING = 'aria-busy="true"'  # no text can hold this, since its quotes would be escaped


class NotebookSurface(Surface):
    _esm = NOTEBOOK_SCRIPT


@dataclass
class _Copy:
    handle: Any
    run: _notebook.Run
    drawn: str
    """A CSS selector that matches once its output is drawn."""
    since: int
    """The version that its output holds."""
    version: int


class NotebookScreen(Screen):
    """`name` is that of its outputs, and `sentence` gives what they say where they cannot be drawn."""

    _surface_class = NotebookSurface

    def __init__(self, *content: Any, name: str, sentence: Callable[[], str]) -> None:
        super().__init__(*content)
        self._name = name
        self._sentence = sentence
        self.surface.css_classes = [_notebook.drawn_class(name)]
        self._copies: list[_Copy] = []
        self._copy_alarm = Alarm(self._clock, self._update_copies)
        self._next_update = 0.0
        _private.watch_layout_outputs(self.surface, self._add_copy)

    def precede_output(self) -> None:
        """Display what goes before an output of the surface by itself."""
        from IPython.display import display

        self._add_copy(f".{_notebook.drawn_class(self._name)}")
        if _notebook.uses_ipywidgets():
            display({"text/html": stand_in(self._name, self.surface.snapshot)}, raw=True)

    def _add_copy(self, drawn: str) -> None:
        from IPython.display import display

        if not _notebook.saves_outputs():
            return
        run = _notebook.current_run()
        handle = display({"text/html": self._note(drawn)}, raw=True, display_id=True)
        remaining = [copy for copy in self._copies if not run.clears(copy.run)]
        self._copies = [*remaining, _Copy(handle, run, drawn, self._version, self._version)]

    def _send_since(self, version: int) -> None:
        """The copies follow only what a browser is sent, so a notebook that is run without one keeps each cell's."""
        super()._send_since(version)
        self._update_copies()

    def _update_copies(self) -> None:
        outdated = [copy for copy in self._copies if copy.version < self._version]
        if not outdated or _COMPUTING in self._parts["html"]:
            return
        pause = self._next_update - monotonic()
        if pause > 0:
            self._copy_alarm.within(pause)
            return
        self._next_update = monotonic() + _SECONDS_BETWEEN_UPDATES
        for copy in outdated:
            copy.version = self._version
            parts = htmlsafe_json_dumps(self._parts_since(copy.since), separators=(",", ":"))
            script = tag("script", parts, type="application/json")
            changes = tag("div", script, data_krop_copy=self._name, data_since=copy.since, data_version=copy.version)
            copy.handle.update({"text/html": self._note(copy.drawn) + str(changes)}, raw=True)

    def _note(self, drawn: str) -> str:
        return _notebook.note_until_drawn(drawn, self._sentence())
