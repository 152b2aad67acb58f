"""Lessons that stand on a view, and what a teacher's folder may hold."""

import base64
import contextlib
import io
import shutil
from collections import Counter

import pandas as pd
import pytest
from click.testing import CliRunner

import headless
import kropdash
from internals import (
    OUR_LESSONS,
    Classroom,
    Refusal,
    Seat,
    Visitor,
    _histogram,
    link,
    main,
    our_course,
    read_course,
    read_number,
)
from screens import FEW, shown

# For each of our exercises, an action that fails and one that solves it.
ATTEMPTS = {
    1: (("M number", 100), ("M number", 24)),
    2: (("number", {"number": "4"}), ("number", {"number": "0"})),
    3: (("number", {"number": "10240"}), ("number", {"number": "20,480"})),
    4: (("schedule", "custom"), ("schedule", "constant")),
    5: (("angle", 45), ("angle", 5)),
    6: (("K", 8), ("K", 9)),
}
PAGE = """+++
title = "Mine"
{}
+++
{}
## Predict
What?
## Reveal
That.
"""
NUMBER = 'view = "words"\ncontrols = ["M"]\npreset = { M = 5 }\nnumber = "right"\ntolerance = "10%"'
CHOICE = 'picture = "cost"\nchoices = ["$N^2$", "a * b * c"]\ncorrect = 1\ntakeaway = "It is $N^2$."'


def folder_with(tmp_path, header, text="Text."):
    (tmp_path / "01.md").write_text(PAGE.format(header, text))
    return tmp_path


def check(folder):
    return CliRunner().invoke(main, ["lessons", "--check", str(folder)])


@pytest.mark.slow
@pytest.mark.parametrize("page", ATTEMPTS)
def test_each_exercise_can_be_failed_and_solved(page):
    wrong, right = ATTEMPTS[page]
    with contextlib.closing(headless.Tab(f"lab=1&page={page}&bits=1&seed=9")) as tab:
        assert not tab.text("verdict") and len(tab.html.all("headline")) == 1
        tab.act(*wrong)
        assert "✓" not in tab.text("verdict")
        tab.act(*right)
        assert "✓" in tab.text("verdict")
        with tab.reloaded() as twin:
            assert (twin.text("verdict"), twin.text("headline")) == (tab.text("verdict"), tab.text("headline"))
        tab.act("reveal")
        assert our_course().lab.lessons[page - 1].answer[:10] in tab.text("answer")
        tab.act("page", "7")
        results = pd.read_csv(io.BytesIO(tab.act("CSV").content))
        assert list(results.correct_answer) == ["reached", "0", "20480", "reached", "reached", "reached"]
        assert page != 3 or b",20480,20480,True" in tab.act("CSV").content
        assert results.right.dropna().to_dict() == {page - 1: True}
        tab.act("tour")
        assert link.values_of(tab.settings).items() >= {"lab": 0, "page": 1, "bits": 1}.items()


def test_the_labs_fixed_numbers_are_true():
    damage, count = read_course(OUR_LESSONS).exercises[1:3]
    with contextlib.closing(kropdash.WordsView(**damage.preset, **damage.reveal)) as view:
        assert (~view.wait().data.right).sum() == damage.number
    assert count.number == 2 * 1024 * 10


def test_the_summary_leads_to_the_lab_and_their_answers_are_apart():
    with contextlib.closing(headless.Tab("view=tour")) as tab:
        tab.act("choice 1")
        tab.act("page", "14")
        tab.act("lab")
        assert "Fill the memory" in tab.text("lesson") and tab.entry[0] == "view=tour&lab=1"
        tab.act("page", "7")
        tab.act("start again")
        tab.act("tour")
        assert tab.settings.reveal == 1


def test_a_views_own_number_holds_for_any_settings(tmp_path):
    with contextlib.closing(kropdash.TourView(lessons=folder_with(tmp_path, NUMBER), grids=FEW)) as view:
        assert "K" not in shown(view.wait())[1].actions
        for M, answer, is_right in [(5, "5", True), (12, "5", False), (12, "11", True)]:
            shown(view)[1].actions["M number"](M)
            shown(view.wait())[1].actions["number"]({"number": answer})
            assert ("✓ Yes" in shown(view)[0]) == is_right and len(view.data) == M and "kc.Memory" in view.code
        assert view.settings.M == 16


