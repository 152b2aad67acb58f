"""Sentences and controls at the extremes, where they could assume what they should compute."""

import io
import math
import re

import pandas as pd
import pytest

import kropcore as kc
import kropdash
from headless import Tab
from internals import exports, our_course, percent, subject_of
from screens import FEW, shown


@pytest.mark.parametrize(
    ("share", "digits", "text"),
    [
        *((0, 0, "0%"), (1, 1, "100.0%"), (0.5, 0, "50%"), (0.996, 0, "99.6%"), (0.9998, 1, "99.98%")),
        *((0.0004, 0, "0.04%"), (1 - 1e-9, 1, "over 99.999%"), (1e-9, 0, "under 0.001%")),
    ],
)
def test_only_all_is_100_and_only_none_is_0(share, digits, text):
    assert percent(share, digits) == text


def test_the_overview_quotes_what_it_plots_and_names_the_codebooks():
    tab = Tab("view=overview&K=8&M=10&codebook=sylvester&trials=10&steps=2")
    success = tab.marks("success").query("series == 'sylvester' and x == 10").y.item()
    assert f"{success:.0%} of its trials are flawless" in tab.text("headline")
    assert "Cleanup on sylvester, sign on binary, none on normal." in tab.text("tile")
    tab.act("Present")
    assert tab.ui.charts["overwrites"]().title.endswith("on sylvester, binary and normal")


@pytest.mark.parametrize(("K", "M", "words"), [(9, 300, "300 pairs go in"), (2, 16, "only 4 of the 16 pairs")])
def test_the_strip_has_M_pairs_or_says_why_not(K, M, words):
    assert words in Tab(f"view=overview&K={K}&M={M}&trials=1&steps=1").text("idea")


def test_angles_that_tie_are_said_to():
    assert "all 3 constant angles tie" in Tab("view=angles&K=10&M=1&trials=3&keys=unitary").text("headline")


@pytest.mark.parametrize(("query", "is_said"), [("", True), ("K=3", False), ("angle=0.3", False)])
def test_steps_says_whose_angles_it_has(query, is_said):
    assert ("the first 3 of the paper's for K = 10" in Tab(f"view=steps&{query}").text("body")) == is_said


def test_angles_stay_as_typed_and_outlast_a_smaller_K():
    tab = Tab("view=codebook&K=6")
    typed = [-72.25, 0.04, 400, 12.3456, 0, 90]
    for k, degrees in enumerate(typed):
        tab.act(f"theta {k}", degrees)
    tab.act("K", 2)
    tab.act("theta 0", 10)
    tab.act("K", 5)
    fields = tab.html.all(lambda each: (each["data-act"] or "").startswith("theta"))
    assert [field["value"] for field in fields] == ["10", "0.04", "400", "12.3456", "0", "90"]
    assert math.degrees(tab.settings.thetas[1]) == pytest.approx(0.04)


def test_optimising_outlasts_another_view_and_can_be_taken_back():
    tab = Tab("view=angles&K=4&M=2&trials=2&thetas=0.1,0.2")
    tab.ui.actions["optimize"](None)
    tab.act("view", "steps")
    tab.act("view", "angles")
    assert len(tab.settings.thetas) == 4
    tab.act("K", 4)
    tab.act("optimize")
    assert len(tab.settings.thetas) == 5
    tab.act("Back to your angles")
    assert (tab.settings.thetas, "Back to your angles" in tab.ui.actions) == ((0.1, 0.2), False)


def test_the_angles_that_are_listed_are_those_that_are_plotted():
    view = kropdash.OverviewView(K=16, trials=1, grids=FEW)
    view.close()
    assert subject_of(view)._angles() == pytest.approx(kc.schedule("uniform", 15))


@pytest.mark.parametrize("view", ["mutable", "capacity", "sizing", "words", "overview", "tour&page=9"])
def test_one_of_a_thing_is_no_plural(view):
    tab = Tab(f"view={view}&K=2&M=1&trials=1&steps=1&step=1&phase=add")
    assert not re.findall(r"(?<![\d.,])1 (?:pair|key|trial|overwrite)s", " ".join(tab.screen().values()))
    tab.close()


