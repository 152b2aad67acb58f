"""Random clicks through a relay that delays, throttles and cuts. KROP_TEST_SEEDS=200 runs that many seeds."""

import contextlib
import os
import random

import pytest
from playwright.sync_api import Error as PlaywrightError

import harness
from relay import Relay

SEEDS = range(int(os.environ.get("KROP_TEST_SEEDS", 3)))
SMALL = "K=5&M=4&trials=2&steps=3"
# Stop and Play are left out: a link does not say whether the work has been stopped, or a player is running.
CONTROLS = """[role=tab]:not([value=timing]), .theme, .side select, .tools select, .segments button, .slider input,
    [data-act=Step], [data-act=Reset], [data-act=next], [data-act="Zoom in"], [data-act=pin], [data-act="Save page"]"""
USE_ONE = """(controls, [which, how]) => {
    const control = controls[Math.floor(which * controls.length)]
    if (!control || control.disabled) return
    if (control.matches("button")) return control.click()
    if (control.matches("select")) control.selectedIndex = Math.floor(how * control.length)
    else control.value = Math.floor(how * 6)
    for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, {bubbles: true}))
}"""
ON_SCREEN = """page => ({
    link: page.dataset.query,
    text: page.textContent,
    theme: page.parentNode.dataset.theme,
    controls: [...page.querySelectorAll("input, select")].map(control => [control.value, control.disabled]),
    plots: Object.fromEntries(Bokeh.documents.flatMap(d => d.roots()).filter(f => f.renderers).map(f => [
        f.name, JSON.stringify([f.title.text, f.renderers.map(r => Object.entries(r.data_source.data).sort())]),
    ])),
})"""


def disturb(relay, rng):
    relay.mend()
    fault = rng.choices(["delay", "throttle", "cut", "outage", "no socket", "freeze", "none"], [6, 6, 6, 3, 2, 0.5, 4])[
        0
    ]
    if fault == "delay":
        relay.delay = rng.uniform(0.05, 0.5)
    elif fault == "throttle":
        relay.rate = rng.uniform(5e4, 5e5)
    elif fault == "freeze":
        relay.freeze()
    elif fault != "none":
        relay.refuses = lambda request: fault == "outage" or (fault == "no socket" and request.startswith(b"GET /ws"))
        relay.cut()


def on_screen(tab):
    """None until it is at rest."""
    with contextlib.suppress(PlaywrightError):  # the page may be reloading
        page = tab.page
        if page.locator(".page").count() and not page.locator("#krop-banner, .waiting, .status *").count():
            return page.locator(".page").evaluate(ON_SCREEN, timeout=1000)


@pytest.fixture(scope="module")
def network(browser, server):
    with Relay(server.port) as relay, browser.new_context() as context:
        yield relay, context


def obeys(tab):
    """Only a live page obeys this click, and it does so after all earlier ones."""
    krop = tab.page.locator(".krop")
    theme = krop.get_attribute("data-theme")
    tab.page.locator(".theme").evaluate("button => button.click()")
    with contextlib.suppress(AssertionError):
        return tab.until(lambda: krop.get_attribute("data-theme") != theme, 2)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_screen_ends_as_a_fresh_load_of_its_link(seed, server, network):
    (relay, context), rng, logged = network, random.Random(seed), len(server.log)
    tab = harness.Tab(context, f"{relay.url}?{SMALL}").loaded()
    fresh = {}

    def both():
        link = tab.page.url.partition("?")[2]
        if link not in fresh:
            fresh[link] = harness.Tab(context, f"{server.url}?{link}").loaded()
        return on_screen(tab), on_screen(fresh[link])

    try:
        for _ in range(rng.randint(3, 6)):
            disturb(relay, rng)
            for _ in range(rng.randint(1, 5)):
                tab.page.locator(CONTROLS).evaluate_all(USE_ONE, [rng.random(), rng.random()])
                tab.page.wait_for_timeout(rng.choice([0, 20, 100, 400]))
        relay.mend()
        tab.until(lambda: obeys(tab))
        tab.page.wait_for_timeout(200)  # for the address bar
        with contextlib.suppress(AssertionError):
            tab.until(lambda: (screens := both())[0] and screens[0] == screens[1])
        ours, theirs = both()
        assert ours and ours == theirs
        assert (tab.faults, "Traceback" in server.log[logged:]) == ([], False)
    finally:
        for page in context.pages:
            page.close()
        relay.cut()
