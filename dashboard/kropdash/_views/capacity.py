"""The Capacity view: how many pairs each codebook holds."""

from typing import Any

import pandas as pd

import kropcore as kc
from kropcore.experiments import OPTIONS

from .. import plots
from .._charts import Chart
from .._state import ANGLES, angle_arguments, changed_options, fixed_angles, limits, pin_arguments, usable_K
from .._widgets import Ui, inputs, tag
from .._work import Call, Results, Turn, Values, points
from .curves import doublings, loads, point_at, rates_chart, reaches, sizes, trial_arguments
from .experiment import ExperimentView, Part
from .wording import K_note, angle_caption, count, degrees, provisional

_CAPTION = (
    "A trial stores M random pairs and reads them all. Retrieval rate is the share of pairs read right; success rate "
    "is the share of trials with no mistake. Bars are 95% confidence intervals. Capacity is the largest M, doubling "
    f"from 1, at which no trial failed. The dense codebooks stop at K = {limits.MAX_DENSE_K}. "
    "Golay and the theory curve are not from the paper; theory covers only normal, binary and golay, under the "
    "paper's options. "
)


def _curve_chart(series: dict[str, Values], options: dict[str, Any]) -> Chart:
    rows = [{"series": label} | point for label, outcomes in series.items() for point in points(outcomes)]
    return plots.capacity_curve.chart(pd.DataFrame(rows), **options)


def _successes(point: dict[str, Any]) -> str:
    return f"{round(point['success_rate'] * point['trials'])} of {point['trials']}"


class CapacityView(ExperimentView):
    """Success and retrieval rates. `data` has the rows of `kc.experiments.capacity`, by `plot` and `series`."""

    key = "capacity"
    follows = ("K", "M", "codebook", "seed", "trials", "early_stop", "pin", "unit", *OPTIONS, *ANGLES)

    def controls(self) -> set[str]:
        return set(self.follows)  # krop's curve is always there, so its angles always count

    def _K(self) -> int:
        return usable_K(self.settings.K, self.settings.codebook)

    def _loads(self) -> list[int]:
        return loads(self._K() + 2 * (self.settings.weights == "tapered"), self.settings.M)

    def _reach(self) -> int:
        """A capacity that no curve is likely to pass, for an axis that holds still."""
        s = self.settings
        share = 16 if s.read == "single" else 4 if s.weights == "equal" else 1
        return min(2 ** sizes(s.K)[-1] // share, limits.MAX_M)

    def _rival(self) -> str:
        if self.settings.pin:
            return "pinned krop"
        return "krop" if self.settings.codebook == "normal" else "normal"

    def _series(self) -> dict[str, dict[str, Any]]:
        """The arguments that set each curve apart."""
        s = self.settings
        series = {name: {"codebook": name} | angle_arguments(s, name) for name in kc.CODEBOOKS}
        if s.pin:
            series["pinned krop"] = {"codebook": "krop"} | pin_arguments(s.pin)
        return series

    def _parts(self) -> dict[str, Part]:
        s = self.settings
        searched = doublings(limits.MAX_EXPERIMENT_K)
        parts = {}
        for series, arguments in self._series().items():
            name = arguments["codebook"]
            grids: dict[str, dict[str, Any]] = {
                "M": {"K": self._K(), "M": self._loads()} | trial_arguments(s, self._loads()),
                "N": {"K": sizes(s.K, name), "M": s.M} | trial_arguments(s, []),
                "curve": {"K": sizes(s.K, name), "M": tuple(searched), "stop_below": 0.5}
                | trial_arguments(s, searched),
            }
            if not reaches(name, self._K()):
                del grids["M"]
            turn = Turn.EARLY if series == s.codebook else Turn.USUAL
            for plot, grid in grids.items():
                first = {"M": s.M} if plot == "M" and series in (s.codebook, self._rival()) else None
                call = Call("capacity", **arguments, **grid, **changed_options(s))
                parts[f"{plot} {series}"] = Part(call, {"plot": plot, "series": series}, turn, first)
        return parts

    def _tools(self, ui: Ui) -> list[Any]:
        label = "Unpin" if self.settings.pin else "Pin this krop curve"
        pin = ui.shows("pin") and ui.button(label, self._toggle_pin, name="pin")
        return [*inputs.trials(ui), pin]

    def _toggle_pin(self) -> None:
        s = self.settings
        s.pin = () if s.pin else fixed_angles(s)

    def _body(self, ui: Ui, results: Results) -> list[Any]:
        s, K = self.settings, self._K()
        series: dict[str, dict[str, Values]] = {"M": {}, "N": {}, "curve": {}}
        for name, part in self._parts().items():
            assert part.labels
            series[part.labels["plot"]][part.labels["series"]] = results[name]
        lengths = [2**k for k in sizes(s.K)]

        rows = []
        for against, where, span, mark in (("M", f"K = {K}", self._loads(), s.M), ("N", f"M = {s.M}", lengths, 2**K)):
            pair = []
            for measure in ("success", "retrieval"):
                title = f"{measure.capitalize()} rate at {where}"
                options = {"title": title, "span": span, "mark": mark, "emphasis": s.codebook, "theory": True}
                pair.append(ui.plot(f"{measure}-{against}", rates_chart, series[against], measure, against, options))
            rows.append(tag(".row", pair))

        options = {"bits": s.unit == "bits", "span": lengths, "emphasis": s.codebook, "reach": self._reach()}
        curve = ui.plot("capacity", _curve_chart, series["curve"], options)
        unit = inputs.select(ui, "unit", "Capacity in", {"bits": "bits per dimension"})
        caption = ui.prose(".caption", _CAPTION + angle_caption(s) + self._pin_caption())
        return [*rows, tag(".row", curve, tag(".stack", unit, caption))]

    def _pin_caption(self) -> str:
        pin = self.settings.pin
        if not pin:
            return " To compare two schedules, pin the krop curve and then change the angles."
        return f" The pinned curve uses {'the uniform schedule' if pin == ('uniform',) else degrees(pin)}."

    def _sentence(self, results: Results) -> str:
        s = self.settings
        ours = point_at(results[f"M {s.codebook}"], s.M)
        theirs = point_at(results[f"M {self._rival()}"], s.M)
        if not ours:
            return ""
        words = (
            f"With {count(s.M, 'pair')} in {2 ** ours['K']:,} numbers, {s.codebook} reads "
            f"{ours['retrieval_rate']:.1%} of them right, and makes no mistake in {_successes(ours)} trials"
        )
        if theirs:
            words += f"; {self._rival()} in {_successes(theirs)}"
        return f"{words}.{provisional(min(point['trials'] for point in (ours, theirs or ours)), s.trials)}"

    def _notes(self, results: Results) -> list[str]:
        s = self.settings
        notes = K_note(s.K, self._K(), s.codebook)
        if self._K() > limits.MAX_DENSE_K:
            theory = "" if changed_options(s) else " Theory stands in for them."
            notes.append(f"Normal and binary store N² entries, so they stop at K = {limits.MAX_DENSE_K}.{theory}")
        if changed := changed_options(s):
            notes.append(f"Not the paper's set-up: {', '.join(f'{key} = {value}' for key, value in changed.items())}.")
        return notes
