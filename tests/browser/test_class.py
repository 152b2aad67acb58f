"""A class that is led, with a real browser for the teacher and for each student."""

import io
import re
from pathlib import Path
from urllib.parse import parse_qs

import pandas as pd
import pytest
from PIL import Image

import forks
import harness
import servers

PHONE = {"size": (390, 800), "is_mobile": True, "has_touch": True}
PLAN = Path(__file__).parents[2] / "docs/how-to/teach.md"


@pytest.fixture
def room(browser):
    with servers.krop("--class") as running:
        harness.until(lambda: "teacher=" in running.log)
        running.key = re.search(r"teacher=([\w-]+)", running.log)[1]
        yield running
        assert "Traceback" not in running.log


def place(tab):
    return parse_qs(tab.page.locator(".page").get_attribute("data-query")) | {"present": None}


def all_follow(teacher, students):
    teacher.until(lambda: all(place(student) == place(teacher) for student in students))


def says(tab, kind, words):
    tab.until(lambda: words in tab.text(kind))


def counts(tab):
    return [int(text) for text in tab.page.locator(".tallies td:has(span)").all_inner_texts()]


def test_the_plan_is_led_with_three_students(visit, room):
    teacher = visit(f"teacher={room.key}", room.url)
    ann, bob = visit("", room.url), visit("view=words&teacher=guess", room.url)
    says(teacher, "class-bar", "2 students here")
    assert not ann.text("class-bar") and "cannot lead" in bob.text("warning")
    teacher.click("Class")
    assert teacher.text("join") == f"localhost:{room.port}" and teacher.page.locator(".qr svg").is_visible()
    teacher.click("Lead")
    phone = visit("view=steps", room.url, **PHONE)
    students = [ann, bob, phone]

    plan = PLAN.read_text("utf-8").partition("50-minute plan")[2].partition("\n## ")[0]
    for query in re.findall(r"localhost:5006/(\?[^)]*)", plan):
        teacher.page.goto(room.url + query)
        says(teacher, "class-bar", "You are leading")
        all_follow(teacher, students)

    # A vote, from a clicker.
    teacher.page.goto(f"{room.url}?view=tour&page=1&present=1")
    says(teacher, "turnout", "0 of 3")
    all_follow(teacher, students)
    for student, choice in [(ann, 2), (ann, 1), (bob, 1), (phone, 3)]:
        student.page.locator(f"[data-act='choice {choice}']").click()
        student.page.locator(f"[data-act='choice {choice}'][aria-pressed=true]").wait_for()
    says(teacher, "turnout", "3 of 3")
    for tab in (ann, teacher):
        tab.page.reload()
    ann.page.locator("[data-act='choice 1'][aria-pressed=true]").wait_for()
    says(teacher, "turnout", "3 of 3")
    assert not any(counts(student) or student.text("answer") for student in students)

    phone.page.context.set_offline(True)
    phone.page.evaluate("kropReconnector.socket.close()")
    teacher.page.keyboard.press("PageDown")
    bob.until(lambda: counts(bob) == [2, 0, 1])
    teacher.page.keyboard.press("PageUp")
    bob.until(lambda: not counts(bob))
    bob.page.locator("[data-act='choice 3']").click()
    says(teacher, "turnout", "1 of 2")
    teacher.page.keyboard.press("PageDown")
    bob.until(lambda: counts(bob) == [2, 0, 0, 0, 1, 1])
    assert not bob.text("answer")
    teacher.page.keyboard.press("PageDown")
    phone.page.context.set_offline(False)
    for student in students:
        student.page.locator(".verdict").wait_for()

    # Leaving, and what is not leaving.
    teacher.page.keyboard.press("Escape")
    teacher.page.locator(".tabs").wait_for()
    ann.open_view("capacity")
    teacher.page.goto(f"{room.url}?lab=1&page=4")
    says(teacher, "turnout", "0 of 3")
    bob.page.locator(".bench").wait_for()
    bob.choose("schedule", "constant")
    says(teacher, "turnout", "1 of 3 have reached")
    assert place(ann)["view"] == ["capacity"] and "following" in bob.text("class-bar")
    ann.click("Rejoin")
    teacher.click("Back")
    says(teacher, "turnout", "have answered")
    all_follow(teacher, students)
    phone.page.get_by_label("Your answer").fill("20,480")
    phone.click("Send")
    says(teacher, "turnout", "1 of 3")
    assert not phone.text("verdict")
    teacher.click("Show tally")
    says(ann, "tallies", "20,480")
    teacher.click("Show the answer")
    says(phone, "verdict", "✓")

    teacher.click("Class")
    tallies = pd.read_csv(io.BytesIO(teacher.download(lambda: teacher.click("Export tallies"))))
    assert list(tallies) == ["question", "round", "choice", "count"] and tallies["count"].sum() == 6
    shown = teacher.page.evaluate("() => location.href + document.title") + teacher.page.locator(".krop").inner_html()
    assert room.key not in shown and "teacher=" not in shown

    alone = visit("view=tour&page=3&reveal=1", room.url)
    says(alone, "class-bar", "You have left")
    assert "The answer" in alone.text("answer")


