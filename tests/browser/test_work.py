"""The visitor's work, and the keyboard's focus, through redrawing, links, Back and a server that is down."""

import contextlib
import re

import pytest
from playwright.sync_api import Error as PlaywrightError

import harness
from internals import VIEW_CLASSES
from relay import Relay

SMALL = "K=4&M=3&trials=1&steps=2&target=0.5&hide=read"
CONTROLS = ".page :is(select, input[type=range], input[type=number], input[type=checkbox], button[data-act])"
NEXT_CONTROL = """(controls, used) => {
    const leaves = /^(view|Present|play|Start the tour|optimize|stop|go on|butterfly|.* →|Near .*|Well .*)$/
    const isNew = each => each.checkVisibility() && !used.includes(each.dataset.act) && !leaves.test(each.dataset.act)
    const control = window.tried = controls.find(isNew)
    control?.focus()
    return control && [control.dataset.act, control.type]
}"""
COUNT_MESSAGES = """() => {
    if (window.counted) return
    const socket = kropReconnector.socket, send = socket.send.bind(socket)
    const counted = window.counted = {sent: 0, acked: 0}
    socket.send = frame => {
        counted.sent = Number(`${frame}`.match(/"number",(\\d+)/)?.[1] ?? counted.sent)
        send(frame)
    }
    socket.addEventListener("message", ({data}) => {
        const acked = `${data}`.match(/acks[^\\]]*?"[,:](\\d+)/)?.[1]
        if (acked) setTimeout(() => { counted.acked = Number(acked) }, 30)
    })
}"""
KEYS = {"range": "ArrowRight", "number": "ArrowUp", "select-one": "ArrowDown", "checkbox": "Space"}
GO_WHEN_USED = ("Start over", "Undo", "Redo", "ask again", "first wrong")


def press(tab, key):
    """Returns once the server has answered, and the view has finished computing."""
    tab.page.evaluate(COUNT_MESSAGES)
    tab.page.keyboard.press(key)
    tab.page.wait_for_timeout(20)
    tab.until(lambda: tab.page.evaluate("counted.acked >= counted.sent") and not tab.text("status"))


def chips(tab):
    with contextlib.suppress(PlaywrightError):  # the page may be loading
        return [text[2:] for text in tab.page.locator(".pairs button").all_inner_texts()]


def store(tab, key, value):
    tab.page.get_by_label("Key", exact=True).fill(key)
    tab.page.get_by_label("Value", exact=True).fill(value)
    tab.page.keyboard.press("Enter")
    tab.until(lambda: f"{key} → {value}" in chips(tab))


def paste_and_edit(tab):
    tab.page.get_by_text("Use your own table").click()
    tab.page.get_by_label("Paste two columns").fill("k,v\nchat,cat")
    tab.click("Use pasted table")
    tab.until(lambda: chips(tab) == ["chat → cat"])
    tab.page.wait_for_timeout(800)  # so that the edit has a history entry of its own
    store(tab, "loup", "wolf")
    tab.until(lambda: "loup" in tab.page.url)
    return ["chat → cat", "loup → wolf"]


@pytest.mark.parametrize("view", VIEW_CLASSES)
def test_a_view_finishes_from_its_link_and_no_control_loses_the_focus_when_it_is_used(visit, view):
    tab, used = visit(f"view={view}&{SMALL}").finished(), []
    assert tab.until(lambda: re.search(r"\d.*\.$", tab.text("headline")))
    tab.page.locator(".side details, .more, .folded-card").evaluate_all("all => all.forEach(each => each.open = true)")
    while control := tab.page.locator(CONTROLS).evaluate_all(NEXT_CONTROL, used):
        name, kind = control
        used.append(name)
        press(tab, KEYS.get(kind, "Enter"))
        assert tab.page.locator(".page :focus").count(), name
        assert name in GO_WHEN_USED or view == "tour" or tab.page.evaluate("tried.matches(':focus')"), name
        if kind == "select-one" and name != "schedule":  # or else costly choices would pile up
            press(tab, "ArrowUp")
    assert len(used) > 3 and tab.page.evaluate("counted.acked") > 3


def test_the_angles_can_be_typed_in_turn_and_dragged_where_they_start_folded(visit):
    tab = visit(f"view=overview&{SMALL}").finished()
    tab.unfolded(".thetas input").focus()
    for degrees in ("10", "20", "-72.25", "0.04"):
        tab.page.keyboard.press("Control+a")
        tab.page.keyboard.type(degrees)
        press(tab, "Tab")
    values = "all => all.map(each => each.defaultValue)"
    assert tab.until(lambda: tab.page.locator(".thetas input").evaluate_all(values) == ["10", "20", "-72.25", "0.04"])

    tab = visit(f"view=overview&{SMALL}").finished()
    tab.unfolded(".dial .handle").hover()
    dial = tab.page.locator(".dial svg").bounding_box()
    tab.page.mouse.down()
    for across, down, degrees in ((0.5, 0, "90"), (0, 0.5, "180")):
        tab.page.mouse.move(dial["x"] + across * dial["width"], dial["y"] + down * dial["height"])
        assert tab.until(lambda degrees=degrees: tab.page.locator(".thetas input").first.input_value() == degrees)
    tab.page.mouse.up()


