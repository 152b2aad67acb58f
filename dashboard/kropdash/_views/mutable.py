"""The Mutable view: overwriting, over many trials and in one memory step by step."""

from functools import partial
from typing import Any

import pandas as pd

import kropcore as kc
from kropcore import experiments

from .. import plots
from .._charts import Chart
from .._state import ANGLES, Settings, angle_arguments, usable_K
from .._widgets import Player, Ui, inputs, tag
from .._work import Call, Outcome, Plan, Results, Turn, Values, points, remembered
from .capacity import series_label
from .experiment import ExperimentView, Part, sweep
from .wording import K_note, angle_caption, count

_FIG4_STEPS = 100
_STEADY = 0.03
_PRESETS = {"Near capacity: K = 8, M = 8": (8, 8), "Well below: K = 11, M = 32": (11, 32)}
_CAPTION = (
    "To overwrite a key, the memory reads its old value and erases it, by subtracting. Cleanup first snaps that read "
    "to a codebook row, sign rounds it to ±1/√N (binary codebook), and none uses it as it is (normal codebook). The "
    "paper calls cleanup relatively stable. That holds well below capacity; near it, each wrong subtraction stays in "
    "the trace for good, and the rate keeps falling. The two buttons are the cases of its Fig. 3. Bars are 95% "
    "intervals. "
)


def strategy_arguments(settings: Settings, strategy: str) -> dict[str, Any]:
    name = experiments.strategy_codebook(strategy, settings.codebook)
    sizes = {"K": usable_K(settings.K, name), "M": settings.M, "seed": settings.seed}
    return {"strategy": strategy, "codebook": name} | sizes | angle_arguments(settings, name)


def overwrites_chart(curves: list[Values], K: int, options: dict[str, Any]) -> Chart:
    rows = [
        point | {"series": series_label(point["strategy"], point["codebook"], K)}
        for outcomes in curves
        for point in points(outcomes)
    ]
    return plots.overwrites.chart(pd.DataFrame(rows), **options)


def _by_size_chart(curves: list[Values], options: dict[str, Any]) -> Chart:
    rows = [point for outcomes in curves for outcome in outcomes for point in outcome.means]
    return plots.overwrites_by_size.chart(pd.DataFrame(rows), **options)


def _state(history: Values, step: int) -> pd.Series | None:
    return history.rows.iloc[step] if history and step < len(history.rows) else None


def _history_chart(history: Values, step: int, steps: int) -> Chart:
    return plots.history.chart(history.rows, step, steps=steps)


def _keys_chart(history: Values, step: int, key: int) -> Chart:
    return plots.keys.chart(_state(history, step), key)


def _scores_chart(scores: Values, key: int) -> Chart:
    return plots.read_scores.chart(scores.rows, f"Reading key {key}")


def _event(history: Values, step: int) -> str:
    state = _state(history, step)
    if state is None:
        return "…"
    right = f"{int((state['values'] == state['reads']).sum())} of {len(state['values'])} keys read right."
    if step == 0:
        return f"Step 0: nothing has been overwritten yet. {right}"
    words = f"Step {step}: key {state['key']} goes from row {state['old']} to row {state['new']}."
    if state["diverged"]:
        return f"{words} The trace has diverged past 10³⁰, so nothing can be read."
    if state["subtracted"] < 0:
        return f"{words} A noisy copy of the old value is subtracted. {right}"
    if state["subtracted"] == state["old"]:
        return f"{words} The old value is read right and subtracted. {right}"
    return f"{words} The old value is misread as row {state['subtracted']}, and that error stays for good. {right}"


def course(start: float, end: float) -> str:
    if abs(end - start) <= _STEADY:
        return f"holds at about {end:.0%}"
    return f"{'falls' if end < start else 'rises'} from {start:.0%} to {end:.0%}"


def _verdict(outcome: Outcome) -> str:
    first, last = outcome.points[0], outcome.points[-1]
    rows = outcome.rows
    diverged = int(rows["diverged"].to_numpy()[rows["step"].to_numpy() == last["step"]].sum())
    trials = count(last["trials"], "trial") + (f", of which {diverged} diverged" if diverged else "")
    return (
        f"With {count(last['M'], 'pair')} in {2 ** last['K']:,} numbers and the {last['strategy']} strategy, the share "
        f"of keys read right {course(first['retrieval_rate'], last['retrieval_rate'])} over "
        f"{count(last['step'], 'overwrite')} (mean of {trials})."
    )


