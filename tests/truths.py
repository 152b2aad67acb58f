"""What must hold of any screen. Each check gets a `headless.Tab`, and works from what a visitor can see or export."""

import functools
import io
import json
import re
import runpy
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import kropcore as kc
from internals import family

NUMBER = re.compile(r"(?<![\w.,])[−-]?\d+(?:,\d{3})*(?:\.\d+)?%?")
MAIN_PLOTS = {
    **{"overview": "success", "timing": "timing", "capacity": "success-M", "mutable": "fig3", "sizing": "sizing"},
    **{"angles": "angle-rates", "words": "path", "compose": "symbols", "codebook": "heatmap", "steps": "steps"},
}
NOT_DRAWN = [
    r"95% confidence|at \S+%,|showing \S+%",  # what Sizing was asked
    r"gets \S+ of them back right",  # the Overview names its retrieval rate beside the success rate that it plots
    r"[\d.,]+ times as fast",
    r"The trace takes .*",  # what Sizing's answer costs
    r"[\d.]+ [KMG]iB",
    r"\S+ against \S+(?=, averaged|\.$)",  # means over the steps, which test_combinations.py checks
    r"\S+ of the trace is unexplained",
    r"similarity to .* is \S+|would hold \S+|distance of \S+|next best's \S+",  # test_story.py checks these
    r"noise floor of \S+|(over|under) \S+%",
]


def exported(tab):
    return pd.read_csv(io.BytesIO(tab.act("CSV").content))


def value_of(text):
    return float(text.replace(",", "").replace("−", "-").rstrip("%"))


def drawn_numbers(tab):
    """Those that the plots write out, show on pointing, or have as the height of a marker."""
    texts, heights = [element["data-caption"] for element in tab.html.all("plot")], []
    for part in (json.loads(part) for name, part in tab.ui.parts.items() if name.startswith("plot ")):
        texts.append(part["title"]["text"])
        for columns in (dict(model["data"]["entries"]) for model in part.values() if "data" in model):
            texts += [*columns["tip"], *columns["series"], *columns.get("text", ())]
            heights += [y for y in columns["y"] if isinstance(y, float)] if "marker" in columns else []
    written = [value_of(number) for text in texts for number in NUMBER.findall(text)]
    return np.array([*written, *heights, *(100 * np.array(heights))])


def check_numbers(tab):
    """Each share and each decimal of a sentence is in a plot, and a number of pairs is M."""
    sentences = [tab.text("headline"), tab.text("event")]
    assert not re.search(r"\b(nan|inf|None|Computing|Provisional|No results)\b", " ".join(sentences))
    if tab.subject.key in (
        "tour",
        "steps",
        "codebook",
    ):  # their numbers are in tables, or are worked out in the sentence
        return
    drawn = drawn_numbers(tab)
    for sentence in sentences:
        for number in NUMBER.findall(re.sub("|".join(NOT_DRAWN), "", sentence)):
            decimals = len(number.rstrip("%").partition(".")[2])
            if decimals or number.endswith("%"):
                gaps = np.abs(np.abs(drawn) - abs(value_of(number)))
                assert gaps.min() <= 0.56 * 10.0**-decimals, (number, sentence)
    if tab.subject.key not in ("words", "compose"):
        for pairs in re.findall(r"([\d,]+) pairs?\b", f"{sentences[0]} {tab.text('idea')}"):
            assert value_of(pairs) == tab.settings.M


def curves(tab, plot):
    """By series, each one's height at each x. Predictions and limits are left out."""
    marks = tab.marks(plot)
    assert not marks.duplicated(["series", "x"]).any(), plot
    found = {series: dict(zip(rows.x, rows.y, strict=True)) for series, rows in marks.groupby("series")}
    return {series: curve for series, curve in found.items() if family(series) not in ("theory", "Shannon's")}


def check_one_name_each(tab, plots, may_lack=()):
    """`plots` has the settings along each one's axes. A name leaves out those, and nothing else."""
    names = {plot: set(curves(tab, plot)) for plot in plots if plot in tab.ui.charts}
    pieces = {plot: {family(name): set(re.split("[,:] ", name)) for name in found} for plot, found in names.items()}
    every = {}
    for plot, found in pieces.items():
        assert len(found) == len(names[plot]), names
        for curve, words in found.items():
            every[curve] = every.get(curve, set()) | words - {"same settings"}
    for plot, found in pieces.items():
        assert plot in may_lack or found.keys() == every.keys(), names
        axes = tuple(f"{name} = " for name in plots[plot])
        for curve, words in found.items():
            assert words - {"same settings"} == {each for each in every[curve] if not each.startswith(axes)}, names


