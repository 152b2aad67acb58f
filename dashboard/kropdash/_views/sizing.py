"""The Sizing view: what N do M pairs need? It is not from the paper."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import pandas as pd

import kropcore as kc
from kropcore import experiments

from .. import plots
from .._charts import Chart
from .._plots.sizing import smallest
from .._state import ANGLES, TRIAL_OPTIONS, angle_arguments, changed_options, limits, trial_options, usable_K
from .._widgets import Ui, inputs, tag
from .._work import Call, Plan, Point, Results, Turn, Values, keywords, points, remembered
from .curves import doublings, trial_arguments
from .experiment import ExperimentView, Part
from .times import IDLE_TIMING, Times
from .wording import count, flawless, option_notes, provisional

_LEVELS = range(4, 18)
_COLUMNS = ["codebook", "K", "M", "trials", "success_rate", "method"]
_TARGETS = (0.5, 0.8, 0.9, 0.95, 0.99, 0.999)
_CHEAP_SECONDS = 0.006  # of `experiments.trial_seconds`: a cell that costs more is left to theory
_DEARER = 4  # times that, near the boundary; and again for the joint read
_JOINT_GAIN = 3  # in K, roughly
_Z_SQUARED = 3.84
_CAPTION = (
    "The success rate is the share of memories in which every pair reads right: blue is all, red is none. Large tiles "
    "are measured. Small ones are theory, for single reads on a random codebook, and stand where a cell is still to "
    "come or too dear; your own M is always measured. Click a cell to take its K and M. Not from the paper."
)
_MISFIT = "Theory does not describe {what}, so its small tiles and the dashed boundary are only a guide."

_predict = lru_cache(maxsize=4096)(kc.theory.success_rate)


def _cells(measured: Iterable[Values], codebook: str, loads: list[int], channel: dict[str, Any]) -> list[Point]:
    """The whole map, by K and then M."""
    known = {(point["K"], point["M"]): point for each in measured for point in points(each, method="measured")}
    guess = {"codebook": codebook, "trials": 0, "method": "theory"}
    return [
        known.get((K, M)) or guess | {"K": K, "M": M, "success_rate": _predict(K, M, **channel)}
        for K in _LEVELS
        for M in loads
    ]


def _chart(sources: tuple[Any, ...], options: dict[str, Any]) -> Chart:
    return plots.sizing.chart(pd.DataFrame(_cells(*sources), columns=_COLUMNS), **options)


def _sureness(cell: Point, target: float) -> str:
    if cell["method"] == "theory":
        return "That is theory, not measured."
    shown = f"Every pair was right in {flawless(cell)} trials, which shows"
    low = f"{math.floor(100 * cell['success_low'])}%"
    if cell["success_low"] >= target:
        return f"{shown} at least {low}."
    needed = f"; {100 * target:g}% would take {math.ceil(_Z_SQUARED * target / (1 - target)):,}" if target < 1 else ""
    return f"{shown} only {low} or more{needed * (cell['success_rate'] == 1)}."


class SizingView(ExperimentView):
    """The success rate over K and M. `data` has a row for each cell, whose `method` is "measured" or "theory"."""

    key = "sizing"
    follows = ("K", "M", "codebook", "seed", "trials", "early_stop", "target", *TRIAL_OPTIONS, *ANGLES)

    def _loads(self) -> list[int]:
        return sorted({*doublings(limits.MAX_EXPERIMENT_K), self.settings.M})

    def _channel(self) -> dict[str, Any]:
        return changed_options(self.settings, "noise", "bits")

    def _turns(self, M: int) -> dict[int, Turn]:
        """The K to measure at this M. Those near the boundary that theory expects go first."""
        s = self.settings
        is_joint = s.read == "joint"
        predicted = next((K for K in _LEVELS if _predict(K, M, **self._channel()) >= s.target), _LEVELS[-1])
        turns = {}
        for K in range(_LEVELS[0], usable_K(_LEVELS[-1], s.codebook) + 1):
            is_near = abs(K - predicted + _JOINT_GAIN * is_joint) <= 1
            seconds = experiments.trial_seconds({"codebook": s.codebook, "K": K, "M": M, "read": s.read})
            if M == s.M and (not is_joint or predicted >= K):
                turns[K] = Turn.FIRST if is_near else Turn.EARLY
            elif seconds <= _CHEAP_SECONDS * _DEARER ** (is_near + is_joint):
                turns[K] = Turn.EARLY if is_near else Turn.USUAL
        return turns

    def _parts(self) -> dict[str, Part]:
        s = self.settings
        common = {"codebook": s.codebook} | angle_arguments(s, s.codebook) | trial_options(s)
        parts = {}
        for M in self._loads():
            turns = self._turns(M)
            for turn in sorted(set(turns.values())):
                levels = [K for K in turns if turns[K] == turn]
                call = Call("capacity", K=levels, M=M, **common, **trial_arguments(s, [M]))
                parts[f"M = {M}, from K = {levels[0]}"] = Part(call, turn=turn)
        return parts

    def _plan(self) -> Plan:
        plan = dict(super()._plan())
        self._measuring = list(plan)
        return plan | {method: call.tasks(Turn.IDLE) for method, call in IDLE_TIMING.items()}

    def _sources(self, results: Results) -> tuple[Any, ...]:
        """The arguments of `_cells`."""
        return [results[name] for name in self._measuring], self.settings.codebook, self._loads(), self._channel()

    def _table(self, results: Results) -> pd.DataFrame:
        return pd.DataFrame(_cells(*self._sources(results)), columns=_COLUMNS)

    def _code(self) -> str:
        rate = f"kc.theory.success_rate({', '.join(filter(None, ['K', 'M', keywords(self._channel())]))})"
        return self._parts_code(self._parts()) + (
            "measured = kc.experiments.rates(pd.concat(parts.values())).assign(method='measured')\n"
            f"cells = [({self.settings.codebook!r}, K, M, 0, {rate}, 'theory')\n"
            f"         for K in {_LEVELS} for M in {self._loads()}]\n"
            f"theory = pd.DataFrame(cells, columns={_COLUMNS})\n"
            "data = pd.concat([measured[theory.columns], theory]).drop_duplicates(['K', 'M'])\n"
            "data = data.sort_values(['K', 'M'], ignore_index=True)\n"
        )

    def _plot_options(self) -> dict[str, Any]:
        s = self.settings
        title = f"Success rate of {s.codebook}{', read jointly' * (s.read == 'joint')}, in %"
        return {"target": s.target, "mark": (s.K, s.M), "title": title}

    def _plot_code(self) -> str:
        return f"plots.sizing(data, {keywords(self._plot_options())})"

    def _tools(self, ui: Ui) -> list[Any]:
        labels = {share: f"{100 * share:g}%" for share in (*_TARGETS, self.settings.target)}
        return [inputs.select(ui, "target", "Success wanted", labels, _TARGETS), *inputs.trials(ui)]

    def _body(self, ui: Ui, results: Results) -> list[Any]:
        plot = ui.plot("sizing", _chart, self._sources(results), self._plot_options(), tap=self._on_tap)
        return [tag(".row", plot), ui.prose(".caption", _CAPTION)]

    def _on_tap(self, at: dict[str, float]) -> None:
        K, place = round(at["y"]), round(at["x"])
        if K in _LEVELS and 0 <= place < len(self._loads()):
            self.settings.param.update(K=K, M=self._loads()[place])

    def _sentence(self, results: Results) -> str:
        s = self.settings
        column = [cell for cell in remembered(_cells, *self._sources(results)) if cell["M"] == s.M]
        cell = smallest(column, s.target)
        question = f"For {count(s.M, 'pair')} at {100 * s.target:g}%"
        done = min((each["trials"] for each in column if each["trials"]), default=s.trials)
        caveat = provisional(done, s.trials)
        if not cell:
            return f"{question}, no N up to {2 ** _LEVELS[-1]:,} is enough.{caveat}"
        K = cell["K"]
        if cell["method"] == "theory" and not self._theory_applies():
            answer = f"a random codebook's single reads need N = {2**K:,} (K = {K})"
            largest = max((each["K"] for each in column if each["trials"]), default=0)
            answer += f", and {s.codebook} misses it up to K = {largest}" * bool(largest)
        else:
            answer = f"{s.codebook} needs N = {2**K:,} (K = {K}){' at most' * (_LEVELS[0] == K)}"
        return f"{question}, {answer}. {self._costs(results, K)} {_sureness(cell, s.target)}{caveat}"

    def _costs(self, results: Results, K: int) -> str:
        s = self.settings
        trace = kc.format_bytes(2**K * (s.bits or 64) // 8)
        words = f"The trace takes {trace}, and a dense codebook {kc.format_bytes(8 * 4**K)}"
        comparison = Times([results[method] for method in IDLE_TIMING]).against_direct(K)
        return f"{words}; krop's clean-up takes {comparison}." if comparison else f"{words}."

    def _theory_applies(self) -> bool:
        return kc.theory.applies(self.settings.codebook, **trial_options(self.settings))

    def _notes(self, results: Results) -> list[str]:
        s = self.settings
        notes = option_notes(s)
        if not self._theory_applies():
            what = "these options" if kc.theory.applies(s.codebook) else f"the {s.codebook} codebook"
            notes.append(_MISFIT.format(what="the joint read" if s.read == "joint" else what))
        if s.K not in _LEVELS:
            notes.append(f"Your K = {s.K} is off the map, which runs from {_LEVELS[0]} to {_LEVELS[-1]}.")
        return notes