class MutableView(ExperimentView):
    """Overwriting. `data` has the rows of `kc.experiments.mutable`, by `plot`; trial 0 is the one to watch."""

    key = "mutable"
    follows = ("K", "M", "codebook", "seed", "trials", "steps", "step", "strategy", "key", *ANGLES)

    def close(self) -> None:
        self._player.pause()
        super().close()

    def _prepare(self) -> None:
        s = self.settings
        self._player = Player(s, self._runner.clock, "step", 0.7, lambda: s.steps, self._frame_is_ready)

    def _frame_is_ready(self) -> bool:
        return bool(self._runner.results()["scores"]) or not self._runner.running

    def _chosen_key(self) -> int:
        return int(min(self.settings.key, self.settings.M - 1))

    def _parts(self) -> dict[str, Part]:
        s = self.settings
        parts = {}
        for strategy in kc.STRATEGIES:
            common = strategy_arguments(s, strategy) | {"trials": s.trials}
            sizes = [K for K in sweep(s.K) if usable_K(K, common["codebook"]) == K]
            by_step = Call("mutable", **common, steps=s.steps)
            by_size = Call("mutable", **common | {"K": sizes}, steps=min(s.steps, _FIG4_STEPS))
            turn = Turn.EARLY if strategy == s.strategy else Turn.USUAL
            parts[f"fig3 {strategy}"] = Part(by_step, {"plot": "fig3"}, turn, {} if strategy == s.strategy else None)
            parts[f"fig4 {strategy}"] = Part(by_size, {"plot": "fig4"}, turn)
        return parts

    def _plan(self) -> Plan:
        s = self.settings
        watched = strategy_arguments(s, s.strategy)
        history = Call("history", **watched, steps=s.steps)
        scores = Call("read_scores", **watched, step=self._player.now, key=self._chosen_key())
        return {"scores": scores.tasks(Turn.FIRST), "history": history.tasks(Turn.FIRST), **super()._plan()}

    def _tools(self, ui: Ui) -> list[Any]:
        return [
            inputs.select(ui, "strategy", "Strategy"),
            inputs.number(ui, "steps", "Overwrites"),
            inputs.number(ui, "trials", "Trials"),
        ]

    def _body(self, ui: Ui, results: Results) -> list[Any]:
        s = self.settings
        presets = [ui.button(label, partial(self._try, K, M)) for label, (K, M) in _PRESETS.items()]
        return [
            tag(".row", self._figures(ui, results)),
            tag(".tools.live-only", presets, data_key="presets"),
            ui.prose(".caption", _CAPTION + angle_caption(s)),
            tag("h2.heading", "One memory, step by step"),
            *self._one_memory(ui, results),
        ]

    def _try(self, K: int, M: int) -> None:
        self.settings.param.update(K=K, M=M)

    def _figures(self, ui: Ui, results: Results) -> list[Any]:
        s = self.settings
        by_step = {
            "title": f"After each overwrite, K = {usable_K(s.K, s.codebook)}, M = {s.M} (Fig. 3)",
            "steps": s.steps,
            "emphasis": s.strategy,
        }
        by_size = {
            "title": f"Mean of {count(min(s.steps, _FIG4_STEPS), 'overwrite')}, M = {s.M} (Fig. 4)",
            "span": [2**K for K in sweep(s.K)],
            "emphasis": s.strategy,
        }
        fig3 = [results[f"fig3 {strategy}"] for strategy in kc.STRATEGIES]
        fig4 = [results[f"fig4 {strategy}"] for strategy in kc.STRATEGIES]
        return [
            ui.plot("fig3", overwrites_chart, fig3, usable_K(s.K, s.codebook), by_step),
            ui.plot("fig4", _by_size_chart, fig4, by_size),
        ]

    def _one_memory(self, ui: Ui, results: Results) -> list[Any]:
        history = results["history"]
        step = self._player.now
        key = self._chosen_key()
        key_field = inputs.number(ui, "key", "Key to read", self.settings.M - 1)
        return [
            tag(".tools", self._player.render(ui), key_field, data_key="player"),
            tag("p.body.event", remembered(_event, history, step), role="status"),
            tag(
                ".row.memory",
                ui.plot("history", _history_chart, history, step, self.settings.steps, tap=self._on_history_tap),
                ui.plot("keys", _keys_chart, history, step, key, tap=self._on_key_tap),
                ui.plot("scores", _scores_chart, results["scores"], key),
            ),
        ]

    def _sentence(self, results: Results) -> str:
        outcome = results[f"fig3 {self.settings.strategy}"].one
        return _verdict(outcome) if outcome else ""

    def _notes(self, results: Results) -> list[str]:
        s = self.settings
        names: dict[int, str] = {usable_K(s.K, s.codebook): s.codebook, usable_K(s.K, "binary"): "binary or normal"}
        return [note for K, name in names.items() for note in K_note(s.K, K, name)]

    def _on_history_tap(self, at: dict[str, float]) -> None:
        s = self.settings
        self._player.pause()
        s.param.update(step=min(max(round(at["x"]), 0), s.steps), key=min(max(round(at["y"]), 0), s.M - 1))

    def _on_key_tap(self, at: dict[str, float]) -> None:
        width = plots.key_columns(self.settings.M)
        key = max(round(at["y"]), 0) * width + min(max(round(at["x"]), 0), width - 1)
        self.settings.key = min(key, self.settings.M - 1)
