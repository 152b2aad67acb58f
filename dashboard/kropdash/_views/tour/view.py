"""The Tour view: short pages that ask for a prediction and then show the answer."""

import math
import re
from functools import partial
from typing import Any
from urllib.parse import parse_qs

import pandas as pd
from markupsafe import Markup

from ..._phrases import percent
from ..._state import ANGLES, Settings, limits, link
from ..._view_support import layouts
from ..._view_support.layouts import BACK_KEYS, FORWARD_KEYS, leave_button
from ..._view_support.parts import Work
from ..._view_support.subject import Subject
from ..._view_support.view import View
from ..._widgets import K_slider, M_slider, Player, Ui, angle_slider, inputs, sidebar, tag
from ..._work import Results, remembered
from . import cards, scene
from .answers import Answers
from .asking import Asking
from .bench import Bench
from .course import Course, Folder, course_of
from .header import PLACEHOLDER
from .lessons import Lesson
from .pictures import PICTURES, Reading
from .presets import with_lessons, with_schedule
from .scene import Scene
from .voting import Vote

_SLIDERS = {"K": K_slider, "M": M_slider, "angle": angle_slider}
_MOST_CLICKS = 8  # for one animation
_SHOWN = "has presented"  # in `Visitor.kept`


class Tour(Subject):
    follows = ("K", "M", "codebook", "seed", *ANGLES, "lab", "page", "beat", "reveal", "read", "step", "early_stop")
    _not_in_sidebar = tuple(link.KEYS)  # each page has its own controls

    @property
    def data(self) -> pd.DataFrame:
        return self._bench.subject.data if self._bench else super().data

    @property
    def progress(self) -> float:
        return self._bench.subject.progress if self._bench else super().progress

    @property
    def code(self) -> str:
        return self._bench.subject.code if self._bench else super().code

    def wait(self, timeout: float | None) -> None:
        if self._bench:
            self._bench.subject.wait(timeout)
        super().wait(timeout)

    def close(self) -> None:
        if self._bench:
            self._bench.view.close()
        super().close()

    def attend(self) -> None:
        if self._bench:
            self._bench.subject.attend()
        super().attend()

    @property
    def position(self) -> tuple[int, int]:
        """The page and the beat on show."""
        return self._page_number, self._beat

    @property
    def is_capped(self) -> bool:
        """Whether the picture stops short of the K asked for."""
        return bool(self._scene and self._scene.now.K < self.settings.K)

    def _used_by_picture(self) -> set[str]:
        uses = set(self._scene.now.uses if self._scene else ())
        return uses & super().acting() if "codebook" in uses else uses

    def acting(self) -> set[str]:
        """What the page's preset has set is the tour's own doing, and needs no remark."""
        s = self.settings
        own = {key for key, value in self._whole_course.preset(link.values_of(s)).items() if getattr(s, key) == value}
        return self._used_by_picture() | with_schedule(own) | {"early_stop"}

    def _prepare(self) -> None:
        self._whole_course = course_of(self.visitor)
        self._bench: Bench | None = None
        self._answers = Answers(self.visitor)
        self._scene: Scene | None = None
        self._player = Player(self.settings, self.runner.clock, "step", 1.5, self._last_step)
        self._watch(["lab", "page", "beat", "reveal", "present", "kept"], self._show_given_answer)
        self._watch(["reveal", "present"], self._note_shown_answer)
        self._watch(["kept"], self._set_up_bench)
        self._show_given_answer()

    # Where the student is.

    @property
    def _course(self) -> Course:
        return self._whole_course.lab if self.settings.lab else self._whole_course

    @property
    def _page_number(self) -> int:
        return int(min(self.settings.page, len(self._course.lessons) + 1))

    @property
    def _lesson(self) -> Lesson | None:
        """None on the summary."""
        return [*self._course.lessons, None][self._page_number - 1]

    @property
    def _beat(self) -> int:
        """From 1. An answer on show means that the question has been reached."""
        lesson = self._lesson
        if not lesson:
            return 1
        return int(min(max(self.settings.beat, lesson.asks * self.settings.reveal), len(lesson.beats)))

    @property
    def _is_asking(self) -> bool:
        lesson = self._lesson
        return bool(lesson and not lesson.faults and self._beat == lesson.asks)

    def _asking(self) -> Asking | None:
        return Asking(self._lesson, self.visitor, self._bench) if self._lesson and self._is_asking else None

    def _last_step(self) -> int:
        return self._scene.now.steps if self._scene else 0

    def _go(self, page: int, beat: int = 1, revealed: int = 0) -> None:
        lessons = self._course.lessons
        if not 1 <= page <= len(lessons) + 1:
            return
        self._player.pause()
        if page <= len(lessons):
            revealed = revealed and beat >= lessons[page - 1].asks
        self.settings.page = page
        self.settings.param.update(beat=beat, reveal=int(revealed))

    def _show_given_answer(self) -> None:
        """However it is reached, a choice that has been made is not asked for again, except before a class."""
        lesson = self._lesson
        if not (lesson and lesson.choices) or self.settings.present or Vote.on(lesson, self.visitor):
            return
        if self._beat >= lesson.asks and self._answers.to(lesson) is not None:
            self.settings.reveal = 1

    def _name_when_shown(self, lesson: Lesson) -> str:
        """What a teacher has shown in a rehearsal, the class has not seen."""
        seat = self.visitor.seat
        return f"{_SHOWN} {lesson.file} {seat.classroom.name if seat and seat.is_leading else ''}"

    def _note_shown_answer(self) -> None:
        if self._lesson and self.settings.present and self.settings.reveal:
            self.visitor.keep(self._name_when_shown(self._lesson), True)

    def _presenters_vote(self) -> Vote | None:
        """That on a question whose answer is still to come."""
        asking = self._asking()
        vote = asking.vote if asking and self.settings.present and not self.settings.reveal else None
        return vote if vote and vote.is_teachers else None

    def _forward(self) -> None:
        """A presenter's clicker plays an animation, and shows the tally and the answer, before it goes on."""
        s, vote = self.settings, self._presenters_vote()
        if self.settings.present and self._player.now < self._last_step():
            self._player.advance(math.ceil(self._last_step() / _MOST_CLICKS))
        elif vote and vote.has_a_tally_to_show:
            vote.show_tally()
        elif self.settings.present and self._is_asking and not s.reveal:
            s.reveal = 1
        elif self._lesson and self._beat < len(self._lesson.beats):
            self._go(self._page_number, self._beat + 1, bool(s.reveal))
            self._rewind()
        else:
            self._go(self._page_number + 1)
            self._rewind()

    def _present(self) -> None:
        self.settings.present = 1
        self._rewind()

    def _rewind(self) -> None:
        """A reader may meet an animation at its end. A presenter meets it at its start, for the clicker to play."""
        if self.settings.present and self._last_step() and not (self._is_asking and self.settings.reveal):
            self._player.go(0)

    def _back(self) -> None:
        if (vote := self._presenters_vote()) and vote.is_shown:
            vote.again()
        elif self.settings.present and self._is_asking and self.settings.reveal:
            self.settings.reveal = 0
        elif self._beat > 1:
            self._go_back(self._page_number, self._beat - 1)
        elif self._page_number > 1:
            self._go_back(self._page_number - 1, len(self._course.lessons[self._page_number - 2].beats))

    def _go_back(self, page: int, beat: int) -> None:
        """A presenter meets an answer again only if it has been shown, and otherwise comes to its question."""
        lesson = self._course.lessons[page - 1]
        is_unasked = self.settings.present and self._name_when_shown(lesson) not in self.visitor.kept
        self._go(page, min(beat, lesson.asks) if is_unasked else beat, self.settings.present and not is_unasked)

    def _start_again(self) -> None:
        self._answers.forget()
        self._go(1)

    def _open(self, query: str) -> None:
        """A link in a lesson. The view changes first, since leaving the tour undoes its presets."""
        values = link.decode(query, self._whole_course)[0]
        named = {key: values[key] for key in parse_qs(query.removeprefix("?")) if key in values}
        self.settings.view = named.get("view", self.key)
        self.settings.param.update(**named)

    # The picture.

    def _plan(self) -> Work:
        lesson = self._lesson
        self._scene = None
        if lesson and not lesson.faults and lesson.beats[self._beat - 1].picture:
            self._scene = Scene.of(lesson, self._beat, self.settings)
        self._set_up_bench()
        return self._scene.plan() if self._scene else {}

    def _set_up_bench(self) -> None:
        lesson = self._lesson if self._is_asking else None
        shows_answer = bool(lesson and lesson.reveal and self.settings.reveal)
        if self._bench and not self._bench.is_for(lesson, shows_answer):
            self._bench.view.close()
            self._bench = None
        if lesson and lesson.view and not self._bench:
            self._bench = Bench(lesson, self.visitor, shows_answer, self._paint)

    def _paint(self) -> None:
        if asking := self._asking():
            asking.take_stock()
        super()._paint()

    def csv_table(self) -> pd.DataFrame:
        return self.data if self._lesson else self._answers.table(self._course.lessons)

    def _plot_code(self) -> str:
        return self._scene.now.plot_code() if self._scene else ""

    def _reading(self, results: Results) -> Reading | None:
        if not self._scene or results.errors or not results.finished >= self._parts.keys():
            return None
        return remembered(scene.read, self._scene.now, self._scene.arrived(results)[0])

    def _sentence(self, results: Results) -> str:
        lesson = self._lesson
        if not lesson:
            return cards.score(self._course, self._answers)
        if lesson.faults:
            return f"{lesson.file} has a mistake."
        if self._bench:
            return str(self._bench.view.summary)
        reading = self._reading(results)
        if not (reading and self._scene):
            return ""
        picture = self._scene.now
        facts = {"K": picture.K, "N": picture.N, "M": picture.M} | reading.facts
        if lesson.sentence and self._is_asking:
            return PLACEHOLDER.sub(partial(_fill_in, facts), lesson.sentence)
        return reading.sentence

    def _limits(self) -> tuple[str, int]:
        return (self._scene.now.codebook, self._scene.now.limit) if self._scene else ("krop", limits.MAX_K)

    def notes(self, results: Results) -> list[str]:
        flaws = [flaw for flaw in self._lesson.flaws if flaw.is_on_the_page] if self._lesson else []
        return [str(fault) for fault in (*self._course.other_faults, *flaws)] + super().notes(results)

    # The screen.

    def own_layout(self, ui: Ui) -> Markup:
        """The lesson comes before the sentence, so that a choice is a few Tab presses away."""
        results = self.results_for(ui)
        card, *canvas = self.main(ui, results)
        words = self._course.words
        stages = [each.stage or (each.picture and PICTURES[each.picture].stage) for each in self._course.lessons]
        if self.settings.lab:
            diagram = cards.lab_menu(ui, self._course, self._answers, self._page_number, self._go)
        else:
            diagram = cards.diagram(ui, words, stages, self._page_number, self._go)
        exports = not (ui.presenting or ui.offline) and [
            ui.button(words["present"], self._present, "quiet", "Present"),
            layouts.export_menu(self, ui),
        ]
        can_recall = self._answers.can_recall and self._page_number == 1 and not (ui.presenting or ui.offline)
        undo = can_recall and cards.undo_offer(ui, words, self._answers.recall)
        exercise_link = not ui.presenting and self.exports.exercise_link.render(ui, ())
        content = [
            diagram,
            card,
            tag(".news", not self._bench and layouts.news(self, ui, results), undo, exercise_link),
            canvas,
            tag(".tools", self.tools(ui)),
            tag(".exports", exports),
        ]
        return layouts.section(ui, self.key, content, scene=f"{self.settings.lab} {self._page_number} {self._beat}")

    def tools(self, ui: Ui) -> list[Any]:
        words = self._course.words
        titles = {number: f"{number}. {lesson.title}" for number, lesson in enumerate(self._course.lessons, 1)}
        titles[len(titles) + 1] = words["summary"]
        page = self._page_number
        back, forward = (BACK_KEYS, FORWARD_KEYS) if self.settings.present else ("ArrowLeft", "ArrowRight")
        can_take_back = bool((self.settings.present and self.settings.reveal) or self._presenters_vote())
        can_go_back = page > 1 or self._beat > 1 or can_take_back
        return [
            not ui.presenting and inputs.menu(ui, "page", words["page"], titles, page, self._go),
            ui.button(words["back"], self._back, name="back", enabled=can_go_back, data_keys=back),
            ui.button(words["next"], self._forward, "primary", "next", page < len(titles), data_keys=forward),
            ui.presenting and leave_button(ui, words["stop_presenting"]),
        ]

    def main(self, ui: Ui, results: Results) -> list[Any]:
        lesson = self._lesson
        if not lesson:
            return [cards.summary_card(ui, self._course, self._answers, self._go, self._start_again)]
        if lesson.faults:
            return [cards.broken_card(lesson)]
        ui.act("open", self._open)
        card = cards.lesson_card(ui, self._course, lesson, self._beat, self._asking())
        if self._scene:
            return [card, self._canvas(ui, results, lesson, self._scene)]
        if ui.offline or not self._bench:
            return [card, tag(".card.canvas", tag("p.ghost", f"({self._course.words['needs_krop']})"))]
        return [card, self._bench.render(ui)]

    def _canvas(self, ui: Ui, results: Results, lesson: Lesson, shown: Scene) -> Markup:
        words = self._course.words
        picture = shown.now
        arrived = shown.arrived(results)
        sliders = picture.sliders if lesson.sliders is None or not self._is_asking else lesson.sliders
        knobs = [_SLIDERS[name](ui) for name in sliders]
        if picture.steps:
            knobs.append(self._player.render_briefly(ui, words["play"], words["pause"], words[picture.step_word]))
        caption: dict[str, Any] = {"without": ui.conditions.keys() - self._used_by_picture(), "note": picture.note}
        plots = [ui.plot(f"tour-{i}", scene.chart, shown, arrived, i, **caption) for i in range(picture.count)]
        board = remembered(scene.board, picture, arrived[0])
        folded = picture.folds_charts and not (ui.presenting or ui.offline)
        ghost = shown.has_ghost and f"{words['ghost']} {scene.ghost_name(lesson)}"
        more = not (ui.presenting or ui.offline) and sidebar(
            ui, self._used_by_picture(), self._angles(), elsewhere=sliders
        )
        return tag(
            ".card.canvas",
            tag(".knobs.live-only", knobs),
            tag(".pictures", not picture.folds_charts and plots, board),
            picture.has_ghost and tag("p.ghost", ghost),
            folded and tag("details.more-plots", tag("summary", words["more_plots"]), tag(".pictures", plots)),
            more and tag("details.more.live-only", tag("summary", words["more_controls"]), more),
        )


