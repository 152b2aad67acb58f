"""The Sizing view."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import pandas as pd

import kropcore as kc
from kropcore.support import Setup

from ... import plots
from ..._charts import Chart
from ..._state import ANGLES, OPTION_CONTROLS, Grids, limits, setup_of, usable_K
from ..._view_support.curves import trial_arguments
from ..._view_support.parts import Part, Work, parts_code
from ..._view_support.subject import Subject
from ..._view_support.times import IDLE_TIMING, Times
from ..._view_support.view import View
from ..._view_support.wording import option_notes
from ..._widgets import Ui, inputs, tag
from ..._work import (
    Point,
    Priority,
    Results,
    Task,
    Trials,
    Values,
    held_bytes,
    keywords,
    lasting_size,
    points,
    remembered,
    search_sizes,
)
from .answer import Answer

_COLUMNS = ["codebook", "K", "M", "trials", "success_rate", "method"]
_TARGETS = (0.5, 0.8, 0.9, 0.95, 0.99, 0.999)
_OVERWRITES = (0, 100, 1000, 10_000, 100_000, 1_000_000)
_CHEAP_SECONDS = 0.006  # for one trial: a cell that costs more is left to theory
_ALLOWANCE = 4  # times that, near the boundary; and again for the joint read
_OWN_SECONDS = 0.1  # at the visitor's M: a cell that costs more is left to the search
_JOINT_GAIN = 3  # in K, roughly
_OF_THE_QUESTION = ("target", "search", "overwrites")
_SEARCH = "search"
_MORE_TRIALS = "Cells near the answer have more trials"
_CLICK = " Click a cell to move the frame."
_CAPTION = (
    "The success rate is the share of memories in which every pair reads right: blue is all, red is none. Large tiles "
    "are measured. Small ones are theory, for single reads on a random codebook, and stand where a cell is still to "
    "come or would take too long. At your own M, cells near the answer get more trials, for up to "
    f"{Grids.search_seconds} seconds. "
    "The green line runs under the smallest N for each M, and is solid where the trials show it. The frame "
    "is at your K and M. This view is not from the paper."
)

_predict = lru_cache(maxsize=4096)(kc.theory.success_rate)


def _cells(measured: Iterable[Values], setup: Setup, levels: range, loads: list[int]) -> list[Point]:
    """The whole map, by K and then M. Where a cell was measured twice, the longer run holds the shorter."""
    found = sorted((point for each in measured for point in points(each)), key=lambda point: point["trials"])
    known = {(point["K"], point["M"]): point | {"method": "measured"} for point in found}
    guess = {"codebook": setup.codebook, "trials": 0, "method": "theory"}
    options = setup.theory_options
    return [
        known.get((K, M)) or guess | {"K": K, "M": M, "success_rate": _predict(K, M, **options)}
        for K in levels
        for M in loads
    ]


def _chart(sources: tuple[Any, ...], options: dict[str, Any]) -> Chart:
    return plots.sizing.chart(pd.DataFrame(_cells(*sources), columns=_COLUMNS), **options)


def _answer(sources: tuple[Any, ...], setup: Setup, target: float) -> Answer:
    return Answer([cell for cell in _cells(*sources) if cell["M"] == setup.M], setup, target)


class Sizing(Subject):
    follows = ("K", "M", "codebook", "seed", "trials", "early_stop", *_OF_THE_QUESTION, *OPTION_CONTROLS, *ANGLES)

    def _setup(self) -> Setup:
        """The visitor's K only marks a cell."""
        return setup_of(self.settings, OPTION_CONTROLS, K=self._map_K()[0])

    def _loads(self) -> list[int]:
        return sorted({*self.visitor.grids.map_M, self.settings.M})

    def _map_K(self) -> range:
        return self.visitor.grids.map_K

    def _levels(self) -> range:
        """Those that can be measured."""
        return range(self._map_K()[0], usable_K(self._map_K()[-1], self.settings.codebook) + 1)

    def _priorities(self, setup: Setup) -> dict[int, Priority]:
        """The K that get all of their trials at its M. Those near the boundary that theory expects go first."""
        s = self.settings
        is_joint = setup.read == "joint"
        reaching = (K for K in self._map_K() if _predict(K, setup.M, **setup.theory_options) >= s.target)
        predicted = next(reaching, self._map_K()[-1])
        expected = predicted - _JOINT_GAIN if is_joint else predicted
        priorities = {}
        for K in self._levels():
            is_near = abs(K - expected) <= 1
            seconds = replace(setup, K=K).trial_seconds
            if setup.M == s.M and seconds <= _OWN_SECONDS and (not is_joint or predicted >= K):
                priorities[K] = Priority.FIRST if is_near else Priority.EARLY
            elif seconds <= _CHEAP_SECONDS * _ALLOWANCE ** sum([is_near, is_joint]):
                priorities[K] = Priority.EARLY if is_near else Priority.USUAL
        return priorities

    def _map_parts(self) -> dict[str, Part]:
        parts = {}
        for M in self._loads():
            setup = replace(self._setup(), M=M)
            priorities = self._priorities(setup)
            for priority in sorted(set(priorities.values())):
                levels = [K for K in priorities if priorities[K] == priority]
                call = Trials(setup, K=levels, **trial_arguments(self.settings, [M]))
                parts[f"M = {M}, from K = {levels[0]}"] = Part(call, priority=priority)
        return parts

    def _search_seconds(self) -> float:
        return float(self.settings.search or self.visitor.grids.search_seconds)

    def _search(self) -> Task:
        s, setup = self.settings, self._setup()
        mapped = self._priorities(setup)
        first_trials = tuple((K, s.trials if K in mapped else 1) for K in self._levels())
        arguments = setup, first_trials, s.target, self._search_seconds(), kc.CODEBOOKS[s.codebook]
        nbytes = held_bytes(replace(setup, K=self._levels()[-1]))
        return Task(search_sizes, arguments, self.visitor.grids.search_seconds, nbytes, Priority.EARLY)

    def _plan(self) -> Work:
        plan: dict[str, Part | list[Task]] = {**self._map_parts(), _SEARCH: [self._search()]}
        self._measuring = list(plan)
        if self.settings.overwrites:
            s, largest = self.settings, replace(self._setup(), K=self._levels()[-1])
            arguments = largest, s.target, s.overwrites, kc.CODEBOOKS[s.codebook]
            plan["lasting"] = [Task(lasting_size, arguments, 5, held_bytes(largest), Priority.EARLY)]
        timings = IDLE_TIMING if self.settings.codebook == "krop" else {}
        return plan | {method: call.tasks(Priority.IDLE) for method, call in timings.items()}

    def _sources(self, results: Results) -> tuple[Any, ...]:
        """The arguments of `_cells`."""
        return [results[name] for name in self._measuring], self._setup(), self._map_K(), self._loads()

    def _answer(self, results: Results) -> Answer:
        return remembered(_answer, self._sources(results), self._setup(), self.settings.target)

    def _table(self, results: Results) -> pd.DataFrame:
        return pd.DataFrame(_cells(*self._sources(results)), columns=_COLUMNS)

    def _code(self) -> str:
        setup, parts = self._setup(), dict(self._parts)
        mapped = self._priorities(setup)
        for point in points(self.runner.results()[_SEARCH]):
            if point["K"] not in mapped or point["trials"] > self.settings.trials:
                parts[f"to decide K = {point['K']}"] = Part(Trials(setup, K=point["K"], trials=point["trials"]))
        rate = f"kc.theory.success_rate({', '.join(filter(None, ['K', 'M', keywords(setup.theory_options)]))})"
        return parts_code(parts) + (
            "rows = pd.concat(parts.values()).drop_duplicates(['K', 'M', 'trial'])\n"
            "measured = kc.experiments.rates(rows).assign(method='measured')\n"
            f"cells = [({setup.codebook!r}, K, M, 0, {rate}, 'theory')\n"
            f"         for K in {self._map_K()} for M in {self._loads()}]\n"
            f"theory = pd.DataFrame(cells, columns={_COLUMNS})\n"
            "data = pd.concat([measured[theory.columns], theory]).drop_duplicates(['K', 'M'])\n"
            "data = data.sort_values(['K', 'M'], ignore_index=True)\n"
        )

    def _plot_options(self) -> dict[str, Any]:
        s, setup = self.settings, self._setup()
        title = f"Success rate of {', '.join(map(setup.describe, ['codebook', *setup.options]))}, in %"
        return {"target": s.target, "mark": (s.K, s.M), "title": title, "theory_applies": not setup.beyond_theory}

    def _plot_code(self) -> str:
        return f"plots.sizing(data, {keywords(self._plot_options() | {'leave_out': self._legend().off})})"

    def tools(self, ui: Ui) -> list[Any]:
        labels = {share: f"{100 * share:g}%" for share in (*_TARGETS, self.settings.target)}
        results = self.runner.results()
        longer = 2 * self._search_seconds()
        is_undecided = _SEARCH in results.finished and self._answer(results).can_go_on
        can_go_on = is_undecided and longer <= limits.MAX_SEARCH_SECONDS
        allow = partial(setattr, self.settings, "search", longer)
        go_on = can_go_on and ui.button(f"Go on for up to {longer:,g} s", allow, "primary", "go on")
        overwrites = inputs.select(ui, "overwrites", "Overwrites", {n: f"{n:,}" for n in _OVERWRITES}, _OVERWRITES)
        return [inputs.select(ui, "target", "Success wanted", labels, _TARGETS), overwrites, go_on]

    def presenters_tools(self, ui: Ui) -> Any:
        return self.tools(ui)

    def main(self, ui: Ui, results: Results) -> list[Any]:
        arguments = self._sources(results), self._plot_options()
        plot = ui.plot("sizing", _chart, *arguments, without=("K", "M"), note=_MORE_TRIALS, tap=self._on_tap)
        return [tag(".row", plot)]

    def below(self, ui: Ui, results: Results) -> Any:
        return ui.prose(".caption", _CAPTION + ui.if_live(_CLICK))

    def _on_tap(self, at: dict[str, float]) -> None:
        K, place = round(at["y"]), round(at["x"])
        if K in self._map_K() and 0 <= place < len(self._loads()):
            self.settings.param.update(K=K, M=self._loads()[place])

    def _sentence(self, results: Results) -> str:
        answer = self._answer(results)
        if not answer.words:
            return ""
        K = answer.enough["K"] if answer.enough else None
        more = [self._costs(results, K), *answer.between_powers(K)] if K else []
        if advice := results["lasting"].one:
            source = "theory" if advice.method == "theory" else "a cautious extrapolation of measured reads"
            more.append(
                f"To last {self.settings.overwrites:,} overwrites with no wrong subtraction, it is predicted to need "
                f"N = {2**advice.K:,} (K = {advice.K}), by {source}."
            )
        if _SEARCH not in results.finished:
            more.append("Provisional, while trials go on." if self.runner.running else "Provisional: it was stopped.")
        return " ".join([answer.words, *more])

    def _costs(self, results: Results, K: int) -> str:
        words = f"The trace takes {kc.format_bytes(2**K * (self.settings.bits or 64) // 8)}"
        if kc.CODEBOOKS[self.settings.codebook].dense:
            return f"{words}, and the codebook {kc.format_bytes(8 * 4**K)}."
        comparison = Times([results[method] for method in IDLE_TIMING]).against_direct(K)
        return f"{words}, and one clean-up {comparison}." if comparison else f"{words}."

    def notes(self, results: Results) -> list[str]:
        s, setup = self.settings, self._setup()
        notes = option_notes(s, setup)
        if setup.beyond_theory:
            uncovered = ", ".join(map(setup.describe, setup.beyond_theory))
            notes.append(f"Theory does not cover these trials ({uncovered}), so its small tiles are only a guide.")
        if s.K not in self._map_K():
            notes.append(f"Your K = {s.K} is off the map, which runs from {self._map_K()[0]} to {self._map_K()[-1]}.")
        return notes


class SizingView(View):
    """The success rate over K and M, and the smallest N that reaches `target` at your M. This is not from the paper.

    Its `data` has one row for each cell, with `codebook`, `K`, `M`, `trials`, `success_rate`, and a `method` that is
    "measured" or "theory". Its plot is "sizing".

    Like every view, it takes `settings`, or `values` for them such as `K=12`. `View` lists what all views have.
    """

    _subject_class = Sizing
