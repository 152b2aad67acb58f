"""A researcher's questions, in Capacity and Words."""

import json

import pytest

import kropcore as kc
import kropdash
from screens import FEW, shown, warnings


def test_capacity_opens_with_three_series_and_keeps_them_all():
    view = kropdash.CapacityView(K=7, M=4, trials=5, noise=0.3, grids=FEW).wait(120)
    html, ui = shown(view)
    assert json.dumps(["binary", "golay", "theory (prediction)"]).replace('"', "&#34;") in html
    assert set(view.data.series) == set(kc.CODEBOOKS)
    assert set(view.data.query("plot == 'M' and series == 'normal'").M) > {1, 2, 4, 8, 16, 32}
    marks = dict(json.loads(ui.parts["plot success-M"])["layer-1"]["data"]["entries"])
    assert marks["x"][marks["series"].index("Shannon's limit")] == kc.theory.shannon_limit(7, noise=0.3)
    view.close()


def test_asking_for_an_absent_key_keeps_the_joint_reads_verdict():
    view = kropdash.WordsView(codebook="golay", M=40, read="joint", ask="Atlantis").wait(120)
    view.close()
    assert "of the joint read gets 40 (verified). “Atlantis” is not stored" in view.summary


@pytest.mark.parametrize("kind", [kropdash.CapacityView, kropdash.WordsView])
def test_matched_weights_with_nothing_to_match_are_equal_ones(kind):
    view = kind(K=4, M=2, trials=1, weights="matched", grids=FEW).wait(120)
    assert " are equal" in warnings(view)
    assert len(view.data)
    view.close()
