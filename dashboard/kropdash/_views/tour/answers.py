"""What a student has answered. It stays in the tab, out of the link."""

import json
from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..._state import Settings
from .lessons import Lesson

REACHED = 1
"""The answer to a goal."""


class Answers:
    """An answer is the place of a choice, from 1, or a number, or `REACHED`."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings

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
        return bool(answer == lesson.correct if lesson.choices else self._all().get(f"{lesson.file} is right"))

    def give(self, lesson: Lesson, answer: float | None, is_right: bool | None = None) -> None:
        """A number is judged as it is given, since the right one may depend on the view's settings."""
        self._change({lesson.file: answer, f"{lesson.file} is right": is_right})

    def settings_of(self, lesson: Lesson) -> str:
        """Those of an exercise's view, as a link. They are empty until the student changes one."""
        return str(self._all().get(f"{lesson.file} settings", ""))

    def keep_settings(self, lesson: Lesson, query: str) -> None:
        self._change({f"{lesson.file} settings": query})

    def forget(self) -> None:
        """They stay at hand for `recall`."""
        if self._name in self._settings.kept:
            self._settings.keep(f"forgotten {self._name}", self._settings.kept[self._name])
        self._settings.keep(self._name, "")

    @property
    def can_recall(self) -> bool:
        return f"forgotten {self._name}" in self._settings.kept and self._name not in self._settings.kept

    def recall(self) -> None:
        self._settings.keep(self._name, self._settings.kept[f"forgotten {self._name}"])
        self._settings.keep(f"forgotten {self._name}", "")

    def table(self, lessons: Sequence[Lesson]) -> pd.DataFrame:
        """A row for each question. One that has not been answered has no `answer`, and is neither right nor wrong."""
        rows = []
        for page, lesson in enumerate(lessons, 1):
            if not lesson.faults:
                answer, correct = self.to(lesson), None
                if lesson.choices:
                    answer, correct = answer and lesson.choices[answer - 1], lesson.choices[lesson.correct - 1]
                elif lesson.goal:
                    answer = answer and "reached"
                rows.append((page, lesson.title, lesson.question, answer, correct, self.is_right(lesson)))
        return pd.DataFrame(rows, columns=["page", "title", "question", "answer", "correct_answer", "right"])

    @property
    def _name(self) -> str:
        """In `Settings.kept`."""
        return "lab answers" if self._settings.lab else "answers"

    def _all(self) -> dict[str, Any]:
        return dict(json.loads(self._settings.kept.get(self._name, "{}")))

    def _change(self, entries: dict[str, Any]) -> None:
        kept = {name: value for name, value in (self._all() | entries).items() if value is not None}
        self._settings.keep(self._name, json.dumps(kept))
