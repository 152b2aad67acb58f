"""Every corner of the controls, in every view: it must draw, and report no failure."""

import contextlib
import math
import re

import numpy as np
import pytest

import kropcore as kc
import kropdash
from harness import until
from internals import POOL, STORE, VIEW_CLASSES, our_course, subject_of
from screens import FEW, errors, shown

pytestmark = pytest.mark.slow

BEYOND = {"read": "joint", "weights": "tapered", "binding": "map", "keys": "unitary", "values": "same"}
PLAIN = {name: known[0] for name, known in kc.experiments.OPTIONS.items()}
SMALL = [
    {"K": 1, "M": 1},
    {"K": 1, "M": 1024, "row": 999, "step": 999, "key": 999, "zoom": (50, 60, 0, 9), "levels": 1, "stage": "row"},
    {"K": 3, "M": 9, "thetas": [0, math.pi / 2], "zeroed": 1.0, "strategy": "none", "levels": 5, "stage": "cleanup"},
    {"K": 4, "M": 2, "angle": 0, "scale": "sign", "edits": [("France", None), ("Japan", None)], "unit": "bits"}
    | BEYOND,
    {"K": 2, "M": 40, "noise": 4.0, "scale": "linear", "strategy": "sign", "pin": [0]} | BEYOND,
]


def has_expression(view):
    if isinstance(view, kropdash.TourView):
        return our_course().lessons[view.settings.page - 1].picture == "analogy"
    return isinstance(view, kropdash.ComposeView)


def check_drawing(view, is_small=True):
    """Small work must finish, however busy the machine is. Large work is cut short, and must draw as far as it got."""
    if is_small:
        view.wait(120)
    else:
        with contextlib.suppress(TimeoutError):
            view.wait(0.3)
    html, ui = shown(view)
    if errors(view) and has_expression(view):  # it may have more values than there are rows
        assert view.settings.K < 3
        assert all("Raise K to" in error for error in errors(view))
        return
    assert errors(view) == []
    charts = [make() for make in ui.charts.values()]
    assert charts or 'class="strips' in html
    for axis in (axis for chart in charts for axis in (chart.x, chart.y)):
        assert np.isfinite(axis.limits).all() and axis.limits[0] != axis.limits[1], axis
    assert not re.search(r"\b(nan|inf|None)\b", view.summary)
    if is_small:
        assert view.summary.endswith(".") and "Provisional" not in view.summary
        assert not charts or any(layer.columns["series"] for chart in charts for layer in chart.layers)


@pytest.mark.parametrize("name", [name for name in VIEW_CLASSES if name != "tour"])
def test_corners(name):
    view = VIEW_CLASSES[name](trials=1, steps=1, grids=FEW)
    for codebook in kc.CODEBOOKS if "codebook" in subject_of(view).follows else ["krop"]:
        for corner in SMALL:
            view.settings.param.update(**PLAIN | corner, codebook=codebook)
            check_drawing(view)
        for M in (1, 1024):
            view.settings.param.update(**PLAIN, K=20, M=M)
            check_drawing(view, is_small=False)
    view.close()
    until(lambda: len(POOL._jobs) == STORE.reserved == 0)


@pytest.mark.parametrize("page", range(1, len(our_course().lessons) + 1))
def test_corners_of_the_tour(page):
    view = kropdash.TourView(page=page)
    for K, M, codebook in ((1, 1, "binary"), (1, 1024, "sylvester"), (20, 1, "normal"), (20, 1024, "golay")):
        for beat in range(1, len(our_course().lessons[page - 1].beats) + 1):
            view.settings.param.update(K=K, M=M, codebook=codebook, thetas=[0], beat=beat)
            check_drawing(view, is_small=K == 1 or not subject_of(view)._scene.now.count)
    view.close()


def test_too_few_rows_for_an_expression_names_the_K_that_is_enough():
    view = kropdash.ComposeView(K=1, expression="a + b + c + d + e")
    check_drawing(view)
    assert "only 2 rows for them. Raise K to 3 or more." in shown(view)[0]
    view.settings.K = 3
    assert len(view.wait(30).data) == 5
    view.close()
