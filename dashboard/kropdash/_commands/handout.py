"""The tour as one file. The served view is driven through its own controls, and every screen is recorded.

A screen depends on the page, the beat, that page's answer and the sliders. js/handout.js plays the recording back.
"""

import math
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any
from urllib.parse import parse_qs

from .._state import Settings, Visitor, link
from .._view_support import layouts
from .._views import Course, Tour, undo_offer, with_lessons
from .._widgets import Ui, framed, links_in, tag

Stops = dict[str, Sequence[float]]

_STOPS: Stops = {"K": range(2, 21), "M": [2**j for j in range(11)], "angle": (0, 10, 20, 30, 45, 60, 90)}
_MOST_SCREENS = 45  # for one answer to one beat
_SPARE_SECONDS = 3  # that a stop may be expected to take, beyond the page as it opens


class _Recorder:
    def __init__(self, course: Course) -> None:
        self._course = course
        self.texts: dict[str, int] = {}
        """Each different part, with its number."""

    def _open(self, page: int, beat: int, guess: int = 0) -> Tour:
        view = Tour(Visitor.of(with_lessons(self._course, None, {"view": "tour", "page": page, "beat": beat})))
        if guess:
            self._render(view).actions[f"choice {guess}"](None)
        return view

    def _render(self, view: Tour, stops: Stops | None = None) -> Ui:
        ui = Ui(view.settings)
        ui.offline = True
        ui.stops.update(stops or {})
        ui.parts["html"] = str(framed(ui, tag(".page", layouts.on_screen(view, ui))))
        return ui

    def _screen(self, view: Tour, stops: Stops | None = None) -> dict[str, int]:
        view.wait(None)
        parts = self._render(view, stops).parts
        return {name: self.texts.setdefault(text, len(self.texts)) for name, text in parts.items()}

    def _stops(self, view: Tour) -> tuple[Stops, list[int]]:
        """Those of each slider on show that can be afforded, and the place of each slider among them."""
        own = self._render(view).stops
        start = {name: _value(view.settings, name) for name in own}
        budget = _cost(view) + _SPARE_SECONDS
        stops: Stops = {}
        for name in own:
            slide = self._render(view, {name: _STOPS.get(name, own[name])}).actions[name]
            stops[name] = []
            for place, stop in enumerate(_STOPS.get(name, own[name])):
                slide(place)
                if _cost(view) <= budget and not view.is_capped:
                    stops[name] = [*stops[name], stop]
            self._render(view, {name: [start[name]]}).actions[name](0)
        weights = {"K": 2, "M": 2}  # these are thinned first, since the texts name angles
        while math.prod(map(len, stops.values())) > _MOST_SCREENS:
            longest = max(stops, key=lambda name: len(stops[name]) * weights.get(name, 1))
            stops[longest] = stops[longest][::2]
        stops = {name: sorted({*each, start[name]}) for name, each in stops.items()}
        return stops, [each.index(start[name]) for name, each in stops.items()]

    def scene(self, page: int, beat: int, guess: int) -> dict[str, Any]:
        """Its sliders, where they start, and a screen for each way of setting them."""
        view = self._open(page, beat, guess)
        stops, start = self._stops(view)
        slides = self._render(view, stops).actions
        screens = {}
        for places in product(*(range(len(each)) for each in stops.values())):
            for name, place in zip(stops, places, strict=True):
                slides[name](place)
            screens[",".join(map(str, places))] = self._screen(view, stops)
        view.close()
        return {"sliders": list(stops), "start": start, "screens": screens}

    def moves(self, page: int, beat: int) -> dict[str, tuple[int, int]]:
        """The page and the beat to which each of its buttons leads, by its action and value."""
        view = self._open(page, beat)
        there = link.values_of(view.settings)
        ui = self._render(view)
        presses = [("page", str(number)) for number in range(1, len(self._course.lessons) + 2)]
        presses += [(act, "") for act in ui.actions if act.startswith(("back", "next", "stage ", "page ", "start"))]
        presses += [("open", target) for target in self._links_within(page)]
        moves = {}
        for act, value in presses:
            view.visitor.restore(there)
            ui.actions[act](value)
            moves[f"{act} {value}"] = view.position
        view.close()
        return moves

    def summary(self, guess: Callable[[int, int], int]) -> dict[str, int]:
        """The last page, after giving `guess(correct, count)` to every question."""
        view = self._open(1, 1)
        for page, lesson in enumerate(self._course.lessons, 1):
            view.settings.param.update(page=page, beat=lesson.asks)
            if lesson.choices and (choice := guess(lesson.correct, len(lesson.choices))):
                self._render(view).actions[f"choice {choice}"](None)
        view.settings.page = len(self._course.lessons) + 1
        screen = self._screen(view)
        view.close()
        return screen

    def _links_within(self, page: int) -> list[str]:
        lessons = self._course.lessons[page - 1 : page]
        texts = [text for each in lessons for text in (*(beat.text for beat in each.beats), each.question, each.answer)]
        queries = [target for text in texts for target in links_in(text) if target.startswith("?")]
        return [
            query for query in queries if "page=" in query and parse_qs(query[1:]).get("view", ["tour"]) == ["tour"]
        ]


def _value(settings: Settings, slider: str) -> float:
    return round(math.degrees(settings.angle), 6) if slider == "angle" else getattr(settings, slider)


def _cost(view: Tour) -> float:
    return sum(task.cost for task in set(view.runner.tasks))


def record(course: Course, progress: Callable[[float], None]) -> dict[str, Any]:
    recorder = _Recorder(course)
    places = [
        (page, lesson, beat)
        for page, lesson in enumerate(course.lessons, 1)
        for beat in range(1, len(lesson.beats) + 1)
    ]
    beats = {}
    for done, (page, lesson, beat) in enumerate(places, 1):
        guesses = range(len(lesson.choices) + 1 if beat == lesson.asks else 1)
        scenes = [recorder.scene(page, beat, guess) for guess in guesses]
        beats[f"{page},{beat}"] = {"scenes": scenes, "moves": recorder.moves(page, beat)}
        progress(done / len(places))

    count = len(course.lessons)
    marks = {
        "skipped": recorder.summary(lambda correct, choices: 0),
        "right": recorder.summary(lambda correct, choices: correct),
        "wrong": recorder.summary(lambda correct, choices: correct % choices + 1),
    }
    last = {"sliders": [], "start": [], "screens": {"": marks["skipped"]}}
    beats[f"{count + 1},1"] = {"scenes": [last], "moves": recorder.moves(count + 1, 1)}
    return {
        "texts": list(recorder.texts),
        "beats": beats,
        "marks": {name: screen["html"] for name, screen in marks.items()},
        "correct": [lesson.correct for lesson in course.lessons],
        "scores": [[course.score(right, answered) for right in range(answered + 1)] for answered in range(count + 1)],
        "undo": str(undo_offer(Ui(Settings()), course.words, lambda: None)),
        "words": course.words,
    }
