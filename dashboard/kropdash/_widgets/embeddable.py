"""What can be shown by itself: in a notebook cell, in a Panel app, or as part of something larger."""

import uuid
from collections.abc import Callable, Collection
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from typing import Any

import panel as pn
from markupsafe import Markup
from param.parameterized import resolve_value

from .. import _notebook, _private
from .._state import Settings, Visitor
from . import waiting
from .call import call_that_makes
from .html import tag, warnings
from .notebook_screen import NotebookScreen
from .screen import Screen
from .ui import Ui

_UNSAVED = "This change is not saved with the notebook. To save it, end a cell with this view by itself, or with "
_LAYOUT = [name for name in pn.viewable.Layoutable.param if name not in ("name", "design")]


@dataclass
class _Frame:
    """The content of a screen. It puts the theme and some notes around what `inside` gives."""

    kind: type
    settings: Settings
    inside: Callable[[Ui], Markup]
    view: Callable[[], waiting.Computing | None]
    refresh: Callable[[], None]
    name: str = field(default_factory=lambda: uuid.uuid4().hex)

    @property
    def settling(self) -> bool:
        view = self.view()
        return bool(view and view.settling)

    @property
    def sentence(self) -> str:
        """What a notebook's output says where it cannot be drawn."""
        if not (view := self.view()):
            return "These are the controls of krop's settings."
        return view.summary if view.progress >= 1 else f"Partial: {view.progress:.0%} computed. {view.summary}"

    def attend(self) -> None:
        if view := self.view():
            view.attend()
        else:
            self.refresh()

    def render(self, ui: Ui) -> Markup:
        visitor = Visitor.of(self.settings)
        why = _notebook.why_not_live()
        html = self.inside(ui)
        call = _notebook.saves_outputs() and call_that_makes(self.kind, self.settings)
        return tag(
            ".krop",
            tag(".notices", aria_live="polite", data_widget="notices"),
            why and tag("p.kernel-note.when-asleep.warning", why, data_output=self.name),
            warnings(list(visitor.references.refusals.values())),
            html,
            call and tag("p.when-unsaved.warning", _UNSAVED, tag("code", call)),
            data_theme=self.settings.theme,
            data_follows_host=not ("theme" in visitor.implications.chosen or ui.on_page),
        )


class Embeddable(pn.viewable.Viewer, pn.viewable.Layoutable):
    """Shows `settings`, or new settings made from keyword arguments. A subclass writes `_render`."""

    def __init__(self, settings: Settings | None = None, **values: Any) -> None:
        layout = {name: values.pop(name) for name in pn.viewable.Layoutable.param if name in values}
        super().__init__(**{name: resolve_value(value) for name, value in layout.items()})
        for name in layout.keys() & _LAYOUT:
            self.param[name].allow_refs = True
            setattr(self, name, layout[name])
        self.settings = settings or Settings(
            **{name: values.pop(name) for name in [*values] if name not in Visitor.param}
        )
        self._visitor = Visitor.of(self.settings)
        self._visitor.update(**values)
        self._closing = ExitStack()
        self._frame = _Frame(type(self), self.settings, self._render, self._view_on_show, self._refresh_screen)
        self._screen: Screen | None = None

    def close(self) -> None:
        """Stop computing, and stop following the settings."""
        self._closing.close()

    def __panel__(self) -> Any:
        if self._screen is None:
            self._screen = NotebookScreen(self._frame) if _notebook.kernel() else Screen(self._frame)
            self._closing.callback(self._screen.close)
            self._outermost = self._around(self._screen.surface)
            self._own_classes = self._outermost.css_classes
            self._lay_out()
            self.param.watch(self._lay_out, _LAYOUT)
            self._watch([*Settings.param, *Visitor.param], self._refresh_screen_soon)
            # Choosing the theme that it has already stops it from following the notebook's.
            for owner, name in ((self.settings, "theme"), (self._visitor.references, "refusals")):
                watcher = owner.param.watch(lambda _: self._refresh_screen_soon(), name, onlychanged=False)
                self._closing.callback(owner.param.unwatch, watcher)
        self._screen.refresh()
        return self._outermost

    def _render(self, ui: Ui) -> Markup:
        """Its HTML. The actions of its controls are registered with `ui`."""
        raise NotImplementedError

    def _view_on_show(self) -> waiting.Computing | None:
        return None

    def _around(self, surface: Any) -> Any:
        return surface

    def _lay_out(self, *_: Any) -> None:
        layout = {name: getattr(self, name) for name in _LAYOUT}
        layout["sizing_mode"] = self.sizing_mode or (None if self.width else "stretch_width")
        layout["css_classes"] = [*self._own_classes, *self.css_classes]
        layout["styles"] = ({"overflow": "auto"} if self.height or self.max_height else {}) | self.styles
        self._outermost.param.update(**layout)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        """An interrupt shows what there is, and then ends the cell."""
        if _notebook.kernel() and (view := self._view_on_show()):
            from IPython.display import display

            try:
                waiting.wait_in_sight(view)
            except KeyboardInterrupt:
                data, metadata = self._output()
                display(data, metadata=metadata, raw=True)
                raise KeyboardInterrupt from None
        return self._output()

    def _display_(self) -> Any:
        """marimo's way to show a thing. Its scripts come with it, as in Jupyter."""
        if view := self._view_on_show():
            with suppress(TimeoutError):
                view.wait(waiting.CELL_SECONDS)
        pn.config.inline = True
        return self.__panel__()

    def _output(self) -> Any:
        _notebook.load_panel()
        outermost = self.__panel__()
        if isinstance(self._screen, NotebookScreen):
            self._screen.precede_output()
        data, metadata = _private.notebook_output(outermost)
        return data | {"text/plain": self._frame.sentence}, metadata

    def _watch(self, names: Collection[str], callback: Callable[[], None]) -> None:
        self._closing.enter_context(self._visitor.watching(names, lambda *_: callback()))

    def _refresh_screen_soon(self) -> None:
        if self._screen:
            self._screen.refresh_soon()

    def _refresh_screen(self) -> None:
        if self._screen:
            self._screen.refresh()
