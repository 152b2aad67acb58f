"""What a student has answered. It stays in the tab, out of the link."""

import json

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
        self._settings.keep(answers=json.dumps(self._all() | {lesson.file: choice}))

    def forget(self) -> None:
        self._settings.keep(answers="")

    def _all(self) -> dict[str, int | None]:
        return dict(json.loads(self._settings.kept.get("answers", "{}")))
