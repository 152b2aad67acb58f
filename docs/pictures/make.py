"""Makes the manual's pictures and the README's screenshot from the product itself.

    python docs/pictures/make.py [NAME ...]

It needs the test extra and Chromium. architecture.svg is a drawing, and is edited by hand.
"""

import io
import sys
from pathlib import Path

import numpy as np
from bokeh.embed import file_html
from bokeh.layouts import row
from bokeh.plotting import figure
from bokeh.resources import INLINE
from PIL import Image

import kropcore as kc

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE.parents[1] / "tests"))

import harness  # noqa: E402

BLUE, ORANGE = "#0072B2", "#D55E00"
K, PAIRS, CLASSES = 15, 16, 64
WINDOW = (1280, 760)
SCALE = 1.5

# The link of each screenshot, and the element to cut out of it, if not the whole window.
SCREENSHOTS = {
    "overview": ("", None),
    "tour": ("?view=tour&page=2&step=3", None),
    "presenting": ("?view=tour&page=5&present=1&reveal=1", None),
    "codebook": ("?view=codebook", None),
    "timing": ("?view=timing", None),
    "capacity": ("?view=capacity", None),
    "mutable": ("?view=mutable", None),
    "sizing": ("?view=sizing&M=64", None),
    "compare": ("?view=capacity&baseline=krop&bits=1", None),
    "binding": ("?view=tour&page=2&step=7", ".strips"),
    "unbinding": ("?view=tour&page=4&step=2", ".strips"),
    "noise": ("?view=tour&page=4&reveal=1", ".plot"),
    "cleanup": ("?view=tour&page=5&reveal=1", ".plot"),
    "kronecker": ("?view=steps&step=3&angle=0.5236", ".plot"),
    "butterfly": ("?view=steps&stage=cleanup&row=5&step=3&angle=0.5236", ".plot"),
    "overwriting": ("?view=mutable&K=8&M=8&seed=1&step=5&phase=clean", ".overwrite"),
}


def save(name, png):
    """With a palette, which makes the file a third of the size."""
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(HERE / f"{name}.png", optimize=True)


def finished_tab(browser, url):
    tab = harness.Tab(browser, url, WINDOW, device_scale_factor=SCALE).loaded().finished()
    tab.page.wait_for_timeout(1000)  # for the last animation
    return tab


def screenshot(browser, server, link, selector):
    with finished_tab(browser, server.url + link).page as page:
        return (page.locator(selector).first if selector else page).screenshot()


def saved_figure(browser, server):
    """What the Save picture button gives."""
    tab = finished_tab(browser, server.url + "?view=capacity")
    with tab.page:
        return tab.saved_picture("success-M", "PNG")


def bounds_plot(title, scores):
    """The later levels keep each class's length, so it can be taken from the finished scores."""
    by_class = scores.reshape(-1, CLASSES).T
    bounds = np.linalg.norm(by_class, axis=1)
    leader = bounds.argmax()
    plot = figure(title=title, width=450, height=380, y_range=(0, 1.5), toolbar_location=None)
    plot.vbar(np.arange(CLASSES), 0.8, bounds, color=BLUE, legend_label="the most that a class can score")
    best = [by_class[leader].max()] * 2
    plot.line([-1, CLASSES], best, color=ORANGE, width=2, legend_label="best score in the tallest class")
    plot.xaxis.axis_label, plot.yaxis.axis_label = f"class of {len(scores) // CLASSES} rows", "score"
    plot.xgrid.visible = False
    plot.add_layout(plot.legend[0], "below")
    plot.legend.border_line_color = None
    return plot


def fused(browser):
    """The blocks that a read makes, where it splits only those whose length is above the best score."""
    book, pairs = kc.codebook("krop", K), {f"key {i}": f"word {i}" for i in range(PAIRS)}
    memory = kc.Memory(book)
    memory.update(pairs)
    scores = book.scores(memory.unbind("key 0"))
    blocks, pending = {True: [], False: []}, [(0, 0, 0.0)]
    while pending:
        level, low_bits, left = pending.pop()
        is_split = bool(np.linalg.norm(scores[low_bits :: 2**level]) >= scores.max())
        blocks[is_split].append((left, left + 2.0**-level, level - 0.4, level + 0.4))
        if is_split and level < K:
            pending += [(level + 1, low_bits | bit << level, left + bit * 2.0 ** -(level + 1)) for bit in (0, 1)]
    plot = figure(width=900, height=380, x_range=(0, 1), y_range=(K + 0.6, -0.6), toolbar_location=None)
    for is_split, color, label in (
        (True, BLUE, "split further"),
        (False, "#BBBBBB", "cannot hold the winner"),
    ):
        left, right, top, bottom = zip(*blocks[is_split], strict=True)
        edges = ["white" if end - start > 0.005 else color for start, end in zip(left, right, strict=True)]
        plot.quad(left, right, top, bottom, fill_color=color, line_color=edges, legend_label=label)
    plot.xaxis.axis_label, plot.yaxis.axis_label = "share of the spectrum", "levels done"
    plot.grid.visible = False
    plot.add_layout(plot.legend[0], "below")
    plot.legend.update(border_line_color=None, orientation="horizontal")
    return photograph(browser, plot)


def photograph(browser, plots):
    with browser.new_page(viewport={"width": 900, "height": 380}, device_scale_factor=SCALE) as page:
        page.set_content(file_html(plots, INLINE))
        page.wait_for_function("Bokeh.documents[0]?.is_idle")
        return page.screenshot()


def shortcut(browser):
    book = kc.codebook("krop", K)
    keys = kc.random_vectors(PAIRS + 1, book.N, seed=0)
    values = book.rows(np.random.default_rng(0).integers(book.N, size=PAIRS))
    trace = kc.bundle(kc.bind(keys[:PAIRS], values))
    stored, absent = book.scores(kc.unbind(trace, keys[[0, PAIRS]]))
    plots = row(
        bounds_plot("A stored key: no other class can reach the line", stored),
        bounds_plot("An absent key: any class might", absent),
    )
    return photograph(browser, plots)


def main(names):
    with harness.chromium(light=True) as browser, harness.Server() as server:
        for name in names or [*SCREENSHOTS, "figure", "shortcut", "fused"]:
            if name == "figure":
                save(name, saved_figure(browser, server))
            elif name in ("shortcut", "fused"):
                save(name, (shortcut if name == "shortcut" else fused)(browser))
            else:
                save(name, screenshot(browser, server, *SCREENSHOTS[name]))


if __name__ == "__main__":
    main(sys.argv[1:])
