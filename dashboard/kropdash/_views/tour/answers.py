"""What a student has answered. It stays in the tab, out of the link."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..._phrases import plain
from ..._state import Visitor
from .lessons import Lesson

REACHED = 1
"""The answer to a goal."""


class Answers:
    """An answer is the place of a choice, from 1, or a number, or `REACHED`."""

    def __init__(self, visitor: Visitor, of_the_lab: bool | None = None) -> None:
        """By default, they are those of the part that is on show."""
        self._visitor = visitor
        self._of_the_lab = of_the_lab

    def to(self, lesson: Lesson) -> Any:
        answer = self._all().get(lesson.file)
        if lesson.choices and answer not in range(1, len(lesson.choices) + 1):  # the lesson may have been edited
            return None
        return answer

    def is_right(self, lesson: Lesson) -> bool | None:
        """None, if there is no answer."""
        answer = self.to(lesson)
        if answer is None:
            return None
        if lesson.choices or lesson.goal:
            return bool(answer == (lesson.correct or REACHED))
        right_number = self.right_number(lesson)
        return None if right_number is None else lesson.accepts(answer, right_number)

    def right_number(self, lesson: Lesson) -> Any:
        """A computed one is known once the student has answered, and is for the settings that they had then."""
        return self._all().get(f"{lesson.file} should be") if isinstance(lesson.number, str) else lesson.number

    def give(self, lesson: Lesson, answer: float | None, right_number: float | None = None) -> None:
        self._change({lesson.file: answer, f"{lesson.file} should be": right_number})

    def settings_of(self, lesson: Lesson) -> str:
        """Those of an exercise's view, as a link. They are empty until the student changes one."""
        return str(self._all().get(f"{lesson.file} settings", ""))

    def keep_settings(self, lesson: Lesson, query: str) -> None:
        self._change({f"{lesson.file} settings": query})

    def forget(self) -> None:
        """They stay at hand for `recall`."""
        if self._name in self._visitor.kept:
            self._visitor.keep(f"forgotten {self._name}", self._visitor.kept[self._name])
        self._visitor.keep(self._name, "")

    @property
    def can_recall(self) -> bool:
        return f"forgotten {self._name}" in self._visitor.kept and self._name not in self._visitor.kept

    def recall(self) -> None:
        self._visitor.keep(self._name, self._visitor.kept[f"forgotten {self._name}"])
        self._visitor.keep(f"forgotten {self._name}", "")

    def table(self, lessons: Sequence[Lesson]) -> pd.DataFrame:
        """A row for each question. One that has not been answered has no `answer`, and is neither right nor wrong."""
        rows = []
        for page, lesson in enumerate(lessons, 1):
            if not lesson.faults:
                answer, correct = self.to(lesson), self.right_number(lesson)
                if lesson.choices:
                    answer, correct = answer and lesson.choices[answer - 1], lesson.choices[lesson.correct - 1]
                elif lesson.goal:
                    answer, correct = answer and "reached", "reached"
                else:
                    answer, correct = (each if each is None else plain(each) for each in (answer, correct))
                rows.append((page, lesson.title, lesson.question, answer, correct, self.is_right(lesson)))
        columns = ["page", "title", "question", "answer", "correct_answer", "right"]
        return pd.DataFrame(rows, columns=columns, dtype=object)

    @property
    def _name(self) -> str:
        """In `Visitor.kept`."""
        of_the_lab = self._visitor.settings.lab if self._of_the_lab is None else self._of_the_lab
        return "lab answers" if of_the_lab else "answers"

    def _all(self) -> dict[str, Any]:
        return self._visitor.kept.get(self._name, {})

    def _change(self, entries: dict[str, Any]) -> None:
        kept = {name: value for name, value in (self._all() | entries).items() if value is not None}
        self._visitor.keep(self._name, kept)
