"""The first screen on a laptop and on a phone; fingers, keyboards and screen readers."""

import pytest

from internals import VIEW_CLASSES

QUICK = "K=6&trials=2&steps=3"
PHONE = {"size": (390, 844), "has_touch": True, "is_mobile": True}
IN_SIGHT = """all => all.filter(control => {
    const box = control.getBoundingClientRect()
    return box.width > 1 && box.top < innerHeight && control.checkVisibility({opacityProperty: true})
}).length"""


def tour_of_the_views(tab):
    for view in VIEW_CLASSES:
        tab.open_view(view)
        tab.finished()
        yield view


def boxes(tab, selector):
    return tab.page.locator(selector).evaluate_all("all => all.map(e => e.getBoundingClientRect().toJSON())")


def test_the_bare_address_opens_the_overview_on_one_screen(visit, server_with_every_point):
    tab = visit(url=server_with_every_point.url, size=(1280, 720)).finished()
    assert [box["bottom"] <= 720 for box in boxes(tab, ".tile")] == [True] * 4
    before = tab.series("overwrites", "cleanup: erase nearest row")
    tab.fill("M", 40)
    tab.until(lambda: "With 40 pairs" in tab.text("headline") and 40 in tab.series("success", "krop"))
    tab.until(lambda: tab.series("overwrites", "cleanup: erase nearest row").get(30, 1) < before[30] - 0.1)
    tab.click("Capacity →")
    tab.until(lambda: tab.page.url.endswith("?view=capacity&M=40"))
    tab.page.go_back()
    tab.click("Start the tour")
    tab.page.locator(".lesson").wait_for()


def check_width(tab, view, width):
    assert max(box["right"] for box in boxes(tab, ":is(.plot, button, input, select):visible")) <= width, view


def check_whole_plot_above(tab, view, height):
    assert min(box["bottom"] for box in boxes(tab, ".plot:visible")) <= height, view


def test_on_a_phone_every_view_fits_and_has_a_whole_plot_on_the_first_screen(visit):
    tab = visit(QUICK, **PHONE)
    width, height = PHONE["size"]
    for view in tour_of_the_views(tab):
        sizes = "all => all.map(e => parseFloat(getComputedStyle(e).fontSize))"
        assert min(tab.page.locator("select, textarea, [type=text], [type=number]").evaluate_all(sizes)) >= 16, view
        check_width(tab, view, width)
        if view not in ("tour", "overview"):  # they open with words
            check_whole_plot_above(tab, view, height)


def test_on_a_laptop_every_view_does_too_and_opens_calm(visit):
    tab = visit("K=10&trials=2&steps=3&target=0.5", size=(1280, 720))
    for view in tour_of_the_views(tab):
        check_width(tab, view, 1280)
        check_whole_plot_above(tab, view, 720)
        tab.page.mouse.move(0, 0)
        assert len({box["top"] for box in boxes(tab, "[role=tab]")}) == 1
        assert tab.page.get_by_role("tab").count() == 7
        in_sight = tab.page.locator("button, input, select, textarea, summary, a").evaluate_all(IN_SIGHT)
        assert in_sight <= (45 if view == "words" else 35), view
        if view == "words":
            assert boxes(tab, ".plot-path")[0]["bottom"] <= 720


def test_a_menu_closes_at_a_choice_at_escape_and_at_a_click_elsewhere(visit):
    tab = visit("K=3").finished()
    entry = tab.page.get_by_role("button", name="CSV")
    for close in (entry.click, lambda: tab.page.keyboard.press("Escape"), tab.page.locator(".headline").click):
        tab.click("Export")
        assert entry.is_visible()
        close()
        assert not entry.is_visible()


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious(visit, serious_faults, theme):
    tab = visit(f"{QUICK}&theme={theme}")
    for view in tour_of_the_views(tab):
        assert serious_faults(tab) == [], view


def test_a_tap_shows_what_hover_shows_and_a_swipe_scrolls(visit):
    tab = visit("K=3", **PHONE).finished()
    x, y = tab.position("heatmap", 5, 2)
    tab.page.touchscreen.tap(x, y)
    tab.page.get_by_text("row 2, column 5").wait_for()

    finger = tab.page.context.new_cdp_session(tab.page)
    for kind, rise in [("touchStart", 0), *(("touchMove", 20 * step) for step in range(1, 9))]:
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y - rise}]})
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    tab.until(lambda: tab.page.evaluate("scrollY") > 100)
    assert "zoom" not in tab.page.url


def test_the_keyboard_keeps_its_place_through_updates(visit):
    tab = visit("view=words&M=16").finished()
    keyboard, focused = tab.page.keyboard, tab.page.locator(".krop :focus-visible")
    for _ in range(6):  # the tabs, the theme, Words, Compose, K, M
        keyboard.press("Tab")
    for M in (18, 20):
        keyboard.press("ArrowRight")
        tab.until(lambda M=M: f"holds {M} pairs" in tab.page.get_by_role("status").inner_text())
        assert focused.get_attribute("aria-valuetext") == f"M = {M} pairs"

    tab.page.locator(".pairs button").first.focus()
    keyboard.press("ArrowRight")
    keyboard.press("Enter")
    tab.until(lambda: "Asked for “Japan”" in tab.text("headline"))
    assert "Japan" in focused.inner_text()
