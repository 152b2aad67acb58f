"""The Mutable view: overwriting, in one memory step by step and over many trials."""

from functools import partial
from typing import Any

import pandas as pd

import kropcore as kc
from kropcore import experiments

from .. import plots
from .._state.settings import Settings, usable_K
from .._widgets.inputs import button
from .._widgets.live_plot import LivePlot
from .._widgets.player import Player
from .._widgets.text import Text, flow
from .._work.calls import Call, first, points
from .._work.runner import Plan, Results
from ..plots._mutable import key_columns
from .base import ANGLES, ExperimentView, angle_caption, angles_unused, sweep

_FIG4_STEPS = 100
_PRESETS = {"Near capacity: K = 8, M = 8": (8, 8), "Well below: K = 11, M = 32": (11, 32)}
_CAPTION = (
    "To overwrite a key, the memory reads its old value and subtracts it. Cleanup first snaps that read to a codebook "
    "row, sign rounds it to ±1/√N (binary codebook), and none uses it as it is (normal codebook). The paper calls "
    "cleanup relatively stable. That holds well below capacity; near it, each wrong subtraction stays in the trace "
    "for good, and the rate keeps falling. The two buttons are the cases of its Fig. 3. Bars are 95% intervals. "
)


def _event(state: pd.Series) -> str:
    right = f"{int((state['values'] == state['reads']).sum())} of {len(state['values'])} keys read right."
    if state["step"] == 0:
        return f"Step 0: nothing has been overwritten yet. {right}"
    text = f"Step {state['step']}: key {state['key']} goes from row {state['old']} to row {state['new']}."
    if state["diverged"]:
        return f"{text} The trace has diverged past 10³⁰, so nothing can be read."
    if state["subtracted"] < 0:
        return f"{text} A noisy copy of the old value is subtracted. {right}"
    if state["subtracted"] == state["old"]:
        return f"{text} The old value is read right and subtracted. {right}"
    return f"{text} The old value is misread as row {state['subtracted']}, and that error stays for good. {right}"


