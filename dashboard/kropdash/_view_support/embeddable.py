"""What can be shown by itself: in a notebook cell, in a Panel app, or as part of something larger."""

import uuid
from collections.abc import Callable, Collection
from contextlib import ExitStack, suppress
from time import monotonic
from typing import Any
from urllib.parse import parse_qsl

import panel as pn
from markupsafe import Markup
from param.parameterized import resolve_value

from .. import _notebook, _private
from .._state import Settings, Visitor, catalogue, link
from .._widgets import NotebookScreen, Screen, Ui, sidebar, tag, warnings
from .subject import Subject

CELL_SECONDS = 30
_QUIET_SECONDS = 0.4
_UNSAVED = "This change is not saved with the notebook. To save it, end a cell with this view by itself, or with "
_NOT_IN_A_LINK = ("table", "memory_file")
_LAYOUT = [name for name in pn.viewable.Layoutable.param if name not in ("name", "design")]


def _call_that_makes(kind: type, settings: Settings) -> str:
    """Python that makes it again. A value that is too long to spell, such as a table, is left as `...` to fill in."""
    name = next(base.__name__ for base in kind.__mro__ if base.__module__.startswith("kropdash."))
    own_view = name.removesuffix("View").lower() if name.endswith("View") else None
    address = link.address(settings, own_view)
    spelled = [key for key, _ in parse_qsl(address.query, keep_blank_values=True) if not (own_view and key == "view")]
    too_long = address.left_out + [key for key in _NOT_IN_A_LINK if getattr(settings, key)]
    arguments = [f"{key}={getattr(settings, key)!r}" for key in spelled] + [f"{key}=..." for key in too_long]
    return f"kropdash.{name}({', '.join(arguments)})"


def _wait_in_sight(view: Subject) -> None:
    """A cell waits for the results before it makes its output, since a notebook may be saved as soon as it ends."""
    from IPython.display import display

    deadline = monotonic() + CELL_SECONDS
    note = None
    try:
        while monotonic() < deadline:
            try:
                view.wait(_QUIET_SECONDS)
                return
            except TimeoutError:
                words = f" Computing {view.progress:.0%}. Interrupt the kernel to see what there is so far."
            bar = {"text/html": tag("p", tag("progress", value=view.progress), words), "text/plain": words.strip()}
            if note:
                note.update(bar, raw=True)
            else:
                note = display(bar, raw=True, display_id=True)
    finally:
        if note:
            note.update({"text/html": "", "text/plain": ""}, raw=True)


class Embeddable(pn.viewable.Viewer, pn.viewable.Layoutable):
    """Shows `settings`, or new settings made from keyword arguments. A subclass writes `_render`."""

    _subject: Subject | None = None
    """The view on show, if it has one."""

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
        self._output_name = uuid.uuid4().hex
        self._screen: Screen | None = None

    def close(self) -> None:
        """Stop computing, and stop following the settings."""
        self._closing.close()

    def __panel__(self) -> Any:
        if self._screen is None:
            content = self.settings, self._framed, self._attend, self._is_settling
            if _notebook.kernel():
                self._screen = NotebookScreen(*content, name=self._output_name, sentence=self._sentence)
            else:
                self._screen = Screen(*content)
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

    def _framed(self, ui: Ui) -> Markup:
        """That HTML, with the theme and some notes around it."""
        why = _notebook.why_not_live()
        call = _notebook.saves_outputs() and _call_that_makes(type(self), self.settings)
        return tag(
            ".krop",
            tag(".notices", aria_live="polite", data_widget="notices"),
            why and tag("p.kernel-note.when-asleep.warning", why, data_output=self._output_name),
            warnings(list(self._visitor.references.refusals.values())),
            self._render(ui),
            call and tag("p.when-unsaved.warning", _UNSAVED, tag("code", call)),
            data_theme=self.settings.theme,
            data_follows_host=not ("theme" in self._visitor.implications.chosen or ui.on_page),
        )

    def _sentence(self) -> str:
        """What a notebook's output says where it cannot be drawn."""
        if not (view := self._subject):
            return "These are the controls of krop's settings."
        return view.summary if view.progress >= 1 else f"Partial: {view.progress:.0%} computed. {view.summary}"

    def _attend(self) -> None:
        if self._subject:
            self._subject.attend()
        else:
            self._refresh_screen()

    def _is_settling(self) -> bool:
        return bool(self._subject and self._subject.runner.settling)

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
        if _notebook.kernel() and self._subject:
            from IPython.display import display

            try:
                _wait_in_sight(self._subject)
            except KeyboardInterrupt:
                data, metadata = self._output()
                display(data, metadata=metadata, raw=True)
                raise KeyboardInterrupt from None
        return self._output()

    def _display_(self) -> Any:
        """marimo's way to show a thing. Its scripts come with it, as in Jupyter."""
        if self._subject:
            with suppress(TimeoutError):
                self._subject.wait(CELL_SECONDS)
        pn.config.inline = True
        return self.__panel__()

    def _output(self) -> Any:
        _notebook.load_panel()
        outermost = self.__panel__()
        if isinstance(self._screen, NotebookScreen):
            self._screen.precede_output()
        data, metadata = _private.notebook_output(outermost)
        return data | {"text/plain": self._sentence()}, metadata

    def _watch(self, names: Collection[str], callback: Callable[[], None]) -> None:
        self._closing.enter_context(self._visitor.watching(names, lambda *_: callback()))

    def _refresh_screen_soon(self) -> None:
        if self._screen:
            self._screen.refresh_soon()

    def _refresh_screen(self) -> None:
        if self._screen:
            self._screen.refresh()


class Controls(Embeddable):
    """The dashboard's sidebar by itself, to put beside views that share its settings.

    Parameters
    ----------
    settings : Settings, optional
        The state to show. Views that get the same object move together. By default it gets one of its own.
    **values
        Values for the settings, such as `K=12, M=32`. `kropdash.Settings` lists them all.

    Attributes
    ----------
    settings : Settings
        The state that the controls change.
    """

    def _render(self, ui: Ui) -> Markup:
        return sidebar(ui, catalogue.CONTROLS, list(self.settings.angles())) or Markup()
