"""The view that an exercise stands on. It has settings of its own, so nothing that the student did elsewhere counts."""

import math
from collections.abc import Callable
from contextlib import closing

from markupsafe import Markup

from ..._state import OPTION_CONTROLS, Settings, Visitor, catalogue, changed_settings, link, spell
from ..._view_support import layouts
from ..._view_support.view import subject_of
from ..._widgets import Refusal, Ui
from ..plain import PLAIN_VIEWS
from .answers import Answers
from .lessons import Lesson
from .numbers import numbers_of
from .sources import Fault

_ROUNDING = 1e-9


class Bench:
    """Its settings are kept with the student's answers. With `shows_answer`, they are the worked answer's instead."""

    def __init__(self, lesson: Lesson, outer: Visitor, shows_answer: bool, paint: Callable[[], None]) -> None:
        self.lesson = lesson
        self.shows_answer = shows_answer
        self._answers = Answers(outer)
        self._query = self._stored_query()
        values = link.decode(self._query)[0] if self._query else lesson.preset | (lesson.reveal if shows_answer else {})
        shown = {*lesson.controls, "beyond"} if set(lesson.controls) & set(OPTION_CONTROLS) else lesson.controls
        hide = [name for name in catalogue.CONTROLS if name not in shown]
        settings = Settings(**values | {"view": lesson.view, "hide": hide})
        Visitor.of(settings).course = outer.course  # for its glossary
        self.view = PLAIN_VIEWS[lesson.view](settings, grids=outer.grids)
        self.subject = subject_of(self.view)
        self.subject.painters.append(paint)
        settings.param.watch(self._store, list(link.KEYS), precedence=2)

    def is_for(self, lesson: Lesson | None, shows_answer: bool) -> bool:
        return lesson is self.lesson and shows_answer == self.shows_answer and self._query == self._stored_query()

    def render(self, ui: Ui) -> Markup:
        return layouts.inside_a_lesson(self.subject, ui.with_settings(self.view.settings))

    @property
    def reaches_the_goal(self) -> bool:
        """Only finished trials count, and only the student's own settings."""
        goal = self.lesson.goal
        if not goal or self.shows_answer or self.view.progress < 1:
            return False
        return all(low - _ROUNDING <= self._number(name) <= high + _ROUNDING for name, (low, high) in goal.items())

    @property
    def right_number(self) -> float | None:
        """None while the view is still computing it, or if it cannot."""
        number = self.lesson.number
        if not isinstance(number, str):
            return number
        return self._number(number) if self.view.progress == 1 and number not in self.missing_numbers else None

    @property
    def missing_numbers(self) -> list[str]:
        """Those that the lesson names and the finished view does not have."""
        names = [self.lesson.number] if isinstance(self.lesson.number, str) else self.lesson.goal
        return [name for name in names if math.isnan(self._number(name))]

    @property
    def settings_in_words(self) -> str:
        """Those that the student can set, and all that are not the default."""
        s = self.view.settings
        controls = {name: f"{name} = {spell(getattr(s, name))}" for name in self.lesson.controls if name in link.KEYS}
        return ", ".join((controls | changed_settings(s)).values())

    def require_right_number(self) -> float:
        if (right := self.right_number) is not None:
            return right
        if self.view.progress < 1:
            raise Refusal("The view has not finished computing. Check your answer once it has.")
        raise Refusal(f"With these settings the view has no “{self.lesson.number}”, so no answer can be judged.")

    def _number(self, name: str) -> float:
        try:
            return round(float(numbers_of(self.lesson.view)[name](self.view)), 14)
        except KeyError:  # the view's work has failed, and it says why
            return math.nan

    def _stored_query(self) -> str:
        return "" if self.shows_answer else self._answers.settings_of(self.lesson)

    def _store(self, *_: object) -> None:
        if not self.shows_answer:
            address = link.address(self.view.settings, hide=())
            self._query = f"{address.query}&{address.rest}"
            self._answers.keep_settings(self.lesson, self._query)


def try_out(lesson: Lesson) -> list[Fault]:
    """Run an exercise as it opens and as its answer is shown, and name the numbers that it then lacks."""
    missing: list[str] = []
    for shows_answer in {False, bool(lesson.reveal)}:
        bench = Bench(lesson, Visitor.of(Settings()), shows_answer, lambda: None)
        with closing(bench.view.wait()):
            missing += bench.missing_numbers
    if "pin" in lesson.controls and not (lesson.number and lesson.reveal):  # the student's pin will give it
        missing = [name for name in missing if name != "lead"]
    advice = {"lead": ' It needs a pinned curve, such as pin = "uniform" in the preset.'}
    return [
        Fault(lesson.file, 1, f"With these settings the view has no {name!r}.{advice.get(name, '')}")
        for name in dict.fromkeys(missing)
    ]