class MutableView(ExperimentView):
    """Overwriting. `data` has the rows of `kc.experiments.mutable`, by `plot`; trial 0 is the one to watch."""

    _key = "mutable"
    _follows = ("K", "M", "codebook", "seed", "trials", "steps", "step", "strategy", "key", *ANGLES)

    @classmethod
    def _unused(cls, settings: Settings) -> dict[str, str]:
        unused = angles_unused(settings.codebook)
        if settings.strategy != "cleanup":
            own = experiments.strategy_codebook(settings.strategy, settings.codebook)
            unused["codebook"] = f"Only for the cleanup curves: {settings.strategy} uses {own}."
        return unused

    def _build(self) -> list[Any]:
        s, inputs = self.settings, self._inputs
        self._player = Player(inputs, self._runner, "step", lambda: s.steps, self._frame_is_ready, 0.7)
        self._history = LivePlot("history", 330, 1.2, tap=self._on_history_tap)
        self._keys, self._scores = LivePlot("keys", 260, tap=self._on_key_tap), LivePlot("scores", 300)
        self._fig3, self._fig4 = LivePlot("fig3"), LivePlot("fig4")
        self._event, self._caption = Text("body", min_height=44), Text("caption")
        self._tools[:0] = [
            inputs.select("strategy", "Strategy", width=120),
            inputs.number("steps", "Steps", 100),
            inputs.number("trials", "Trials", 100),
            inputs.number("key", "Key to read", 110),
        ]
        presets = [button(label, partial(s.param.update, K=K, M=M)) for label, (K, M) in _PRESETS.items()]
        return [
            self._player.layout,
            self._event,
            flow(self._history, self._keys, self._scores),
            flow(Text("heading", "Over many trials", sizing_mode=None), *presets, align="flex-end"),
            flow(self._fig3, self._fig4),
            self._caption,
        ]

    def close(self) -> None:
        self._player.pause()
        super().close()

    def _arguments(self, strategy: str) -> dict[str, Any]:
        s = self.settings
        name = experiments.strategy_codebook(strategy, s.codebook)
        sizes = {"K": usable_K(s.K, name), "M": s.M, "seed": s.seed}
        return {"strategy": strategy, "codebook": name} | sizes | s._angle_arguments(name)

    def _calls(self) -> dict[str, tuple[dict[str, Any], Call]]:
        s, calls = self.settings, {}
        for strategy in kc.STRATEGIES:
            common = self._arguments(strategy) | {"trials": s.trials}
            sizes = [K for K in sweep(s.K) if usable_K(K, common["codebook"]) == K]
            calls[f"fig3 {strategy}"] = {"plot": "fig3"}, Call("mutable", "by step", **common, steps=s.steps)
            by_size = Call("mutable", "over steps", **common | {"K": sizes}, steps=min(s.steps, _FIG4_STEPS))
            calls[f"fig4 {strategy}"] = {"plot": "fig4"}, by_size
        return calls

    def _chosen_key(self) -> int:
        return int(min(self.settings.key, self.settings.M - 1))

    def _plan(self) -> Plan:
        s, figures = self.settings, dict(super()._plan())
        watched = self._arguments(s.strategy)
        history = Call("history", **watched, steps=s.steps).tasks()
        scores = Call("read_scores", **watched, step=self._player.now, key=self._chosen_key()).tasks()
        # What the user watches, and the curve behind the opening sentence, come before the rest.
        curve = f"fig3 {s.strategy}"
        return {"scores": first(scores), "history": first(history)} | figures | {curve: first(figures[curve])}

    def _frame_is_ready(self) -> bool:
        return bool(self._runner.results()["scores"]) or not self._runner.running

    def _draw(self, results: Results) -> str:
        self._player.sync()
        self._draw_memory(results)
        s, K = self.settings, self._arguments("cleanup")["K"]
        for figure in ("fig3", "fig4"):
            parts = {strategy: results[f"{figure} {strategy}"] for strategy in kc.STRATEGIES}
            if not self._is_new(figure, [o for each in parts.values() for o in each], s.K, s.M, s.steps, s.strategy):
                continue
            table = pd.DataFrame([point for each in parts.values() for point in points(each)])
            if len(table):
                smaller = (table["K"] != K) & (figure == "fig3")
                table["series"] = table["strategy"].mask(
                    smaller, table["strategy"] + " (K = " + table["K"].astype(str) + ")"
                )
            if figure == "fig3":
                title = f"K = {K}, M = {s.M} (Fig. 3)"
                self._fig3.show(plots.overwrites._chart(table, title=title, steps=s.steps, emphasis=s.strategy))
            else:
                title, span = (
                    f"Mean of {min(s.steps, _FIG4_STEPS)} steps, M = {s.M} (Fig. 4)",
                    [2**k for k in sweep(s.K)],
                )
                self._fig4.show(plots.overwrites_by_size._chart(table, title=title, span=span, emphasis=s.strategy))
        self._caption.set(_CAPTION + angle_caption(s))
        return self._sentence(results.one(f"fig3 {s.strategy}"))

    def _draw_memory(self, results: Results) -> None:
        step, key = self._player.now, self._chosen_key()
        if self._is_new("history", results["history"], step, key, self.settings.steps):
            history = results.one("history") and results.one("history").rows
            state = history.iloc[step] if history is not None and step < len(history) else None
            self._history.show(plots.history._chart(history, step, steps=self.settings.steps))
            self._keys.show(plots.keys._chart(state, key))
            self._event.set("…" if state is None else _event(state))
        if self._is_new("scores", results["scores"], key):
            outcome = results.one("scores")
            self._scores.show(plots.read_scores._chart(outcome and outcome.rows, f"Reading key {key}"))

    def _sentence(self, outcome: Any) -> str:
        if not outcome:
            return ""
        first, last = outcome.points[0], outcome.points[-1]
        start, end = first["retrieval_rate"], last["retrieval_rate"]
        course = f"falls from {start:.0%} to {end:.0%}" if end < start - 0.03 else f"holds at about {end:.0%}"
        diverged = int(outcome.rows["diverged"][outcome.rows["step"] == last["step"]].sum())
        return (
            f"With {last['M']:,} pair{'s' * (last['M'] > 1)} in {2 ** last['K']:,} numbers and the {last['strategy']} "
            f"strategy, the share of keys read right {course} over {last['step']:,} overwrites (mean of "
            f"{last['trials']} trials{f', of which {diverged} diverged' if diverged else ''})."
        )

    def _notes(self, results: Results) -> list[str]:
        used = [self._arguments(strategy) for strategy in ("cleanup", "sign")]
        names = (used[0]["codebook"], "binary or normal")
        return [
            note
            for K, name in dict(zip((u["K"] for u in used), names, strict=True)).items()
            for note in self._K_note(K, name)
        ]

    def _on_history_tap(self, event: Any) -> None:
        s = self.settings
        self._player.pause()
        s.param.update(step=min(max(round(event.x), 0), s.steps), key=min(max(round(event.y), 0), s.M - 1))

    def _on_key_tap(self, event: Any) -> None:
        width = key_columns(self.settings.M)
        key = max(round(event.y), 0) * width + min(max(round(event.x), 0), width - 1)
        self.settings.key = min(key, self.settings.M - 1)
