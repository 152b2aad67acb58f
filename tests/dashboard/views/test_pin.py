"""Pin freezes a whole curve, and the sentence judges the two."""

import pytest
from pandas.testing import assert_frame_equal

import kropcore as kc
import kropdash
from kropdash._state import link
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


def test_each_legend_names_what_differs_in_its_plot():
    view = pinned_and_changed(kropdash.CapacityView, SMALL | {"codebook": "golay"}, {"bits": 4, "K": 4}).wait(120)
    view.close()
    theories = {"theory (prediction), K = 4, 4 bits", "theory (prediction), K = 5, full precision"}
    assert {"golay, K = 4, 4 bits", "pinned: K = 5, full precision", *theories} < legend(view, "success-M")
    assert {"golay, 4 bits", "pinned: full precision"} < legend(view, "success-N")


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