def check_capacity(tab):
    rates = {"success-M": "M", "retrieval-M": "M", "success-N": "K", "retrieval-N": "K"}
    check_one_name_each(tab, rates | {"capacity": "KM"}, may_lack=["capacity"])  # a capacity of 0 has no point
    data = exported(tab).assign(
        success=lambda rows: rows.retrieval_rate == 1, retrieval=lambda rows: rows.retrieval_rate
    )
    data = data.assign(N=2**data.K, family=data.series.map(family))
    for plot in rates:
        measure, against = plot.split("-")
        for series, curve in curves(tab, plot).items():
            rows = data[(data["plot"] == against) & (data.family == family(series))]
            assert not rows.duplicated([against, "trial"]).any()
            assert curve == pytest.approx(rows.groupby(against)[measure].mean().to_dict()), (plot, series)
    shown = {family(series) for series in curves(tab, "success-N")}
    rows = data[(data["plot"] == "curve") & data.family.isin(shown)]
    flawless = rows.groupby(["family", "K", "M"]).success.all().reset_index().query("success")
    most = flawless.groupby(["family", "K"]).M.max()
    expected = {(name, 2**K): M * K / 2**K if tab.settings.unit == "bits" else M for (name, K), M in most.items()}
    drawn = {(family(name), N): y for name, curve in curves(tab, "capacity").items() for N, y in curve.items()}
    assert drawn == pytest.approx(expected)


def check_mutable(tab):
    check_one_name_each(tab, {"fig3": "", "fig4": "K", "residues": ""})
    data = exported(tab)
    data["family"] = data.strategy.where(~data["plot"].str.startswith("pinned"), "pinned")
    by_step, by_size = (data[data["plot"].str.endswith("fig4") == is_fig4] for is_fig4 in (False, True))
    for series, curve in curves(tab, "fig3").items():
        rows = by_step[by_step.family == family(series)]
        assert curve == pytest.approx(rows.groupby("step").retrieval_rate.mean().to_dict())
    for series, curve in curves(tab, "fig4").items():
        rows = by_size[(by_size.family == family(series)) & (by_size.step > 0)]
        assert curve == pytest.approx(rows.groupby(2**rows.K).retrieval_rate.mean().to_dict())


def check_times(tab):
    data = exported(tab)
    plotted = data.seconds[data.kind.isin(["median", "extrapolated"])].to_numpy()
    for seconds in tab.marks("timing").y:
        assert np.isclose(plotted, seconds, rtol=1e-9, atol=0).any()


def check_series(tab):
    """Each series is of one setup's rows in the CSV file, and has one name in all plots."""
    checks = {"capacity": check_capacity, "mutable": check_mutable, "timing": check_times, "overview": check_times}
    if tab.subject.key in checks and not tab.settings.present:
        checks[tab.subject.key](tab)


@functools.cache
def _timed(arguments):
    return kc.experiments.timing(**{name: list(each) if name == "K" else each for name, each in arguments})


def _timing(**arguments):
    return _timed(tuple((name, tuple(each) if name == "K" else each) for name, each in arguments.items()))


@functools.lru_cache(maxsize=8)
def _copied_chart(code, memory_file):
    """test_plots.py shows that a plot function draws its `chart`, which is far quicker to make."""
    code = re.sub(r"plots\.(\w+)\(", r"plots.\1.chart(", code).replace("kc.experiments.timing(", "timing(")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        Path(folder, "memory.krop").write_bytes(memory_file)
        Path(folder, "copied.py").write_text(code.replace("'memory.krop'", repr(f"{folder}/memory.krop")), "utf-8")
        return runpy.run_path(f"{folder}/copied.py", {"timing": _timing}).get("plot")


def _contents(chart, columns):
    rows = [row for layer in chart.layers for row in pd.DataFrame(layer.columns).to_dict("records")]
    rows = [row for row in rows if row["series"] != "(cursor)" and ("marker" in row or "left" in row or "text" in row)]
    plain = [[round(cell, 6) if isinstance(cell, float) else cell for cell in map(row.get, columns)] for row in rows]
    return sorted(map(repr, plain))


def check_copied_python(tab):
    """It draws the view's main plot, as it is on the screen."""
    plot = MAIN_PLOTS.get(tab.subject.key)
    if plot not in tab.ui.charts or tab.settings.present:
        return
    copied, shown = _copied_chart(tab.ui.parts["copy Copy as Python"], tab.settings.memory_file), tab.ui.charts[plot]()
    if plot == "timing":  # no two measurements are equal
        assert set(copied.layers[1].columns["series"]) == set(shown.layers[1].columns["series"])
    elif plot == "heatmap":
        assert np.array_equal(copied.layers[0].columns["image"][0], shown.layers[0].columns["image"][0])
    elif copied is None:
        assert "empty" in tab.text("headline")
    else:
        columns = ("series", "x", "y", "left", "top", "text")
        assert _contents(copied, columns) == _contents(shown, columns)
