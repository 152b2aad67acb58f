"""The rules of a class, with no server and no page."""

import pytest

from internals import Ballot, Classroom, Place, Question, Seat, Settings, Upload, Visitor, link, work

QUESTION = Question("01.md", "Which?", ("a", "b", "c"))


@pytest.fixture
def room():
    return Classroom()


def enter(room, token, key=""):
    return room.enter(token, key, lambda: None)


def seat(room, token, key="", **values):
    settings = Settings(**values)
    return Seat(room, Visitor.of(settings), token, key, lambda: None), settings


@pytest.mark.parametrize("key", ["", "wrong", "ключ", "\ud800"])
def test_only_the_key_leads_shows_or_exports(room, key):
    teacher, student = enter(room, "t", room.key), enter(room, "s", key)
    room.move(student, Place("view=words"))
    assert room.place is None and room.turnout(QUESTION) == (0, 1)
    room.move(teacher, Place("view=tour"))
    room.move(student, None)
    room.vote(student, QUESTION, Ballot(1))
    room.show_tally(student, QUESTION)
    assert room.place and room.tallies(QUESTION) == [] and room.rows(student) == []
    room.show_tally(teacher, QUESTION)
    room.vote_again(student, QUESTION)
    assert room.tallies(QUESTION) == [{1: 1}] and room.key != Classroom().key


def test_a_browser_has_one_vote_in_a_round(room):
    teacher, one, its_other_tab, two = enter(room, "t", room.key), *(enter(room, token) for token in "aab")
    room.move(teacher, Place("view=tour"))
    for member, answer in [(one, 1), (its_other_tab, 2), (teacher, 3)]:
        room.vote(member, QUESTION, Ballot(answer))
    assert room.turnout(QUESTION) == (1, 2)
    room.vote(two, QUESTION, Ballot(3))
    room.leave(two)
    assert room.turnout(QUESTION) == (2, 2) and room.ballot_of(enter(room, "b"), QUESTION) == Ballot(3)
    room.show_tally(teacher, QUESTION)
    room.vote(one, QUESTION, Ballot(3))
    room.vote_again(teacher, QUESTION)
    assert not room.is_shown(QUESTION) and room.ballot_of(one, QUESTION) is None
    room.vote(one, QUESTION, Ballot(3))
    room.show_tally(teacher, QUESTION)
    assert room.tallies(QUESTION) == [{2: 1, 3: 1}, {3: 1}]
    assert [row[1:] for row in room.rows(teacher) if row[3]] == [(1, "b", 1), (1, "c", 1), (2, "c", 1)]


def test_a_follower_takes_the_latest_place_but_keeps_theme_and_present(room):
    (teacher, leading), (student, following) = seat(room, "t", room.key, present=1), seat(room, "s", theme="dark")
    teacher.lead()
    for M in range(2, 9):
        leading.param.update(view="capacity", M=M, bits=3, hide="K")
    student.catch_up()
    assert link.values_of(following) == link.values_of(leading) | {"theme": "dark", "present": 0}
    following.param.update(theme="light", present=1)
    assert student.is_following


def test_touching_a_setting_leaves_until_rejoin_or_the_next_lead(room):
    (teacher, leading), (student, own) = seat(room, "t", room.key), seat(room, "s")
    teacher.lead()
    for come_back in (student.rejoin, lambda: (teacher.stop_leading(), teacher.lead(), student.catch_up())):
        own.K = 3
        leading.M += 1
        student.catch_up()
        assert not student.is_following and own.K == 3
        come_back()
        assert student.is_following and (own.K, own.M) == (10, leading.M)


def test_a_followers_own_words_are_set_aside(room):
    (teacher, leading), (student, own) = seat(room, "t", room.key, view="words"), seat(room, "s")
    work.change(Visitor.of(own), "an edit", {"edits": (("mine", "x"),)})
    teacher.lead()
    for edits in ((("a", "b"),), (("a", "b"), ("c", "d"))):
        work.change(Visitor.of(leading), "an edit", {"edits": edits})
        student.catch_up()
        assert own.edits == edits and [draft.values["edits"] for draft in Visitor.of(own).aside] == [(("mine", "x"),)]
    work.bring_back(Visitor.of(own), Visitor.of(own).aside[0])
    assert own.edits == (("mine", "x"),) and not student.is_following

    work.offer(Visitor.of(leading), Upload("secret.csv", b"a,b"))
    work.use_offer(Visitor.of(leading), {"table": [("a", "b")]}, {})
    assert room.place.has_upload and "secret" not in room.place.query
