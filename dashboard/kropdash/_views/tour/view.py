"""The Tour view: short pages that ask for a prediction and then show the answer."""

from functools import partial
from typing import Any

import pandas as pd
import panel_material_ui as pmui
from markupsafe import Markup

from ..._lessons import LESSONS, Lesson
from ..._state.settings import Settings
from ..._widgets.inputs import button
from ..._widgets.live_plot import LivePlot
from ..._widgets.markdown import render
from ..._widgets.text import Text, flow, stack
from ..._work.calls import Call
from ..._work.runner import Results
from ..base import ANGLES, ExperimentView, angles_unused
from .pictures import PICTURES, Picture, Reading, Rows


class TourView(ExperimentView):
    """Page `page` of the guided tour. Turning a page, or setting `reveal`, applies that page's preset."""

    _key = "tour"
    _follows = ("K", "M", "codebook", "seed", *ANGLES, "page", "reveal", "read")

    @classmethod
    def _unused(cls, settings: Settings) -> dict[str, str]:
        uses = PICTURES[LESSONS[settings.page - 1].picture].uses
        unused = {
            name: "No effect on this page."
            for name in ("K", "M", "codebook", "seed", "schedule", "read")
            if name not in uses
        }
        return (angles_unused(settings.codebook) if "codebook" in uses else {}) | unused

    def _build(self) -> list[Any]:
        s = self.settings
        self._guesses: dict[int, int] = {}
        self._text, self._answer = Text("lesson"), Text("lesson")
        most = max(len(lesson.choices) for lesson in LESSONS)
        self._choices = [button("", partial(self._guess, i + 1), size="medium") for i in range(most)]
        self._choice_row, self._canvas = flow(*self._choices, gap="0", margin=(0, 6)), stack(basis=400)
        self._again = button("Ask again", lambda: s.param.update(reveal=0), variant="text")
        self._back, self._next = (
            button("Back", partial(self._turn, -1)),
            button("Next", partial(self._turn, 1), variant="contained"),
        )
        pages = {f"{number}. {lesson.title}": number for number, lesson in enumerate(LESSONS, 1)}
        menu = pmui.Select(label="Page", options=pages, size="small", width=260)
        self._tools[:0] = [self._inputs.bind("page", menu), self._back, self._next]
        return [flow(stack(self._text, self._choice_row, self._answer, self._again, basis=380), self._canvas)]

    def _lesson(self) -> Lesson:
        return LESSONS[int(self.settings.page) - 1]

    def _picture(self) -> Picture:
        return PICTURES[self._lesson().picture](self.settings)

    def _turn(self, pages: int) -> None:
        self.settings.page = min(max(self.settings.page + pages, 1), len(LESSONS))

    def _guess(self, choice: int) -> None:
        self._guesses[self.settings.page] = choice
        self.settings.reveal = 1

    def _calls(self) -> dict[str, tuple[dict[str, Any], Call]]:
        return {part: ({"part": part}, call) for part, call in self._picture().calls().items()}

    def _rows(self, results: Results) -> Rows:
        frames = {part: [outcome.rows for outcome in results[part]] for part in self._calls()}
        return {part: pd.concat(each, ignore_index=True) if each else None for part, each in frames.items()}

    def _reading(self, results: Results) -> Reading | None:
        return self._picture().read(self._rows(results)) if results.complete and not results.errors else None

    def _draw(self, results: Results) -> str:
        charts = self._picture().charts(self._rows(results))
        if self._is_new("canvas", [], self._lesson().picture):
            self._plots = [LivePlot(f"tour-{i}", 340) for i in range(len(charts))]
        for plot, chart in zip(self._plots, charts, strict=True):
            plot.show(chart)
        if not self._canvas.objects or self._canvas[0].objects != self._plots:
            self._canvas.objects = [flow(*self._plots)]
        if self._is_new("text", [], self.settings.page, self.settings.reveal):
            self._write()
        reading = self._reading(results)
        return reading.sentence if reading else ""

    def _write(self) -> None:
        s, lesson = self.settings, self._lesson()
        self._text.set(
            Markup("<h2>{}</h2>{}{}").format(
                lesson.title, render(lesson.text), render(f"**Predict.** {lesson.question.strip()}")
            )
        )
        for i, choice in enumerate(self._choices):
            choice.param.update(label="".join(lesson.choices[i : i + 1]), visible=i < len(lesson.choices))
        guess, right = self._guesses.get(s.page), lesson.choices[lesson.correct - 1]
        verdict = "" if guess is None else "✓ Yes. " if guess == lesson.correct else "✗ Not quite. "
        answer = Markup("<div class='answer'><p><b>{}{}.</b></p>{}</div>").format(verdict, right, render(lesson.answer))
        self._answer.set(answer if s.reveal else "")
        self._choice_row.visible, self._again.visible = not s.reveal, bool(s.reveal)
        self._back.disabled, self._next.disabled = s.page == 1, s.page == len(LESSONS)

    def _notes(self, results: Results) -> list[str]:
        picture = self._picture()
        return self._K_note(picture.K, picture.codebook, picture.limit)
