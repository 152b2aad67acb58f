"""The Overview: the whole product on one screen."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from markupsafe import Markup

import kropcore as kc

from .. import plots
from .._charts import Chart
from .._state import ANGLES, Settings, angle_arguments, catalogue, limits, usable_K
from .._widgets import Ui, tag
from .._work import Call, Probe, Results, Task, Turn, Values
from .capacity import first_point, loads, point_at, rates_chart, series_label
from .experiment import ExperimentView, Part
from .mutable import overwrites_chart, strategy_arguments
from .timing import FASTEST, Times, timing_call
from .wording import K_note, count

_INTRO = "krop packs many key-value pairs into one vector, and finds them fast."
_CELLS = 128
_TIMED = ("direct", FASTEST)
_TIMING = {method: timing_call(method, "idle", repeats=Settings.param.trials.default, seed=0) for method in _TIMED}


def idle_timing() -> list[Task]:
    """One measurement for all visitors, since one that is taken under a class's load is wrong."""
    return [task for call in _TIMING.values() for task in call.tasks(Turn.IDLE)]


def _brief(chart: Chart, title: str) -> Chart:
    """For a tile, which has no room for tools."""
    return replace(chart, title=title, zoom="none")


def _heatmap(window: Values, name: str, K: int) -> Chart:
    chart = plots.heatmap.chart(window.rows, key="entry")
    return _brief(chart, f"The {name} codebook" + (", sampled" if 2**K > _CELLS else ""))


def _timing(outcomes: list[Values], K: int) -> Chart:
    times = Times(outcomes)
    span = (2, 2**limits.MAX_EXPERIMENT_K)
    names = {"direct": "direct", FASTEST: "krop"}
    table = pd.DataFrame([point | {"series": names[point["method"]]} for point in times.points])
    chart = plots.timing.chart(table, K=K, span=span, extrapolate=times.can_extrapolate, crossings=False)
    return _brief(replace(chart, y=replace(chart.y, label="one clean-up")), "Clean-up time")


def _success(series: dict[str, Values], options: dict[str, Any]) -> Chart:
    chart = rates_chart(series, "success", "M", options)
    return _brief(replace(chart, y=replace(chart.y, label="flawless trials")), "Success rate")


def _overwrites(curves: list[Values], K: int, steps: int) -> Chart:
    chart = overwrites_chart(curves, K, {"steps": steps, "emphasis": "cleanup"})
    return _brief(replace(chart, y=replace(chart.y, label="keys right")), "Retrieval over overwrites")


class OverviewView(ExperimentView):
    """Four plots of the other views. `data` has the rows behind each, by `plot`."""

    key = "overview"
    group = "Learn"
    follows = ("K", "M", "codebook", "seed", "trials", "steps", *ANGLES)

    def controls(self) -> set[str]:
        return set(self.follows)  # krop's curve is always there, so its angles always count

    def _codebooks(self) -> list[str]:
        return list(dict.fromkeys(["krop", "sylvester", "normal", self.settings.codebook]))

    def _loads(self) -> list[int]:
        return loads(min(self.settings.K, limits.MAX_EXPERIMENT_K), self.settings.M)

    def _parts(self) -> dict[str, Part]:
        s = self.settings
        window = Probe("window", book=self._book(limits.MAX_K), cells=_CELLS)
        parts = {"window": Part(window, {"plot": "heatmap"}, Turn.FIRST)}
        for name in self._codebooks():
            grid = {"K": usable_K(s.K, name), "M": self._loads(), "trials": s.trials, "seed": s.seed}
            call = Call("capacity", codebook=name, **angle_arguments(s, name), **grid)
            chosen = name == s.codebook
            turn = Turn.EARLY if chosen else Turn.USUAL
            parts[f"success {name}"] = Part(call, {"plot": "success"}, turn, first_point(s) if chosen else None)
        for strategy in kc.STRATEGIES:
            call = Call("mutable", **strategy_arguments(s, strategy), trials=s.trials, steps=s.steps)
            parts[strategy] = Part(call, {"plot": "overwrites"}, Turn.EARLY if strategy == "cleanup" else Turn.USUAL)
        return parts | {method: Part(call, {"plot": "timing"}, Turn.IDLE) for method, call in _TIMING.items()}

    def _intro(self, ui: Ui) -> Markup:
        start = self._leads_to(ui, "tour") and ui.button("Start the tour", self._start_tour, "primary")
        return tag(".intro", tag("p", _INTRO), start)

    def _start_tour(self) -> None:
        self.settings.param.update(view="tour", page=1, reveal=0)

    def _leads_to(self, ui: Ui, view: str) -> bool:
        return ui.in_dashboard and not catalogue.hides_view(self.settings.hide, view)

    def _tile(self, ui: Ui, plot: Markup, words: str, view: str) -> Markup:
        leave = partial(setattr, self.settings, "view", view)
        more = self._leads_to(ui, view) and ui.button(f"{view.capitalize()} →", leave, "quiet")
        return tag(".tile.card", plot, tag("footer", tag("span", words), more), data_key=view)

    def _body(self, ui: Ui, results: Results) -> list[Any]:
        s = self.settings
        K = min(s.K, limits.MAX_EXPERIMENT_K)
        series = {series_label(name, name, s.K): results[f"success {name}"] for name in self._codebooks()}
        marks = {"span": self._loads(), "mark": s.M, "emphasis": s.codebook}
        curves = [results[strategy] for strategy in kc.STRATEGIES]

        heatmap = ui.plot("heatmap", _heatmap, results["window"], s.codebook, self._book(limits.MAX_K).K)
        timing = ui.plot("timing", _timing, [results[method] for method in _TIMED], K)
        success = ui.plot("success", _success, series, marks)
        overwrites = ui.plot("overwrites", _overwrites, curves, usable_K(s.K, s.codebook), s.steps)
        tiles = [
            self._tile(ui, heatmap, "Each row is one value that can be stored.", "codebook"),
            self._tile(ui, timing, "Finding the best row, timed on an idle server.", "timing"),
            self._tile(ui, success, "More pairs make more noise, until reads fail.", "capacity"),
            self._tile(ui, overwrites, "Three ways to erase an old value.", "mutable"),
        ]
        return [tag(".tiles", tiles)]

    def _sentence(self, results: Results) -> str:
        s = self.settings
        point = point_at(results[f"success {s.codebook}"], s.M)
        if not point:
            return ""
        words = (
            f"With {count(s.M, 'pair')} in {2 ** point['K']:,} numbers, the {s.codebook} codebook gets "
            f"{point['retrieval_rate']:.1%} of them back right"
        )
        comparison = Times([results[method] for method in _TIMED]).against_direct(point["K"])
        whose = "its" if s.codebook == "krop" else "krop's"
        return f"{words}, and {whose} clean-up takes {comparison}." if comparison else f"{words}."

    def _notes(self, results: Results) -> list[str]:
        s = self.settings
        return K_note(s.K, usable_K(s.K, s.codebook), s.codebook)
