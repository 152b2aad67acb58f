"""A plot function's HoloViews object and a view's live plot must show the same."""

import holoviews as hv
import numpy as np
import pandas as pd
import pytest
from bokeh.models import Legend

import kropcore as kc
from internals import restyle
from kropcore import experiments as ex
from kropdash import plots

BOOK = kc.codebook("krop", 5)
MEMORY = kc.Memory(BOOK)
MEMORY.update(a="b", c="d")
VOCABULARY = kc.Vocabulary(BOOK)
VOCABULARY.add("a", "b")
CASES = {
    "nearest_symbols": lambda: (kc.probes.composition(VOCABULARY, "a + 2 * b"), BOOK.N),
    "capacity_curve": lambda: (ex.capacity(["krop", "normal"], [6, 7], [1, 2], 3),),
    "heatmap": lambda: (kc.probes.window(BOOK),),
    "margins": lambda: (ex.margins(K=6, M=4, trials=3),),
    "lifetimes": lambda: (ex.lifetime(K=7, M=[2, 8], trials=5, steps=20), ex.capacity(K=7, M=[2, 8])),
    "history": lambda: (ex.history(), 3),
    "keys": lambda: (ex.history().iloc[3], 1),
    "overwrites": lambda: (ex.mutable(kc.STRATEGIES, K=5, trials=2),),
    "overwrites_by_size": lambda: (ex.mutable(K=[4, 5], M=[2, 4], trials=2),),
    "rates": lambda: (ex.capacity(["krop", "normal"], [6, 7], [1, 8], 3),),
    "overwrite_phase": lambda: (ex.overwrite_phases("sign"), "subtract", "sign"),
    "residues": lambda: (ex.residues(M=30),),
    "read_scores": lambda: (ex.read_scores(),),
    "angle_sweep": lambda: (ex.angle_sweep([0, 1], K=4, M=2, trials=2), {"HRR": 0.5}),
    "flatness": lambda: (kc.probes.flatness(BOOK).assign(angle=1.0),),
    "recovery": lambda: (kc.probes.recovery(MEMORY, dict(MEMORY)), 0),
    "binding": lambda: (kc.probes.binding(5),),
    "bundling": lambda: (kc.probes.bundling(5, 3),),
    "butterfly": lambda: (kc.probes.butterfly([1, 2], 3), 2),
    "dot_products": lambda: (kc.probes.dot_products(4),),
    "fading": lambda: (kc.probes.fading(MEMORY, dict(MEMORY)),),
    "growth": lambda: (kc.probes.growth([1, 2]), 1),
    "multiplications": lambda: (kc.probes.multiplications([1, 2]),),
    "noisy_read": lambda: (kc.probes.noisy_read(BOOK, 2),),
    "read_path": lambda: (kc.probes.read_path(MEMORY, "a"), "b"),
    "row_building": lambda: (kc.probes.row_building([1, 2], 3), 1),
    "sizing": lambda: (ex.rates(ex.capacity(K=[4, 7], M=[1, 2], trials=2)).assign(method=["measured", "theory"] * 2),),
    "timing": lambda: (ex.timing(K=[2, 3], repeats=2),),
    "vector": lambda: (kc.probes.row(BOOK, 3),),
}


def drawn(figure):
    """Each row that a glyph draws."""
    rows = []
    for renderer in figure.renderers:
        data = renderer.data_source.data
        columns = [
            name for name in ("series", "tip", "x", "y", "xs", "ys", "left", "top", "text", "image") if name in data
        ]
        rows += [
            (type(renderer.glyph).__name__, repr(row)) for row in zip(*(data[name] for name in columns), strict=True)
        ]
    return sorted(rows)