def test_the_tours_link_opens_a_memory_that_stays_harmed():
    answer = our_course().lessons[9].answer
    K, M, seed = map(int, re.search(r"view=mutable&K=(\d+)&M=(\d+)&seed=(\d+)", answer).groups())
    trial = kc.experiments.history(K=K, M=M, seed=seed, steps=30)
    right = [(values == reads).mean() for values, reads in zip(trial["values"], trial["reads"], strict=True)]
    assert right[0] == 1 and max(right[-5:]) < 0.7


def test_the_heatmap_zooms_and_pans_as_a_map_does():
    tab = Tab("view=codebook&K=10&row=700&zoom=0,256,0,256")
    tab.act("Zoom in")
    assert tab.settings.zoom == (637, 765, 64, 192)
    tab.act("zoom heatmap", {"y0": 774.8, "y1": 646.8, "x0": 60.2, "x1": 188.2})
    assert tab.settings.zoom == (647, 775, 61, 189)
    sizes = []
    while tab.settings.zoom:
        sizes.append(tab.settings.zoom[1] - tab.settings.zoom[0])
        tab.act("Zoom out")
    assert sizes == [128, 256, 512]


def test_repeats_are_timings_own():
    tab = Tab("view=timing&K=3&trials=4")
    assert tab.view.data.repeat.max() == 3
    tab.act("repeats number", 2)
    assert (tab.view.data.repeat.max(), tab.settings.trials) == (1, 4)
    assert list(tab.view.data) == ["method", "K", "repeat", "seconds", "agrees"]


@pytest.mark.slow
def test_timings_csv_has_the_medians_and_the_extrapolation():
    tab = Tab("view=timing&K=13&repeats=1")
    direct = pd.read_csv(io.BytesIO(tab.act("CSV").content)).query("method == 'direct'").set_index(["kind", "K"])
    assert direct.seconds["extrapolated", 13] == pytest.approx(4 * direct.seconds["median", 12])


def test_a_csv_waits_for_its_rows_or_says_that_it_is_partial():
    view = kropdash.CapacityView(K=15, M=512, trials=200, seed=801)
    promise = shown(view)[1].actions["CSV"](None)
    assert promise() is promise
    assert "The CSV file will be saved as soon as" in shown(view)[0]
    shown(view)[1].actions["stop"](None)
    assert promise().filename == "krop-capacity-partial.csv"
    view.close()


def test_a_dropped_export_is_given_up_and_its_note_goes(monkeypatch):
    view = kropdash.CapacityView(K=15, M=512, trials=200, seed=802)
    promise = shown(view)[1].actions["CSV"](None)
    view.settings.M = 256
    assert promise() is None
    assert "The CSV file was not saved" in shown(view)[0]
    monkeypatch.setattr(exports, "_NOTE_SECONDS", 0)
    assert "was not saved" not in shown(view)[0]
    view.close()


def test_a_lessons_preset_stays_in_the_lesson():
    tab = Tab("view=words&K=7&M=5")
    tab.act("view", "tour")
    for page in (11, 10, 9, 8, 7, 14, 6):
        tab.act("page", str(page))
        assert tab.text("ignored") in ("", "No effect in this view: M = 5.", "No effect in this view: K = 7, M = 5.")
    tab.reload()
    tab.act("view", "words")
    assert tab.entry[0] == "view=words&K=7&M=5&page=6"


def test_paris_itself_is_no_noise():
    assert "Paris itself, which is no noise" in Tab("view=tour&page=8&step=0").text("headline")


@pytest.mark.parametrize("name", ["Codebook", "Capacity", "Sizing", "Overview", "Mutable"])
def test_a_saved_page_asks_for_no_click_that_it_cannot_answer(name, tmp_path):
    view = getattr(kropdash, f"{name}View")(K=9, M=2, trials=1, steps=1, target=0.5, grids=FEW)
    view.save(tmp_path / "page.html")
    view.close()
    content = (tmp_path / "page.html").read_text("utf-8").rpartition("new Screen(")[2]
    hints = ("Click a row", "Zoom in to", "press Pin", "Click a cell", "Pick one", "two buttons")
    assert [hint for hint in hints if hint in content] == []
    assert any(hint in shown(view)[0] for hint in hints)
