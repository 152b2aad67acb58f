"""A picture can be trusted away from the page."""

import html
import re

import pandas as pd
import pytest

import kropcore as kc
import kropdash
from internals import VIEW_CLASSES
from kropdash import plots
from screens import shown, warnings


def captions(view):
    view.close()
    found = re.findall(r'data-key="([^"]+)" data-caption="([^"]*)"', shown(view)[0])
    pieces = {name: html.unescape(caption).split(" · ") for name, caption in found}
    return {name: each[each[0].startswith("Unfinished") :] for name, each in pieces.items()}


def test_a_caption_has_every_setting_that_the_plot_does_not_vary():
    found = captions(kropdash.CapacityView(K=20, M=3, bits=2, read="joint", thetas=[0.1], trials=4, seed=5))
    shared = {"4 trials", "seed = 5", "2 bits", "joint read", f"θ = {', '.join(['5.73°'] * 15)}"}
    assert set(found["success-M"]) == shared | {"K = 15"}
    assert set(found["retrieval-N"]) == shared | {"M = 3"}
    assert set(found["capacity"]) == shared


def test_mutables_captions_name_each_strategys_codebook():
    found = captions(kropdash.MutableView(K=4, M=2, codebook="golay", steps=3))
    assert found["fig3"] == [
        "cleanup on golay, sign on binary, none on normal",
        "K = 4",
        "M = 2",
        "30 trials",
        "seed = 0",
        "steps = 3",
    ]
    assert found["phase"][0] == "Trial 0 of cleanup on golay"


@pytest.mark.parametrize("name", VIEW_CLASSES)
def test_every_plot_has_a_caption(name):
    found = captions(VIEW_CLASSES[name](K=3, M=2, trials=1, steps=1))
    assert found and all(map(any, found.values()))


def test_the_overviews_banner_and_plots_have_one_K():
    view = kropdash.OverviewView(K=20, trials=1, steps=1)
    assert "K = 15, which is shown" in warnings(view)
    assert {words for caption in captions(view).values() for words in caption if words.startswith("K =")} == {"K = 15"}


def test_a_stopped_point_is_a_cross_with_its_interval_on_hover():
    rows = kc.experiments.capacity("krop", 9, [4, 128], early_stop=True)
    chart = plots.rates.chart(rows)
    lines, marks = (pd.DataFrame(layer.columns) for layer in chart.layers[:2])
    assert dict(zip(marks.x, marks.marker, strict=True)) == {4: "circle", 128: "x"}
    assert re.search(r"\(0.0% to \d\d.\d%\), stopped early, 5 trials", marks.tip[1])
    assert (128 in lines["xs"][1], "stopped early" in chart.x.label) == (False, True)
    assert "x" not in plots.rates.chart(kc.experiments.capacity("krop", 9, [4, 128], 5)).layers[1].columns["marker"]
