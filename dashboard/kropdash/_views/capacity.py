"""The Capacity view: how many pairs each codebook holds."""

from typing import Any

from markupsafe import Markup

import kropcore as kc
from kropcore.support import Setup

from .. import plots
from .._charts import Chart, family
from .._phrases import count, percent
from .._plots.capacity import THEORY
from .._state import ANGLES, OPTION_CONTROLS, PINS, Grids, limits, pin_in_effect, pinned_setup, setup_of
from .._view_support import curves
from .._view_support.parts import Part, Work, curves_code
from .._view_support.pinning import PINNED, CurveNames, judge_over_loads, pin_button
from .._view_support.subject import Subject
from .._view_support.view import View
from .._view_support.wording import angle_caption, option_notes, provisional, successes_of_trials
from .._widgets import Legend, Ui, codebook_menu, inputs, tag
from .._work import Priority, Results, Trials, Values, keywords, remembered

_ALONG = {"M": ("M",), "N": ("K",), "curve": ("K", "M")}
"""The settings that vary within a curve of each plot."""
_CAPTION = (
    "Each dot is a single read at your M. As M grows, the cloud drifts across the line. "
    "A trial stores M random pairs and reads them all. Retrieval rate is the share of pairs read right; success rate "
    "is the share of trials with no mistake. Bars are 95% confidence intervals. A cross is a point that stopped "
    "early, because all of its first trials failed badly. Click an entry of a legend to hide its curve, or “more” for "
    "the other codebooks. Capacity is the largest M among 1, 2, 4, … at which no trial failed, as in the paper. "
    f"The dense codebooks stop at K = {limits.MAX_DENSE_K}. Golay and the theory curve are not from the paper; "
    "theory covers only single reads on normal, binary and golay. "
)


def _curve_chart(series: dict[str, Values], options: dict[str, Any]) -> Chart:
    return plots.capacity_curve.chart(curves.curves_table(series), **options)


def _limit(setup: Setup, K: int) -> float | None:
    """Shannon's, if the trace is not exact."""
    return kc.theory.shannon_limit(K, **setup.theory_options) if setup.theory_options else None


def _sizes(grids: Grids, setup: Setup, K: int) -> list[int]:
    """A joint read of a noisy trace never knows that it is done, and is too slow to try past the visitor's K."""
    is_slow = setup.read == "joint" and _limit(setup, K)
    return [each for each in curves.sizes(grids, K, setup.codebook) if max(K, 2) >= each or not is_slow]


def _loads(setup: Setup) -> list[int]:
    """Unequal weights hold up to four times as many pairs."""
    return curves.loads(setup.K + (2 if "weights" in setup.options else 0), setup.M)


