"""The Capacity view: how many pairs each codebook holds."""

from dataclasses import replace
from typing import Any

import pandas as pd

import kropcore as kc

from .. import plots
from .._charts import Chart
from .._plots.capacity import THEORY
from .._state import (
    ANGLES,
    TRIAL_OPTIONS,
    angle_arguments,
    changed_options,
    fixed_angles,
    limits,
    pin_arguments,
    trial_options,
    usable_K,
)
from .._widgets import Ui, inputs, tag
from .._work import Call, Results, Turn, Values, keywords, points, remembered
from .curves import doublings, loads, point_at, rates_chart, reaches, sizes, trial_arguments
from .experiment import ExperimentView, Part, joined_code
from .wording import K_note, angle_caption, count, degrees, flawless, option_notes, provisional

_PINNED = "pinned krop"
_CAPTION = (
    "A trial stores M random pairs and reads them all. Retrieval rate is the share of pairs read right; success rate "
    "is the share of trials with no mistake. Bars are 95% confidence intervals. Click a legend's entry to show or hide "
    "its series; those that open on show get more points where they fall. Capacity is the largest M, doubling from 1 "
    f"as in the paper, at which no trial failed. The dense codebooks stop at K = {limits.MAX_DENSE_K}. Golay and the "
    "theory curve are not from the paper; theory covers only single reads on normal, binary and golay. "
)


def _rates_chart(hidden: tuple[str, ...], *arguments: Any) -> Chart:
    return replace(rates_chart(*arguments), hidden=hidden)


def _curve_chart(hidden: tuple[str, ...], series: dict[str, Values], options: dict[str, Any]) -> Chart:
    rows = [point for label, outcomes in series.items() for point in points(outcomes, series=label)]
    return replace(plots.capacity_curve.chart(pd.DataFrame(rows), **options), hidden=hidden)


def _at(outcomes: Values, M: int) -> Values:
    return outcomes.where(lambda outcome: point_at([outcome], M) is not None)


def _difference(ours: Values, pinned: Values) -> str:
    """Of one point each."""
    found = kc.experiments.compare(ours.rows, pinned.rows).iloc[0]
    difference, low, high = 100 * found[["difference", "low", "high"]]
    if low <= 0 <= high:
        between = f"{low:+.1f} to {high:+.1f}".replace("-", "−")
        return f"These trials cannot tell it from the pinned curve: the difference is {between} points (95% interval)."
    low, high = sorted([abs(low), abs(high)])
    verdict = "better" if difference > 0 else "worse"
    return (
        f"That is {abs(difference):.1f} points {verdict} than the pinned curve (95% interval {low:.1f} to {high:.1f})."
    )