def test_a_store_empties_the_value_so_that_enter_then_asks(visit):
    tab = visit("view=words&M=2")
    store(tab, "France", "Lyon")
    tab.page.get_by_label("Key", exact=True).fill("Japan")
    tab.page.keyboard.press("Enter")
    tab.until(lambda: "Asked for “Japan”, it answers “Tokyo”" in tab.text("headline"))
    tab.click("Undo")
    assert tab.until(lambda: chips(tab) == ["France → Paris", "Japan → Tokyo"])


def test_text_that_has_not_been_sent_outlasts_another_view_and_a_reload(visit):
    tab = visit("view=words&M=2")
    store(tab, "used", "up")
    tab.unfolded("textarea").fill("half,a\ntable")
    tab.open_view("steps")
    tab.until(lambda: "view=steps" in tab.page.url)
    tab.page.reload()
    tab.loaded().open_view("words")
    assert tab.page.locator("textarea").input_value() == "half,a\ntable"
    assert tab.page.get_by_label("Value", exact=True).input_value() == ""


def test_a_refusal_goes_with_the_next_action(visit):
    tab = visit("view=words&M=2")
    tab.page.get_by_label("Key", exact=True).fill("Narnia")
    tab.click("Delete")
    tab.until(lambda: "is not a key" in tab.text("warning"))
    tab.press("slider-M", "ArrowRight")
    assert tab.until(lambda: not tab.text("warning"))


@pytest.mark.versions
def test_back_keeps_work_and_a_link_sets_it_aside(visit, server):
    tab = visit("view=words")
    mine = paste_and_edit(tab)
    tab.page.go_back()
    tab.until(lambda: "ask=" not in tab.page.url and "edits=" in tab.page.url)
    assert chips(tab) == mine

    tab.page.goto(f"{server.url}?view=words&M=1")
    tab.until(lambda: "“The pasted table” and 1 edit" in tab.text("offer") and chips(tab) == ["France → Paris"])
    tab.page.go_back()
    tab.until(lambda: chips(tab) == mine)
    tab.page.go_forward()
    tab.until(lambda: tab.text("offer") and chips(tab) == ["France → Paris"])
    tab.page.reload()
    tab.click("Bring back")
    assert tab.until(lambda: chips(tab) == mine and not tab.text("offer"))


def test_answers_outlast_links_and_back(visit, server):
    tab = visit("view=tour")
    tab.click("It gets wider")
    tab.until(lambda: "reveal=1" in tab.page.url)
    tab.page.go_back()
    tab.until(lambda: "reveal=1" in tab.page.url)
    assert tab.text("verdict") == "✗ Not quite"
    tab.page.goto(f"{server.url}?view=tour&page=14")
    tab.until(lambda: tab.text("headline") == "You got 0 right, of 1 that you answered.")
    assert b"It gets wider,It gets narrower,False" in tab.download(lambda: tab.export("CSV"))
    tab.click("Start again")
    tab.click("Undo")
    assert tab.until(lambda: tab.text("verdict") == "✗ Not quite")


def test_a_reload_while_the_server_is_down_loses_nothing(browser, server):
    with Relay(server.port) as relay:
        tab = harness.Tab(browser, f"{relay.url}?view=words").loaded()
        mine = paste_and_edit(tab)
        relay.refuses = lambda request: True
        relay.cut()
        with pytest.raises(PlaywrightError, match="net::ERR"):
            tab.page.reload()
        tab.page.wait_for_timeout(300)
        relay.mend()
        with contextlib.suppress(PlaywrightError):  # Chromium tries again by itself
            tab.page.reload()
        assert tab.until(lambda: chips(tab) == mine)
        tab.page.close()


def test_a_measurement_and_a_legend_outlast_another_view_and_a_reload(visit):
    tab = visit("view=timing&repeats=1").finished()
    first = tab.series("timing", "plain")
    tab.click("Measure again")
    tab.until(lambda: tab.series("timing", "plain") != first)
    tab.finished().click("tuned")
    again = tab.until(lambda: not tab.series("timing", "tuned") and tab.series("timing", "plain"))
    tab.open_view("steps")
    tab.until(lambda: "view=steps" in tab.page.url)
    tab.page.reload()
    tab.loaded().open_view("timing")
    assert tab.until(lambda: tab.series("timing", "plain") == again)
    assert not tab.series("timing", "tuned")
