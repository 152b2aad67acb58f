"""Rough handling."""

import numpy as np

import kropcore as kc


def test_dragging_fast_and_switching_views_during_a_run(visit):
    tab = visit("view=capacity&K=14&M=512")
    for name in ("Mutable", "Your data", "Timing", "Capacity", "Codebook"):
        tab.click(name, role="tab")
    slider, mouse = tab.page.locator(".slider-K input"), tab.page.mouse
    tab.page.locator(".view-codebook").wait_for()
    box = slider.bounding_box()
    slider.hover()
    mouse.down()
    for share in (0, 1, 0, 1, 4 / 19):
        mouse.move(box["x"] + 8 + share * (box["width"] - 16), box["y"] + 12, steps=10)
    mouse.up()
    expected = kc.codebook("krop", 5).matrix()
    tab.until(lambda: (got := tab.heatmap()).shape == (32, 32) and np.allclose(got, expected, atol=1e-6))
    tab.until(lambda: tab.page.url.endswith("?view=codebook&K=5&M=512"))
    tab.page.get_by_text("K = 5, so N = 32").wait_for()
    tab.open_view("words")
    for M in (3, 5000):
        tab.fill("M", M)
    tab.page.get_by_text("M = 1,024 pairs").wait_for()
