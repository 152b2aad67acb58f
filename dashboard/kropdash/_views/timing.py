"""The Timing view: clean-up, timed on this machine."""

import uuid
from typing import Any

import pandas as pd

from kropcore import experiments
from kropcore.support import SHORTCUT

from .._charts import Chart
from .._phrases import count, format_seconds
from .._state import ANGLES, angle_arguments
from .._view_support.parts import Part, Work
from .._view_support.subject import Subject
from .._view_support.times import FASTEST, Times, threads_in_words, timing_call, with_plotted_times
from .._view_support.view import View
from .._widgets import Legend, Ui, inputs, tag
from .._work import Results, Values

_MEASUREMENT = "timing"  # in `Visitor.kept`
_CAPTION = (
    "Each point is a median, and its bar spans the 10th to 90th percentile. Direct multiplies by the whole matrix. "
    "Plain is the paper's Algorithm 2 in NumPy, and tuned and compiled are our faster forms of it. Under “more” is our "
    "shortcut, which is timed on real reads of your M pairs."
)


def butterfly_button(ui: Ui, label: str) -> Any:
    """It opens the paper's fast clean-up in Steps, where there is a dashboard that shows it."""

    def open_it() -> None:
        ui.settings.param.update(view="steps", stage="cleanup", step=ui.settings.levels)

    return ui.leads_to("steps") and ui.button(label, open_it, "quiet", "butterfly")


def _chart(outcomes: list[Values], K: int) -> Chart:
    return Times(outcomes).chart(K)


class Timing(Subject):
    follows = ("K", "M", "seed", "trials", "repeats", "kept", *ANGLES)
    _not_in_sidebar = ("trials",)  # here they are repeats, and stand above the plot

    def acting(self) -> set[str]:
        return set(self.follows) - ({"trials"} if self.settings.repeats else set())

    def _repeats(self) -> int:
        return int(self.settings.repeats or self.settings.trials)

    def _measure_again(self) -> None:
        self.visitor.keep(_MEASUREMENT, uuid.uuid4().hex)

    def _plan(self) -> Work:
        s = self.settings
        cache_tag = self.visitor.kept.get(_MEASUREMENT)  # everybody shares the first measurement
        arguments = {"top": max(self.visitor.grids.timed_K, self._K()), "repeats": self._repeats(), "seed": s.seed}
        arguments |= angle_arguments(s)
        parts = {method: Part(timing_call(method, cache_tag, **arguments)) for method in experiments.METHODS}
        return parts | {SHORTCUT: Part(timing_call(SHORTCUT, cache_tag, **arguments, M=s.M))}

    def _legend(self) -> Legend:
        return Legend(self.settings, self.key, off=[SHORTCUT])

    def csv_table(self) -> pd.DataFrame:
        return with_plotted_times(self.data)

    def _outcomes(self, results: Results) -> list[Values]:
        return [results[method] for method in self._parts]

    def tools(self, ui: Ui) -> list[Any]:
        repeats = ui.shows("trials") and inputs.number(ui, "repeats", "Repeats", now=self._repeats())
        return [
            repeats,
            ui.button("Measure again", self._measure_again),
            butterfly_button(ui, "Why it is fast: the butterfly →"),
        ]

    def main(self, ui: Ui, results: Results) -> list[Any]:
        repeats = count(self._repeats(), "repeat")
        note = f"Medians of {repeats} {threads_in_words()}, in float64; M is for the shortcut alone"
        arguments = self._outcomes(results), self._K()
        return [tag(".row", ui.plot("timing", _chart, *arguments, without=("K", "trials", "repeats"), note=note))]

    def below(self, ui: Ui, results: Results) -> Any:
        return ui.prose(".caption", _CAPTION)

    def _plot_code(self) -> str:
        return f"plots.timing(data, K={self._K()}, leave_out={self._legend().off})"

    def _sentence(self, results: Results) -> str:
        K = self._K()
        times = Times(self._outcomes(results))
        comparison = times.against_direct(K)
        plain = times.of("plain", K)
        if not comparison or not plain:
            return f"Timing each method on this machine: {len(times.points)} points so far." if times.points else ""
        return (
            f"At N = {2**K:,} the {FASTEST} clean-up takes {comparison}; plain Algorithm 2 takes "
            f"{format_seconds(plain)}."
        )

    def notes(self, results: Results) -> list[str]:
        notes = super().notes(results)
        if Times(self._outcomes(results)).crowded:
            notes.append("The server was busy with other work, so these times may be too long. Measure again later.")
        return notes


class TimingView(View):
    """The time of one clean-up against N, measured on this machine.

    Its `data` has the rows of `kc.experiments.timing`, and its plot is "timing".

    Like every view, it takes `settings`, or `values` for them such as `K=12`. `View` lists what all views have.
    """

    _subject_class = Timing
