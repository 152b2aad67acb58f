"""The Tour view: short pages that ask for a prediction and then show the answer."""

import re
from functools import partial
from typing import Any
from urllib.parse import parse_qs

from markupsafe import Markup

from ..._state import ANGLES, Settings, link
from ..._widgets import K_slider, M_slider, Player, Ui, angle_slider, inputs, sidebar, tag
from ..._work import Plan, Results, remembered
from ..experiment import ExperimentView, Part
from ..wording import K_note
from . import cards, scene
from .answers import Answers
from .course import Course, Folder, with_lessons
from .header import PLACEHOLDER
from .lessons import Lesson
from .pictures import Reading
from .scene import Scene

_SLIDERS = {"K": K_slider, "M": M_slider, "angle": angle_slider}
_FORWARD_KEYS = "ArrowRight ArrowDown PageDown"
_BACK_KEYS = "ArrowLeft ArrowUp PageUp"


class TourView(ExperimentView):
    """Page `page` of the guided tour, from our lessons or from the folder `lessons`.

    Turning a page, or setting `reveal`, applies that page's preset. The page after the last lesson is a summary.
    """

    key = "tour"
    group = "Learn"
    place = 1
    follows = ("K", "M", "codebook", "seed", *ANGLES, "page", "reveal", "read", "step", "early_stop")
    has_sidebar = False

    def __init__(self, settings: Settings | None = None, *, lessons: Folder | None = None, **values: Any) -> None:
        own = {"view": self.key} if settings is None else {}
        super().__init__(with_lessons(lessons, settings, own | values))

    @property
    def is_presenting(self) -> bool:
        return bool(self.settings.present)

    def controls(self) -> set[str]:
        uses = set(self._scene.now.uses if self._scene else ())
        return uses & super().controls() if "codebook" in uses else uses

    def acting(self) -> set[str]:
        """What an earlier page's preset has left behind is the tour's own doing, and needs no remark."""
        s = self.settings
        presets = [lesson.settings(shown) for lesson in self._course.lessons[: s.page] for shown in (0, 1)]
        own = {key for preset in presets for key, value in preset.items() if getattr(s, key) == value}
        if own & {"angle", "thetas"}:
            own.add("schedule")
        return self.controls() | own | {"early_stop"}

    def _prepare(self) -> None:
        assert isinstance(self.settings.course, Course)
        self._course = self.settings.course
        self._answers = Answers(self.settings)
        self._scene: Scene | None = None
        self._player = Player(self.settings, self._runner.clock, "step", 1.5, self._last_step)

    # Where the student is.

    @property
    def _page_number(self) -> int:
        return int(min(self.settings.page, len(self._course.lessons) + 1))

    @property
    def _lesson(self) -> Lesson | None:
        """None on the summary."""
        return [*self._course.lessons, None][self._page_number - 1]

    def _last_step(self) -> int:
        return self._scene.now.steps if self._scene else 0

    def _go(self, page: int, revealed: bool = False) -> None:
        """A page that has been answered opens on its answer."""
        lessons = self._course.lessons
        if 1 <= page <= len(lessons) + 1:
            answered = page <= len(lessons) and self._answers.to(lessons[page - 1]) is not None
            self._player.pause()
            self.settings.page = page
            self.settings.reveal = int(revealed or (answered and not self.is_presenting))

    def _forward(self) -> None:
        """A presenter's clicker shows the answer before it turns the page."""
        if self.is_presenting and self._scene and not self.settings.reveal:
            self.settings.reveal = 1
        else:
            self._go(self._page_number + 1)

    def _back(self) -> None:
        if self.is_presenting and self._scene and self.settings.reveal:
            self.settings.reveal = 0
        else:
            self._go(self._page_number - 1, revealed=self.is_presenting)

    def _choose(self, choice: int | None) -> None:
        assert self._lesson
        self._answers.give(self._lesson, choice)
        self.settings.reveal = int(choice is not None)

    def _start_again(self) -> None:
        self._answers.forget()
        self._go(1)

    def _open(self, query: str) -> None:
        """A link in a lesson. The view changes first, since leaving the tour undoes its presets."""
        values = link.decode(query)[0]
        named = {key: values[key] for key in parse_qs(query.removeprefix("?")) if key in values}
        self.settings.view = named.get("view", self.key)
        self.settings.param.update(**named)

    # The picture.

    def _plan(self) -> Plan:
        lesson = self._lesson
        self._scene = Scene.of(lesson, self.settings) if lesson and not lesson.faults else None
        return self._scene.plan() if self._scene else {}

    def _parts(self) -> dict[str, Part]:
        calls = self._scene.now.calls() if self._scene else {}
        return {name: Part(call, {"part": name}) for name, call in calls.items()}

    def _code(self) -> str:
        return super()._code() if self._scene else "data = pd.DataFrame()\n"

    def _plot_code(self) -> str:
        return self._scene.now.plot_code() if self._scene else ""

    def _reading(self, results: Results) -> Reading | None:
        if not self._scene or results.errors or not results.finished >= self._parts().keys():
            return None
        return remembered(scene.read, self._scene.now, self._scene.arrived(results)[0])

    def _sentence(self, results: Results) -> str:
        lesson = self._lesson
        if not lesson:
            return cards.score(self._course, self._answers)
        if lesson.faults:
            return f"{lesson.file} has a mistake."
        reading = self._reading(results)
        if not (reading and self._scene):
            return ""
        picture = self._scene.now
        facts = {"K": picture.K, "N": picture.N, "M": picture.M} | reading.facts
        return PLACEHOLDER.sub(partial(_fill_in, facts), lesson.sentence) or reading.sentence

    def _notes(self, results: Results) -> list[str]:
        notes = [str(fault) for fault in self._course.other_faults]
        if self._scene:
            picture = self._scene.now
            notes += K_note(self.settings.K, picture.K, picture.codebook, picture.limit)
        return notes

    # The screen.

    def _arrange(self, news: list[Any], bar: list[Any], body: list[Any]) -> list[Any]:
        return [body[:1], tag(".news", news), body[1:], bar]  # so that a choice is a few Tab presses away

    def _intro(self, ui: Ui) -> Markup:
        stage = self._lesson and self._scene and (self._lesson.stage or self._scene.now.stage)
        return cards.diagram(self._course.words, stage or None)

    def _tools(self, ui: Ui) -> list[Any]:
        words = self._course.words
        titles = {number: f"{number}. {lesson.title}" for number, lesson in enumerate(self._course.lessons, 1)}
        titles[len(titles) + 1] = words["summary"]
        page = self._page_number
        back, forward = (_BACK_KEYS, _FORWARD_KEYS) if self.is_presenting else ("ArrowLeft", "ArrowRight")
        can_go_back = page > 1 or bool(self.is_presenting and self.settings.reveal)
        leave = partial(setattr, self.settings, "present", 0)
        return [
            not self.is_presenting and inputs.menu(ui, "page", words["page"], titles, page, self._go),
            ui.button(words["back"], self._back, name="back", enabled=can_go_back, data_keys=back),
            ui.button(words["next"], self._forward, "primary", "next", page < len(titles), data_keys=forward),
            self.is_presenting and ui.button("✕", leave, "quiet", "leave", aria_label=words["stop_presenting"]),
        ]

    def _exports(self, ui: Ui) -> list[Any]:
        if self.is_presenting:
            return []
        present = ui.button(self._course.words["present"], partial(setattr, self.settings, "present", 1), "quiet")
        return [present, *super()._exports(ui)]

    def _body(self, ui: Ui, results: Results) -> list[Any]:
        lesson = self._lesson
        if not lesson:
            return [cards.summary_card(ui, self._course, self._answers, self._go, self._start_again)]
        if not self._scene:
            return [cards.broken_card(lesson)]
        ui.act("open", self._open)
        card = cards.lesson_card(ui, self._course, lesson, self._answers.to(lesson), self._choose)
        return [card, self._canvas(ui, results, lesson, self._scene)]

    def _canvas(self, ui: Ui, results: Results, lesson: Lesson, shown: Scene) -> Markup:
        words = self._course.words
        picture = shown.now
        arrived = shown.arrived(results)
        sliders = picture.sliders if lesson.sliders is None else lesson.sliders
        knobs = [_SLIDERS[name](ui) for name in sliders]
        if picture.steps:
            knobs.append(self._player.render_briefly(ui, words["play"], words["pause"], words["shift"]))
        plots = [ui.plot(f"tour-{i}", scene.chart, shown, arrived, i) for i in range(picture.count)]
        ghost = shown.has_ghost and f"{words['ghost']} {scene.ghost_name(lesson)}"
        more = not self.is_presenting and sidebar(ui, self.controls(), self.shown_angles(), elsewhere=sliders)
        return tag(
            ".card.canvas",
            tag(".knobs.live-only", knobs),
            tag(".pictures", plots, remembered(scene.board, picture, arrived[0])),
            tag("p.ghost", ghost),
            more and tag("details.more.live-only", tag("summary", words["more_controls"]), more),
        )


def _fill_in(facts: dict[str, float], placeholder: re.Match[str]) -> str:
    value = facts[placeholder[1]]
    return format(value, placeholder[2] or (",.0f" if value == round(value) else ".3g"))
