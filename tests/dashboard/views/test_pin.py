"""Pin freezes a whole curve, and the sentence judges the two."""

import re

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import kropcore as kc
import kropdash
from internals import link
from screens import FEW, legend, shown

SMALL = {"K": 5, "M": 3, "trials": 2}


def pinned_and_changed(kind, before, after):
    view = kind(**before, grids=FEW)
    shown(view)[1].actions["pin"](None)
    view.settings.param.update(**after)
    return view


def test_no_later_change_moves_the_pinned_curve_and_the_link_holds_it():
    frozen = {"codebook": "krop", "K": 6, "seed": 4, "thetas": [0.3, 1.1], "bits": 4, "noise": 0.1, "keys": "unitary"}
    changes = {"codebook": "golay", "K": 5, "seed": 5, "angle": 1, "bits": 1, "noise": 0.0, "keys": "normal"}
    changes |= {"read": "joint", "binding": "map", "values": "zipf", "weights": "tapered"}
    view = pinned_and_changed(kropdash.CapacityView, frozen | {"trials": 2}, changes)
    values, notes = link.decode(link.encode(view.settings))
    view.close()
    assert notes == []
    view = kropdash.CapacityView(**values, grids=FEW).wait(120)
    rows = view.data.query("plot == 'M' and series == 'pinned krop'").reset_index(drop=True)
    expected = kc.experiments.capacity(**frozen, M=rows.M.unique(), trials=2)
    assert_frame_equal(rows[expected.columns], expected)
    shown(view)[1].actions["pin"](None)
    assert view.settings.baseline == ()
    view.close()


def test_every_legend_names_all_that_differs():
    view = pinned_and_changed(kropdash.CapacityView, SMALL | {"codebook": "golay"}, {"bits": 4, "K": 4}).wait(120)
    view.close()
    theories = {"theory (prediction), K = 4, 4 bits", "theory (prediction), K = 5, full precision"}
    assert {"golay, K = 4, 4 bits", "pinned: K = 5, full precision", *theories} < legend(view, "success-M")
    for plot in ("success-N", "capacity"):
        assert {"golay, 4 bits", "pinned: full precision", "krop, 4 bits"} < legend(view, plot)
        assert not any("K =" in name for name in legend(view, plot))


def test_the_sentence_judges_the_curves_and_calls_equal_settings_equal():
    view = pinned_and_changed(kropdash.CapacityView, {"K": 8, "M": 1}, {})
    assert "the two are equal" in view.wait(120).summary
    view.settings.bits = 1
    assert "your curve (1 bit) does worse than the pinned one (full precision) at" in view.wait(120).summary
    view.settings.bits = 8
    assert "cannot tell your curve (8 bits) from" in view.wait(120).summary
    view.settings.bits = 16
    assert "Every trial gave your curve (16 bits) the same rate" in view.wait(120).summary
    view.close()


def test_figure_2_keeps_the_two_curves_apart():
    view = pinned_and_changed(kropdash.CapacityView, {"K": 9, "trials": 6}, {"angle": np.pi / 4}).wait(120)
    view.close()
    marks = pd.DataFrame(shown(view)[1].charts["capacity"]().layers[1].columns).query("x == 512")
    loads = [1, 2, 4, 8, 16]
    angles = {"krop, θ = 45°": {"angle": np.pi / 4}, "pinned: the paper's angles": {}}
    rows = {name: kc.experiments.capacity(K=9, M=loads, trials=6, **each) for name, each in angles.items()}
    expected = {name: kc.experiments.capacity_curve(each).capacity.item() for name, each in rows.items()}
    assert dict(zip(marks.series, marks.y, strict=True)) == expected
    assert len(set(expected.values())) == 2


def test_a_caption_leaves_what_differs_to_the_legend():
    view = pinned_and_changed(kropdash.CapacityView, SMALL, {"bits": 4, "codebook": "golay", "M": 5}).wait(120)
    view.close()
    figures = shown(view)[1].figures
    assert "4 bits" in figures.pop("margins")  # it has no pinned curve
    assert not re.search('data-caption="[^"]*(bits|M = )', "".join(figures.values()))
    assert shown(view)[1].charts["success-N"]().title == "Success rate against N"


def test_a_pin_with_another_M_says_so():
    view = pinned_and_changed(kropdash.CapacityView, SMALL, {"M": 5}).wait(120)
    view.close()
    assert "The pinned curve has M = 3, and is otherwise the same" in view.summary


def test_capacity_and_mutable_each_keep_their_pin():
    capacity = pinned_and_changed(kropdash.CapacityView, SMALL, {"K": 4, "steps": 2})
    mutable = kropdash.MutableView(capacity.settings)
    shown(mutable)[1].actions["pin"](None)
    assert link.decode(link.encode(capacity.settings))[0]["baseline"] == capacity.settings.baseline
    assert all("Unpin" in shown(view)[0] for view in (capacity, mutable))
    shown(mutable)[1].actions["pin"](None)
    assert capacity.settings.baseline == ("krop", "K:5", "M:3")
    capacity.close(), mutable.close()


def test_the_key_pin_is_still_a_krop_curve_that_follows_the_other_settings():
    view = kropdash.CapacityView(K=7, M=8, trials=12, angle=0.785, pin="uniform", bits=3, seed=2, grids=FEW)
    rows = view.wait(120).data.query("plot == 'M' and series == 'pinned krop' and M == 8")
    assert rows.retrieval_rate.tolist() == kc.experiments.capacity("krop", 7, 8, 12, 2, bits=3).retrieval_rate.tolist()
    assert "(θ = 44.98°) does worse than the pinned one (the paper's angles)" in view.summary
    shown(view)[1].actions["pin"](None)
    assert view.settings.pin == view.settings.baseline == ()
    view.close()


def test_mutable_pins_the_chosen_strategy():
    before = {"K": 7, "M": 3, "trials": 10, "steps": 9, "strategy": "none", "seed": 2}
    view = pinned_and_changed(kropdash.MutableView, before, {"strategy": "cleanup", "M": 2, "seed": 3}).wait(120)
    view.close()
    expected = kc.experiments.mutable("none", K=7, M=3, steps=9, trials=10, seed=2)
    assert_frame_equal(view.data.query("plot == 'pinned'")[expected.columns].reset_index(drop=True), expected)
    assert "does better than the pinned one (normal, M = 3, seed = 2, none)" in view.summary
    few = pinned_and_changed(kropdash.MutableView, before | {"trials": 3}, {"strategy": "cleanup"}).wait(120)
    few.close()
    assert "It takes at least 6 trials to tell your curve" in few.summary
    capacity = kropdash.CapacityView(view.settings)
    capacity.close()
    assert "baseline" in shown(capacity)[0].partition("No effect in this view")[2]


@pytest.mark.parametrize(
    "text",
    [
        *(
            "x",
            "krop,bits",
            "krop,bits:0",
            "krop,colour:red",
            "krop,K:16",
            "normal,K:13",
            "krop,M:5000",
            "krop,noise:9",
        ),
        *(
            "krop,angle:nan",
            "krop,weights:matched",
            "krop,strategy:sign,read:joint",
            "krop,strategy:sign,bits:2",
            "[[1]]",
        ),
    ],
)
def test_a_bad_baseline_is_dropped_with_a_note(text):
    values, notes = link.decode(f"M=5&baseline={text}")
    assert (values["baseline"], values["M"], len(notes)) == ((), 5, 1)
