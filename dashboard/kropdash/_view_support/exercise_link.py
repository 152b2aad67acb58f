"""A link that sets an exercise: the view as it stands, under a question, and with some of its controls left out.

What is typed and ticked goes into the link alone, so that the teacher's own screen keeps its controls.
"""

from collections.abc import Collection
from functools import partial
from typing import Any

from markupsafe import Markup

from .._state import Visitor, catalogue, limits, link
from .._widgets import Ui, tag

_OTHER_VIEWS = "other views"
_LABELS = {"schedule": "angles", "early_stop": "stopping early", "beyond": "beyond the paper", "edit": "editing"}


class ExerciseLink:
    def __init__(self, visitor: Visitor, view: str) -> None:
        self._visitor = visitor
        self._view = view
        self._name = f"link to {view}"  # in `Visitor.kept`

    def opener(self, ui: Ui) -> Markup:
        return ui.button("Link with a question…", partial(self._change, is_open=True))

    def render(self, ui: Ui, acting: Collection[str]) -> Markup | None:
        """Call it after the view's own controls have been drawn, since it offers those too."""
        form = self._form()
        if not (ui.on_page and form["is_open"]):
            return None
        controls = [name for name in catalogue.CONTROLS if name in acting or name in ui.controls_asked_for]
        boxes = [self._checkbox(ui, name, name in form["hide"]) for name in (*controls, _OTHER_VIEWS)]
        act = ui.act("link question", lambda text: self._change(question=str(text)[: limits.MAX_QUESTION_LETTERS]))
        box = tag("input", type="text", value=form["question"], maxlength=limits.MAX_QUESTION_LETTERS, data_act=act)
        hide = [name for name in form["hide"] if name != _OTHER_VIEWS]
        hide += [f"{view}-view" for view in catalogue.VIEWS if view != self._view and _OTHER_VIEWS in form["hide"]]
        query = link.encode(ui.settings, self._view, question=form["question"], hide=tuple(hide))
        close = ui.button("Close", partial(self._change, is_open=False), "quiet", "close link")
        return tag(
            ".card.stack.exercise-link",
            tag("label.field", tag("span", "Question"), box),
            tag(".ticks", tag("span", "Hide"), boxes, role="group", aria_label="Hide"),
            tag(".ticks", ui.copy_button("Copy this link", f"?{query}"), close),
        )

    def _checkbox(self, ui: Ui, name: str, is_ticked: bool) -> Markup:
        act = ui.act(f"link hides {name}", partial(self._tick, name))
        box = tag("input", type="checkbox", checked=is_ticked, data_act=act)
        return tag("label.field", box, _LABELS.get(name, name), data_key=name)

    def _tick(self, name: str, is_ticked: bool) -> None:
        others = [each for each in self._form()["hide"] if each != name]
        self._change(hide=[*others, name] if is_ticked else others)

    def _form(self) -> dict[str, Any]:
        s = self._visitor.settings
        return {"is_open": False, "question": s.question, "hide": list(s.hide)} | self._visitor.kept.get(self._name, {})

    def _change(self, **values: Any) -> None:
        self._visitor.keep(self._name, self._visitor.kept.get(self._name, {}) | values)
