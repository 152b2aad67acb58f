"""Rough first, one size in a plot, and no setting ignored in silence."""

import json
import re

import pytest
from pandas.testing import assert_frame_equal

import kropcore as kc
import kropdash
from harness import until
from internals import (
    ONLY_FOR_SHOW,
    VIEW_CLASSES,
    Job,
    Pool,
    Priority,
    Request,
    Results,
    Store,
    link,
    runner,
    subject_of,
)
from screens import FEW, shown, warnings


def axes(view):
    plots = {name: json.loads(part) for name, part in shown(view)[1].parts.items() if name.startswith("plot ")}
    return {name: [plot[f"{axis}-range"] for axis in "xy"] for name, plot in plots.items()}


@pytest.mark.parametrize(
    ("name", "seed"), [("overview", 501), ("capacity", 502), ("mutable", 503), ("angles", 504), ("sizing", 506)]
)
def test_every_curve_is_rough_before_any_point_is_sharp_and_the_axes_hold_still(name, seed, monkeypatch):
    moments = []

    class Watched(Pool):
        def submit(self, tasks, notify, after=None):
            with self._changed:
                request = super().submit(tasks, lambda: note(request), after)
            return request

    def note(request):
        jobs = [job for task, job in request.jobs.items() if task.priority < Priority.LATE]  # lifetimes follow
        outcomes = [job.result.value for job in jobs if "trials" in job.task.function.__name__]
        moments.append([each and each.points[0]["trials"] for each in outcomes if not each or each.points])

    monkeypatch.setattr(runner, "POOL", Watched(Store()))
    view = VIEW_CLASSES[name](K=6, M=4, steps=2, seed=seed, trials=6, grids=FEW).wait(120)
    assert any(set(moment) == {2} for moment in moments)
    assert not any(None in moment and 6 in moment for moment in moments)

    final = axes(view)
    empty = Request(lambda: None)
    for task in subject_of(view).runner.tasks:
        empty.add(task, Job(task))
    monkeypatch.setattr(
        subject_of(view).runner,
        "results",
        lambda: Results(subject_of(view).runner.plan, empty, subject_of(view).runner._merged),
    )
    curves = [plot for plot in final if not re.search("heatmap|timing|phase|history", plot)]
    assert {plot: axes(view)[plot] for plot in curves} == {plot: final[plot] for plot in curves}
    view.close()


def test_a_sentence_says_when_it_is_provisional():
    view = kropdash.OverviewView(K=15, M=512, trials=200, seed=505)
    until(lambda: "pairs" in view.summary)
    assert re.search(r"Provisional, from \d+ of 200 trials\.$", view.summary)
    view.close()


def test_the_visitors_own_M_gets_all_of_its_trials_and_each_row_is_the_librarys():
    view = kropdash.OverviewView(K=8, M=64, steps=1).wait(120)
    rows = view.data.query("plot == 'success' and codebook == 'sylvester'")
    assert rows.groupby("M").size()[[32, 64]].tolist() == [10, 30]
    full = kc.experiments.capacity("sylvester", 8, rows.M.astype(int).unique())
    assert len(rows.merge(full, on=["M", "trial", "retrieval_rate"])) == len(rows)
    view.close()


@pytest.mark.parametrize(
    "state",
    [
        {"view": "overview"},
        {"view": "overview", "codebook": "normal"},
        {"view": "capacity"},
        {"view": "mutable", "pinned": "normal,single"},
        {"view": "mutable", "strategy": "sign"},
    ],
    ids=str,
)
def test_a_plot_has_one_size(state):
    view = VIEW_CLASSES[state["view"]](K=14, **state)
    calls = [part.call for part in subject_of(view)._parts.values() if part.call.name in ("capacity", "mutable")]
    assert len({call.arguments["K"] for call in calls if isinstance(call.arguments["K"], int)}) == 1
    assert re.search("K = 12|too large to build", shown(view)[0])
    view.close()


def test_theory_stands_in_for_a_dense_codebook():
    view = kropdash.OverviewView(K=14)
    marks = json.loads(shown(view)[1].parts["plot success"])["layer-1"]["data"]
    view.close()
    marks = dict(marks["entries"])
    theory = {x: y for series, x, y in zip(marks["series"], marks["x"], marks["y"], strict=True) if "theory" in series}
    assert theory[256] == kc.theory.success_rate(14, 256)
    assert "normal" not in marks["series"]


OTHER = {
    **{"K": 6, "M": 5, "codebook": "golay", "seed": 1, "schedule": "random", "angle": 0.3, "thetas": [0.2, 1]},
    **{"trials": 2, "early_stop": 0, "steps": 2, "strategy": "sign", "pin": "0.2", "pinned": "golay,single"},
    **{"baseline": "golay,bits:4", "repeats": 2, "overwrites": 100},
    **{"read": "joint", "weights": "tapered", "binding": "map", "keys": "unitary", "values": "same", "among": "words"},
    **{
        "edits": [("Peru", "x")],
        "zeroed": 0.9,
        "noise": 3.0,
        "bits": 2,
        "target": 0.5,
        "levels": 2,
        "expression": "a + b",
        "roles": "Lima",
    },
}


def test_every_key_is_for_show_or_is_tried_below():
    assert sorted([*OTHER, *ONLY_FOR_SHOW]) == sorted(link.KEYS)


@pytest.mark.parametrize("name", VIEW_CLASSES)
def test_a_setting_changes_a_views_work_or_the_view_says_that_it_does_not(name):
    def work_and_note(**values):
        view = VIEW_CLASSES[name](**values)
        view.close()
        html = shown(view)[0]
        note = re.search(r'class="hint ignored">([^<]*)', html)
        return set(subject_of(view).runner.tasks), note and note[1]

    plain, note = work_and_note()
    assert note is None
    for key, value in OTHER.items():
        work, note = work_and_note(**{key: value})
        if work != plain or (name, key) in (("timing", "K"), ("sizing", "K")):  # these two only mark a place
            assert note is None, key
        elif key != "early_stop":  # where no point stops early, it is obeyed as it is
            assert ("schedule" if key in ("angle", "thetas") else key) in (note or ""), key


def test_mutable_reads_jointly_names_its_codebook_and_pins_a_curve():
    view = kropdash.MutableView(K=7, M=10, trials=2, steps=4, codebook="golay", step=3, grids=FEW)
    shown(view)[1].actions["pin"](None)
    view.settings.read = "joint"
    html = shown(view.wait(120))[0]
    assert "on golay with the cleanup strategy and the joint read" in view.summary
    assert ("Step 3, add" in html, "cleanup on golay" in html) == (True, True)
    for name, read in (("fig3", "joint"), ("pinned", None)):
        expected = kc.experiments.mutable("cleanup", "golay", 7, 10, 4, 2, read=read)
        rows = view.data.query(f"plot == '{name}' and strategy == 'cleanup'").reset_index(drop=True)
        assert_frame_equal(rows[expected.columns], expected)
    view.settings.strategy = "none"
    assert "Only the cleanup curve uses it" in warnings(view)
    view.close()
