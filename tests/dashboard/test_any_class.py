"""After any sequence of events in a class, the teacher's counts are those of a plain model.

KROP_TEST_VISITS and KROP_TEST_SEED work as in test_any_sequence.py.
"""

import contextlib
import os
import random
from collections import Counter

import pytest

import headless
from internals import Classroom

VISITS = int(os.environ.get("KROP_TEST_VISITS", 3))
SEED = int(os.environ.get("KROP_TEST_SEED", 0))
CHOICE, NUMBER, GOAL = PLACES = "view=tour&page=1", "view=tour&lab=1&page=3", "view=tour&lab=1&page=4"
STUDENTS = ("ann", "bob", "cy")


class Member(headless.Tab):
    """A tab that joins the class, as js/classroom.js does."""

    def __init__(self, classroom, token, key="", query=""):
        self.token, self.key, self.is_open = token, key, True
        self.came = "by a first link" if query else "by the address"
        super().__init__(query, classroom=classroom)

    def reload(self):
        super().reload()
        self.is_open = True
        self.act("class", {"token": self.token, "key": self.key, "address": "http://here/", "came": self.came})
        self.came = "again"

    def follow(self, query):
        self.came = "by another link"
        super().follow(query)

    def close(self):
        self.is_open = False
        super().close()

    def catch_up(self):
        if self.is_open:
            self._page._catch_up()
            self._draw()
            self.history[self.place] = self.entry

    @property
    def at(self):
        s = self.settings
        return f"view=tour{'&lab=1' * s.lab}&page={s.page}" if s.view == "tour" else None


class Room:
    def __init__(self):
        self.classroom = classroom = Classroom()
        self.teachers = [Member(classroom, "teacher", classroom.key, CHOICE)]
        self.students = {name: Member(classroom, name) for name in STUDENTS}

    @property
    def teacher(self):
        return self.teachers[-1]

    def settle(self):
        for tab in (*self.teachers, *self.students.values()):
            tab.catch_up()

    def do(self, tab, name, value=None):
        reply = tab.act(name, value)
        self.settle()
        return reply

    def close(self):
        for tab in (*self.teachers, *self.students.values()):
            tab.close()


@pytest.fixture
def room():
    with contextlib.closing(Room()) as opened:
        yield opened


class Lecture:
    """The events, each with its effect on the model."""

    def __init__(self, room, rng):
        self.room, self.rng = room, rng
        self.place, self.is_led = CHOICE, False
        self.away, self.reached = set(), set()
        self.start_votes()

    def start_votes(self):
        self.rounds = {CHOICE: [{}], NUMBER: [{}]}
        self.shown, self.heard_of = set(), set()

    @property
    def here(self):
        return {name for name, tab in self.room.students.items() if tab.is_open}

    def lead_or_stop(self, _name, _tab):
        self.room.teacher.act("lead")
        self.is_led, self.away = not self.is_led, set()

    def move(self, _name, _tab):
        self.place = self.rng.choice(PLACES)
        self.room.teacher.follow(self.place)

    def show_tally_or_vote_again(self, _name, _tab):
        rounds = self.rounds.get(self.place, [])
        if self.is_led and self.place in self.shown:
            self.room.teacher.act("vote again")
            self.shown.remove(self.place)
            rounds.append({})
        elif self.is_led and any(rounds):
            self.room.teacher.act("show tally")
            self.shown.add(self.place)
            rounds[:] = filter(None, rounds)

    def open_a_second_tab(self, _name, _tab):
        if self.is_led:
            self.room.teachers.append(Member(self.room.classroom, "teacher", self.room.classroom.key))
            if len(self.room.teachers) > 2:
                self.room.teachers.pop(0).close()

    def reload_the_teacher(self, _name, _tab):
        self.rng.choice(self.room.teachers).reload()

    def restart(self, _name, _tab):
        room = self.room
        room.classroom = Classroom()
        for tab in (*room.teachers, *room.students.values()):
            tab.classroom = room.classroom
        for tab in (*room.teachers, *(room.students[name] for name in self.here)):
            tab.reload()
        assert all("new teacher's link" in tab.text("class-bar") for tab in room.teachers)
        assert room.classroom.students == self.here
        for tab in room.teachers:
            tab.close()
        room.teachers = [Member(room.classroom, "teacher", room.classroom.key, self.place)]
        self.is_led = False
        self.start_votes()

    def run_ahead(self, name, tab):
        tab.follow(self.rng.choice(PLACES))
        self.away |= {name} if self.is_led else set()

    def rejoin(self, name, tab):
        if self.is_led and name in self.away and tab.is_open:
            tab.act("Rejoin")
            self.away.remove(name)

    def lock_or_reload(self, _name, tab):
        (tab.close if tab.is_open and self.rng.random() < 0.5 else tab.reload)()

    def answer(self, name, tab):
        is_following = self.is_led and name not in self.away
        answer = self.rng.randint(1, 3)
        if not tab.is_open or tab.at is None:
            return
        if tab.at == GOAL:
            tab.act("schedule", "constant")
            self.reached.add(name)
            return
        if tab.at == CHOICE and self.rng.random() < 0.5:
            tab.act("K", answer)
        tab.act(*((f"choice {answer}",) if tab.at == CHOICE else ("number", {"number": f"{answer}*2/2"})))
        if is_following and self.place not in self.shown:
            self.rounds[self.place][-1][name] = answer

    def check(self):
        self.heard_of |= self.reached & self.here
        for name in self.here if self.is_led else ():
            tab = self.room.students[name]
            assert ("following" in tab.text("class-bar")) == (name not in self.away)
            assert name in self.away or (tab.at, tab.settings.reveal) == (self.place, 0)
        for tab in self.room.teachers:
            assert f"{len(self.here)} student" in tab.text("class-bar")
            assert ("You are leading" in tab.text("class-bar")) == self.is_led
            if self.is_led:
                self.check_counts(tab)

    def check_counts(self, tab):
        answered = self.heard_of if self.place == GOAL else set(self.rounds[self.place][-1])
        assert tab.at == self.place
        assert tab.text("turnout").startswith(f"{len(answered)} of {len(answered | self.here)} ")
        tallies = [Counter(each.values()) for each in self.rounds[self.place]] if self.place in self.shown else []
        answers = (1, 2, 3) if self.place == CHOICE else sorted(set().union(*tallies))
        cells = [each.text for table in tab.html.all("tallies") for each in table.all(lambda each: each.tag == "td")]
        assert [int(cell) for cell in cells if cell] == [tally[answer] for answer in answers for tally in tallies]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(SEED, SEED + VISITS))