class CapacityView(ExperimentView):
    """Success and retrieval rates. `data` has the rows of `kc.experiments.capacity`, by `plot` and `series`."""

    key = "capacity"
    follows = ("K", "M", "codebook", "seed", "trials", "early_stop", "pin", "unit", *TRIAL_OPTIONS, *ANGLES)

    def controls(self) -> set[str]:
        return set(self.follows)  # krop's curve is always there, so its angles always count

    def _K(self) -> int:
        return usable_K(self.settings.K, self.settings.codebook)

    def _loads(self) -> list[int]:
        return loads(self._K() + 2 * ("weights" in trial_options(self.settings)), self.settings.M)

    def _sizes(self, codebook: str = "krop") -> list[int]:
        """A joint read of a noisy trace never knows that it is done, and is too slow to try past the visitor's K."""
        s = self.settings
        is_slow = s.read == "joint" and self._limit(s.K)
        return [K for K in sizes(s.K, codebook) if max(s.K, 2) >= K or not is_slow]

    def _reach(self) -> int:
        """A capacity that no curve is likely to pass, for an axis that holds still."""
        s = self.settings
        share = 16 if s.read == "single" else 4 if s.weights == "equal" else 1
        return min(2 ** self._sizes()[-1] // share, limits.MAX_M)

    def _on_show(self) -> list[str]:
        """The series that the plots open with: the chosen one, and then those that it is judged against."""
        s = self.settings
        chosen: str = s.codebook
        rivals = [_PINNED] if s.pin else ["normal", "krop", "sylvester"]
        others = [name for name in rivals if name != chosen]
        return [chosen, *others[:2]]

    def _hidden(self) -> tuple[str, ...]:
        stands_in = "normal" in self._on_show() and not reaches("normal", self._K())
        return tuple(name for name in (*kc.CODEBOOKS, *[THEORY] * (not stands_in)) if name not in self._on_show())

    def _limit(self, K: int) -> float | None:
        channel = changed_options(self.settings, "noise", "bits")
        return kc.theory.shannon_limit(K, **channel) if channel else None

    def _series(self) -> dict[str, dict[str, Any]]:
        """The arguments that set each curve apart."""
        s = self.settings
        series = {name: {"codebook": name} | angle_arguments(s, name) for name in kc.CODEBOOKS}
        if s.pin:
            series[_PINNED] = {"codebook": "krop"} | pin_arguments(s.pin)
        return series

    def _parts(self) -> dict[str, Part]:
        s = self.settings
        searched = doublings(limits.MAX_EXPERIMENT_K)
        parts = {}
        for series, arguments in self._series().items():
            name = arguments["codebook"]
            grids: dict[str, dict[str, Any]] = {
                "M": {"K": self._K(), "M": self._loads()} | trial_arguments(s, self._loads()),
                "N": {"K": self._sizes(name), "M": s.M} | trial_arguments(s, []),
                "curve": {"K": self._sizes(name), "M": tuple(searched), "stop_below": 0.5}
                | trial_arguments(s, searched),
            }
            if series in self._on_show():
                grids["M"]["fill_in"] = 3 if self._K() < limits.MAX_EXPERIMENT_K else 1  # there, each takes seconds
            if not reaches(name, self._K()):
                del grids["M"]
            turn = Turn.EARLY if series == s.codebook else Turn.USUAL
            for plot, grid in grids.items():
                first = {"M": s.M} if plot == "M" and series in self._on_show()[:2] else None
                call = Call("capacity", **arguments, **grid, **trial_options(s))
                parts[f"{plot} {series}"] = Part(call, {"plot": plot, "series": series}, turn, first)
        return parts

    def _tools(self, ui: Ui) -> list[Any]:
        label = "Unpin" if self.settings.pin else "Pin this krop curve"
        pin = ui.shows("pin") and ui.button(label, self._toggle_pin, name="pin")
        return [*inputs.trials(ui), pin]

    def _presented_tools(self, ui: Ui) -> list[Any]:
        return [inputs.select(ui, "codebook", "Codebook")]

    def _toggle_pin(self) -> None:
        s = self.settings
        s.pin = () if s.pin else fixed_angles(s)

    def _body(self, ui: Ui, results: Results) -> list[Any]:
        s, K = self.settings, self._K()
        series: dict[str, dict[str, Values]] = {"M": {}, "N": {}, "curve": {}}
        for name, part in self._parts().items():
            assert part.labels
            series[part.labels["plot"]][part.labels["series"]] = results[name]
        lengths = [2**k for k in self._sizes()]

        rows = []
        for against, where, span, mark in (("M", f"K = {K}", self._loads(), s.M), ("N", f"M = {s.M}", lengths, 2**K)):
            pair = []
            for measure in ("success", "retrieval"):
                title = f"{measure.capitalize()} rate at {where}"
                options = {"title": title, "span": span, "mark": mark, "emphasis": s.codebook, "theory": True}
                options["limit"] = self._limit(K) if against == "M" else None
                arguments = self._hidden(), series[against], measure, against, options
                pair.append(ui.plot(f"{measure}-{against}", _rates_chart, *arguments))
            rows.append(tag(".row", pair))

        options = {"bits": s.unit == "bits", "span": lengths, "emphasis": s.codebook, "reach": self._reach()}
        options["limits"] = {k: limit for k in self._sizes() if (limit := self._limit(k))}
        curve = ui.plot("capacity", _curve_chart, self._hidden(), series["curve"], options)
        unit = inputs.select(ui, "unit", "Capacity in", {"bits": "bits per dimension"})
        caption = ui.prose(".caption", _CAPTION + angle_caption(s) + self._pin_caption())
        return [*rows, tag(".row", curve, tag(".stack", unit, caption))]

    def _pin_caption(self) -> str:
        pin = self.settings.pin
        if not pin:
            return " To compare two schedules, pin the krop curve and then change the angles."
        return f" The pinned curve uses {'the uniform schedule' if pin == ('uniform',) else degrees(pin)}."

    def _plot_code(self) -> str:
        s, K = self.settings, self._K()
        rows = joined_code(name for series in self._on_show() if (name := f"M {series}") in self._parts())
        options = {"title": f"Success rate at K = {K}", "emphasis": s.codebook, "limit": self._limit(K)}
        return f"plots.rates({rows}, {keywords(options)})"

    def _sentence(self, results: Results) -> str:
        s = self.settings
        rival = self._on_show()[1]
        ours, theirs = (_at(results[f"M {series}"], s.M) for series in (s.codebook, rival))
        if not ours:
            return ""
        point = ours.one.points[0]
        words = (
            f"With {count(s.M, 'pair')} in {2 ** point['K']:,} numbers, {s.codebook} reads "
            f"{point['retrieval_rate']:.1%} of the pairs right. "
        )
        if theirs and rival == _PINNED:
            words += f"{remembered(_difference, ours, theirs)} "
        scores = [
            f"{flawless(each)} for {name}"
            for name, one in ((s.codebook, ours), (rival, theirs))
            for each in points(one)
        ]
        words += f"Trials with every pair right: {', '.join(scores)}."
        return words + provisional(min(each["trials"] for each in points([*ours, *theirs])), s.trials)

    def _notes(self, results: Results) -> list[str]:
        s = self.settings
        notes = K_note(s.K, self._K(), s.codebook)
        if self._K() > limits.MAX_DENSE_K:
            theory = " Theory stands in for them." * kc.theory.applies("normal", **trial_options(s))
            notes.append(f"Normal and binary store N² entries, so they stop at K = {limits.MAX_DENSE_K}.{theory}")
        return notes + option_notes(s)