class Capacity(Subject):
    follows = ("K", "M", "codebook", "seed", "trials", "early_stop", "unit", *PINS, *OPTION_CONTROLS, *ANGLES)

    def acting(self) -> set[str]:
        """krop's curve is always there, so its angles always count."""
        return set(self.follows) - (set(PINS) - {pin_in_effect(self.settings, "capacity")})

    def _own(self) -> Setup:
        return setup_of(self.settings, OPTION_CONTROLS)

    def _pinned(self) -> Setup | None:
        return pinned_setup(self.settings, self._own())

    def _series(self) -> dict[str, Setup]:
        K = self._own().K
        series = {name: setup_of(self.settings, OPTION_CONTROLS, codebook=name, K=K) for name in kc.CODEBOOKS}
        if pinned := self._pinned():
            series[f"pinned {pinned.codebook}"] = pinned
        return series

    def _on_show(self) -> list[str]:
        """The series that the plots open with: the chosen one, and then those that it is judged against."""
        chosen: str = self.settings.codebook
        pinned = self._pinned()
        rivals = [f"pinned {pinned.codebook}"] if pinned else ["normal", "krop", "sylvester"]
        others = [name for name in rivals if name != chosen]
        return [chosen, *others[:2]]

    def _legend(self) -> Legend:
        on_show = self._on_show()
        theory_stands_in = "normal" in on_show and not curves.supports_K("normal", self._own().K)
        off = [name for name in kc.CODEBOOKS if name not in on_show]
        return Legend(self.settings, self.key, off if theory_stands_in else [*off, THEORY])

    def _names(self, along: tuple[str, ...] = ()) -> CurveNames:
        codebooks = {name: setup for name, setup in self._series().items() if name in kc.CODEBOOKS}
        return CurveNames(codebooks, "codebook", self._own(), self._pinned(), along)

    def _labels(self, plot: str) -> dict[str, str]:
        """The legend's name for each of `_series`."""
        names = self._names(_ALONG[plot]).of
        return {series: names.get(series) or names[PINNED] for series in self._series()}

    def _plan(self) -> Work:
        s = self.settings
        own, on_show = self._own(), self._on_show()
        is_frozen = pin_in_effect(s, "capacity") == "baseline"
        searched = curves.doublings(limits.MAX_EXPERIMENT_K)
        parts = {}
        for series, setup in self._series().items():
            tried = sorted({*_loads(own), *_loads(setup)})
            levels = _sizes(self.visitor.grids, setup, setup.K if is_frozen and series == on_show[1] else s.K)
            grids: dict[str, dict[str, Any]] = {
                "M": {"M": tried} | curves.trial_arguments(s, tried),
                "N": {"K": levels} | curves.trial_arguments(s, []),
                "curve": {"K": levels, "M": searched, "stop_below": 0.5} | curves.trial_arguments(s, searched),
            }
            if series in on_show:
                grids["M"]["fill_in"] = 3 if setup.K < limits.MAX_EXPERIMENT_K else 1  # there, each takes seconds
            if not curves.supports_K(setup.codebook, setup.K):
                del grids["M"]
            priority = Priority.EARLY if series == s.codebook else Priority.USUAL
            for plot, grid in grids.items():
                first = s.M if plot == "M" and series in on_show[:2] else None
                labels = {"plot": plot, "series": series}
                parts[f"{plot} {series}"] = Part(Trials(setup, **grid), labels, priority, first)
        return {**parts, "margins": curves.margins_call(own, s.trials).tasks(Priority.EARLY)}

    def tools(self, ui: Ui) -> list[Any]:
        return [pin_button(ui, self._own())]

    def presenters_tools(self, ui: Ui) -> Any:
        return codebook_menu(ui)

    def _curves(self, results: Results, plot: str) -> dict[str, Values]:
        return {label: results[f"{plot} {series}"] for series, label in self._labels(plot).items()}

    def _rate_options(self, measure: str, against: str) -> dict[str, Any]:
        """For `plots.rates`. The title names the setting that is held, if all curves share it."""
        s, own = self.settings, self._own()
        held = "K" if against == "M" else "M"
        where = f"against {against}" if held in self._names().differences else f"at {own.describe(held)}"
        options = {"title": f"{measure.capitalize()} rate {where}", "emphasis": s.codebook, "theory": True}
        if against == "M":
            return options | {"span": _loads(own), "mark": s.M, "limit": _limit(own, own.K)}
        return options | {"span": [2**K for K in self._levels()], "mark": 2**own.K}

    def _levels(self) -> list[int]:
        return _sizes(self.visitor.grids, self._own().with_codebook("krop"), self.settings.K)

    def _not_in_captions(self, plot: str) -> list[str]:
        """The settings that vary within that plot, and the angles if no curve on show has any."""
        off = self._legend().off
        shown = [setup for series, setup in self._series().items() if family(series) not in off]
        has_angles = any(kc.CODEBOOKS[setup.codebook].takes_angles for setup in shown)
        return ["codebook", *_ALONG[plot], *self._names().differences, *([] if has_angles else ["schedule"])]

    def _rate_plot(self, ui: Ui, results: Results, measure: str, against: str) -> Markup:
        arguments = self._curves(results, against), measure, against, self._rate_options(measure, against)
        return ui.plot(f"{measure}-{against}", curves.rates_chart, *arguments, without=self._not_in_captions(against))

    def main(self, ui: Ui, results: Results) -> Any:
        arguments = results["margins"], self.settings.read == "joint"
        has_angles = kc.CODEBOOKS[self.settings.codebook].takes_angles
        without = "trials", "read", "" if has_angles else "schedule"
        reads = ui.plot("margins", curves.margins_chart, *arguments, without=without)
        return tag(".row", self._rate_plot(ui, results, "success", "M"), reads)

    def below(self, ui: Ui, results: Results) -> Any:
        s, own = self.settings, self._own()
        retrieval = self._rate_plot(ui, results, "retrieval", "M")
        against_N = [self._rate_plot(ui, results, measure, "N") for measure in ("success", "retrieval")]
        levels = self._levels()
        lengths = [2**K for K in levels]
        options = {
            "bits": s.unit == "bits",
            "span": lengths,
            "emphasis": s.codebook,
            "reach": self._largest_capacity_shown(lengths[-1]),
        }
        options["limits"] = {K: limit for K in levels if (limit := _limit(own, K))}
        searches = self._curves(results, "curve")
        curve = ui.plot("capacity", _curve_chart, searches, options, without=self._not_in_captions("curve"))
        unit = inputs.select(ui, "unit", "Capacity in", {"bits": "bits per dimension"})
        caption = ui.prose(".caption", _CAPTION + angle_caption(s) + self._pin_caption(ui))
        return [tag(".row", retrieval, curve), tag(".tools.unit", unit), tag(".row", against_N), caption]

    def _largest_capacity_shown(self, N: int) -> int:
        """A capacity that no curve is likely to pass, for an axis that holds still."""
        s = self.settings
        share = 16 if s.read == "single" else 4 if s.weights == "equal" else 1
        return min(N // share, limits.MAX_M)

    def _pin_caption(self, ui: Ui) -> str:
        if self._pinned():
            return " Shannon's limit, if it is shown, is for your own settings and not the pinned ones."
        return ui.if_live(" To compare two settings, press Pin and then change one.") if ui.shows("pin") else ""

    def _plot_code(self) -> str:
        options = self._rate_options("success", "M") | {"leave_out": self._legend().off}
        return f"plots.rates({curves_code(self._labels('M'), self._parts, 'M')}, {keywords(options)})"

    def _sentence(self, results: Results) -> str:
        s, pinned = self.settings, self._pinned()
        judged = {series: results[f"M {series}"] for series in self._on_show()[:2]}
        found = {series: point for series, outcomes in judged.items() if (point := curves.point_at(outcomes, s.M))}
        if s.codebook not in found:
            return ""
        words = (
            f"With {count(s.M, 'pair')} in {2 ** found[s.codebook]['K']:,} numbers, {s.codebook} reads "
            f"{percent(found[s.codebook]['retrieval_rate'], 1)} of the pairs right."
        )
        if pinned:
            verdict = remembered(judge_over_loads, self._own(), pinned, *judged.values())
            is_final = all(f"M {series}" in results.finished for series in judged)
            return f"{words} {verdict}".strip() + ("" if is_final else " Provisional, until both curves are complete.")
        scores = ", ".join(f"{successes_of_trials(point)} for {series}" for series, point in found.items())
        done = min(point["trials"] for point in found.values())
        return f"{words} Trials with every pair right: {scores}.{provisional(done, s.trials)}"

    def notes(self, results: Results) -> list[str]:
        s, own = self.settings, self._own()
        notes = super().notes(results)
        if own.K > limits.MAX_DENSE_K:
            theory = "" if own.with_codebook("normal").beyond_theory else " Theory stands in for them."
            notes.append(f"Normal and binary store N² entries, so they stop at K = {limits.MAX_DENSE_K}.{theory}")
        return notes + option_notes(s, own)


class CapacityView(View):
    """How many pairs each codebook holds: the success and retrieval rates against M and against N.

    Its `data` has rows of `kc.experiments.capacity`. The column `plot` says whether a row is for the plots against "M",
    against "N" or for the capacity "curve", and `series` names its curve. Its `plots` are "success-M", "retrieval-M",
    "margins", "success-N", "retrieval-N" and "capacity".

    Like every view, it takes `settings`, or `values` for them such as `K=12`. `View` lists what all views have.
    """

    _subject_class = Capacity
