"""The Angles view: which θ is best? It is not from the paper."""

import math
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from markupsafe import Markup

import kropcore as kc

from .. import plots
from .._charts import Chart
from .._phrases import percent
from .._plots.beyond import contest_chart, schedules_chart
from .._state import ANGLES, setup_of, spell
from .._view_support.parts import Part, Work
from .._view_support.subject import Subject
from .._view_support.view import View
from .._view_support.wording import degrees, provisional
from .._widgets import Ui, tag
from .._work import CodebookSpec, Priority, Probe, Results, Steps, Task, Trials, Values, points

_BINDINGS = ["hrr", "map"]
_OPTIONS = ("keys", "values")
_CAPTION = (
    "Not from the paper. Each point is a krop codebook with every angle equal; the dashed lines are your schedule. "
    "HRR binding multiplies spectra, so peaked spectra hurt it. MAP binding multiplies entries, so peaked entries "
    "hurt it. At 0° a row is one spike, with a flat spectrum; at 45° it is Sylvester's, with flat entries. No "
    "constant angle is flat both ways, but the golay codebook nearly is. Past 45°, the curves are mirror images."
)
_ABOUT_OPTIMISING = (
    "Optimising sets the outermost angles to 0°, and tunes one angle for the rest, on trials of its own. A gap of a "
    "point or two may be chance, and takes more trials to show."
)
# These two are names in `Visitor.kept`.
_OPTIMISING = "optimising"
_REPLACED = "replaced angles"
_YOURS = "krop codebook; “your schedule” has the angles named here"
_TUNING_SEED = 2**32  # no setting can have it, so the view never judges on the trials that were tuned on


def _by_binding(own: Values) -> dict[str, float]:
    return {point["binding"].upper(): point["retrieval_rate"] for point in points(own)}


def _rates(sweep: Values, own: Values) -> Chart:
    return plots.angle_sweep.chart(pd.DataFrame(points(sweep)), _by_binding(own))


def _flatness_probe(angles: Collection[float]) -> Probe:
    return Probe("flatness", book=CodebookSpec.of("krop", len(angles), angles, 0))


def _flatness(sweep: dict[float, Values], own: Values, K: int) -> Chart:
    rows = [{"angle": angle, **each.rows.iloc[0]} for angle, each in sweep.items() if each]
    return plots.flatness.chart(pd.DataFrame(rows), own.rows.iloc[0].to_dict() if own else None, reach=2**K)


def _best_constants(sweep: Values) -> dict[float, dict[str, float]]:
    """The angles whose worse rate is highest, with their rates."""
    rates: dict[float, dict[str, float]] = {}
    for point in points(sweep):
        rates.setdefault(point["angle"], {})[point["binding"].upper()] = point["retrieval_rate"]
    worse = {angle: min(each.values()) for angle, each in rates.items() if len(each) == len(_BINDINGS)}
    return {angle: rates[angle] for angle, rate in worse.items() if math.isclose(rate, max(worse.values()))}


def _codebook_comparison(own: Values, paper: Values, sweep: Values, golay: Values) -> Chart:
    angle, constant = next(iter(_best_constants(sweep).items()), (0.0, {}))
    rates = {"paper's": _by_binding(paper), f"all {degrees([angle])}": constant, "yours": _by_binding(own)}
    return contest_chart(rates | {"golay": _by_binding(golay)})


def _schedules(own: tuple[float, ...]) -> Chart:
    return schedules_chart({"paper's": kc.schedule("uniform", len(own)).tolist(), "yours": own})


def _optimize(K: int) -> Steps:
    for angles in kc.experiments.search_angles(K, "both", seed=_TUNING_SEED):
        yield (0.5, None) if angles is None else (1.0, tuple(angles.tolist()))


