"""The plots in HoloViews' Matplotlib backend."""

import holoviews as hv
import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import to_hex

import kropcore as kc
from kropcore import experiments as ex
from kropdash import plots

pytestmark = pytest.mark.versions
PLOTS = {
    "rates": lambda: plots.rates(ex.capacity(["krop", "golay"], 6, [1, 4], 3), theory=True),
    "any N": lambda: plots.rates(
        ex.capacity("golay", N=[50, 64], size=[None, 99], M=2, trials=3), "retrieval", "N", theory=True
    ),
    "capacity": lambda: plots.capacity_curve(ex.capacity(["golay", "binary"], N=[200, 256], M=1, trials=2)),
    "timing": lambda: plots.timing(ex.timing([3, 4], 1, codebook=["krop", "golay"], method="tuned")),
    "timing at any N": lambda: plots.timing(ex.timing(repeats=1, codebook="golay", N=[5, 6], method="tuned")),
    "overwrites": lambda: plots.overwrites(ex.mutable(["cleanup", "sign"], K=5, M=2, steps=2, trials=2)),
    "by size": lambda: plots.overwrites_by_size(ex.mutable("cleanup", "golay", N=[40, 50], M=2, steps=2, trials=2)),
}


@pytest.mark.slow
@pytest.mark.versions
@pytest.mark.parametrize("name", PLOTS)
def test_the_axes_and_the_legend_are_those_of_the_web_page(name, tmp_path):
    plot = PLOTS[name]().opts(height=300)
    page, axes = hv.render(plot, "bokeh"), hv.render(plot, "matplotlib").axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == (page.xaxis.axis_label, page.yaxis.axis_label)
    assert axes.get_xlim() == pytest.approx((page.x_range.start, page.x_range.end))

    legend = axes.get_legend()
    printed = {
        text.get_text(): to_hex(sample.get_color())
        for text, sample in zip(legend.get_texts(), legend.legend_handles, strict=True)
    }
    assert printed == {item.label.value: item.renderers[0].data_source.data["color"][0] for item in page.legend.items}
    lines = next(each for each in axes.collections if isinstance(each, LineCollection))
    for marks in (each for each in axes.collections if isinstance(each, PathCollection)):
        points = np.asarray(marks.get_offsets())
        assert len(points) > 1
        curves = zip(lines.get_segments(), map(to_hex, lines.get_colors()), strict=True)
        colors = [color for line, color in curves if line.shape == points.shape and np.allclose(line, points)]
        assert to_hex(marks.get_facecolor()[0]) in colors
    hv.save(plot, tmp_path / "plot.pdf", backend="matplotlib")
    hv.render(plot + plot, "matplotlib").savefig(tmp_path / "two.pdf")
    for file in tmp_path.glob("*.pdf"):
        assert b"/FontFile2" in file.read_bytes() and b"/Type3" not in file.read_bytes()


def test_the_heatmap_stands_upright_with_its_colour_bar():
    book = kc.codebook_from(np.triu(np.ones((3, 4))) * [1, 1, 1, -1])
    axes = hv.render(plots.heatmap(kc.probes.window(book), "linear"), "matplotlib").axes[0]
    image = axes.images[0]
    left, right, bottom, top = image.get_extent()
    first, last = (bottom, top) if image.origin == "lower" else (top, bottom)
    shades = image.get_array()[:: 1 if first < last else -1, :: 1 if left < right else -1]
    assert shades.tolist() == np.where(book.matrix() == 0, -128, 127 * book.matrix()).tolist()
    assert (axes.get_ylim(), axes.get_xlabel(), image.colorbar.ax.get_ylabel()) == (
        (2.5, -0.5),
        "column",
        "entry (linear)",
    )


def test_a_users_text_is_no_formula(tmp_path):
    rows = ex.capacity(K=4, M=[1, 2], trials=2).assign(series=r"$\bad{$")
    hv.save(plots.rates(rows, title=r"$\worse_$"), tmp_path / "plot.svg", backend="matplotlib")
    assert r"$\worse_$" in (tmp_path / "plot.svg").read_text("utf-8")


def test_joined_runs_of_K_and_of_N_are_named_once_and_told_apart():
    rows = pd.concat([ex.capacity("golay", [5, 6], [1, 2], 2), ex.capacity("golay", N=37, M=[1, 2], trials=2)])
    legend = hv.render(plots.rates(rows, theory=True), "matplotlib").axes[0].get_legend()
    names = [f"{kind}, N = {N}" for kind in ("golay", "theory (prediction)") for N in (32, 37, 64)]
    assert sorted(text.get_text() for text in legend.get_texts()) == names
    assert len({(line.get_color(), line.get_linestyle()) for line in legend.legend_handles}) == 6
