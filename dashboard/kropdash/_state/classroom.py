"""A class, as the one state that a server's visitors share: who is here, the teacher's place, and the votes.

It knows nothing of pages. It wakes each member who has something new to see, and the member then reads what is latest.
"""

import secrets
import threading
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

Tally = Counter[float]
"""How many gave each answer."""


class Place(NamedTuple):
    query: str
    """The teacher's link."""
    has_upload: bool = False


class Question(NamedTuple):
    name: str
    title: str
    choices: tuple[str, ...] = ()
    """An answer is the place of one of these, from 1. Without them, it is any number."""


@dataclass(frozen=True, eq=False)
class Member:
    """One open page. All pages of one browser have one `token`."""

    token: str
    is_teacher: bool
    wake: Callable[[], None]


@dataclass
class _Poll:
    rounds: list[dict[str, float]] = field(default_factory=lambda: [{}])
    """Each has the answers by token."""
    is_shown: bool = False


class Classroom:
    def __init__(self) -> None:
        self.key = secrets.token_urlsafe(12)
        self.place: Place | None = None
        """None while nobody leads."""
        self.lead = ""
        """A new name for each time that the teacher begins to lead."""
        self._members: list[Member] = []
        self._polls: dict[Question, _Poll] = {}
        self._lock = threading.RLock()

    def enter(self, token: str, key: str, wake: Callable[[], None]) -> Member:
        member = Member(token, secrets.compare_digest(key.encode(errors="replace"), self.key.encode()), wake)
        with self._lock:
            self._members = [*self._members, member]
        self._wake_teachers()
        return member

    def leave(self, member: Member) -> None:
        with self._lock:
            self._members = [each for each in self._members if each is not member]
        self._wake_teachers()

    @property
    def students(self) -> set[str]:
        """The tokens of those who are here."""
        return {member.token for member in self._members if not member.is_teacher}

    def move(self, by: Member, place: Place | None) -> None:
        """Lead the class to that place, or with None stop leading."""
        with self._lock:
            if not by.is_teacher or place == self.place:
                return
            if self.place is None:
                self.lead = secrets.token_hex(4)
            self.place = place
        self._wake_all()

    def vote(self, by: Member, question: Question, answer: float) -> None:
        """It replaces that browser's earlier answer. Nothing counts once the tally is shown."""
        with self._lock:
            poll = self._polls.setdefault(question, _Poll())
            if by.is_teacher or not self.place or poll.is_shown or self.answer_of(by, question) == answer:
                return
            poll.rounds[-1][by.token] = answer
        self._wake_teachers()

    def answer_of(self, member: Member, question: Question) -> float | None:
        """In the present round."""
        return self._poll(question).rounds[-1].get(member.token)

    def last_answer_of(self, member: Member, question: Question) -> float | None:
        """In the last round in which they gave one."""
        rounds = reversed(self._poll(question).rounds)
        return next((answers[member.token] for answers in rounds if member.token in answers), None)

    def turnout(self, question: Question) -> tuple[int, int]:
        """How many have answered in the present round, and of how many. One who has answered and gone still counts."""
        with self._lock:
            answered = set(self._poll(question).rounds[-1])
        return len(answered), len(answered | self.students)

    def show_tally(self, by: Member, question: Question) -> None:
        with self._lock:
            if not (by.is_teacher and self.turnout(question)[0]):
                return
            self._polls[question].is_shown = True
        self._wake_all()

    def vote_again(self, by: Member, question: Question) -> None:
        with self._lock:
            poll = self._poll(question)
            if not (by.is_teacher and poll.is_shown):
                return
            poll.rounds.append({})
            poll.is_shown = False
        self._wake_all()

    def tallies(self, question: Question) -> list[Tally]:
        """One for each round, once the teacher has shown them, and until then none."""
        with self._lock:
            poll = self._poll(question)
            return [Counter(answers.values()) for answers in poll.rounds] if poll.is_shown else []

    def rows(self, by: Member) -> list[tuple[str, int, str | float, int]]:
        """For the teacher alone: question, round, choice and count."""
        rows: list[tuple[str, int, str | float, int]] = []
        with self._lock:
            for question, poll in self._polls.items() if by.is_teacher else ():
                for number, answers in enumerate(filter(None, poll.rounds), 1):
                    tally = Counter(answers.values())
                    labels: dict[float, str | float] = dict(enumerate(question.choices, 1))
                    labels = labels or {answer: answer for answer in sorted(tally)}
                    rows += [(question.title, number, label, tally[answer]) for answer, label in labels.items()]
        return rows

    def _poll(self, question: Question) -> _Poll:
        return self._polls.get(question) or _Poll()

    def _wake_all(self) -> None:
        for member in self._members:
            member.wake()

    def _wake_teachers(self) -> None:
        for member in self._members:
            if member.is_teacher:
                member.wake()
