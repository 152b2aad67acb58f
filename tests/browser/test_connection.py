"""The page on a network that is slow, loses messages or goes away."""

import re
import time
from urllib.parse import quote

import pytest

import harness
import kropdash
import servers
from relay import Relay

pytestmark = pytest.mark.versions

AWAY = "Disconnected from the server"
LONG_EDITS = "[" + ",".join(f'["ключ{i}","значение{i}"]' for i in range(90)) + "]"
# Hands each of the server's messages, or the page's, to `window.meddle` with a function that passes it on.
MEDDLE = """() => {
    const socket = kropReconnector.socket, receive = socket.onmessage, send = socket.send.bind(socket)
    const inThrees = (way, pass, frames = []) => frame => {
        if (frames.push(frame) < 3) return
        const message = frames.splice(0)
        window.meddle(way, message[2].data ?? message[2], () => message.forEach(pass))
    }
    socket.onmessage = inThrees("down", receive)
    socket.send = inThrees("up", frame => send(frame))
}"""


@pytest.fixture
def relay(server):
    with Relay(server.port) as running:
        yield running


def size_is(tab, N):
    return tab.until(lambda: tab.heatmap().shape == (N, N))


def test_a_click_behind_a_backed_up_socket_is_answered(visit, relay):
    tab = visit("view=steps", url=relay.url).finished()
    downloads = []
    tab.page.on("download", lambda download: downloads.append(download))
    relay.rate = 250_000
    for _ in range(3):
        tab.export("Save page")
    tab.click("Codebook", role="tab")
    tab.page.get_by_text("Waiting for the server").wait_for()
    tab.page.locator(".view-codebook").wait_for()
    assert tab.until(lambda: len(downloads) == 3)
    assert not tab.page.locator(".notice").count()


def test_lost_and_swapped_messages_are_made_good(visit):
    tab = visit("K=2").finished()

    def meddle(rule):
        tab.page.evaluate(f"() => {{ let held = null; window.meddle = (way, text, pass) => {{ {rule} }} }}")

    tab.page.evaluate(MEDDLE)
    for N, way, word in ((8, "up", '"act"'), (16, "down", "heatmap")):
        meddle(f"if (!held && way == '{way}' && text.includes('{word}')) held = pass; else pass()")
        tab.press("slider-K", "ArrowRight")
        assert size_is(tab, N)

    meddle("if (!held && text.includes('N = 32') && way == 'down') held = window.late = pass; else pass()")
    tab.press("slider-K", "ArrowRight")
    tab.page.wait_for_function("() => !!window.late")
    tab.press("slider-K", "ArrowRight")
    assert size_is(tab, 64)
    tab.page.evaluate("late()")
    tab.page.wait_for_timeout(300)
    assert "64 rows" in tab.text("headline")


@pytest.mark.parametrize("lost", [b"GET /ws", b"GET /static/js/bokeh.min.js"])
def test_a_page_that_loses_something_as_it_loads_opens_after_all(browser, relay, lost):
    relay.refuses = lambda request: request.startswith(lost)
    tab = harness.Tab(browser, f"{relay.url}?K=3")
    tab.page.get_by_text("This page keeps trying").wait_for()
    relay.mend()
    assert size_is(tab.loaded(), 8)
    tab.page.locator("#krop-banner").wait_for(state="hidden")
    assert [fault for fault in tab.faults if fault.startswith("http")] == []
    tab.page.close()


@pytest.mark.parametrize("token_seconds", [300, 2])
def test_a_late_socket_or_an_expired_token_opens_the_page_without_the_internet(browser, token_seconds):
    port = harness.free_port()
    hasty = {"unused_session_lifetime_milliseconds": 100, "check_unused_sessions_milliseconds": 100}
    with servers.panel(kropdash.page, port, session_token_expiration=token_seconds, **hasty), Relay(port) as relay:
        holds = [3]
        relay.refuses = lambda request: request.startswith(b"GET /ws") and holds and time.sleep(holds.pop())
        tab = harness.Tab(browser, f"{relay.url}?K=3").loaded()
        assert size_is(tab, 8)
        assert tab.faults == []
        tab.page.close()


def test_a_page_of_ones_own_server_opens_under_a_prefix_with_no_last_slash(browser):
    port = harness.free_port()
    with servers.panel(kropdash.page, port, websocket_origin="*"), Relay(port) as relay:
        relay.prefix = b"/proxy/5006"
        tab = harness.Tab(browser, f"{relay.url}proxy/5006?K=3").loaded()
        assert size_is(tab, 8)
        assert tab.page.url.endswith("/proxy/5006/?K=3")
        tab.page.close()


def test_after_a_closed_lid_the_page_is_back_with_its_upload_and_answers(visit, relay):
    tab = visit("view=tour", url=relay.url)
    page = tab.page
    tab.click("It gets narrower")
    tab.open_view("words")
    page.get_by_text("Use your own table").click()
    page.get_by_label("Paste two columns").fill("k,v\nchat,cat")
    tab.click("Use pasted table")
    page.get_by_role("button", name="chat → cat").wait_for()
    page.get_by_label("Value", exact=True).fill("half typed")

    relay.freeze()
    relay.refuses = lambda request: True
    page.get_by_text(AWAY).wait_for()
    assert page.locator(".page :is(button, input, select):enabled:not(.plot *)").count() == 0
    relay.mend()
    relay.cut()
    page.get_by_text(AWAY).wait_for(state="hidden")
    page.get_by_role("button", name="chat → cat").wait_for()
    assert page.get_by_label("Value", exact=True).input_value() == "half typed"
    tab.click("Tour", role="tab")
    tab.choose("page", 14)
    assert tab.until(lambda: tab.text("headline") == "You got 1 right, of 1 that you answered.")


def test_a_browser_with_no_storage_says_what_a_reload_would_lose(visit):
    tab = visit("view=tour")
    tab.page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full') } }")
    tab.click("It gets narrower")
    assert tab.until(lambda: "a reload would lose" in tab.text("notice"))


def test_what_is_too_large_for_the_socket_is_refused(visit):
    tab = visit("view=words&M=1")
    tab.page.get_by_text("Use your own table").click()
    # The box is hidden, since Chromium would need minutes to lay it out.
    paste = "box => { box.hidden = true; box.value = 'ж '.repeat(1_500_000); box.form.requestSubmit(); box.value = '' }"
    tab.page.get_by_label("Paste two columns").evaluate(paste)
    assert tab.until(lambda: "too large to send" in tab.text("notice"))
    tab.press("slider-M", "ArrowRight")
    assert tab.until(lambda: "holds 2 pairs" in tab.text("headline") and not tab.text("notice"))
    assert not tab.page.locator("#krop-banner").count()


def test_what_is_too_long_for_a_link_stays_in_the_tab(visit):
    tab = visit(f"view=words&edits={quote(LONG_EDITS)}")
    tab.fill("M", 1)
    tab.until(lambda: "M=1" in tab.page.url)
    assert re.search(r"\?view=words&M=1$", tab.page.url)
    assert "no room for “edits”" in tab.text("warning")
    tab.page.reload()
    assert tab.loaded().until(lambda: "holds 91 pairs" in tab.text("headline"))
