"""The Mutable view."""

from dataclasses import replace
from functools import partial
from typing import Any

from markupsafe import Markup

import kropcore as kc
from kropcore.support import Setup, options_of

from ..._phrases import count
from ..._state import ANGLES, PHASES, PINS, limits, pin_in_effect, pinned_setup
from ..._view_support.curves import sizes, strategies, supports_K
from ..._view_support.parts import Part, Work, curves_code
from ..._view_support.pinning import PINNED, CurveNames, judge_over_steps, pin_button
from ..._view_support.subject import Subject
from ..._view_support.view import View
from ..._view_support.wording import TOO_LARGE_TO_ERASE, angle_caption, codebooks_used, listed, provisional
from ..._widgets import Ui, inputs, tag
from ..._work import STORE, Call, Priority, Results, Task, Trials, Values, held_bytes, keywords, remembered
from . import charts, sentences, wear
from .phase_player import PhasePlayer
from .story import perfect_reads

_FIG4_STEPS = 100
_OPTIONS = tuple(options_of("mutable"))
_IN_THE_NOTE = ("codebook", "strategy")  # of a saved picture's caption
_PRESETS = {"Near capacity: K = 8, M = 8": (8, 8), "Well below: K = 11, M = 32": (11, 32)}
_CAPTION = (
    "To overwrite a key, the memory reads its old value and subtracts it. The cleanup strategy first replaces that "
    "read by the nearest codebook row. The sign strategy rounds it to ±1/√N, on a binary codebook, and none uses it "
    "as it is, on a normal codebook. The paper calls cleanup relatively stable, and that holds well below capacity. "
    "Near capacity, each wrong subtraction stays in the trace for good, and the rate keeps falling. "
    "The joint read is not from the paper. Bars are 95% intervals. The "
    "steps, the keys and the residue are those of the first trial. Its keys are named after countries and its rows "
    "after cities. Values are drawn at random, so two countries can draw the same row, and then they share a city. "
)
_ABOUT_WEAR = (
    "The lifetimes are medians, for the cleanup strategy with single reads. Worn out means that under 75% of the keys "
    "read right, and p is the share of a fresh memory's reads that are wrong."
)


