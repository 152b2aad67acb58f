"""The Angles view: which θ is best? It is not from the paper."""

import math
from typing import Any

import pandas as pd

from .. import plots
from .._state.settings import MAX_EXPERIMENT_K, Settings
from .._widgets.live_plot import LivePlot
from .._widgets.text import Text, flow
from .._work.calls import Book, Call, Probe, first, points
from .._work.runner import Plan, Results
from .base import ANGLES, ExperimentView

_SWEEP = [math.radians(7.5 * i) for i in range(25)]
_BINDINGS = ["hrr", "map"]
_CAPTION = (
    "Not from the paper. Each point is a krop codebook with every angle equal; the dashed lines are your schedule. "
    "HRR binding multiplies spectra, so peaked spectra hurt it. MAP binding multiplies entries, so peaked entries "
    "hurt it. At 0° and 90° a row is one spike, with a flat spectrum; at 45° it is Sylvester's, with flat entries. No "
    "constant angle is flat both ways, but the golay codebook nearly is."
)


class AnglesView(ExperimentView):
    """A sweep of one constant angle. `data` has the trials and the flatness of the sweep and of your schedule."""

    _key = "angles"
    _follows = ("K", "M", "seed", "trials", "keys", "values", *ANGLES)

    @classmethod
    def _unused(cls, settings: Settings) -> dict[str, str]:
        return {"codebook": "No effect here: only krop has angles.", "binding": "Both are shown here."}

    def _build(self) -> list[Any]:
        self._rates, self._flatness = LivePlot("angle-rates"), LivePlot("angle-flatness")
        self._tools[:0] = [self._inputs.number("trials", "Trials")]
        return [flow(self._rates, self._flatness), Text("caption", _CAPTION)]

    def _calls(self) -> dict[str, tuple[dict[str, Any], Call]]:
        s, K = self.settings, min(self.settings.K, MAX_EXPERIMENT_K)
        common = {"K": K, "M": s.M, "binding": _BINDINGS, "trials": s.trials, "seed": s.seed} | s._options(
            "keys", "values"
        )
        calls: dict[str, tuple[dict[str, Any], Call]] = {
            "own": ({"part": "your schedule"}, Call("capacity", "rates", **common, **s._angle_arguments())),
            "own flatness": ({"part": "your flatness"}, Probe("flatness", book=Book.of("krop", K, s.angles(K), 0))),
            "sweep": ({"part": "sweep"}, Call("angle_sweep", "rates", angle=_SWEEP, **common)),
        }
        for angle in _SWEEP:
            probe = Probe("flatness", book=Book.of("krop", K, [angle] * K, 0))
            calls[f"flatness {angle}"] = {"part": "flatness", "angle": angle}, probe
        return calls

    def _plan(self) -> Plan:
        plan = dict(super()._plan())
        return plan | {"own": first(plan["own"])}

    def _draw(self, results: Results) -> str:
        sweep, own = (
            points(results["sweep"]),
            {p["binding"].upper(): p["retrieval_rate"] for p in points(results["own"])},
        )
        self._rates.show(plots.angle_sweep._chart(pd.DataFrame(sweep), own))
        measured = [(angle, results.one(f"flatness {angle}")) for angle in _SWEEP]
        table = pd.DataFrame([{"angle": angle, **outcome.rows.iloc[0]} for angle, outcome in measured if outcome])
        mine = results.one("own flatness")
        self._flatness.show(plots.flatness._chart(table, mine and mine.rows.iloc[0].to_dict()))
        if len(own) < len(_BINDINGS):
            return ""
        text = f"Your schedule reads {own['HRR']:.1%} right under HRR binding and {own['MAP']:.1%} under MAP"
        if not results.complete or not sweep:
            return f"{text}."
        worse = pd.DataFrame(sweep).groupby("angle")["retrieval_rate"].min()
        return (
            f"{text}; the best constant angle for both at once, {math.degrees(worse.idxmax()):.4g}°, reads "
            f"at least {worse.max():.1%}."
        )

    def _notes(self, results: Results) -> list[str]:
        return self._K_note(min(self.settings.K, MAX_EXPERIMENT_K), "krop")
