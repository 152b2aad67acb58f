"""The tour, as a student and a teacher use it."""

import shutil

import pytest

import forks
import harness
import kropdash
import servers
from internals import OUR_LESSONS, our_course

LESSONS = our_course().lessons
LAPTOP = {"size": (1280, 720)}


def is_on(tab, page):
    return tab.until(lambda: tab.page.locator(".lesson h2").all_inner_texts() == [LESSONS[page - 1].title])


def bottoms(tab, selector):
    return tab.page.locator(selector).evaluate_all("all => all.map(e => e.getBoundingClientRect().bottom)")


def fits(tab):
    return tab.finished().page.evaluate("document.documentElement.scrollHeight <= innerHeight")


def test_the_whole_tour_by_keyboard_on_one_screen(visit):
    tab = visit("view=tour", **LAPTOP).finished()
    keyboard = tab.page.keyboard
    for _ in range(5):  # the tabs, the theme, the diagram, a term
        keyboard.press("Tab")
    assert tab.page.locator(".choices :focus").inner_text() == LESSONS[0].choices[0]
    tab.page.locator(".choices :focus").blur()
    for page, lesson in enumerate(LESSONS, 1):
        assert is_on(tab, page) and fits(tab), page
        for beat in range(2, lesson.asks + 1):
            keyboard.press("ArrowRight")
            tab.until(lambda beat=beat: tab.text("beat").startswith(str(beat)))
            assert fits(tab), (page, beat)
        keyboard.press(str(lesson.correct if page > 1 else 1))
        tab.until(lambda: tab.text("verdict"))
        assert tab.text("verdict") == ("✓ Yes" if page > 1 else "✗ Not quite")
        assert fits(tab), page
        assert tab.page.locator(".journey [aria-current]").count() == (page != 13)
        for beat in range(lesson.asks + 1, len(lesson.beats) + 1):
            keyboard.press("ArrowRight")
            tab.until(lambda beat=beat: tab.text("beat").startswith(str(beat)))
            assert fits(tab), (page, beat)
        keyboard.press("ArrowRight")
    score = f"You got {len(LESSONS) - 1} right, of {len(LESSONS)} that you answered."
    tab.until(lambda: tab.text("headline") == score and f"page={len(LESSONS) + 1}" in tab.page.url)
    assert "answer" not in tab.page.url

    tab.page.reload()
    tab.until(lambda: tab.text("headline") == score)
    tab.click(f"1. {LESSONS[0].title}")
    tab.until(lambda: tab.text("verdict") == "✗ Not quite")
    tab.press("slider-K", "ArrowRight")
    tab.until(lambda: "With 8,192 numbers" in tab.text("headline"))
    assert is_on(tab, 1)


def test_binding_plays_and_a_lesson_leads_to_something_to_repair(visit):
    tab = visit("view=tour&page=2&step=6")
    tab.click("Play")
    tab.until(lambda: tab.text("total").startswith("France ⊛ Paris"))
    tab.choose("page", 12)
    tab.click("About 128")
    tab.click("100 capitals in Words")
    tab.until(lambda: tab.page.locator(".pairs button.wrong").count() > 30)
    tab.click("Try the joint read")
    tab.until(lambda: "gets 100 (verified)" in tab.text("headline"))


@pytest.mark.parametrize("motion", ["no-preference", "reduce"])
def test_the_copies_slide_back_until_the_lit_one_is_in_place(visit, motion):
    def first_number(line):
        """Where its framed cell is, of the three that its track holds."""
        lefts = tab.page.locator(f"{line} .framed").evaluate_all("all => all.map(e => e.getBoundingClientRect().left)")
        return min(abs(left - tab.page.locator(f"{line} .strip").bounding_box()["x"]) for left in lefts)

    tab = visit("view=tour&page=4&step=2", reduced_motion=motion).finished()
    tab.page.locator(".strips").evaluate("e => e.addEventListener('transitionrun', () => window.hasSlid = true)")
    assert first_number(".line[data-key='3']") > 30
    tab.press("slider-step", "ArrowRight")
    tab.until(lambda: tab.page.locator(".lit").get_attribute("data-key") == "3" and first_number(".lit") < 1)
    assert tab.page.evaluate("Boolean(window.hasSlid)") == (motion != "reduce")


