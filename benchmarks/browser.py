"""How quickly the dashboard answers in Chromium: python benchmarks/browser.py"""

import statistics

from _measure import machine, report

import harness

# From a key press until the frame after a plot has new, non-empty data.
_STOPWATCH = """(window.lap = new Promise(done => {
  let start
  addEventListener("keydown", () => { start = performance.now() }, {once: true, capture: true})
  const source = f.renderers[LAYER].data_source
  const check = () => start && source.get_length() && READY &&
    requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)))
  for (const signal of [source.change, source.properties.data.change]) signal.connect(check)
}), 1)"""


def first_plot(browser, url):
    """Seconds from asking for the page, with an empty cache, until all of it is drawn and the plot has data."""
    tab = harness.Tab(browser, url).loaded()
    tab.until(lambda: tab.figure("heatmap", "f.renderers[0].data_source.data.value[0].length > 1"))
    return tab, tab.page.evaluate("performance.now()") / 1000


def after_key(tab, plot, layer, control, key, ready="true"):
    tab.figure(plot, _STOPWATCH.replace("LAYER", str(layer)).replace("READY", ready))
    tab.page.locator(f".{control} input").focus()
    tab.page.wait_for_timeout(300)  # Playwright's own search of the page must not land in the lap
    tab.page.keyboard.press(key)
    return tab.page.evaluate("window.lap")


def main():
    machine()
    with harness.Server() as server, harness.chromium() as browser:
        loads = []
        for _ in range(5):
            tab, seconds = first_plot(browser, server.url)
            loads.append(seconds)
            tab.page.close()
        report(
            "first plot, median of 5",
            statistics.median(loads),
            "s",
            at_most=4,
            detail=f"worst {max(loads):.1f}",
        )

        tab, laps = harness.Tab(browser, server.url).loaded(), []
        for _ in range(10):
            tab.page.wait_for_timeout(700)
            laps.append(after_key(tab, "heatmap", 0, "control-K", "ArrowRight", "source.data.value[0].length > 1"))
        detail = f"worst {max(laps):.0f}"
        report("heatmap repaint, K = 11..20, median", statistics.median(laps), "ms", at_most=300, detail=detail)
        tab.page.close()

        for view, plot in (("capacity", "retrieval-N"), ("mutable", "fig3")):
            tab, laps = harness.Tab(browser, f"{server.url}?view={view}").loaded(), []
            for _ in range(5):
                tab.page.wait_for_timeout(2000)
                title = tab.figure(plot, "f.title.text")
                laps.append(after_key(tab, plot, 1, "slider-M", "ArrowRight", f"f.title.text != {title!r}") / 1000)
            detail = f"worst {max(laps):.2f}"
            report(f"first points of {view}, median of 5", statistics.median(laps), "s", at_most=1, detail=detail)
            tab.page.close()


if __name__ == "__main__":
    main()
