"""A lesson's question: the choices, box or goal with which it is answered, and what a student is then told."""

from functools import partial
from typing import Any

from markupsafe import Markup

from ..._phrases import plain
from ..._state import Visitor
from ..._widgets import Ui, inputs, tag, with_formulas
from .answers import REACHED, Answers
from .bench import Bench
from .course import Course
from .lessons import Lesson
from .typed_numbers import read_number, spelled
from .voting import Vote


class Asking:
    """While a class is led, a following student's answer is a vote. It becomes their own when the teacher reveals."""

    def __init__(self, lesson: Lesson, visitor: Visitor, bench: Bench | None) -> None:
        self.vote = Vote.on(lesson, visitor)
        self._own_vote = self.vote if self.vote and not self.vote.is_teachers else None
        self._lesson = lesson
        self._settings = visitor.settings
        self._bench = bench
        self._answers = Answers(visitor)

    def take_stock(self) -> None:
        """Keep what has come about without a click: a goal that is reached, and a vote whose answer is revealed."""
        if self._bench and self._bench.reaches_the_goal:
            self._answers.give(self._lesson, REACHED)
        ballot = self._own_vote and self._own_vote.last_ballot
        if ballot and self._settings.reveal and not self._lesson.goal:
            self._answers.give(self._lesson, *ballot)

    def render(self, ui: Ui, course: Course, worked_answer: Markup) -> list[Any]:
        words, lesson, is_revealed = course.words, self._lesson, self._settings.reveal
        if ui.offline and not lesson.choices:
            return [tag("details", tag("summary", words["show_answer"]), worked_answer)]
        again = (
            is_revealed and not self._own_vote and ui.button(words["ask_again"], self._ask_again, "quiet", "ask again")
        )
        reveal = not (lesson.choices or is_revealed or self.vote) and ui.button(
            words["show_answer"], partial(setattr, self._settings, "reveal", 1), "quiet", "reveal"
        )
        hint = lesson.hint and tag("details.help", tag("summary", words["hint"]), with_formulas(lesson.hint))
        outcome = tag(".outcome", self._verdict(words), (is_revealed and self._right_answer(words)) or None)
        is_told = is_revealed or ((lesson.goal or not self._own_vote) and not lesson.choices and self._verdict(words))
        return [
            tag(".choices", self._controls(ui, words), again or None, reveal),
            ui.refusal("number"),
            not is_revealed and (hint or None),
            self.vote and self.vote.render(ui, course),
            tag(".answer", [outcome, worked_answer if is_revealed else None] if is_told else None, aria_live="polite"),
        ]

    @property
    def _is_open(self) -> bool:
        return not (self._settings.reveal or (self._own_vote and self._own_vote.is_shown))

    @property
    def _given(self) -> Any:
        if self._own_vote and not self._lesson.goal:
            ballot = self._own_vote.last_ballot if self._settings.reveal else self._own_vote.ballot
            if ballot or self._lesson.choices:  # or else a number that was given alone stays in its box
                return ballot and ballot.answer
        return None if self.vote and self.vote.is_teachers else self._answers.to(self._lesson)

    def _controls(self, ui: Ui, words: dict[str, str]) -> Any:
        lesson = self._lesson
        if lesson.choices:
            return [self._choice(ui, place) for place in range(1, len(lesson.choices) + 1)]
        if lesson.goal:
            return (
                self._given is None
                and not (self._settings.reveal or (self.vote and self.vote.is_teachers))
                and tag("p.pending", words["not_reached"])
            )
        if self.vote and self.vote.is_teachers:
            return None
        typed = "" if self._given is None else str(plain(self._given))
        box = tag("input", type="text", name="number", value=typed, disabled=not self._is_open, **inputs.AS_TYPED)
        check = tag("button.primary", words["send" if self._own_vote else "check"], disabled=not self._is_open)
        field = tag("label.field", tag("span", words["your_answer"]), box)
        return tag("form.ticks", field, check, data_act=ui.act("number", self._submit), data_key=lesson.file)

    def _choice(self, ui: Ui, place: int) -> Markup:
        """The choices stay after the answer, and so does the keyboard's focus."""
        lesson, is_given = self._lesson, place == self._given
        kind = ""
        if self._settings.reveal:
            kind = "right" if place == lesson.correct else "wrong" if is_given else ""
        label = with_formulas(lesson.choices[place - 1])
        more = {"data_keys": place, "aria_pressed": is_given if self._own_vote else None}
        return ui.button(label, partial(self._choose, place), kind, f"choice {place}", self._is_open, **more)

    def _verdict(self, words: dict[str, str]) -> Markup | None:
        is_right = self._answers.is_right(self._lesson)
        if self._given is None or is_right is None:
            return None
        praise = words["reached" if self._lesson.goal else "right"]
        return tag("p.verdict", f"✓ {praise}") if is_right else tag("p.verdict.wrong", f"✗ {words['wrong']}")

    def _right_answer(self, words: dict[str, str]) -> Markup | None:
        lesson = self._lesson
        if lesson.choices:
            return tag("p", f"{words['answer']} ", tag("b", with_formulas(lesson.choices[lesson.correct - 1])))
        if not self._bench or (number := self._bench.right_number) is None:
            return None
        settings = isinstance(lesson.number, str) and self._bench.settings_in_words
        right = spelled(number, lambda shown: lesson.accepts(shown, number))
        return tag("p", f"{words['answer']} ", tag("b", right), settings and f" ({settings})")

    def _choose(self, place: int) -> None:
        if self._own_vote:
            self._own_vote.give(place)
            return
        if not self.vote:
            self._answers.give(self._lesson, place)
        self._settings.reveal = 1

    def _submit(self, form: dict[str, str]) -> None:
        if self._bench and self._is_open:
            right_number = self._bench.require_right_number()
            give = self._own_vote.give if self._own_vote else partial(self._answers.give, self._lesson)
            give(read_number(str(form["number"]), near=right_number), right_number)

    def _ask_again(self) -> None:
        if self._lesson.choices:
            self._answers.give(self._lesson, None)
        self._settings.reveal = 0
