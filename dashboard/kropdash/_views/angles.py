"""The Angles view: which θ is best? It is not from the paper."""

import math
from typing import Any

import pandas as pd

from .. import plots
from .._charts import Chart
from .._state import ANGLES, angle_arguments, changed_options, limits
from .._widgets import Ui, inputs, tag, text
from .._work import Book, Call, Probe, Results, Turn, Values, points
from .experiment import ExperimentView, Part
from .wording import K_note, degrees

_SWEEP = [math.radians(7.5 * i) for i in range(25)]
_BINDINGS = ["hrr", "map"]
_CAPTION = (
    "Not from the paper. Each point is a krop codebook with every angle equal; the dashed lines are your schedule. "
    "HRR binding multiplies spectra, so peaked spectra hurt it. MAP binding multiplies entries, so peaked entries "
    "hurt it. At 0° and 90° a row is one spike, with a flat spectrum; at 45° it is Sylvester's, with flat entries. No "
    "constant angle is flat both ways, but the golay codebook nearly is."
)


def _by_binding(own: Values) -> dict[str, float]:
    return {point["binding"].upper(): point["retrieval_rate"] for point in points(own)}


def _rates(sweep: Values, own: Values) -> Chart:
    return plots.angle_sweep.chart(pd.DataFrame(points(sweep)), _by_binding(own))


def _flatness(sweep: list[Values], own: Values) -> Chart:
    rows = [{"angle": angle, **each.rows.iloc[0]} for angle, each in zip(_SWEEP, sweep, strict=True) if each]
    return plots.flatness.chart(pd.DataFrame(rows), own.rows.iloc[0].to_dict() if own else None)


class AnglesView(ExperimentView):
    """A sweep of one constant angle. `data` has the trials and the flatness of the sweep and of your schedule."""

    key = "angles"
    follows = ("K", "M", "seed", "trials", "keys", "values", *ANGLES)

    def _K(self) -> int:
        return int(min(self.settings.K, limits.MAX_EXPERIMENT_K))

    def _parts(self) -> dict[str, Part]:
        s, K = self.settings, self._K()
        common = {"K": K, "M": s.M, "binding": _BINDINGS, "trials": s.trials, "seed": s.seed}
        common |= changed_options(s, "keys", "values")
        parts = {
            "own": Part(Call("capacity", **common, **angle_arguments(s)), {"part": "your schedule"}, Turn.FIRST),
            "own flatness": Part(Probe("flatness", book=Book.of("krop", K, s.angles(K), 0)), {"part": "your flatness"}),
            "sweep": Part(Call("angle_sweep", angle=_SWEEP, **common), {"part": "sweep"}),
        }
        for angle in _SWEEP:
            probe = Probe("flatness", book=Book.of("krop", K, [angle] * K, 0))
            parts[f"flatness {angle}"] = Part(probe, {"part": "flatness", "angle": angle})
        return parts

    def _tools(self, ui: Ui) -> list[Any]:
        return [inputs.number(ui, "trials", "Trials")]

    def _body(self, ui: Ui, results: Results) -> list[Any]:
        rates = ui.plot("angle-rates", _rates, results["sweep"], results["own"])
        sweep = [results[f"flatness {angle}"] for angle in _SWEEP]
        flatness = ui.plot("angle-flatness", _flatness, sweep, results["own flatness"])
        return [tag(".row", rates, flatness), text("caption", _CAPTION)]

    def _sentence(self, results: Results) -> str:
        own = _by_binding(results["own"])
        if len(own) < len(_BINDINGS):
            return ""
        words = f"Your schedule reads {own['HRR']:.1%} right under HRR binding and {own['MAP']:.1%} under MAP"
        worse: dict[float, float] = {}
        for point in points(results["sweep"]):
            worse[point["angle"]] = min(point["retrieval_rate"], worse.get(point["angle"], 1))
        if not results.complete or not worse:
            return f"{words}."
        best = max(worse, key=worse.__getitem__)
        return (
            f"{words}; the best constant angle for both at once, {degrees([best])}, reads at least {worse[best]:.1%}."
        )

    def _notes(self, results: Results) -> list[str]:
        return K_note(self.settings.K, self._K(), "krop")
