"""What a student has answered. It stays in the tab, out of the link."""

import json
from collections.abc import Sequence

import pandas as pd

from ..._state import Settings
from .lessons import Lesson


class Answers:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    def to(self, lesson: Lesson) -> int | None:
        """The place of the choice, from 1."""
        choice = self._all().get(lesson.file)
        return choice if choice in range(1, len(lesson.choices) + 1) else None  # the lesson may have been edited

    def give(self, lesson: Lesson, choice: int | None) -> None:
        self._settings.keep("answers", json.dumps(self._all() | {lesson.file: choice}))

    def forget(self) -> None:
        """They stay at hand for `recall`."""
        if "answers" in self._settings.kept:
            self._settings.keep("forgotten answers", self._settings.kept["answers"])
        self._settings.keep("answers", "")

    @property
    def can_recall(self) -> bool:
        return "forgotten answers" in self._settings.kept and "answers" not in self._settings.kept

    def recall(self) -> None:
        self._settings.keep("answers", self._settings.kept["forgotten answers"])
        self._settings.keep("forgotten answers", "")

    def table(self, lessons: Sequence[Lesson]) -> pd.DataFrame:
        """A row for each question. One that has not been answered has no `answer`, and is neither right nor wrong."""
        rows = []
        for page, lesson in enumerate(lessons, 1):
            if not lesson.faults:
                choice = self.to(lesson)
                answer = lesson.choices[choice - 1] if choice else None
                is_right = choice == lesson.correct if choice else None
                rows.append((page, lesson.title, lesson.question, answer, lesson.choices[lesson.correct - 1], is_right))
        return pd.DataFrame(rows, columns=["page", "title", "question", "answer", "correct_answer", "right"])

    def _all(self) -> dict[str, int | None]:
        return dict(json.loads(self._settings.kept.get("answers", "{}")))
