"""The Capacity view: how many pairs each codebook holds."""

from typing import Any

import pandas as pd

import kropcore as kc
from kropcore.experiments import OPTIONS

from .. import plots
from .._charts import Chart
from .._state import ANGLES, Settings, angle_arguments, changed_options, limits, usable_K
from .._widgets import Ui, inputs, tag
from .._work import Call, Results, Turn, Values, points
from .experiment import ExperimentView, Part, sweep
from .wording import K_note, angle_caption, count, degrees

_QUICK_POINT = 2**20
_CAPTION = (
    "A trial stores M random pairs and reads them all. Retrieval rate is the share of pairs read right; success rate "
    "is the share of trials with no mistake. Bars are 95% confidence intervals. Capacity is the largest M, doubling "
    f"from 1, at which no trial failed. The dense codebooks stop at K = {limits.MAX_DENSE_K}. "
    "Golay and the theory curve are not from the paper; theory covers only normal, binary and golay, under the "
    "paper's options. "
)


def _doublings(K: int) -> list[int]:
    return [2**j for j in range(max(K - 1, 2)) if 2**j <= limits.MAX_M]


def loads(K: int, M: int) -> list[int]:
    """The values of M to try at this K."""
    return sorted({*_doublings(K), M})


def first_point(settings: Settings) -> dict[str, Any] | None:
    """The point behind the opening sentence comes first, unless it is so large that nothing would show."""
    return {"M": settings.M} if settings.M * 2**settings.K <= _QUICK_POINT else None


def series_label(name: str, codebook: str, K: int) -> str:
    """It names the K of a codebook that cannot go as far as the others."""
    used = usable_K(K, codebook)
    return name if used == min(K, limits.MAX_EXPERIMENT_K) else f"{name} (K = {used})"


def point_at(outcomes: Values, M: int) -> dict[str, Any] | None:
    return next((point for point in points(outcomes) if point["M"] == M), None)


def rates_chart(series: dict[str, Values], measure: str, against: str, options: dict[str, Any]) -> Chart:
    rows = [{"series": label} | point for label, outcomes in series.items() for point in points(outcomes)]
    return plots.rates.chart(pd.DataFrame(rows), measure, against, **options)


def _curve_chart(series: dict[str, Values], options: dict[str, Any]) -> Chart:
    # A search that is still climbing would show too low a capacity.
    finished = {label: [outcome for outcome in outcomes if outcome.complete] for label, outcomes in series.items()}
    rows = [{"series": label} | point for label, outcomes in finished.items() for point in points(outcomes)]
    return plots.capacity_curve.chart(pd.DataFrame(rows), **options)


def _successes(point: dict[str, Any]) -> str:
    return f"{round(point['success_rate'] * point['trials'])} of {point['trials']}"


class CapacityView(ExperimentView):
    """Success and retrieval rates. `data` has the rows of `kc.experiments.capacity`, by `plot` and `series`."""

    key = "capacity"
    follows = ("K", "M", "codebook", "seed", "trials", "pin", "unit", *OPTIONS, *ANGLES)

    def controls(self) -> set[str]:
        return set(self.follows)  # krop's curve is always there, so its angles always count

    def _K(self) -> int:
        return int(min(self.settings.K, limits.MAX_EXPERIMENT_K))

    def _loads(self) -> list[int]:
        return loads(self._K() + 2 * (self.settings.weights == "tapered"), self.settings.M)

    def _rival(self) -> str:
        if self.settings.pin:
            return "pinned krop"
        return "krop" if self.settings.codebook == "normal" else "normal"

    def _series(self) -> dict[str, dict[str, Any]]:
        """The arguments that set each curve apart."""
        s = self.settings
        series = {name: {"codebook": name} | angle_arguments(s, name) for name in kc.CODEBOOKS}
        if s.pin:
            series["pinned krop"] = {"codebook": "krop"} | ({} if s.pin == ("uniform",) else {"thetas": s.pin})
        return series

    def _parts(self) -> dict[str, Part]:
        s = self.settings
        common = changed_options(s) | {"trials": s.trials, "seed": s.seed}
        parts = {}
        for series, arguments in self._series().items():
            name = arguments["codebook"]
            sizes = [K for K in sweep(s.K) if usable_K(K, name) == K]
            grids: dict[str, dict[str, Any]] = {
                "M": {"K": usable_K(s.K, name), "M": self._loads()},
                "N": {"K": sizes, "M": s.M},
                "curve": {"K": sizes, "M": tuple(_doublings(limits.MAX_EXPERIMENT_K)), "stop_below": 0.5},
            }
            turn = Turn.EARLY if series == s.codebook else Turn.USUAL
            for plot, grid in grids.items():
                label = series_label(series, name, s.K) if plot == "M" else series
                first = first_point(s) if plot == "M" and series in (s.codebook, self._rival()) else None
                call = Call("capacity", **arguments, **grid, **common)
                parts[f"{plot} {series}"] = Part(call, {"plot": plot, "series": label}, turn, first)
        return parts

    def _tools(self, ui: Ui) -> list[Any]:
        label = "Unpin" if self.settings.pin else "Pin this krop curve"
        pin = ui.shows("pin") and ui.button(label, self._toggle_pin, name="pin")
        return [inputs.number(ui, "trials", "Trials"), pin]

    def _toggle_pin(self) -> None:
        s = self.settings
        # These repeat or cut to any K exactly as the schedule itself would be remade.
        fixed = {"uniform": ("uniform",), "constant": (s.angle,), "custom": s.thetas}
        s.pin = () if s.pin else fixed.get(s.schedule, s.angles(limits.MAX_EXPERIMENT_K))

    def _body(self, ui: Ui, results: Results) -> list[Any]:
        s, K = self.settings, self._K()
        series: dict[str, dict[str, Values]] = {"M": {}, "N": {}, "curve": {}}
        for name, part in self._parts().items():
            assert part.labels
            series[part.labels["plot"]][part.labels["series"]] = results[name]
        sizes = [2**k for k in sweep(s.K)]

        rows = []
        for against, where, span, mark in (("M", f"K = {K}", self._loads(), s.M), ("N", f"M = {s.M}", sizes, 2**K)):
            pair = []
            for measure in ("success", "retrieval"):
                title = f"{measure.capitalize()} rate at {where}"
                options = {"title": title, "span": span, "mark": mark, "emphasis": s.codebook, "theory": True}
                pair.append(ui.plot(f"{measure}-{against}", rates_chart, series[against], measure, against, options))
            rows.append(tag(".row", pair))

        options = {"bits": s.unit == "bits", "span": sizes, "emphasis": s.codebook}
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
        if theirs and theirs["K"] == ours["K"]:
            words += f"; {self._rival()} in {_successes(theirs)}"
        return words + "."

    def _notes(self, results: Results) -> list[str]:
        s = self.settings
        notes = K_note(s.K, self._K(), "krop")
        if s.K > limits.MAX_DENSE_K:
            notes.append(f"The dense codebooks go up to K = {limits.MAX_DENSE_K}, and are shown at that size.")
        if changed := changed_options(s):
            notes.append(f"Not the paper's set-up: {', '.join(f'{key} = {value}' for key, value in changed.items())}.")
        return notes