@pytest.mark.slow
def test_a_goal_waits_for_its_trials(tmp_path):
    header = 'view = "capacity"\npreset = { K = 9, seed = 4711, trials = 100 }\ngoal = { K = [1, 20] }'
    with contextlib.closing(kropdash.TourView(lessons=folder_with(tmp_path, header), grids=FEW)) as view:
        shown(view)[1].actions["stop"](None)
        assert view.progress < 1 and "✓" not in shown(view)[0]
        shown(view)[1].actions["stop"](None)
        assert "✓ Goal reached" in shown(view.wait())[0]


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        *(("20,480", 20480), ("20480", 20480), ("20 480", 20480), ("1.048.576", 1048576), ("1.234,5", 1234.5)),
        *(
            ("0,5", 0.5),
            ("50%", 0.5),
            ("12,5 %", 0.125),
            ("0,125", 0.125),
            ("1/8", 0.125),
            ("−2", -2),
            ("3.142", 3.142),
        ),
        *(("2 1/2", 2.5), ("-2 1/2", -2.5), ("2½", 2.5), ("256/1,024", 0.25), ("256/1 024", 0.25), ("1 024/4", 256)),
        *((text, 20480) for text in ("2*1024*10", "2 × 1,024 × 10", "2.048×10^4", "2.048e4", "20·2¹⁰", "(8+2)x2**11")),
        *(("2^20", 2**20), ("2^-6", 0.015625), ("10⁻³", 0.001), ("-2^2", -4), ("2^3^2", 512), ("9^0.5", 3), ("007", 7)),
        *(("33.3%", 0.333), ("1/8%", 0.00125), ("1'048'576", 2**20), ("20\u202f480", 20480), ("5.", 5)),
    ],
)
def test_a_number_is_read_as_it_was_meant(typed, value):
    assert read_number(typed, near=value) == value


@pytest.mark.parametrize(
    ("typed", "near"),
    [
        ("20.480", 20480),
        ("3,142", 3),
        *(("50", 0.5), ("256/1.024", 0.25), ("2,048*10^4", 20480), ("2 125/250", 2.5)),
        *((text, 5) for text in ("1 2", "2(3)", "9^9^9^9", "(-1)^.5", "0^-1", "7//2", "()", "%", "abs(1)", "2+")),
        *((text, 5) for text in ("", "five", "nan", "1,2,3", "1/0", "1e999")),
    ],
)
def test_or_else_the_box_asks(typed, near):
    with pytest.raises(Refusal):
        read_number(typed, near)


def test_a_histogram_counts_everyone_and_withstands_a_wild_answer():
    labels, (tally,) = _histogram([Counter([*range(20), 1e9])], "others:")
    assert tally.total() == 21 and max(tally.values()) < 6 and tally.keys() <= labels.keys()


def test_the_commonest_answers_have_a_bar_each():
    answers = [20480] * 14 + [2**20] * 4 + [10240] * 2 + [20, 100, 1000, 2048, 5120, 20000, 20481, 40960, 1e5, 2e6]
    labels, (tally,) = _histogram([Counter(answers)], "others:")
    assert [(label, tally[label]) for label in labels][:3] == [("10,240", 2), ("20,480", 14), ("1,048,576", 4)]
    assert tally.total() == 30 and len(labels) <= 7 and all(("others: " in each) == ("–" in each) for each in labels)


