"""An export is of one finished state, and the address bar keeps up."""

SLOW = "view=capacity&K=12&trials=200&seed={}"
SAFARI = """
window.refuses = true
for (const name of ["pushState", "replaceState"]) {
  const write = history[name].bind(history)
  history[name] = (...given) => {
    if (window.refuses) throw new DOMException("More than 100 times per 30 seconds", "SecurityError")
    write(...given)
  }
}
"""


def ask_for_a_picture(tab):
    tab.page.locator(".plot-success-M").get_by_role("button", name="Save picture").click()
    tab.page.locator(".plot-success-M").get_by_role("button", name="SVG").click()
    tab.until(lambda: "The picture will be saved" in tab.text("warning"))


def test_a_picture_waits_for_its_results_or_says_that_it_is_unfinished(visit):
    tab = visit(SLOW.format(4901))
    ask_for_a_picture(tab)
    with tab.page.expect_download() as stopped:
        tab.click("Stop")
    assert stopped.value.suggested_filename == "krop-success-M-partial.svg"
    assert "Unfinished" in stopped.value.path().read_text("utf-8")

    tab = visit("view=capacity&K=8&trials=200&seed=4902")
    with tab.page.expect_download() as finished:
        ask_for_a_picture(tab)
    assert finished.value.suggested_filename == "krop-success-M.svg" and not tab.text("status")
    assert "Unfinished" not in finished.value.path().read_text("utf-8")


def test_a_waiting_export_never_saves_other_settings(visit):
    tab, saved = visit(SLOW.format(4903)), []
    tab.page.on("download", lambda download: saved.append(download.suggested_filename))
    tab.export("CSV")
    ask_for_a_picture(tab)
    tab.press("slider-K", "Home")
    tab.until(lambda: tab.text("warning").count("was not saved") == 2)
    tab.finished().download(lambda: tab.export("CSV"))
    assert saved == ["krop-capacity.csv"]


def test_the_address_recovers_from_a_refusal_and_play_is_one_entry(visit):
    tab = visit("view=steps", size=(1200, 800)).finished()
    tab.page.evaluate(f"() => {{ {SAFARI} }}")
    tab.click("Step")
    tab.page.locator(".page[data-query*='step=1']").wait_for()
    tab.page.wait_for_timeout(800)
    tab.page.evaluate("window.refuses = false")
    tab.until(lambda: "step=1" in tab.page.url)
    before = tab.page.evaluate("history.length")
    tab.click("Play")
    tab.until(lambda: "step=3" in tab.page.url)
    assert tab.page.evaluate("history.length") == before + 1
