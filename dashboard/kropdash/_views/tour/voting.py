"""A lesson's question in a class that is being led: the turnout, the teacher's buttons and the tallies."""

import math
from collections import Counter
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np
from markupsafe import Markup

from ..._state import Ballot, Question, Seat, Tally, Visitor
from ..._widgets import Ui, tag, with_formulas
from .answers import REACHED, Answers
from .course import Course, course_of
from .lessons import Lesson
from .typed_numbers import spelled

_MOST_BARS = 7
_FEWEST_RANGES = 2
_USUAL = (10, 90)  # percentiles. One wild answer must not squeeze all others into one bar.


def _question(lesson: Lesson) -> Question:
    return Question(lesson.file, lesson.title, ("reached",) if lesson.goal else lesson.choices)


def report_goals(visitor: Visitor) -> None:
    """Tell the class of each goal that this student has reached, wherever they are and whether or not it is led."""
    seat = visitor.seat
    if not seat:
        return
    course = course_of(visitor)
    for of_the_lab, lessons in ((False, course.lessons), (True, course.exercises)):
        for lesson in lessons:
            if lesson.goal and Answers(visitor, of_the_lab).is_right(lesson):
                seat.classroom.vote(seat.member, _question(lesson), Ballot(REACHED))


class Vote:
    """As the teacher sees it at one moment, or a student who is following."""

    def __init__(self, seat: Seat, lesson: Lesson) -> None:
        self._lesson = lesson
        self._classroom, self._member = seat.classroom, seat.member
        self._question = _question(lesson)
        self.is_teachers = seat.member.is_teacher
        self.is_shown = seat.classroom.is_shown(self._question)
        self.ballot = seat.classroom.ballot_of(seat.member, self._question)
        self.last_ballot = seat.classroom.last_ballot_of(seat.member, self._question)
        self.show_tally = partial(seat.classroom.show_tally, seat.member, self._question)
        self.again = partial(seat.classroom.vote_again, seat.member, self._question)

    @classmethod
    def on(cls, lesson: Lesson, visitor: Visitor) -> "Vote | None":
        seat = visitor.seat
        return cls(seat, lesson) if seat and (seat.is_leading or seat.is_following) else None

    @property
    def has_a_tally_to_show(self) -> bool:
        """A goal needs none: its count is always in sight."""
        has_votes = self._classroom.has_votes(self._question)
        return self.is_teachers and has_votes and not (self.is_shown or self._lesson.goal)

    def give(self, answer: float, right_number: float | None = None) -> None:
        self._classroom.vote(self._member, self._question, Ballot(answer, right_number))

    def render(self, ui: Ui, course: Course) -> Markup:
        words, is_revealed = course.words, ui.settings.reveal
        tallies = self._classroom.tallies(self._question) if self.is_shown or is_revealed else []
        if not self.is_teachers:
            can_change = self.ballot is not None and not (tallies or is_revealed or self._lesson.goal)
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

    def _bars(self, words: dict[str, str], tallies: list[Counter[Any]]) -> Markup | None:
        if not tallies:
            return None
        choices = self._question.choices
        labels: dict[Any, str] = dict(enumerate(choices, 1))
        if not choices:
            labels, tallies = _histogram(tallies, words["others"])
        most = max(count for tally in tallies for count in tally.values())
        rounds = [tag("th", f"{words['round']} {number}", scope="col") for number in range(1, len(tallies) + 1)]
        rows = [
            tag("tr", tag("th", with_formulas(label), scope="row"), [_bar(tally[key], most) for tally in tallies])
            for key, label in labels.items()
        ]
        return tag("table.tallies", tag("tbody", len(tallies) > 1 and tag("tr", tag("td"), rounds), rows))


def _bar(count: int, most: int) -> Markup:
    return tag("td", tag("span", style=f"width: {80 * count / most:.0f}%"), count)


def _label(number: float) -> str:
    return spelled(number, partial(math.isclose, number, rel_tol=1e-6))


def _histogram(tallies: list[Tally], others: str) -> tuple[dict[str, str], list[Counter[str]]]:
    """The bars' labels, and the tallies by bar. The commonest answers get a bar each, and the rest share ranges."""
    everyone: Tally = sum(tallies, Counter())
    common = [answer for answer, count in everyone.most_common(_MOST_BARS - _FEWEST_RANGES) if count > 1]
    alone = sorted(everyone if len(everyone) <= _MOST_BARS else common)
    bar_of = {answer: _label(answer) for answer in alone}
    if rest := sorted(everyone.keys() - alone):
        count = _MOST_BARS - len(alone)
        low, high = np.percentile(rest, _USUAL)
        edges = np.linspace(low, high, count - 1) if count > _FEWEST_RANGES else [np.median(rest)]
        for _, group in groupby(rest, key=lambda answer: np.digitize(answer, edges)):
            answers = list(group)
            span = " – ".join(dict.fromkeys(map(_label, (answers[0], answers[-1]))))
            bar_of |= dict.fromkeys(answers, f"{others} {span}" if alone and len(answers) > 1 else span)
    by_bar = [Counter(bar_of[answer] for answer in tally.elements()) for tally in tallies]
    return {bar: bar for bar in bar_of.values()}, by_bar
