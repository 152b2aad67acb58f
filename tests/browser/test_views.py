"""Each control, moved in Chromium, against the data that the browser then plots."""

import io
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import kropcore as kc
from kropcore import experiments as ex

pytestmark = pytest.mark.versions


def shows(tab, expected):
    return tab.until(lambda: (got := tab.heatmap()).shape == expected.shape and np.allclose(got, expected, atol=1e-6))


def test_K_codebook_and_angles_drive_the_heatmap(visit):
    tab = visit("K=4")
    assert shows(tab, kc.codebook("krop", 4).matrix())
    tab.press("slider-K", "ArrowRight")
    assert shows(tab, kc.codebook("krop", 5).matrix())
    assert "exactly 0" in tab.text("caption")
    tab.choose("schedule", "random")
    thetas = kc.schedule("random", 5)
    assert shows(tab, kc.codebook("krop", 5, thetas=thetas).matrix())
    tab.page.get_by_label("θ2 in degrees").fill("10")
    tab.page.keyboard.press("Enter")
    thetas[2] = np.radians(10)
    assert shows(tab, kc.codebook("krop", 5, thetas=thetas).matrix())
    tab.press("slider-K", "ArrowRight")
    edited = kc.codebook("krop", 6, thetas=[*thetas, thetas[0]]).matrix()
    assert shows(tab, edited)

    tab.until(lambda: "K=6" in tab.page.url)
    other = visit(tab.page.url.split("?")[1])
    tab.choose("codebook", "normal")
    assert shows(tab, kc.codebook("normal", 6).matrix())
    assert not tab.page.locator(".control-schedule").count()
    assert shows(other, edited)


def test_hover_click_zoom_and_downloads_at_K_20(visit):
    tab, book = visit("K=20"), kc.codebook("krop", 20)
    tab.until(lambda: "sampled" in tab.text("caption"))
    mouse = tab.page.mouse
    mouse.move(*tab.position("heatmap", 300_000, 600_000))
    mouse.down()
    mouse.move(*tab.position("heatmap", 500_000, 800_000), steps=4)
    mouse.up()
    tab.until(lambda: tab.column("heatmap", 0, "rows")[0][0] > 590_000)
    rows, cols = (tab.column("heatmap", 0, name)[0] for name in ("rows", "cols"))
    assert rows[-1] < 810_000
    assert np.allclose(tab.heatmap(), book.entries(rows, cols), rtol=1e-4, atol=0)

    tab = visit("K=20&zoom=1000,1008,70000,70008")
    tab.until(lambda: tab.heatmap().shape == (8, 8))
    tab.page.mouse.move(*tab.position("heatmap", 70_005, 1002), steps=2)
    tip = tab.page.get_by_text("row 1002, column 70005").inner_text()
    assert np.isclose(float(tip.split(":")[1]), book.entries(1002, 70_005)[0, 0], rtol=1e-3, atol=0)
    tab.page.mouse.click(*tab.position("heatmap", 70_005, 1002))
    tab.until(lambda: tab.figure("row", "f.title.text") == "Row 1,002")
    table = pd.read_csv(io.BytesIO(tab.download(lambda: tab.export("CSV"))))
    assert (len(table), table.row.min(), table.col.max()) == (64, 1000, 70_007)
    assert tab.saved_picture("heatmap", "PNG").startswith(b"\x89PNG")


def test_M_and_pinned_angles_drive_capacity(visit):
    def shown(series, M, **angles):
        rate = ex.capacity(K=7, M=M, trials=5, **angles).retrieval_rate.mean()
        return tab.until(lambda: np.isclose(tab.series("retrieval-N", series).get(128, -1), rate))

    tab = visit("view=capacity&K=7&M=8&trials=5")
    assert shown("krop", 8)
    tab.press("slider-M", "ArrowRight")
    assert shown("krop", 9)
    tab.click("Pin")
    tab.choose("schedule", "constant")
    assert shown("krop, θ = 30°", 9, angle=np.pi / 6)
    assert shown("pinned: the paper's angles", 9)
    assert tab.until(lambda: "pinned: the paper's angles" in tab.column("success-M", 1, "series"))


def test_a_long_run_streams_stops_and_leaves_nothing_stale(visit):
    tab = visit("view=capacity&K=13&M=1024&trials=200")
    tab.until(lambda: tab.series("retrieval-N", "krop"))
    tab.click("Stop")
    tab.until(lambda: "Stopped" in tab.text("status"))
    tab.fill("M", 1)
    tab.until(lambda: tab.figure("retrieval-N", "f.title.text").endswith("M = 1"))
    rate = ex.capacity(K=2, M=1, trials=200).retrieval_rate.mean()
    assert min(tab.series("retrieval-N", "krop").values(), default=1) > 0.5
    tab.until(lambda: np.isclose(tab.series("retrieval-N", "krop").get(4, -1), rate))


def test_timing_is_measured_and_extrapolation_is_labelled(visit, server_with_every_point):
    tab = visit("view=timing&trials=3", server_with_every_point.url)
    tab.until(lambda: all(len(tab.series("timing", name)) == 15 for name in ex.METHODS[1:]))
    guess = tab.until(lambda: tab.series("timing", "extrapolated direct"))
    assert max(tab.series("timing", "direct")) == min(guess) == 4096
    assert np.isclose(guess[16384], 16 * guess[4096])
    tab.page.get_by_role("button", name="Stop").wait_for(state="hidden")