@pytest.mark.slow
@pytest.mark.versions
@pytest.mark.parametrize("name", plots.__all__)
def test_both_ways_of_drawing_agree(name):
    function, arguments = getattr(plots, name), CASES[name]()
    chart, overlay = function.chart(*arguments), function(*arguments)
    assert isinstance(overlay, hv.Overlay)
    ours, theirs = chart.blank(), hv.render(overlay, backend="bokeh")
    restyle(ours, chart.styling())
    assert ours.title.text == theirs.title.text
    assert (ours.y_range.start, ours.y_range.end) == (theirs.y_range.start, theirs.y_range.end)
    assert bool(chart.legend) == any(legend.items for legend in theirs.select(Legend))
    assert drawn(theirs) == drawn(ours)


def test_points_that_differ_in_K_are_separate_series():
    marks = plots.rates.chart(*CASES["rates"]()).layers[1]
    assert set(marks.columns["series"]) == {f"{name}, K = {K}" for name in ("krop", "normal") for K in (6, 7)}


@pytest.mark.parametrize("K", [10, 15, 19, 20])
def test_the_heatmap_is_neither_blank_nor_a_false_pattern(K):
    book = kc.codebook("krop", K)
    window = kc.probes.window(book)
    shades = plots.heatmap.chart(window).layers[0].columns["image"][0]
    assert np.median(np.abs(shades[shades != -128])) > 20
    assert (window.value == 0).mean() == pytest.approx((book.rows(0) == 0).mean(), abs=0.02)


def test_an_envelope_keeps_every_peak(rng):
    values = rng.normal(size=100_001)
    envelope = kc.probes.envelope(values)
    assert (envelope.low.min(), envelope.high.max(), envelope["last"].max()) == (
        values.min(),
        values.max(),
        100_000,
    )


def curves(chart):
    marks = pd.DataFrame(chart.layers[1].columns)
    assert not marks.duplicated(["series", "x"]).any()
    return {series: dict(zip(rows.x, rows.y, strict=True)) for series, rows in marks.groupby("series")}


@pytest.mark.parametrize("summarise", [lambda rows: rows, ex.rates])
def test_joined_runs_keep_their_own_curves_and_their_own_theory(summarise):
    runs = [ex.capacity("golay", 7, [1, 2, 8], 3, **how) for how in ({}, {"bits": 1}, {"read": "joint"})]
    data = pd.concat(map(summarise, runs))
    names = {
        f"golay, {each}" for each in ("single read, full precision", "single read, 1 bit", "joint read, full precision")
    }
    found = curves(plots.rates.chart(data, theory=True))
    assert found.pop("theory (prediction), 1 bit")[8] == kc.theory.success_rate(7, 8, bits=1)
    assert found.pop("theory (prediction), full precision")[8] == kc.theory.success_rate(7, 8)
    assert set(found) == set(curves(plots.capacity_curve.chart(data))) == names
    assert len(curves(plots.rates.chart(data.assign(series="mine")))) == 3


def test_so_do_joined_overwrites_and_angles():
    rows = pd.concat(ex.mutable(K=[4, 5], M=2, steps=2, trials=2, read=read) for read in (None, "joint"))
    names = {f"cleanup: erase nearest row, {read} read" for read in ("single", "joint")}
    assert (
        set(curves(plots.overwrites_by_size.chart(rows)))
        == set(curves(plots.overwrites.chart(rows.query("K == 4"))))
        == names
    )
    sweep = ex.angle_sweep([0, 1], K=4, M=2, trials=2, binding="hrr", bits=[None, 2])
    assert set(curves(plots.angle_sweep.chart(sweep))) == {"HRR, full precision", "HRR, 2 bits"}