@pytest.mark.parametrize(
    ("number", "tolerance", "shown_as", "wrong"),
    [
        (0.015625, 0, "0.015625", "0.01562"),
        (0.015625, 0.001, "0.01562", "0.017"),
        (2**40, 0, "1,099,511,627,776", "1099511627775"),
        (1234.5, 0, "1,234.5", "1234"),
        (1e-12, 0, "1e-12", "0"),
        (0.3, 0.1, "0.3", "0.41"),
    ],
)
def test_the_answer_that_is_shown_passes_and_a_near_miss_does_not(number, tolerance, shown_as, wrong, tmp_path):
    folder = folder_with(tmp_path, f'view = "steps"\nnumber = {number}\ntolerance = {tolerance}')
    with contextlib.closing(kropdash.TourView(lessons=folder)) as view:
        for answer in (wrong, f"{number}+{tolerance}", shown_as):
            shown(view.wait())[1].actions["number"]({"number": answer})
            assert ("✓ Yes" in shown(view)[0]) == (answer != wrong)
        view.settings.reveal = 1
        assert f"<b>{shown_as}</b>" in shown(view.wait())[0]


@pytest.mark.parametrize("in_class", [False, True])
def test_a_computed_number_is_judged_at_the_students_settings(in_class, tmp_path):
    room, folder = Classroom(), folder_with(tmp_path, NUMBER + "\nreveal = { M = 7 }")
    teacher, student = (kropdash.TourView(lessons=folder) for _ in range(2))
    leader, follower = (
        Seat(room, Visitor.of(view.settings), key, key, list) for view, key in [(teacher, room.key), (student, "")]
    )
    if in_class:
        leader.lead()
    shown(student.wait())[1].actions["M number"](12)
    shown(student.wait())[1].actions["number"]({"number": "12"})
    (teacher if in_class else student).settings.reveal = 1
    follower.catch_up()
    assert "✓ Yes" in shown(student.wait())[0] and "<b>7</b> (M = 7)" in shown(student)[0]
    student.settings.page = 2
    assert shown(student.wait())[1].actions["CSV"](None).content.decode().split()[-1].endswith(",12,12,True")
    teacher.close()
    student.close()


def test_the_check_runs_each_exercise(tmp_path, monkeypatch):
    monkeypatch.setattr(Visitor.param.grids, "default", FEW)
    lead = 'view = "capacity"\nnumber = "lead"\npreset = {{ K = 3, M = 2, trials = 2{} }}'
    assert "no mistakes. 1 exercise ran." in check(folder_with(tmp_path, lead.format(', pin = "uniform"'))).output
    outcome = check(folder_with(tmp_path, lead.format("")))
    assert outcome.exit_code == 1 and "has no 'lead'. It needs a pinned curve" in outcome.output
    with contextlib.closing(kropdash.TourView(lessons=tmp_path, grids=FEW, reveal=1)) as view:
        assert "That." in shown(view.wait())[0]


@pytest.mark.parametrize("name", ["02.md.txt", "lab/02.MD.rtf", "02 cost.txt", "cost.markdown"])
def test_a_lesson_with_another_ending_is_named(name, tmp_path):
    (tmp_path / "lab").mkdir()
    for each in (name, "notes.txt", "README.md.txt", "01.md.bak"):
        (tmp_path / each).write_text("Text.")
    outcome = check(folder_with(tmp_path, CHOICE))
    assert f"{name}, line 1: It is left out" in outcome.output and "has 1 mistake" in outcome.output


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        (NUMBER.replace('"words"', '"tour"'), "Unknown view"),
        (NUMBER.replace('"right"', '"rigth"'), "Unknown number 'rigth'; choose from pairs, right"),
        (NUMBER.replace('["M"]', '["m"]'), "Unknown control"),
        (NUMBER.replace('"10%"', "-1"), "tolerance must be"),
        (NUMBER + "\ngoal = { M = [1, 2] }", "just one of"),
        (NUMBER + '\npicture = "cost"', "picture is for a page with a picture"),
        ('view = "words"\ngoal = { wrong = [2, 1] }', "lower number first"),
        ('view = "words"\ngoal = { zeros = [0, 1] }', "Unknown number"),
        ('view = "capacity"\ngoal = { rate = [90, 100] }', "rate runs from 0 to 1"),
        ('view = "words"', "has no choices"),
        ("number = 3", "has no view"),
    ],
)
def test_a_mistake_in_an_exercise_is_named(header, cause, tmp_path):
    outcome = check(folder_with(tmp_path, header))
    assert outcome.exit_code == 1 and cause in outcome.output and "01.md, line" in outcome.output