def test_one_overwrite_phase_by_phase(visit):
    tab = visit("view=mutable&K=8&M=12&trials=2&steps=6", size=(1280, 720)).finished()
    history = ex.history(K=8, M=12, steps=6)

    def at(step, phase):
        tab.until(lambda: tab.text("slider-step") == f"Step {step}, {phase}" and f"Step {step}:" in tab.text("heading"))
        state = history.iloc[step - (phase != "add")]
        scores = pytest.approx(sorted(np.clip(state.scores, -0.2, 2)), abs=1e-3)
        return tab.until(lambda: sorted(tab.column("margins", 1, "y")) == scores)

    assert at(1, "read")
    for part in (".phases", ".plot-fig3", ".plot-margins"):
        box = tab.page.locator(part).bounding_box()
        assert box["y"] + box["height"] <= 720
    in_numbers = f"Key {history.key[1]} goes from row {history.old[1]} to row {history.new[1]}"
    assert tab.page.locator(".heading").get_attribute("title") == in_numbers
    tab.page.keyboard.press("ArrowRight")
    assert at(1, "clean")
    tab.click("First wrong subtraction")
    wrong = history.step[history.subtracted != history.old].iloc[0]
    assert at(wrong, "subtract")
    assert tab.until(lambda: "The wrong row is taken out" in tab.text("event"))
    tab.page.mouse.click(*tab.position("fig3", 6, 0.5))
    assert at(6, "subtract")
    tab.click("Play")
    assert at(6, "add")
    tab.press("slider-step", "ArrowLeft")
    assert at(6, "subtract")
    tab.page.mouse.click(*tab.position("history", 6, 3))
    assert tab.until(lambda: "key=3" in tab.page.url and len(tab.column("margins", 4, "text")) > 0)
    tab.click("Reset")
    assert at(1, "read")


def test_the_early_stop_has_a_control_and_hover_counts_the_trials(visit):
    def trials_at(M):
        tips = tab.column("success", 1, "tip")
        return [tip.split(", ")[-1] for tip in tips if tip.startswith(f"krop\nK = 9, M = {M}\n")]

    tab = visit("view=overview&K=9&steps=1").finished()
    assert tab.until(lambda: (trials_at(128), trials_at(16)) == (["5 trials"], ["30 trials"]))
    tab.unfolded(".control-early_stop input").click()
    assert tab.until(lambda: trials_at(128) == ["30 trials"] and "early_stop=0" in tab.page.url)


def test_a_bad_link_keeps_its_good_keys(visit):
    tab = visit("K=3&M=lots&codebook=sylvester&seed=<img src=x onerror=alert(1)>")
    assert shows(tab, kc.codebook("sylvester", 3).matrix())
    assert "M=lots" in tab.text("warning")
    assert "<img" in tab.text("warning")


def test_optimising_the_angles_sets_the_sidebar(visit):
    tab = visit("view=angles&K=6&M=3&trials=4").finished()
    tab.click("Optimise for both bindings")
    tab.until(lambda: "schedule=custom" in tab.page.url and len(tab.series("angle-schedules", "yours")) == 6)
    assert tab.page.get_by_label("θ5 in degrees").input_value() == "0"
    assert tab.series("angle-schedules", "paper's")[0] == pytest.approx(90 - 360 / 7)
    tab.until(lambda: len(tab.column("angle-contest", 0, "x")) == 8)


def test_a_legend_shows_and_hides_series_and_a_picture_has_what_is_on_show(visit):
    tab = visit("view=capacity&K=6&M=4&trials=3").finished()
    legend = tab.page.locator(".plot-success-M .legend")
    tab.until(lambda: set(tab.column("success-M", 1, "series")) == {"krop", "sylvester", "normal"})
    assert legend.get_by_role("button").all_inner_texts() == ["krop", "sylvester", "normal", "more"]
    legend.get_by_role("button", name="more").click()
    legend.get_by_role("button", name="golay").click()
    legend.get_by_role("button", name="sylvester").press("Enter")
    tab.until(lambda: legend.locator(":focus").all_inner_texts() == ["more"])
    tab.fill("M", 5)
    tab.until(lambda: 5 in tab.series("retrieval-M", "golay"))
    assert set(tab.column("retrieval-M", 0, "series")) == {"krop", "normal", "golay", "(cursor)"}

    svg = ElementTree.fromstring(tab.saved_picture("success-M", "SVG"))
    texts = {node.text for node in svg.iter("{http://www.w3.org/2000/svg}text")}
    assert texts >= {"Success rate at K = 6", "M, pairs stored", "trials with every pair right", "krop", "golay"}
    assert "the paper's angles · K = 6 · 3 trials · seed = 0" in texts
    assert not any("sylvester" in text or "M = 5" in text for text in texts)


def test_a_click_on_the_map_sets_K_and_M(visit, server_with_every_point):
    tab = visit("view=sizing&trials=1", server_with_every_point.url).finished()
    tab.page.mouse.click(*tab.position("sizing", 6, 12))
    tab.until(lambda: "K=12&M=64" in tab.page.url and "For 64 pairs" in tab.text("headline"))
    tab.choose("target", 0.9)
    tab.choose("noise", 0.3)
    tab.until(lambda: "at 90%" in tab.text("headline") and "noise 0.3" in tab.text("warning"))
