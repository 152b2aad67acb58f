"""Rough handling, labels and small screens."""

import re

import numpy as np
import pytest

import kropcore as kc
from kropdash._state.settings import VIEWS


def test_dragging_fast_and_switching_views_during_a_run(visit):
    tab = visit("view=capacity&K=14&M=512")
    for name in ("Mutable", "Angles", "Timing", "Capacity", "Codebook"):
        tab.click(name, role="tab")
    box, mouse = tab.page.locator(".control-K .MuiSlider-rail").bounding_box(), tab.page.mouse
    tab.page.locator(".control-K .MuiSlider-thumb").hover()
    mouse.down()
    for share in (0, 1, 0, 1, 4 / 19):
        mouse.move(box["x"] + share * box["width"], box["y"] + 2, steps=10)
    mouse.up()
    expected = kc.codebook("krop", 5).matrix()
    tab.until(lambda: (got := tab.heatmap()).shape == (32, 32) and np.allclose(got, expected, atol=1e-6))
    tab.until(lambda: tab.page.url.endswith("?K=5&M=512"))
    tab.page.get_by_text("K = 5, so N = 32").wait_for()
    for M in (3, 5000):
        tab.fill("M", M)
    tab.page.get_by_text("M = 1,024 pairs").wait_for()


@pytest.mark.parametrize("view", VIEWS)
def test_a_view_opened_from_a_link_finishes_computing(visit, view):
    tab = visit(f"view={view}&K=6&trials=2&steps=3&seed=8")
    assert tab.until(lambda: tab.text("headline").endswith(".") and not tab.text("status"))


def test_on_a_phone_every_view_fits_and_every_control_has_a_name(visit):
    tab = visit("K=5&trials=2", size=(390, 844))
    for view in VIEWS:
        tab.page.get_by_role("tab", name=view).press("Enter")
        plots = tab.page.locator(f".view-{view} .bk-Figure")
        tab.until(lambda plots=plots: plots.count() and plots.first.is_visible())
        parts = tab.page.locator(f".view-{view}").locator(".bk-Figure, button, input, .text")
        tab.until(
            lambda parts=parts: max(parts.evaluate_all("all => all.map(e => e.getBoundingClientRect().right)")) <= 391
        )
        assert tab.page.locator(f".view-{view}").bounding_box()["x"] >= 0
        snapshot = tab.page.locator(f".view-{view}").aria_snapshot()
        assert not re.findall(r"- (?:button|slider|combobox|spinbutton|textbox|checkbox)(?! \")", snapshot), view
