"""The Tour view: short pages that ask for a prediction and then show the answer."""

from functools import partial
from typing import Any

import pandas as pd
from markupsafe import Markup

from ..._charts import Chart
from ..._state import ANGLES
from ..._widgets import Ui, inputs, markdown, tag
from ..._work import Results, Values, remembered
from ..experiment import ExperimentView, Part
from ..wording import K_note
from .lessons import LESSONS, Lesson
from .pictures import PICTURES, Picture, Reading, Rows


def _rows(parts: dict[str, Values]) -> Rows:
    return {
        name: pd.concat([outcome.rows for outcome in outcomes], ignore_index=True) if outcomes else None
        for name, outcomes in parts.items()
    }


def _chart(picture: Picture, parts: dict[str, Values], place: int) -> Chart:
    return picture.charts(_rows(parts))[place]


def _read(picture: Picture, parts: dict[str, Values]) -> Reading:
    return picture.read(_rows(parts))


class TourView(ExperimentView):
    """Page `page` of the guided tour. Turning a page, or setting `reveal`, applies that page's preset."""

    key = "tour"
    group = "Learn"
    place = 1
    follows = ("K", "M", "codebook", "seed", *ANGLES, "page", "reveal", "read")

    def controls(self) -> set[str]:
        uses = set(self._picture().uses)
        return uses & super().controls() if "codebook" in uses else uses

    def _prepare(self) -> None:
        self._guesses: dict[int, int] = {}

    def _lesson(self) -> Lesson:
        return LESSONS[min(int(self.settings.page), len(LESSONS)) - 1]

    def _picture(self) -> Picture:
        return PICTURES[self._lesson().picture](self.settings)

    def _turn(self, pages: int) -> None:
        self.settings.page = min(max(self.settings.page + pages, 1), len(LESSONS))

    def _guess(self, choice: int) -> None:
        self._guesses[self.settings.page] = choice
        self.settings.reveal = 1

    def _parts(self) -> dict[str, Part]:
        return {name: Part(call, {"part": name}) for name, call in self._picture().calls().items()}

    def _arrived(self, results: Results) -> dict[str, Values]:
        return {name: results[name] for name in self._runner.plan}

    def _reading(self, results: Results) -> Reading | None:
        if not results.complete or results.errors:
            return None
        return remembered(_read, self._picture(), self._arrived(results))

    def _sentence(self, results: Results) -> str:
        reading = self._reading(results)
        return reading.sentence if reading else ""

    def _tools(self, ui: Ui) -> list[Any]:
        page = self.settings.page
        titles = {number: f"{number}. {lesson.title}" for number, lesson in enumerate(LESSONS, 1)}
        return [
            inputs.select(ui, "page", "Page", titles, titles),
            ui.button("Back", partial(self._turn, -1), enabled=page > 1),
            ui.button("Next", partial(self._turn, 1), "primary", enabled=page < len(LESSONS)),
        ]

    def _body(self, ui: Ui, results: Results) -> list[Any]:
        picture = self._picture()
        arrived = self._arrived(results)
        charts = [ui.plot(f"tour-{i}", _chart, picture, arrived, i) for i in range(picture.count)]
        return [tag(".row", self._text(ui), tag(".stack.canvas", charts))]

    def _text(self, ui: Ui) -> Markup:
        lesson = self._lesson()
        question = markdown(f"**Predict.** {lesson.question.strip()}")
        ending = self._answer(ui, lesson) if self.settings.reveal else self._choices(ui, lesson)
        return tag(".card.lesson", tag("h2", lesson.title), markdown(lesson.text), question, ending)

    def _choices(self, ui: Ui, lesson: Lesson) -> Markup:
        buttons = [
            ui.button(choice, partial(self._guess, place), name=f"choice {place}")
            for place, choice in enumerate(lesson.choices, 1)
        ]
        return tag(".choices", buttons)

    def _answer(self, ui: Ui, lesson: Lesson) -> Markup:
        guess = self._guesses.get(self.settings.page)
        verdict = "" if guess is None else "✓ Yes. " if guess == lesson.correct else "✗ Not quite. "
        right = tag("p", tag("b", f"{verdict}{lesson.choices[lesson.correct - 1]}."))
        again = ui.button("Ask again", partial(setattr, self.settings, "reveal", 0), "quiet")
        return tag(".answer", right, markdown(lesson.answer), again)

    def _notes(self, results: Results) -> list[str]:
        picture = self._picture()
        return K_note(self.settings.K, picture.K, picture.codebook, picture.limit)