def test_a_term_shows_its_meaning_on_hover_focus_and_tap(visit):
    tab = visit("view=capacity&K=5&trials=2", size=(390, 844), has_touch=True).finished()
    term, meaning = tab.page.locator(".headline .term").first, tab.page.locator(".meaning")
    for action in (term.hover, term.focus, term.tap):
        action()
        assert meaning.inner_text().startswith("One random memory")
        box = meaning.bounding_box()
        assert 0 <= box["x"] < box["x"] + box["width"] <= 390
        tab.page.mouse.click(2, 2)
        assert not meaning.is_visible()


def test_presenting_with_a_clicker(visit):
    tab = visit("present=1", **LAPTOP).finished()
    assert tab.page.locator(".tabs, .exports button, select").count() == 0
    assert tab.page.locator(".lesson").evaluate("e => parseFloat(getComputedStyle(e).fontSize)") >= 20
    tab.page.locator(".slider-K input").focus()
    for key, page, revealed in (("PageDown", 1, True), ("PageDown", 2, False), ("PageUp", 1, True)):
        tab.page.keyboard.press(key)
        assert is_on(tab, page)
        tab.until(lambda revealed=revealed: bool(tab.text("answer")) == revealed)
    tab.click("Stop presenting")
    tab.page.locator(".tabs").wait_for()


def test_a_server_with_a_teachers_lessons(visit, tmp_path):
    (tmp_path / "1.md").write_text('+++\ntitle = "Mine"\npreset = { Q = 1 }\n+++\n')
    with servers.krop("--lessons", tmp_path) as server:
        tab = visit("view=tour", url=server.url)
        assert "1.md, line 3: In preset, Q = 1 is wrong" in tab.text("lesson")
        tab.page.close()
        assert "Warning: 1.md, line 1" in server.log
        assert "Traceback" not in server.log


def test_on_a_phone_the_text_comes_first_and_next_is_in_reach(visit):
    tab = visit("view=tour&page=4", size=(390, 700)).finished()
    assert bottoms(tab, ".lesson")[0] < bottoms(tab, ".canvas")[0]
    assert bottoms(tab, "[data-act=next]")[0] <= 700
    tab.page.mouse.wheel(0, 2000)
    tab.until(lambda: bottoms(tab, ".lesson h2")[0] < 0)
    tab.click("Next")
    tab.until(lambda: tab.text("beat") == "2 / 2" and bottoms(tab, ".lesson h2")[0] > 0)


def test_the_file_to_hand_out(browser, tmp_path):
    for name in ("01-orthogonal.md", "02-binding.md", "07-kronecker.md"):
        shutil.copy(OUR_LESSONS / name, tmp_path)
    forks.output_of("-m", "kropdash", "lessons", "--html", tmp_path / "t.html", tmp_path)
    tab = harness.Tab(browser, (tmp_path / "t.html").as_uri(), **LAPTOP).loaded().finished()
    tab.click("It gets wider")
    tab.until(lambda: tab.text("verdict") == "✗ Not quite")
    tab.press("slider-K", "ArrowLeft")
    served = kropdash.TourView(reveal=1, K=11).wait(60)
    assert tab.until(lambda: tab.text("headline") == served.summary)
    tab.page.mouse.move(*tab.position("tour-0", 0, 20), steps=3)
    tab.page.get_by_text("pairs near").first.wait_for()
    tab.page.locator(".lesson .term").first.hover()
    assert "dot product" in tab.text("meaning")

    tab.click("Next")
    tab.click("Play")
    tab.until(lambda: tab.text("headline").startswith("Shift 1"))
    tab.choose("page", 3)
    tab.page.evaluate("document.activeElement.blur()")
    for key in ("ArrowRight", "ArrowRight", "1"):
        tab.page.keyboard.press(key)
    tab.until(lambda: "Steps (needs krop running)" in tab.text("answer"))
    tab.click("Next")
    tab.page.reload()
    tab.until(lambda: tab.text("headline") == "You got 1 right, of 2 that you answered.")
    assert tab.page.locator(".recap [role=img]").all_inner_texts() == ["✗", "–", "✓"]
    assert tab.faults == []
    tab.page.close()

    for has_scripts in (False, True):
        page = browser.new_page(java_script_enabled=has_scripts)
        page.add_init_script("delete window.DecompressionStream")
        page.goto((tmp_path / "t.html").as_uri())
        text = page.inner_text("main")
        assert all(words in text for words in ("only the text", "ties France to Paris", "3. The Kronecker trick"))
        page.close()