class Angles(Subject):
    follows = ("K", "M", "seed", "trials", "kept", *_OPTIONS, *ANGLES)

    def _sweep(self) -> list[float]:
        step = self.visitor.grids.sweep_degrees
        return [math.radians(step * place) for place in range(round(45 / step) + 1)]

    def _plan(self) -> Work:
        s, K = self.settings, self._K()
        own = setup_of(s, _OPTIONS, codebook="krop", K=K)
        paper = replace(own, schedule="uniform", angle=None, thetas=None)
        common: dict[str, Any] = {"binding": _BINDINGS, "trials": s.trials}
        parts = {
            "own": Part(Trials(own, **common), {"part": "your schedule"}, Priority.FIRST),
            "own flatness": Part(_flatness_probe(s.angles(K)), {"part": "your flatness"}),
            "sweep": Part(Trials(paper, angle=self._sweep(), **common), {"part": "sweep"}),
        }
        if s.schedule == "custom":
            parts["paper"] = Part(Trials(paper, **common), {"part": "the paper's schedule"}, Priority.EARLY)
            parts["golay"] = Part(Trials(own.with_codebook("golay"), **common), {"part": "golay"}, Priority.EARLY)
        for angle in self._sweep():
            parts[f"flatness {angle}"] = Part(_flatness_probe([angle] * K), {"part": "flatness", "angle": angle})
        search = [Task(_optimize, (K,), cost=1, priority=Priority.FIRST)] if self._optimizing else []
        return {"optimum": search, **parts}

    def _angles_in_use(self) -> str:
        return spell(tuple(self.settings.angles(self._K()).tolist()))

    @property
    def _optimizing(self) -> bool:
        """It goes on after a visit to another view, as long as the angles are those that it began with."""
        return bool(self.visitor.kept.get(_OPTIMISING) == self._angles_in_use())

    def _start_optimizing(self) -> None:
        self.visitor.keep(_OPTIMISING, self._angles_in_use())
        self.resume()

    def _paint(self) -> None:
        if self._optimizing and (angles := self.runner.results()["optimum"].one):
            self._take_optimum(angles)
        super()._paint()

    def _take_optimum(self, angles: tuple[float, ...]) -> None:
        s = self.settings
        self.visitor.keep(_OPTIMISING, "")
        if s.schedule == "custom" and s.thetas != angles:
            self.visitor.keep(_REPLACED, f"{spell(angles)} {self._replaced_angles() or spell(s.thetas)}")
        s.param.update(thetas=angles, schedule="custom")

    def _replaced_angles(self) -> str:
        """The visitor's own, while the optimum that took their place is in use."""
        s = self.settings
        optimum, _, own = self.visitor.kept.get(_REPLACED, "").partition(" ")
        return own if s.schedule == "custom" and optimum == spell(s.thetas) else ""

    def tools(self, ui: Ui) -> list[Any]:
        label = "Optimising…" if self._optimizing and self.runner.running else "Optimise for both bindings"
        own = self._replaced_angles()
        back = bool(own) and ui.button("Back to your angles", partial(setattr, self.settings, "thetas", own))
        return [ui.shows("schedule") and [ui.button(label, self._start_optimizing, "primary", "optimize"), back]]

    def above(self, ui: Ui, results: Results) -> list[Markup]:
        if self.settings.schedule != "custom":
            return []
        angles = ui.plot("angle-schedules", _schedules, tuple(self.settings.angles(self._K()).tolist()))
        contenders = [results[name] for name in ("own", "paper", "sweep", "golay")]
        contest = ui.plot("angle-contest", _codebook_comparison, *contenders)
        return [
            tag(".row", angles, contest, data_key="comparison"),
            ui.prose("p.caption", _ABOUT_OPTIMISING, data_key="verdict"),
        ]

    def main(self, ui: Ui, results: Results) -> list[Any]:
        rates = ui.plot("angle-rates", _rates, results["sweep"], results["own"], note=_YOURS)
        sweep = {angle: results[f"flatness {angle}"] for angle in self._sweep()}
        arguments = sweep, results["own flatness"], self._K()
        flatness = ui.plot("angle-flatness", _flatness, *arguments, without=("M", "trials", *_OPTIONS), note=_YOURS)
        return [tag(".row", rates, flatness)]

    def below(self, ui: Ui, results: Results) -> Any:
        return ui.prose(".caption", _CAPTION)

    def _plot_code(self) -> str:
        own = "parts['own'].groupby('binding').retrieval_rate.mean().rename(str.upper).to_dict()"
        rows = "parts['sweep'].drop(columns='part')"
        return f"plots.angle_sweep({rows}, own={own}, leave_out={self._legend().off})"

    def _sentence(self, results: Results) -> str:
        own = _by_binding(results["own"])
        if len(own) < len(_BINDINGS):
            return ""
        hrr, map_ = percent(own["HRR"], 1), percent(own["MAP"], 1)
        words = f"Your schedule reads {hrr} right under HRR binding and {map_} under MAP."
        best = _best_constants(results["sweep"])
        if not results.complete or not best:
            done = min(point["trials"] for point in points(results["own"]))
            return words + provisional(done, self.settings.trials)
        rate = min(next(iter(best.values())).values())
        worse = "100%" if rate == 1 else f"{percent(rate, 1)} or more"
        if len(best) == 1:
            return f"{words} In these trials the best constant angle for both is {degrees(best)}, with {worse}."
        tried = len(self._sweep())
        tied = "all" if len(best) == tried else f"{len(best)} of the"
        return f"{words} In these trials {tied} {tried} constant angles tie for best, with {worse} under both."


class AnglesView(View):
    """How well krop reads, and how peaked its rows are, as one constant angle turns. This is not from the paper.

    Its `data` has rows of `kc.experiments.angle_sweep` and `kc.probes.flatness`, which the column `part` tells apart.
    Its `plots` are "angle-rates" and "angle-flatness".

    Like every view, it takes `settings`, or `values` for them such as `K=12`. `View` lists what all views have.
    """

    _subject_class = Angles