class Mutable(Subject):
    follows = (
        *("K", "M", "codebook", "seed", *ANGLES),
        *("trials", "steps", "step", "phase", "strategy", "key", *_OPTIONS, *PINS),
    )
    _not_in_sidebar = ("steps",)  # it stands in sight, among the tools

    def acting(self) -> set[str]:
        return super().acting() - (set(PINS) - {pin_in_effect(self.settings, "mutable")})

    def _prepare(self) -> None:
        self._player = PhasePlayer(self.settings, self.runner.clock, self._frame_is_ready)

    def _frame_is_ready(self) -> bool:
        return bool(self.runner.results()["phases"]) or not self.runner.running

    def _limits(self) -> tuple[str, int]:
        return kc.experiments.strategy_codebook(self.settings.strategy, self.settings.codebook), limits.MAX_EXPERIMENT_K

    def _strategies(self) -> dict[str, Setup]:
        return strategies(self.settings, self._K(), _OPTIONS)

    def _own(self) -> Setup:
        return self._strategies()[self.settings.strategy]

    def _pinned(self) -> Setup | None:
        pinned = pinned_setup(self.settings, self._own())
        return pinned if pinned and supports_K(pinned.codebook, pinned.K) else None

    def _on_show(self) -> dict[str, Setup]:
        return {name: setup for name, setup in self._strategies().items() if supports_K(setup.codebook, setup.K)}

    def _names(self, along: tuple[str, ...] = ()) -> CurveNames:
        return CurveNames(self._strategies(), "strategy", self._own(), self._pinned(), along)

    def _curves(self, results: Results, plot: str) -> dict[str, Values]:
        """By their names in the legend."""
        names = self._names(("K",) if plot == "fig4" else ())
        return {label: results[f"{plot} {curve}"] for curve, label in names.of.items()}

    def _curve_parts(self) -> dict[str, Part]:
        s = self.settings
        parts = {}
        for strategy, setup in self._strategies().items():
            is_chosen = strategy == s.strategy
            if supports_K(setup.codebook, setup.K):
                priority = Priority.FIRST if is_chosen else Priority.USUAL
                parts[f"fig3 {strategy}"] = Part(Trials(setup, trials=s.trials), {"plot": "fig3"}, priority)
            by_size = self._by_size_trials(setup)
            parts[f"fig4 {strategy}"] = Part(by_size, {"plot": "fig4"}, Priority.EARLY if is_chosen else Priority.USUAL)
        if pinned := self._pinned():
            parts[f"fig3 {PINNED}"] = Part(Trials(pinned, trials=s.trials), {"plot": "pinned"}, Priority.EARLY)
            parts[f"fig4 {PINNED}"] = Part(self._by_size_trials(pinned), {"plot": "pinned fig4"})
        return parts

    def _by_size_trials(self, setup: Setup) -> Trials:
        s = self.settings
        levels = sizes(self.visitor.grids, s.K, setup.codebook)
        return Trials(setup, K=levels, trials=s.trials, steps=min(s.steps, _FIG4_STEPS))

    def _plan(self) -> Work:
        s, player = self.settings, self._player
        history = Call("history", **self._own().arguments).tasks(Priority.FIRST)
        again = replace(self._own(), steps=0).arguments | self._found(history[0])
        plan = {
            "phases": Call("overwrite_phases", **again, step=player.step).tasks(Priority.FIRST),
            "next": Call("overwrite_phases", **again, step=min(player.step + 1, s.steps)).tasks(Priority.EARLY),
            "history": history,
            "perfect": [self._perfect_reads()],
        }
        pinned = self._pinned()
        for curve, setup in (self._on_show() | ({PINNED: pinned} if pinned else {})).items():
            plan[f"residues {curve}"] = Call("residues", **setup.arguments).tasks(Priority.EARLY)
        cleanup = self._strategies()["cleanup"]
        if supports_K(cleanup.codebook, cleanup.K):
            plan |= wear.plan(cleanup, s.trials, self.visitor.grids.lifetime_steps)
        return {**plan, **self._curve_parts()}

    def _perfect_reads(self) -> Task:
        setup = replace(self._own(), steps=0)
        arguments = setup, self._player.done, kc.CODEBOOKS[setup.codebook]
        return Task(perfect_reads, arguments, setup.trial_seconds, held_bytes(setup), Priority.FIRST)

    def _found(self, history: Task) -> dict[str, Any]:
        """What the joint read has found already, so that a step does not decode all those before it again."""
        known = STORE.get(history) if self._is_joint() else None
        return {"found": tuple(known.value.rows["subtracted"].tolist()[1:])} if known else {}

    def _is_joint(self) -> bool:
        return self._own().read == "joint"

    def tools(self, ui: Ui) -> list[Any]:
        read = not ui.in_dashboard and ui.shows("beyond") and inputs.select(ui, "read", "Read")
        return [self.presenters_tools(ui), inputs.number(ui, "steps", "Overwrites"), read, pin_button(ui, self._own())]

    def presenters_tools(self, ui: Ui) -> Any:
        return inputs.select(ui, "strategy", "Strategy")

    def step(self, direction: int) -> None:
        self._player.advance(direction)

    def main(self, ui: Ui, results: Results) -> list[Any]:
        curves = tag(".stack.curves", self._margins(ui, results), self._curve(ui, results))
        return [tag(".row.overwrite", self._overwrite(ui, results), curves)]

    def below(self, ui: Ui, results: Results) -> Any:
        cases = _PRESETS if ui.shows("K") and ui.shows("M") else {}
        presets = [ui.button(label, partial(self._try, K, M)) for label, (K, M) in cases.items()]
        caption = _CAPTION + ui.if_live("The two buttons open the two cases of the paper's Fig. 3. " if cases else "")
        about = tag(
            ".stack", tag(".tools.live-only", presets), ui.prose(".caption", caption + angle_caption(self.settings))
        )
        more = tag(".stack", tag(".row", self._residues(ui, results), self._by_size(ui, results)), about)
        history = results["history"], self._player.done, self.settings.steps
        over_time = self._trial_plot(ui, "history", charts.history, *history, tap=self._on_history_tap)
        return [
            tag(".row.wear", over_time, self._lifetimes(ui, results)),
            ui.prose("p.caption", f"{_ABOUT_WEAR} {wear.about_checked(results['checked'], self.settings.M)}"),
            tag("details.more-plots", tag("summary", "More plots: the residue, and Fig. 4"), more),
        ]

    def _try(self, K: int, M: int) -> None:
        self.settings.param.update(K=K, M=M)

    def _overwrite(self, ui: Ui, results: Results) -> Markup:
        s, player = self.settings, self._player
        residues = results[f"residues {s.strategy}"]
        told = player.phase, s.strategy, self._is_joint(), results["phases"], results["history"], results["perfect"]
        heading, in_numbers = remembered(sentences.heading, results["phases"], results["history"])
        drawn = results["phases"], results["history"], player.phase, s.strategy
        tabs = [
            ui.button(
                f"{place}. {phase.capitalize()}",
                partial(player.go, player.frame(player.step, phase)),
                name=f"phase {phase}",
                aria_pressed=phase == player.phase,
            )
            for place, phase in enumerate(PHASES, 1)
        ]
        wrong = remembered(sentences.wrong_steps, residues)
        jump = partial(self._show, wrong[0] if wrong else 1, "subtract")
        return tag(
            ".card.stack.phases",
            tag("h2.heading", heading, title=in_numbers),
            tag(
                ".tools.live-only",
                tag(".segments", tabs, role="group", aria_label="Phase"),
                bool(wrong) and ui.button("First wrong subtraction", jump, "quiet", "first wrong"),
            ),
            tag("p.body.event", remembered(sentences.phase_sentence, *told), role="status"),
            self._trial_plot(ui, "phase", charts.phase, *drawn),
            tag(".live-only", player.render(ui)),
        )

    def _trial_plot(self, ui: Ui, name: str, *arguments: Any, **events: Any) -> Markup:
        """A plot of the one trial on show."""
        note = f"Trial 0 of {self.settings.strategy} on {self._own().codebook}"
        return ui.plot(name, *arguments, without=(*_IN_THE_NOTE, "trials"), note=note, **events)

    def _strategies_plot(self, ui: Ui, name: str, *arguments: Any, without: str = "", **events: Any) -> Markup:
        note = codebooks_used(self._strategies())
        note = f"Trial 0 of {note}" if without == "trials" else note
        unsaid = *_IN_THE_NOTE, without, *self._names().differences
        return ui.plot(name, *arguments, without=unsaid, note=note, **events)

    def _margins(self, ui: Ui, results: Results) -> Markup:
        key = min(self.settings.key, self.settings.M - 1)
        arguments = results["history"], results["perfect"], self._player.done, self._player.step, key
        return self._trial_plot(ui, "margins", charts.margins, *arguments)

    def _lifetimes(self, ui: Ui, results: Results) -> Markup:
        loads, steps = wear.reach(self._own(), self.visitor.grids.lifetime_steps)
        arguments = results["lifetimes"], results["wrong reads"], results["checked"], loads, steps
        without = "M", "steps", "strategy", "read"
        return ui.plot("lifetimes", charts.lifetimes, *arguments, without=without, note="The cleanup strategy")

    def _curve(self, ui: Ui, results: Results) -> Markup:
        s = self.settings
        curves = self._curves(results, "fig3")
        options = {
            "title": f"Keys right, on {listed([setup.codebook for setup in self._on_show().values()])} (Fig. 3)",
            "steps": s.steps,
            "emphasis": s.strategy,
            "mark": self._player.step,
        }
        return self._strategies_plot(ui, "fig3", charts.curve, curves, options, tap=self._on_curve_tap)

    def _residues(self, ui: Ui, results: Results) -> Markup:
        s = self.settings
        options = {"steps": s.steps, "emphasis": s.strategy, "mark": self._player.step}
        drawn = charts.residues, self._curves(results, "residues"), options
        return self._strategies_plot(ui, "residues", *drawn, without="trials", tap=self._on_curve_tap)

    def _by_size(self, ui: Ui, results: Results) -> Markup:
        s = self.settings
        load = "" if "M" in self._names().differences else f", M = {s.M}"
        options = {
            "title": f"Mean of {count(min(s.steps, _FIG4_STEPS), 'overwrite')}{load} (Fig. 4)",
            "span": [2**K for K in sizes(self.visitor.grids, s.K)],
            "emphasis": s.strategy,
        }
        curves = self._curves(results, "fig4")
        return self._strategies_plot(ui, "fig4", charts.by_size, curves, options, without="K")

    def _plot_code(self) -> str:
        options = {"emphasis": self.settings.strategy, "leave_out": self._legend().off}
        return f"plots.overwrites({curves_code(self._names().of, self._parts, 'fig3')}, {keywords(options)})"

    def _sentence(self, results: Results) -> str:
        outcome, pinned = results[f"fig3 {self.settings.strategy}"].one, results[f"fig3 {PINNED}"].one
        if not outcome:
            return ""
        done = min(each.points[0]["trials"] for each in (outcome, pinned or outcome))
        words = sentences.verdict(outcome)
        if self.settings.strategy == "cleanup" and not self._is_joint():
            words += remembered(wear.sentence, results["lifetimes"], self.settings.M)
        if pinned and (pinned_trials := self._pinned()):
            words += f" {judge_over_steps(self._own(), pinned_trials, outcome, pinned)}"
        return words + provisional(done, self.settings.trials)

    def notes(self, results: Results) -> list[str]:
        s = self.settings
        notes = super().notes(results)
        if self._K() > limits.MAX_DENSE_K:
            notes.append(TOO_LARGE_TO_ERASE)
        if pin_in_effect(s, "mutable") and not self._pinned():
            notes.append(f"The pinned curve's codebook is too large past K = {limits.MAX_DENSE_K}, so it is left out.")
        if s.read == "joint" and not self._is_joint():
            notes.append(
                f"The joint read finds a row, and {s.strategy} subtracts none. Only the cleanup curve uses it."
            )
        return notes

    def _show(self, step: int, phase: str) -> None:
        self._player.go(self._player.frame(min(max(step, 1), self.settings.steps), phase))

    def _on_curve_tap(self, at: dict[str, float]) -> None:
        """A wrong subtraction shows itself; any other step stays in the phase on show."""
        step = round(at["x"])
        is_wrong = step in sentences.wrong_steps(self.runner.results()[f"residues {self.settings.strategy}"])
        self._show(step, "subtract" if is_wrong else self._player.phase)

    def _on_history_tap(self, at: dict[str, float]) -> None:
        self.settings.key = min(max(round(at["y"]), 0), self.settings.M - 1)
        self._on_curve_tap(at)


class MutableView(View):
    """One overwrite phase by phase, and how the memory stands many overwrites.

    Its `data` has rows of `kc.experiments.mutable`, and the column `plot` says whether a row is for "fig3" or "fig4",
    or for the pinned curve in them: "pinned" or "pinned fig4".
    The overwrite on show is from trial 0. Its `plots` are those two, and "phase", "margins", "history", "lifetimes" and
    "residues".

    Like every view, it takes `settings`, or `values` for them such as `K=12`. `View` lists what all views have.
    """

    _subject_class = Mutable
