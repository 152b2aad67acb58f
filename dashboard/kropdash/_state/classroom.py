"""A class, as the one state that a server's visitors share: who is here, the teacher's place, and the votes.

It knows nothing of pages. It wakes each member who has something new to see, and the member then reads what is latest.
"""

import secrets
import threading
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from .._phrases import plain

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


class Ballot(NamedTuple):
    answer: float
    right_number: float | None = None
    """At the settings that the student had when they answered."""


@dataclass
class _Poll:
    rounds: list[dict[str, Ballot]] = field(default_factory=lambda: [{}])
    """Each has the ballots by token."""
    is_shown: bool = False


def _tally(ballots: dict[str, Ballot]) -> Tally:
    return Counter(ballot.answer for ballot in ballots.values())


class Classroom:
    def __init__(self) -> None:
        self.key = secrets.token_urlsafe(12)
        self.name = secrets.token_hex(4)
        self.place: Place | None = None
        """None while nobody leads."""
        self.lead = ""
        """A new name for each time that the teacher begins to lead."""
        self._members: list[Member] = []
        self._polls: dict[Question, _Poll] = {}
        self._lock = threading.RLock()

    def is_key(self, key: str) -> bool:
        return secrets.compare_digest(key.encode(errors="replace"), self.key.encode())

    def enter(self, token: str, key: str, wake: Callable[[], None]) -> Member:
        member = Member(token, self.is_key(key), wake)
        with self._lock:
            self._members = [*self._members, member]
        self._wake(students_too=member.is_teacher)
        return member

    def leave(self, member: Member) -> None:
        with self._lock:
            self._members = [each for each in self._members if each is not member]
        self._wake(students_too=member.is_teacher)

    @property
    def students(self) -> set[str]:
        """The tokens of those who are here."""
        return {member.token for member in self._members if not member.is_teacher}

    @property
    def teachers_pages(self) -> int:
        """The lead outlasts them, since a reload or a followed link closes one too."""
        return sum(member.is_teacher for member in self._members)

    def move(self, by: Member, place: Place | None) -> None:
        """Lead the class to that place, or with None stop leading."""
        with self._lock:
            if not by.is_teacher or place == self.place:
                return
            if self.place is None:
                self.lead = secrets.token_hex(4)
            self.place = place
        self._wake(students_too=True)

    def vote(self, by: Member, question: Question, ballot: Ballot) -> None:
        """It replaces that browser's earlier one. Nothing counts once the tally is shown."""
        with self._lock:
            poll = self._polls.setdefault(question, _Poll())
            if by.is_teacher or poll.is_shown or self.ballot_of(by, question) == ballot:
                return
            poll.rounds[-1][by.token] = ballot
        self._wake(students_too=False)

    def ballot_of(self, member: Member, question: Question) -> Ballot | None:
        """In the present round."""
        return self._poll(question).rounds[-1].get(member.token)

    def last_ballot_of(self, member: Member, question: Question) -> Ballot | None:
        """In the last round in which they cast one."""
        rounds = reversed(self._poll(question).rounds)
        return next((ballots[member.token] for ballots in rounds if member.token in ballots), None)

    def has_votes(self, question: Question) -> bool:
        return any(self._poll(question).rounds)

    def turnout(self, question: Question) -> tuple[int, int]:
        """How many have answered in the present round, and of how many. One who has answered and gone still counts."""
        with self._lock:
            answered = set(self._poll(question).rounds[-1])
        return len(answered), len(answered | self.students)

    def show_tally(self, by: Member, question: Question) -> None:
        """A round in which nobody has voted is taken back."""
        with self._lock:
            if not (by.is_teacher and self.has_votes(question)):
                return
            self._polls[question] = _Poll(list(filter(None, self._polls[question].rounds)), is_shown=True)
        self._wake(students_too=True)

    def vote_again(self, by: Member, question: Question) -> None:
        with self._lock:
            poll = self._poll(question)
            if not (by.is_teacher and poll.is_shown):
                return
            poll.rounds.append({})
            poll.is_shown = False
        self._wake(students_too=True)

    def is_shown(self, question: Question) -> bool:
        return self._poll(question).is_shown

    def tallies(self, question: Question) -> list[Tally]:
        """One for each round that the teacher has shown."""
        with self._lock:
            poll = self._poll(question)
            return [_tally(ballots) for ballots in (poll.rounds if poll.is_shown else poll.rounds[:-1])]

    def rows(self, by: Member) -> list[tuple[str, int, str | float, int]]:
        """For the teacher alone: question, round, choice and count."""
        rows: list[tuple[str, int, str | float, int]] = []
        with self._lock:
            for question, poll in self._polls.items() if by.is_teacher else ():
                for number, tally in enumerate(map(_tally, filter(None, poll.rounds)), 1):
                    labels: dict[float, str | float] = dict(enumerate(question.choices, 1))
                    labels = labels or {answer: plain(answer) for answer in sorted(tally)}
                    rows += [(question.title, number, label, tally[answer]) for answer, label in labels.items()]
        return rows

    def _poll(self, question: Question) -> _Poll:
        return self._polls.get(question) or _Poll()

    def _wake(self, students_too: bool) -> None:
        for member in self._members:
            if member.is_teacher or students_too:
                member.wake()
