"""The Capacity view: how many pairs each codebook holds."""

import math
from typing import Any

import pandas as pd

import kropcore as kc
from kropcore.experiments import OPTIONS

from .. import plots
from .._state.settings import MAX_DENSE_K, MAX_EXPERIMENT_K, MAX_M, usable_K
from .._widgets.inputs import button
from .._widgets.live_plot import LivePlot
from .._widgets.text import Text, flow, stack
from .._work.calls import Call, first, points
from .._work.runner import Plan, Results
from .base import ANGLES, ExperimentView, angle_caption, sweep

_QUICK_POINT = 2**20
_MEASURES = ("success", "retrieval")
_CAPTION = (
    "A trial stores M random pairs and reads them all. Retrieval rate is the share of pairs read right; success rate "
    "is the share of trials with no mistake. Bars are 95% confidence intervals. Capacity is the largest M, doubling "
    f"from 1, at which no trial failed. The dense codebooks stop at K = {MAX_DENSE_K}. "
    "Golay and the theory curve are not from the paper; theory covers only normal, binary and golay, under the "
    "paper's options. "
)


def _doublings(K: int) -> list[int]:
    return [2**j for j in range(max(K - 1, 2)) if 2**j <= MAX_M]


class CapacityView(ExperimentView):
    """Success and retrieval rates. `data` has the rows of `kc.experiments.capacity`, by `plot` and `series`."""

    _key = "capacity"
    _follows = ("K", "M", "codebook", "seed", "trials", "pin", "unit", *OPTIONS, *ANGLES)

    def _build(self) -> list[Any]:
        self._rates = {(m, axis): LivePlot(f"{m}-{axis}") for axis in "MN" for m in _MEASURES}
        self._curve, self._caption = LivePlot("capacity"), Text("caption")
        self._pin = button("Pin", self._toggle_pin)
        self._tools[:0] = [self._inputs.number("trials", "Trials"), self._inputs.hideable("pin", self._pin)]
        plots = list(self._rates.values())
        unit = self._inputs.select("unit", "Capacity in", {"bits": "bits per dimension"}, width=190)
        return [flow(*plots[:2]), flow(*plots[2:]), flow(self._curve, stack(unit, self._caption, basis=400))]

    def _toggle_pin(self) -> None:
        s = self.settings
        # These repeat or cut to any K exactly as the schedule itself would be remade.
        fixed = {"uniform": ("uniform",), "constant": (s.angle,), "custom": s.thetas}
        s.pin = () if s.pin else fixed.get(s.schedule, s.angles(MAX_EXPERIMENT_K))

    def _series(self) -> dict[str, dict[str, Any]]:
        """The arguments that set each curve apart."""
        s = self.settings
        series = {name: {"codebook": name} | s._angle_arguments(name) for name in kc.CODEBOOKS}
        if s.pin:
            series["pinned krop"] = {"codebook": "krop"} | ({} if s.pin == ("uniform",) else {"thetas": s.pin})
        return series

    def _loads(self) -> list[int]:
        s = self.settings
        return sorted({*_doublings(min(s.K, MAX_EXPERIMENT_K) + 2 * (s.weights == "tapered")), s.M})

    def _calls(self) -> dict[str, tuple[dict[str, Any], Call]]:
        s, calls = self.settings, {}
        for series, arguments in self._series().items():
            name = arguments["codebook"]
            K, sizes = usable_K(s.K, name), [k for k in sweep(s.K) if usable_K(k, name) == k]
            grids: dict[str, dict[str, Any]] = {
                "M": {"K": K, "M": self._loads()},
                "N": {"K": sizes, "M": s.M},
                "curve": {"K": sizes, "M": tuple(_doublings(MAX_EXPERIMENT_K)), "stop_below": 0.5},
            }
            for plot, grid in grids.items():
                label = f"{series} (K = {K})" if plot == "M" and min(s.K, MAX_EXPERIMENT_K) > K else series
                call = Call("capacity", "rates", **arguments, **grid, **s._options(), trials=s.trials, seed=s.seed)
                calls[f"{plot} {series}"] = {"plot": plot, "series": label}, call
        return calls

    def _plan(self) -> Plan:
        """The point behind the opening sentence comes first, unless it is so large that nothing would show."""
        s, plan = self.settings, dict(super()._plan())
        if s.M * 2**s.K <= _QUICK_POINT:
            for part in (f"M {s.codebook}", f"M {self._rival()}"):
                plan[part] = first(plan[part], M=s.M)
        return plan

    def _rival(self) -> str:
        return "pinned krop" if self.settings.pin else "krop" if self.settings.codebook == "normal" else "normal"

    def _draw(self, results: Results) -> str:
        s, K = self.settings, min(self.settings.K, MAX_EXPERIMENT_K)
        sizes = [2**k for k in sweep(s.K)]
        frames = {
            "M": (f"K = {K}", self._loads(), s.M),
            "N": (f"M = {s.M}", sizes, 2**K),
            "curve": ("", sizes, None),
        }
        calls = self._calls()
        for plot, (where, span, mark) in frames.items():
            parts = {part: labels["series"] for part, (labels, _) in calls.items() if labels["plot"] == plot}
            if not self._is_new(
                plot, [o for part in parts for o in results[part]], where, span, mark, s.codebook, s.unit, parts
            ):
                continue
            # A search that is still climbing would show too low a capacity.
            usable = {
                series: [o for o in results[part] if o.complete or plot != "curve"] for part, series in parts.items()
            }
            table = pd.DataFrame([{"series": series} | p for series, each in usable.items() for p in points(each)])
            if plot == "curve":
                self._curve.show(
                    plots.capacity_curve._chart(table, bits=s.unit == "bits", span=span, emphasis=s.codebook)
                )
                continue
            for measure in _MEASURES:
                title = f"{measure.capitalize()} rate at {where}"
                chart = plots.rates._chart(
                    table, measure, plot, title=title, span=span, mark=mark, emphasis=s.codebook, theory=True
                )
                self._rates[measure, plot].show(chart)
        self._pin.label = "Unpin" if s.pin else "Pin this krop curve"
        self._caption.set(_CAPTION + angle_caption(s) + self._pin_caption())
        return self._sentence(results)

    def _pin_caption(self) -> str:
        pin = self.settings.pin
        if not pin:
            return " To compare two schedules, pin the krop curve and then change the angles."
        angles = "the uniform schedule" if pin == ("uniform",) else ", ".join(f"{math.degrees(a):.4g}°" for a in pin)
        return f" The pinned curve uses {angles}."

    def _sentence(self, results: Results) -> str:
        s = self.settings
        rival = self._rival()
        ours, theirs = (
            next((p for p in points(results[f"M {n}"]) if p["M"] == s.M), None) for n in (s.codebook, rival)
        )
        if not ours:
            return ""
        text = (
            f"With {s.M:,} pair{'s' * (s.M > 1)} in {2 ** ours['K']:,} numbers, {s.codebook} reads "
            f"{ours['retrieval_rate']:.1%} of them right, and makes no mistake in "
            f"{round(ours['success_rate'] * ours['trials'])} of {ours['trials']} trials"
        )
        if theirs and theirs["K"] == ours["K"]:
            text += f"; {rival} in {round(theirs['success_rate'] * theirs['trials'])} of {theirs['trials']}"
        return text + "."

    def _notes(self, results: Results) -> list[str]:
        K = self.settings.K
        dense = [f"The dense codebooks go up to K = {MAX_DENSE_K}, and are shown at that size."] * (K > MAX_DENSE_K)
        changed = ", ".join(f"{name} = {value}" for name, value in self.settings._options().items())
        return (
            self._K_note(min(K, MAX_EXPERIMENT_K), "krop")
            + dense
            + [f"Not the paper's set-up: {changed}."] * bool(changed)
        )