def test_any_sequence_of_events(room, seed):
    lecture = Lecture(room, rng := random.Random(seed))
    events = {
        lecture.move: 3,
        lecture.show_tally_or_vote_again: 3,
        lecture.open_a_second_tab: 1,
        lecture.reload_the_teacher: 1,
        lecture.restart: 0.5,
        lecture.run_ahead: 2,
        lecture.rejoin: 3,
        lecture.lock_or_reload: 2,
        lecture.answer: 8,
    }
    for _ in range(60):
        events[lecture.lead_or_stop] = 0.5 if lecture.is_led else 6
        event, name = rng.choices(list(events), list(events.values()))[0], rng.choice(STUDENTS)
        print(event.__name__, name)  # pytest shows it if a check fails
        event(name, room.students[name])
        room.settle()
        lecture.check()


def test_a_number_that_was_given_alone_stays_in_its_box(room):
    ann = room.students["ann"]
    ann.follow(NUMBER)
    ann.act("number", {"number": "2*1024*10"})
    room.teacher.follow(NUMBER)
    room.do(room.teacher, "lead")
    assert ann.html.all(lambda each: each["name"] == "number")[0]["value"] == "20480" and not ann.text("verdict")
    room.do(room.teacher, "reveal")
    assert "✓" in ann.text("verdict")


def test_students_are_told_when_the_teacher_has_gone(room):
    ann, bob, _ = room.students.values()
    room.do(room.teacher, "lead")
    room.teacher.close()
    room.settle()
    assert "teacher's page is closed" in ann.text("class-bar")
    bob.act("Go on alone")
    room.teacher.reload()
    room.settle()
    assert "You are following" in ann.text("class-bar") and "You have left" in bob.text("class-bar")


def test_a_followers_slider_stays_until_the_teacher_moves(room):
    ann = room.students["ann"]
    room.do(room.teacher, "lead")
    room.do(ann, "K", 1)
    own = ann.settings.K
    room.do(ann, "choice 1")
    room.do(room.teacher, "show tally")
    assert own == ann.settings.K != room.teacher.settings.K
    room.do(room.teacher, "reveal")
    assert ann.settings.K == room.teacher.settings.K


@pytest.mark.parametrize("forward", [["next", "next"], ["reveal"]])
def test_the_first_tally_is_back_if_nobody_votes_again(room, forward):
    room.teacher.follow(f"{CHOICE}&present=1")
    room.do(room.teacher, "lead")
    room.do(room.students["ann"], "choice 2")
    room.do(room.teacher, "next")
    first = room.teacher.text("tallies")
    for button in ("vote again", *forward):
        room.do(room.teacher, button)
    assert (
        room.teacher.settings.reveal and room.teacher.text("tallies") == room.students["bob"].text("tallies") == first
    )


def test_a_click_back_shows_only_an_answer_that_this_class_has_seen(room):
    teacher = room.teacher
    teacher.follow(f"{CHOICE}&present=1")
    for button in ("next", "next", "lead", "back"):  # the first two are a rehearsal
        room.do(teacher, button)
    assert (teacher.settings.page, teacher.settings.reveal) == (1, 0)
    for button in ("next", "next", "back"):
        room.do(teacher, button)
    assert (teacher.settings.page, teacher.settings.reveal) == (1, 1)