def test_pictures_tables_and_formulas_are_shown(tmp_path):
    picture = b'<svg xmlns="http://www.w3.org/2000/svg"/>'
    (tmp_path / "a b.svg").write_bytes(picture)
    folder = folder_with(tmp_path, CHOICE, "![Mine](<a b.svg>)\n\n| a | b |\n|---|---|\n| 1 | 2 |\n")
    assert check(folder).exit_code == 0
    with contextlib.closing(kropdash.TourView(lessons=folder)) as view:
        html, ui = shown(view)
        assert "<td>2</td>" in html and "<msup>" in html and "a * b * c" in html and "$" not in html
        assert 'data-part="picture a b.svg"' in html
        assert ui.parts["picture a b.svg"].endswith(base64.b64encode(picture).decode())
        view.settings.page = 2
        assert "<msup>" in shown(view)[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("![x](gone.png)", "no such file"),
        ("![x](../outside.png)", "outside"),
        ("![x](my picture (1).png)", "written as <my picture (1).png>"),
        ("[x](?view=words&ask=New Zealand)", "has a space"),
        ("![x](01.md)", "must end in"),
        ("[x](?view=tour&page=99)", "page 99, but the last is 2"),
    ],
)
def test_a_lesser_mistake_is_named_but_spoils_no_page(text, cause, tmp_path):
    (tmp_path / "outside.png").write_bytes(b"secret")
    (folder := tmp_path / "lessons").mkdir()
    outcome = check(folder_with(folder, CHOICE, text))
    assert outcome.exit_code == 1 and cause in outcome.output
    (lesson,) = read_course(folder).lessons
    assert not lesson.faults and not lesson.images


def test_a_link_reaches_any_page_of_ones_own_lessons(tmp_path):
    for page in range(20):
        (tmp_path / f"{page:02}.md").write_text(PAGE.format(CHOICE, "[On](?view=tour&page=18)"))
    with contextlib.closing(kropdash.Dashboard(lessons=tmp_path, view="tour")) as dashboard:
        shown(dashboard)[1].actions["open"]("?view=tour&page=18")
        assert dashboard.settings.page == 18


def test_leaving_a_lesson_that_sets_an_angle_brings_the_schedule_back(tmp_path):
    folder = folder_with(tmp_path, CHOICE + "\npreset = { angle = 0.1 }")
    with contextlib.closing(kropdash.Dashboard(lessons=folder, view="steps", schedule="random")) as dashboard:
        for view, schedule in [("tour", "constant"), ("steps", "random")]:
            dashboard.settings.view = view
            assert dashboard.settings.schedule == schedule


def test_true_makes_a_link_that_opens():
    values, notes = link.decode(link.encode(kropdash.Settings(present=True, reveal=True)))
    assert (values["present"], values["reveal"], notes) == (1, 1, [])


def test_an_exercise_can_be_handed_out_as_text(tmp_path):
    shutil.copy(OUR_LESSONS / "lab/03-count.md", tmp_path)
    outcome = CliRunner().invoke(main, ["lessons", "--html", str(tmp_path / "tour.html"), str(tmp_path)])
    assert outcome.exit_code == 0 and "How many multiplications" in (tmp_path / "tour.html").read_text("utf-8")


@pytest.mark.parametrize("page", [2, 4, 7, 8])
def test_the_clicker_plays_every_animation(page):
    with contextlib.closing(kropdash.TourView(present=1, page=page - 1)) as view:
        steps = []
        while view.settings.page <= page:
            actions = shown(view)[1].actions
            steps += [view.settings.step] if view.settings.page == page and "play" in actions else []
            actions["next"](None)
        assert steps[0] == 0 and steps == sorted(steps) and len(set(steps)) > 3


def test_mutables_presets_respect_hide():
    for hide, count in [("", 2), ("K,M", 0)]:
        with contextlib.closing(kropdash.MutableView(K=4, M=2, hide=hide, grids=FEW)) as view:
            assert sum(": K = " in act for act in shown(view)[1].actions) == count
