"""What can be shown by itself: in a notebook cell, in a Panel app, or as part of something larger."""

import uuid
from collections.abc import Callable, Iterable
from typing import Any

import panel as pn
from markupsafe import Markup

from .. import _notebook, _private
from .._state import Settings
from .call import call_that_makes
from .html import tag
from .notebook_screen import NotebookScreen
from .screen import Screen
from .ui import Ui

_UNSAVED = "This change is not saved with the notebook. To save it, end a cell with this view by itself, or with "


class _Frame:
    """Puts the theme around a thing that is shown by itself."""

    def __init__(self, shown: "Embeddable") -> None:
        self.settings = shown.settings
        self.attend = shown.attend
        self.name = uuid.uuid4().hex
        self._shown = shown

    @property
    def settling(self) -> bool:
        return self._shown.settling

    @property
    def sentence(self) -> str:
        return self._shown.sentence_for_output()

    def render(self, ui: Ui) -> Markup:
        why = _notebook.why_not_live()
        note = why and tag("p.kernel-note.when-asleep.warning", why, data_output=self.name)
        notices = tag(".notices", aria_live="polite", data_widget="notices")
        html = self._shown.render(ui)
        return tag(
            ".krop",
            notices,
            note,
            html,
            _notebook.saves_outputs() and self._unsaved_note(),
            data_theme=self.settings.theme,
            data_follows_host=not (self.settings.theme_is_chosen or ui.on_page),
        )

    def _unsaved_note(self) -> Markup:
        call = call_that_makes(type(self._shown), self.settings)
        return tag("p.when-unsaved.warning", _UNSAVED, tag("code", call))


class Embeddable(pn.viewable.Viewer):
    """Shows `settings`, or new settings made from keyword arguments. A subclass writes `render`."""

    def __init__(self, settings: Settings | None = None, **values: Any) -> None:
        super().__init__()
        self.settings = Settings(**values) if settings is None else settings
        if settings is not None and values:
            settings.param.update(**values)
        self.painters: list[Callable[[], None]] = [self._refresh_screen]
        """Not for users: called when there are new results. Whatever shows this as a part of itself adds its own."""
        self._watchers: list[Any] = []
        self._screen: Screen | None = None

    @property
    def settling(self) -> bool:
        """Not for users: whether a paint is about to come, so that it is better not to render yet."""
        return False

    def render(self, ui: Ui) -> Markup:
        """Not for users: its HTML. The actions of its controls are registered with `ui`."""
        raise NotImplementedError

    def attend(self) -> None:
        """Not for users: a browser has begun to watch."""
        self._paint()

    def close(self) -> None:
        """Stop computing and stop following the settings."""
        while self._watchers:
            self.settings.param.unwatch(self._watchers.pop())
        if self._screen:
            self._screen.close()

    def sentence_for_output(self) -> str:
        """Not for users: what a notebook's output says where it cannot be drawn."""
        return "These are the controls of krop's settings."

    def output(self) -> Any:
        """Not for users: itself as it is now, for a notebook's cell."""
        _notebook.load_panel()
        surface = self.__panel__()
        if isinstance(self._screen, NotebookScreen):
            self._screen.precede_output()
        return _private.notebook_output(surface)

    def __panel__(self) -> Any:
        if self._screen is None:
            screen_class = NotebookScreen if _notebook.kernel() else Screen
            self._screen = screen_class(_Frame(self))
            self._watch(list(self.settings.param), self._screen.refresh_soon)
        self._screen.refresh()
        return self._screen.surface

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        return self.output()

    def _display_(self) -> Any:
        """marimo's way to show a thing. Its scripts come with it, as in Jupyter."""
        pn.config.inline = True
        return self.__panel__()

    def _watch(self, names: Iterable[str], callback: Callable[[], None]) -> None:
        self._watchers.append(self.settings.param.watch(lambda *_: callback(), list(names), precedence=1))

    def _paint(self) -> None:
        for painter in self.painters:
            painter()

    def _refresh_screen_soon(self) -> None:
        if self._screen:
            self._screen.refresh_soon()

    def _refresh_screen(self) -> None:
        if self._screen:
            self._screen.refresh()
