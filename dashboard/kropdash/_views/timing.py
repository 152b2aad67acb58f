"""The Timing view: clean-up, timed on this machine."""

import time
from typing import Any

import pandas as pd

from kropcore import experiments

from .. import plots
from .._state.settings import MAX_DENSE_K, MAX_EXPERIMENT_K, Settings
from .._widgets.inputs import button
from .._widgets.live_plot import LivePlot
from .._widgets.text import Text, flow
from .._work.calls import Call, points
from .._work.runner import Results
from ..plots._timing import format_seconds
from .base import ANGLES, ExperimentView

_SHARED_SECONDS = 120  # visitors who arrive this close together share one measurement
_CAPTION = (
    "Each point is the median time to clean up a random vector and rebuild the winning row; its bar runs from the "
    "10th to the 90th percentile. Direct multiplies by the whole matrix. Plain is the paper's Algorithm 2 in NumPy. "
    "Tuned is the same algorithm as small matrix products, and compiled (with the fast extra) as machine code. "
    f"Past K = {MAX_DENSE_K} the matrix is too large to build here, so direct is extrapolated as N²."
)


class TimingView(ExperimentView):
    """Clean-up time against N. `data` has the rows of `kc.experiments.timing`."""

    _key = "timing"
    _follows = ("K", "seed", "trials", *ANGLES)

    @classmethod
    def _unused(cls, settings: Settings) -> dict[str, str]:
        return {
            "M": "No effect here: one clean-up is timed.",
            "codebook": "No effect here: every method uses krop.",
        }

    def _build(self) -> list[Any]:
        self._edition = time.time() // _SHARED_SECONDS
        self._plot = LivePlot("timing")
        self._tools[:0] = [
            self._inputs.number("trials", "Repeats"),
            button("Measure again", self._again),
        ]
        return [flow(self._plot), Text("caption", _CAPTION)]

    def _again(self) -> None:
        self._edition = time.time()
        self._refresh()

    def _calls(self) -> dict[str, tuple[dict[str, Any], Call]]:
        s, calls = self.settings, {}
        for method in experiments.METHODS:
            sizes = list(range(1, (MAX_DENSE_K if method == "direct" else MAX_EXPERIMENT_K) + 1))
            arguments = {
                "method": method,
                "K": sizes,
                "repeats": s.trials,
                "seed": s.seed,
            } | s._angle_arguments()
            calls[method] = dict[str, str](), Call("timing", "times", self._edition, **arguments)
        return calls

    def _draw(self, results: Results) -> str:
        K = min(self.settings.K, MAX_EXPERIMENT_K)
        measured = points(outcome for method in experiments.METHODS for outcome in results[method])
        table, seconds = pd.DataFrame(measured), {(p["method"], p["K"]): p["seconds"] for p in measured}
        at_limit = ("direct", MAX_DENSE_K) in seconds
        self._plot.show(plots.timing._chart(table, K=K, span=(2, 2**MAX_EXPERIMENT_K), extrapolate=at_limit))
        direct = seconds.get(("direct", K)) or (experiments.extrapolate_direct(table).get(K) if at_limit else None)
        best = experiments.METHODS[-1]
        if not direct or (best, K) not in seconds or ("plain", K) not in seconds:
            return f"Timing each method on this machine: {len(measured)} points so far." if measured else ""
        ratio = direct / seconds[best, K]
        verdict = (
            f"{ratio:,.{int(ratio < 10)}f} times faster than" if ratio >= 1 else "still slower, at this size, than"
        )
        return (
            f"At N = {2**K:,} the {best} clean-up takes {format_seconds(seconds[best, K])}, {verdict} direct "
            f"multiplication ({format_seconds(direct)}{', extrapolated' * (K > MAX_DENSE_K)}); plain Algorithm 2 "
            f"takes {format_seconds(seconds['plain', K])}."
        )

    def _notes(self, results: Results) -> list[str]:
        notes = self._K_note(min(self.settings.K, MAX_EXPERIMENT_K), "krop")
        if any(outcome.crowded for method in experiments.METHODS for outcome in results[method]):
            notes.append("The server was busy with other work, so these times are too long. Measure again later.")
        return notes
