"""The Timing view: clean-up, timed on this machine."""

import uuid
from typing import Any

import pandas as pd

from kropcore import experiments
from kropcore.support import SHORTCUT

from .. import plots
from .._charts import Chart
from .._phrases import count, format_seconds
from .._state import ANGLES, angle_arguments, limits
from .._view_support.parts import Part, Work
from .._view_support.subject import Subject
from .._view_support.times import FASTEST, Times, threads_in_words, timing_call, with_plotted_times
from .._view_support.view import View
from .._widgets import Legend, Ui, inputs, tag
from .._work import Results, Values

_MEASUREMENT = "timing"  # in `Visitor.kept`
_CAPTION = (
    "Each point is the median time to clean up a random vector and rebuild the winning row; its bar runs from the "
    "10th to the 90th percentile. Direct multiplies by the whole matrix. Plain is the paper's Algorithm 2 in NumPy. "
    "Tuned is the same algorithm as small matrix products, and compiled (with the fast extra) as machine code. "
    "A few dozen numbers are too few for that code, so at the smallest N compiled runs the tuned code. "
    "A dashed line marks the N from which one of them wins against direct. "
    f"Past K = {limits.MAX_DENSE_K} the matrix is too large to build here, so direct is extrapolated as N². "
    "Under “more” is our shortcut, which is not in the paper. It skips rows that cannot win, so it is timed on "
    "real reads of your M pairs. It starts only at K = 15, with the fast extra, and needs a memory that is far "
    "from full."
)


def _chart(outcomes: list[Values], K: int) -> Chart:
    times = Times(outcomes)
    span = (2, 2**limits.MAX_EXPERIMENT_K)
    return plots.timing.chart(pd.DataFrame(times.points), K=K, span=span, extrapolate=times.can_extrapolate)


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
        return [repeats, ui.button("Measure again", self._measure_again)]

    def main(self, ui: Ui, results: Results) -> list[Any]:
        repeats = count(self._repeats(), "repeat")
        note = f"Medians of {repeats} {threads_in_words()}, in float64; M is for the shortcut alone"
        plot = ui.plot(
            "timing", _chart, self._outcomes(results), self._K(), without=("K", "trials", "repeats"), note=note
        )
        return [tag(".row", plot)]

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