def test_students_run_ahead_and_the_server_is_killed_in_the_middle(visit, browser, room):
    with browser.new_context(viewport={"width": 1366, "height": 768}) as laptop:
        teacher = harness.Tab(laptop, f"{room.url}?teacher={room.key}&view=tour").loaded()
        students = [visit("lab=1&page=4", room.url, **size) for size in ({}, {}, PHONE)]
        for student in students[:2]:
            student.choose("schedule", "constant")
            says(student, "verdict", "Goal reached")
        teacher.click("Class")
        teacher.click("Lead")
        all_follow(teacher, students)
        students[0].press("slider-K", "ArrowRight")
        for student in students:
            student.page.locator("[data-act='choice 2']").click()
        says(teacher, "turnout", "3 of 3")

        room.process.kill()
        teacher.page.locator("#krop-banner").wait_for()
        teacher.click("Class")
        saved = teacher.download(lambda: teacher.click("Export tallies"))
        assert pd.read_csv(io.BytesIO(saved))["count"].tolist() == [2, 0, 3, 0]

        with servers.krop("--class", port=room.port) as again:
            link = harness.until(lambda: re.search(r"http\S+teacher=[\w-]+", again.log))[0]
            says(teacher, "class-bar", "new teacher's link")
            earlier = teacher.page.get_by_role("button", name="Export tallies of")
            assert teacher.download(earlier.click) == saved
            first = harness.Tab(laptop, f"{link}&lab=1&page=4").loaded()
            says(first, "class-bar", "3 students here")
            first.click("Class")
            first.click("Lead")
            says(first, "turnout", "2 of 3 have reached")
            second = harness.Tab(laptop, link).loaded()
            says(second, "turnout", "2 of 3 have reached")
            second.click("Next")
            second.until(lambda: place(second)["page"] == ["5"])
            all_follow(second, [first, *students])
            first.page.close()
            second.page.close()
            says(students[2], "class-bar", "teacher's page is closed")
            assert "Traceback" not in again.log and not teacher.faults + first.faults + second.faults
        for student in students:
            student.page.close()


def test_a_clicker_gets_through_whatever_has_the_focus(visit):
    tab = visit("lab=1&page=3&present=1").finished()
    tab.page.get_by_label("Your answer").click()
    for _ in range(8):
        tab.page.keyboard.press("ArrowRight")
        tab.until(lambda: not tab.page.locator(".waiting").count())
    tab.until(lambda: place(tab).get("page") == ["7"])

    tab = visit("view=mutable&K=4&M=2&trials=2&present=1").finished()
    menu = tab.page.locator(".control-strategy select")
    menu.focus()
    menu.select_option("sign")
    tab.page.keyboard.press("ArrowRight")
    tab.until(lambda: "phase" in place(tab))
    assert place(tab)["strategy"] == ["sign"]
    tab.page.keyboard.press("Tab")
    tab.page.keyboard.press("Shift+Tab")
    tab.page.keyboard.press("ArrowDown")
    tab.until(lambda: place(tab)["strategy"] == ["none"])