def _fill_in(facts: dict[str, float], placeholder: re.Match[str]) -> str:
    value = facts[placeholder[1]]
    if share := re.fullmatch(r"\.(\d)%", placeholder[2] or ""):
        return percent(value, int(share[1]))
    return format(value, placeholder[2] or (",.0f" if value == round(value) else ".3g"))


class TourView(View):
    """The guided tour: short lessons that ask for a prediction, and then show the answer.

    The setting `page` picks the lesson, and the page after the last lesson is a summary. Turning a page, or setting
    `reveal`, applies that lesson's own settings. With `lab=1`, the pages are the lab's exercises. Its `data` has the
    rows behind the lesson's picture or view.

    Like every view, it takes `settings`, or `values` for them such as `K=12`. `View` lists what all views have.

    Parameters
    ----------
    settings : Settings, optional
        The state to show. Views that get the same object move together. By default it gets one of its own.
    lessons : str or path-like, optional
        A folder of your own lessons for the tour, as `krop lessons` writes it.
    **values
        Values for the settings, such as `K=12, M=32`. `kropdash.Settings` lists them all.
    """

    _subject_class = Tour

    def __init__(self, settings: Settings | None = None, *, lessons: Folder | None = None, **values: Any) -> None:
        own = {"view": "tour"} if settings is None else {}
        super().__init__(with_lessons(lessons, settings, own | values), **values)
