"""The Overview view."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from markupsafe import Markup

import kropcore as kc

from ... import plots
from ..._charts import Chart
from ..._phrases import count, percent
from ..._state import ANGLES, limits, setup_of
from ..._view_support.curves import curves_table, loads, point_at, rates_chart, strategies, supports_K, trial_arguments
from ..._view_support.parts import Part, Work, curves_code
from ..._view_support.subject import Subject
from ..._view_support.times import FASTEST, IDLE_TIMING, Times, threads_in_words, with_plotted_times
from ..._view_support.view import View
from ..._view_support.wording import codebooks_used, listed, provisional
from ..._widgets import Ui, tag
from ..._work import Priority, Probe, Results, Trials, Values, keywords
from ..timing import butterfly_button
from .idea import idea_task, strip

_INTRO = "krop packs many key-value pairs into one vector, and finds them fast."
_ZEROS = "Each row is one value. Angles such as 90° make the grey entries exactly 0."
_NOISE = "More pairs make more noise, until reads fail."
_THEORY = "A random codebook is too large to build here, so a prediction stands in."
_ONE_WAY = "The two other ways to erase need a random codebook, too large here."
_CELLS = 128


def _as_tile(chart: Chart, title: str, y_label: str) -> Chart:
    """For a tile, which has no room for tools or a long label."""
    return replace(chart, title=title, y=replace(chart.y, label=y_label), zoom="none")


def _heatmap(window: Values, name: str) -> Chart:
    chart = plots.heatmap.chart(window.rows, key="entry")
    return _as_tile(chart, chart.title.replace("The codebook", f"The {name} codebook"), "row")


def _timing(outcomes: list[Values], K: int) -> Chart:
    return _as_tile(Times(outcomes).chart(K, {"direct": "direct", FASTEST: "krop"}), "Clean-up time", "one clean-up")


def _success(series: dict[str, Values], K: int, options: dict[str, Any]) -> Chart:
    return _as_tile(rates_chart(series, "success", "M", options), f"Success rate at K = {K}", "flawless trials")


def _overwrites(curves: dict[str, Values], title: str, steps: int) -> Chart:
    return _as_tile(plots.overwrites.chart(curves_table(curves), steps=steps, emphasis="cleanup"), title, "keys right")


class Overview(Subject):
    follows = ("K", "M", "codebook", "seed", "trials", "early_stop", "steps", *ANGLES)

    def acting(self) -> set[str]:
        return set(self.follows)  # krop's curve is always there, so its angles always count

    def _codebooks(self) -> list[str]:
        names: dict[str, None] = dict.fromkeys(["krop", "sylvester", "normal", self.settings.codebook])
        return [name for name in names if supports_K(name, self._K())]

    def _loads(self) -> list[int]:
        return loads(self._K(), self.settings.M)

    def _plan(self) -> Work:
        s = self.settings
        window = Probe("window", book=self._book(), cells=_CELLS)
        parts = {"window": Part(window, {"plot": "heatmap"}, Priority.FIRST)}
        for name in self._codebooks():
            setup = setup_of(s, codebook=name, K=self._K())
            call = Trials(setup, M=self._loads(), **trial_arguments(s, self._loads()))
            chosen = name == s.codebook
            priority = Priority.EARLY if chosen else Priority.USUAL
            parts[f"success {name}"] = Part(call, {"plot": "success"}, priority, s.M if chosen else None)
        for strategy, setup in strategies(s, self._K()).items():
            if supports_K(setup.codebook, setup.K):
                priority = Priority.EARLY if strategy == "cleanup" else Priority.USUAL
                parts[strategy] = Part(Trials(setup, trials=s.trials), {"plot": "overwrites"}, priority)
        parts |= {method: Part(call, {"plot": "timing"}, Priority.IDLE) for method, call in IDLE_TIMING.items()}
        return {"idea": [idea_task(self._book(), s.seed, s.M)], **parts}

    def above(self, ui: Ui, results: Results) -> Markup:
        start = ui.leads_to("tour") and ui.button("Start the tour", self._start_tour, "primary")
        return tag(".intro", tag("p", _INTRO), start)

    def _start_tour(self) -> None:
        self.settings.param.update(view="tour", page=1, reveal=0)

    def _tile(self, ui: Ui, plot: Markup, words: str, view: str, *others: Any) -> Markup:
        leave = partial(setattr, self.settings, "view", view)
        more = ui.leads_to(view) and ui.button(f"{view.capitalize()} →", leave, "quiet")
        return tag(".tile.card", plot, tag("footer", tag("span", words), others, more), data_key=view)

    def main(self, ui: Ui, results: Results) -> list[Any]:
        s = self.settings
        K = self._K()
        has_dense = K <= limits.MAX_DENSE_K
        series = {name: results[f"success {name}"] for name in self._codebooks()}
        curves = {strategy: results[strategy] for strategy in kc.STRATEGIES}

        timings = [results[method] for method in IDLE_TIMING]
        erasers = codebooks_used(strategies(s, K))
        window = results["window"]
        has_zeros = window and (window.rows["value"] == 0).any()

        heatmap = ui.plot("heatmap", _heatmap, window, s.codebook, without=("M", "trials", "steps"))
        note = f"Medians on an idle server, {threads_in_words()}, at the paper's angles"
        timing = ui.plot("timing", _timing, timings, K, without=ui.conditions, note=note)
        success = ui.plot("success", _success, series, K, self._success_options(), without=("codebook", "M", "steps"))
        codebooks = [setup.codebook for setup in strategies(s, K).values() if supports_K(setup.codebook, K)]
        title = f"Overwrites at K = {K}" + (f", on {listed(codebooks)}" if ui.presenting else "")  # it has no footer
        overwrites = ui.plot("overwrites", _overwrites, curves, title, s.steps, without=["codebook"], note=erasers)
        tiles = [
            self._tile(ui, heatmap, _ZEROS if has_zeros else "Each row is one value that can be stored.", "codebook"),
            self._tile(ui, timing, "Timed on an idle server.", "timing", butterfly_button(ui, "The butterfly →")),
            self._tile(ui, success, _NOISE if has_dense else _THEORY, "capacity"),
            self._tile(ui, overwrites, f"{erasers.capitalize()}." if has_dense else _ONE_WAY, "mutable"),
        ]
        return [strip(ui, results["idea"].one), tag(".tiles", tiles)]

    def _success_options(self) -> dict[str, Any]:
        s, K = self.settings, self._K()
        theory_at = K if K > limits.MAX_DENSE_K else None
        return {"span": self._loads(), "mark": s.M, "emphasis": s.codebook, "theory_at": theory_at}

    def csv_table(self) -> pd.DataFrame:
        return with_plotted_times(self.data, plot="timing")

    def _plot_code(self) -> str:
        rows = curves_code({name: name for name in self._codebooks()}, self._parts, "success")
        return f"plots.rates({rows}, {keywords(self._success_options() | {'leave_out': self._legend().off})})"

    def _sentence(self, results: Results) -> str:
        s = self.settings
        point = point_at(results[f"success {s.codebook}"], s.M)
        if not point:
            return ""
        words = (
            f"With {count(s.M, 'pair')} in {2 ** point['K']:,} numbers, the {s.codebook} codebook gets "
            f"{percent(point['retrieval_rate'], 1)} of them back right, and {percent(point['success_rate'])} of its "
            "trials are flawless"
        )
        comparison = Times([results[method] for method in IDLE_TIMING]).against_direct(point["K"])
        words += f". A clean-up on krop takes {comparison}." if comparison else "."
        return words + provisional(point["trials"], s.trials)


class OverviewView(View):
    """The idea in one strip, and a small plot from each of the four main views.

    Its `plots` are "heatmap", "timing", "success" and "overwrites". Its `data` has the rows behind them, with that name
    in the column `plot`.

    Like every view, it takes `settings`, or `values` for them such as `K=12`. `View` lists what all views have.
    """

    _subject_class = Overview
