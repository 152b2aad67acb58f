"""A lesson's question in a class that is being led: the turnout, the teacher's buttons and the tallies."""

from collections import Counter
from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from ..._state import Question, Seat, Settings, Tally
from ..._widgets import Ui, tag, with_formulas
from .course import Course
from .lessons import Lesson

_MOST_BARS = 7
_USUAL = (10, 90)  # percentiles. One wild answer must not squeeze all others into one bar.


class Vote:
    """As the teacher sees it, or a student who is following."""

    def __init__(self, seat: Seat, lesson: Lesson) -> None:
        self.is_teachers = seat.member.is_teacher
        self._lesson = lesson
        self._classroom, self._member = seat.classroom, seat.member
        self._question = Question(lesson.file, lesson.title, ("reached",) if lesson.goal else lesson.choices)

    @classmethod
    def on(cls, lesson: Lesson, settings: Settings) -> "Vote | None":
        seat = settings.seat
        return cls(seat, lesson) if seat and (seat.is_leading or seat.is_following) else None

    @property
    def answer(self) -> Any:
        """This student's, in the present round."""
        return self._classroom.answer_of(self._member, self._question)

    @property
    def last_answer(self) -> Any:
        return self._classroom.last_answer_of(self._member, self._question)

    @property
    def is_shown(self) -> bool:
        return bool(self._classroom.tallies(self._question))

    @property
    def has_a_tally_to_show(self) -> bool:
        """A goal needs none: its count is always in sight."""
        has_answers = self._classroom.turnout(self._question)[0] > 0
        return self.is_teachers and has_answers and not (self.is_shown or self._lesson.goal)

    def give(self, answer: float) -> None:
        self._classroom.vote(self._member, self._question, answer)

    def show_tally(self) -> None:
        self._classroom.show_tally(self._member, self._question)

    def again(self) -> None:
        self._classroom.vote_again(self._member, self._question)

    def render(self, ui: Ui, course: Course) -> Markup:
        words, is_revealed = course.words, ui.settings.reveal
        tallies = self._classroom.tallies(self._question)
        if not self.is_teachers:
            can_change = self.answer is not None and not (tallies or is_revealed or self._lesson.goal)
            return tag(".vote", tag("p", can_change and words["sent"], role="status"), self._bars(words, tallies))
        answered, total = self._classroom.turnout(self._question)
        turnout = course.counted("reached_by" if self._lesson.goal else "turnout", answered=answered, total=total)
        buttons = [
            self.has_a_tally_to_show and ui.button(words["show_tally"], self.show_tally, name="show tally"),
            bool(tallies) and not is_revealed and ui.button(words["vote_again"], self.again, name="vote again"),
            not is_revealed
            and ui.button(words["show_answer"], partial(setattr, ui.settings, "reveal", 1), name="reveal"),
        ]
        return tag(".vote", tag(".ticks", tag("p.turnout", turnout), buttons), self._bars(words, tallies))

    def _bars(self, words: dict[str, str], tallies: list[Tally]) -> Markup | None:
        if not tallies:
            return None
        choices = self._question.choices
        labels: dict[Any, str] = dict(enumerate(choices, 1))
        if not choices:
            labels, tallies = _histogram(tallies)
        most = max(count for tally in tallies for count in tally.values())
        rounds = [tag("th", f"{words['round']} {number}", scope="col") for number in range(1, len(tallies) + 1)]
        rows = [
            tag("tr", tag("th", with_formulas(label), scope="row"), [_bar(tally[key], most) for tally in tallies])
            for key, label in labels.items()
        ]
        return tag("table.tallies", tag("tbody", len(tallies) > 1 and tag("tr", tag("td"), rounds), rows))


def _bar(count: int, most: int) -> Markup:
    return tag("td", tag("span", style=f"width: {80 * count / most:.0f}%"), count)


def spelled(number: float) -> str:
    return f"{number:,.0f}" if number == round(number) or abs(number) >= 1000 else f"{number:.4g}"


def _histogram(tallies: list[Tally]) -> tuple[dict[float, str], list[Tally]]:
    """The bars' labels, and the tallies by bar. Few different answers get a bar each."""
    everyone: Tally = sum(tallies, Counter())
    low, high = np.percentile(list(everyone.elements()), _USUAL)
    if len(everyone) <= _MOST_BARS:
        return {answer: spelled(answer) for answer in sorted(everyone)}, tallies
    edges = np.unique(np.linspace(low, high, _MOST_BARS - 1))
    names = [spelled(edge) for edge in edges]
    labels = [f"< {names[0]}", *map("{} – {}".format, names, names[1:]), f"≥ {names[-1]}"]
    binned: list[Tally] = [Counter(np.digitize(list(tally.elements()), edges).tolist()) for tally in tallies]
    return dict(enumerate(labels)), binned