RUNS = {
    "capacity_curve": lambda seed: ex.rates(ex.capacity(K=[7, 8], M=[1, 2], trials=2, seed=seed)),
    "rates": lambda seed: ex.rates(ex.capacity(K=5, M=[1, 2], trials=2, seed=seed)),
    "angle_sweep": lambda seed: ex.rates(ex.angle_sweep([0, 1], K=4, M=2, trials=2, binding="hrr", seed=seed)),
    "overwrites": lambda seed: ex.mutable_rates(ex.mutable(K=4, M=2, steps=2, trials=2, seed=seed)),
    "overwrites_by_size": lambda seed: ex.mutable(K=[4, 5], M=2, steps=2, trials=2, seed=seed),
    "residues": lambda seed: ex.residues(steps=2, seed=seed),
    "timing": lambda seed: ex.timing([2, 3], 2, seed, method="plain"),
    "fading": lambda seed: kc.probes.fading(MEMORY, dict(MEMORY)),
    "recovery": lambda seed: kc.probes.recovery(MEMORY, dict(MEMORY)),
    "multiplications": lambda seed: kc.probes.multiplications([1, 2]).query("method == 'krop'"),
}


@pytest.mark.parametrize("name", RUNS)
def test_a_series_that_is_added_to_a_table_stays_a_curve_of_its_own(name):
    data = pd.concat(RUNS[name](seed).assign(series=f"run {seed}") for seed in (0, 1))
    assert [series[-5:] for series in curves(getattr(plots, name).chart(data))] == ["run 0", "run 1"]


def test_a_summary_keeps_added_text_where_it_tells_runs_apart():
    points = [RUNS["capacity_curve"](seed).assign(machine=name) for seed, name in enumerate("ab")]
    assert ex.capacity_curve(pd.concat(points)).machine.tolist() == list("abab")
    assert len(ex.capacity_curve(points[0].assign(remark=list("wxyz")))) == 2
    rows = pd.concat(RUNS["timing"](0).assign(machine=name) for name in "ab")
    assert ex.times(rows).machine.tolist() == list("abab")
    assert set(curves(plots.timing.chart(rows))) == {"plain, machine = a", "plain, machine = b"}


def test_every_crossing_has_a_mark_that_names_its_N():
    seconds = {"direct": [1, 4, 16], "plain": [9, 9, 9], "tuned": [3, 3, 3], "compiled": [0.5, 1, 2]}
    points = [(method, K, time * 1e-6) for method in ex.METHODS for K, time in enumerate(seconds[method], 1)]
    texts = plots.timing.chart(pd.DataFrame(points, columns=["method", "K", "seconds"])).layers[2].columns["text"]
    expected = [["plain", "8"], ["tuned", "4"], ["compiled", "2"]][: len(ex.METHODS) - 1]
    assert [[text.split()[0], text.split()[-1]] for text in texts] == expected


def test_a_heatmap_cannot_be_dragged_off_its_matrix():
    figure = hv.render(plots.heatmap(kc.probes.window(BOOK, (2, 6, 2, 6))))
    assert (figure.x_range.bounds, figure.y_range.bounds) == ((-0.5, 31.5), (-0.5, 31.5))
    assert (figure.x_range.start, figure.y_range.reset_start) == (1.5, 31.5)


@pytest.mark.parametrize("name", plots.__all__)
def test_the_wrong_table_is_refused_with_the_column_that_it_lacks(name):
    _, *others = CASES[name]()
    with pytest.raises(kc.ParameterError, match="The data has no column '"):
        getattr(plots, name)(pd.DataFrame({"mine": [1.0, 2.0]}), *others)


def test_joined_lifetimes_and_predictions_never_put_two_points_of_a_curve_at_one_load():
    short, long = (ex.lifetime(K=6, M=[8, 16], trials=2, steps=steps) for steps in (5, 50))
    rates = ex.capacity(["krop", "golay"], K=6, M=[8, 16], trials=5)
    for tables, curves in (
        ([pd.concat([short, long])], 4),
        ([short, rates], 4),
        ([pd.concat([short[:2], long[2:]])], 2),
    ):
        marks = plots.lifetimes.chart(*tables).layers[1].columns
        assert len(set(marks["series"])) == curves
        assert len(set(zip(marks["series"], marks["x"], strict=True))) == len(marks["x"])