def test_the_tour_has_a_link_with_a_question(visit):
    tab = visit("view=tour", permissions=["clipboard-read", "clipboard-write"]).finished()
    tab.export("Link with a question…")
    tab.page.get_by_label("Question").fill("Why?")
    tab.page.get_by_role("checkbox", name="K", exact=True).check()
    tab.click("Copy this link")
    tab.page.get_by_text("Copied.").wait_for()
    student = visit(tab.page.evaluate("navigator.clipboard.readText()").partition("?")[2]).finished()
    assert student.text("asked") == "Why?" and not student.page.locator(".slider-K").count()


def test_a_link_takes_any_question_and_hides_what_is_ticked(visit):
    tab = visit("view=words", permissions=["clipboard-read", "clipboard-write"]).finished()
    tab.export("Link with a question…")
    tab.page.get_by_role("checkbox", name="K", exact=True).check()
    tab.page.get_by_role("checkbox", name="other views").check()
    tab.page.get_by_label("Question").fill("Is M+1 the #1 & only?")
    tab.page.locator("button.theme").evaluate("button => button.click()")  # a redraw in the middle of the typing
    tab.page.locator(".krop[data-theme=dark]").wait_for()
    tab.click("Copy this link")
    tab.page.get_by_text("Copied.").wait_for()
    assert tab.page.locator(".slider-K").count() == 1
    student = visit(tab.page.evaluate("navigator.clipboard.readText()").partition("?")[2]).finished()
    assert student.text("asked") == "Is M+1 the #1 & only?"
    assert not student.page.locator(".slider-K").count() and student.page.get_by_role("tab").count() <= 1


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_class_and_the_lab_are_accessible(visit, room, serious_faults, theme):
    teacher = visit(f"teacher={room.key}&view=tour&theme={theme}", room.url)
    teacher.click("Class")
    teacher.page.locator(".qr svg").wait_for()
    assert serious_faults(teacher) == []
    teacher.click("Lead")
    student = visit(f"theme={theme}", room.url)
    student.page.locator("[data-act='choice 1']").click()
    says(teacher, "turnout", "1 of 1")
    teacher.click("Show tally")
    student.until(lambda: counts(student))
    assert serious_faults(student) == []
    assert serious_faults(visit(f"lab=1&theme={theme}").finished()) == []


def test_a_lessons_picture_is_drawn_when_served_and_in_the_one_file(browser, tmp_path):
    krop = ["-m", "kropdash", "lessons", tmp_path / "mine"]
    forks.output_of(*krop)
    Image.new("RGB", (3000, 40), "orange").save(tmp_path / "mine/wide.png")
    first, *others = sorted((tmp_path / "mine").glob("*.md"))
    first.write_text(first.read_text("utf-8").replace("\n## ", "\n![A bar](wide.png)\n\n## ", 1), "utf-8")
    for other in others:
        other.unlink()
    forks.output_of(*krop, "--html", tmp_path / "tour.html")
    with servers.krop("--lessons", tmp_path / "mine") as server, browser.new_page() as page:
        page.set_viewport_size({"width": 390, "height": 800})
        for address in (f"{server.url}?view=tour", (tmp_path / "tour.html").as_uri()):
            page.goto(address)
            picture = page.get_by_alt_text("A bar").first
            assert picture.evaluate("async image => (await image.decode(), image.naturalWidth)") == 3000
            assert picture.bounding_box()["width"] < 390
            for act in ("choice 1", "next", "start again", "undo"):
                page.locator(f"[data-act='{act}']").click()
            page.locator(".verdict").wait_for()
