"""The tour, as a student and a teacher use it."""

import harness
import kropdash

LESSONS = kropdash.Settings().course.lessons
LAPTOP = {"size": (1280, 720)}


def is_on(tab, page):
    return tab.until(lambda: tab.page.locator(".lesson h2").all_inner_texts() == [LESSONS[page - 1].title])


def bottoms(tab, selector):
    return tab.page.locator(selector).evaluate_all("all => all.map(e => e.getBoundingClientRect().bottom)")


def test_the_whole_tour_by_keyboard_on_one_screen(visit):
    tab = visit("view=tour", **LAPTOP).finished()
    keyboard = tab.page.keyboard
    for _ in range(4):  # the tabs, the theme, a term
        keyboard.press("Tab")
    assert tab.page.locator(".choices :focus").inner_text() == LESSONS[0].choices[0]
    tab.page.locator(".choices :focus").blur()
    for page, lesson in enumerate(LESSONS, 1):
        assert is_on(tab, page)
        keyboard.press(str(lesson.correct if page > 1 else 1))
        tab.until(lambda: tab.text("verdict"))
        assert tab.text("verdict") == ("✓ Yes" if page > 1 else "✗ Not quite")
        assert max(bottoms(tab, ".plot, .shifts, .knobs, .choices")) <= 720, page
        assert tab.page.locator(".journey [aria-current]").count() == 1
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
    with harness.Server("--lessons", tmp_path) as server:
        tab = visit("view=tour", url=server.url)
        assert "1.md, line 3: In preset, Q = 1 is wrong" in tab.text("lesson")
        tab.page.close()
        assert "Warning: 1.md, line 1" in server.log
        assert "Traceback" not in server.log
