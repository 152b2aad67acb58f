"""Pictures of many trials: capacity, spectra, overwriting, the joint read and the angles."""

import math
from dataclasses import replace
from typing import ClassVar

import kropcore as kc
from kropcore.support import Setup

from .... import plots
from ...._charts import Chart, Marks
from ...._phrases import count, percent
from ...._state import limits
from ...._view_support.curves import margins_call
from ...._work import Call, Probe, Trials
from .base import MEMORY, Picture, Reading, Rows, or_empty


def _without_legend(chart: Chart) -> Chart:
    """One series needs none."""
    for layer in chart.layers:
        if isinstance(layer, Marks):
            layer.legend = False
    return chart


class Capacity(Picture):
    uses: ClassVar[tuple[str, ...]] = ("K", "codebook", "seed", "schedule")
    facts = ("held",)
    drawn_by = "plots.rates(data)"

    def loads(self) -> list[int]:
        return [2**j for j in range(max(self.K - 2, 3)) if 2**j <= limits.MAX_M]

    def calls(self) -> dict[str, Call]:
        return {"trials": self._capacity(self.loads())}

    def charts(self, rows: Rows) -> list[Chart]:
        title = f"{self.codebook} at K = {self.K}"
        return [plots.rates.chart(or_empty(rows["trials"]), title=title, span=[*self.loads(), 512])]

    def read(self, rows: Rows) -> Reading:
        rates = kc.experiments.rates(rows["trials"])
        held = max(rates["M"][rates["success_rate"] >= 0.8], default=0)
        text = (
            f"In {self.N:,} numbers, {self.codebook} reads up to {count(held, 'pair')} without a mistake in at "
            "least 80% of trials."
        )
        return Reading(text, {"held": held})


class Margins(Picture):
    """Every read of some trials, and how narrowly it is won."""

    uses = MEMORY
    facts = ("rate",)
    sliders = ("M",)
    has_ghost = False
    drawn_by = "plots.margins(data)"

    def calls(self) -> dict[str, Call]:
        return {"reads": margins_call(self._setup)}

    def charts(self, rows: Rows) -> list[Chart]:
        return [plots.margins.chart(rows["reads"])]

    def read(self, rows: Rows) -> Reading:
        rate = rows["reads"]["right"].mean()
        text = (
            f"With {count(self.M, 'pair')} in {self.N:,} numbers, the stored row wins {percent(rate, 1)} of the reads."
        )
        return Reading(text, {"rate": rate})


class Spectrum(Picture):
    uses = MEMORY
    facts = ("peak", "rate")
    sliders = ("M", "angle")
    count = 2
    drawn_by = "plots.rates(parts['trials'], 'retrieval')"

    def calls(self) -> dict[str, Call]:
        spectrum = Probe("spectrum", book=self.book, i=self.N // 3)
        return {"spectrum": spectrum, "trials": self._capacity(sorted({1, 2, 4, 8, 16, 32, self.M}))}

    def charts(self, rows: Rows) -> list[Chart]:
        spectrum = plots.vector.chart(rows["spectrum"], "The spectrum of one row", "frequency", "magnitude", height=370)
        trials = or_empty(rows["trials"])
        rates = plots.rates.chart(trials, "retrieval", title="Reads that are right", span=(1, 32), mark=self.M)
        return [spectrum, _without_legend(rates)]

    def read(self, rows: Rows) -> Reading:
        trials, peak = rows["trials"], rows["spectrum"]["high"].max()
        rate = trials["retrieval_rate"][trials["M"] == self.M].mean()
        text = (
            f"This row's spectrum peaks at {peak:.1f}, where a flat one has 1. With {count(self.M, 'pair')}, "
            f"{percent(rate, 1)} of reads are right."
        )
        return Reading(text, {"peak": peak, "rate": rate})


class Overwriting(Picture):
    uses = MEMORY
    facts = ("first", "last")
    stage = "add"
    drawn_by = "plots.overwrites(data)"

    def calls(self) -> dict[str, Call]:
        return {"trials": Trials(replace(self._setup, strategy="cleanup", steps=30), trials=30)}

    def charts(self, rows: Rows) -> list[Chart]:
        chart = plots.overwrites.chart(or_empty(rows["trials"]), title=f"N = {self.N:,}, M = {self.M}", steps=30)
        return [_without_legend(chart)]

    def read(self, rows: Rows) -> Reading:
        first, last = kc.experiments.mutable_rates(rows["trials"])["retrieval_rate"].iloc[[0, -1]]
        text = f"{percent(first)} of the keys read right at first, and {percent(last)} after 30 overwrites."
        return Reading(text, {"first": first, "last": last})


class Joint(Capacity):
    uses = ("K", "codebook", "seed", "schedule", "read")

    def calls(self) -> dict[str, Call]:
        loads = [min(max(self.N * share // 128, 1), limits.MAX_M) for share in (1, 2, 4, 8, 16, 24)]
        return {"trials": self._capacity(sorted(set(loads)), 10, read=self.read_method)}

    def charts(self, rows: Rows) -> list[Chart]:
        title = f"{self.codebook}, {self.read_method} read, K = {self.K}"
        return [plots.rates.chart(or_empty(rows["trials"]), title=title, span=(self.N // 128, self.N // 4))]


class Angles(Picture):
    """Every constant angle, under both bindings."""

    uses = ("K", "M", "seed")
    facts = ("hrr", "map")
    sliders = ("M",)
    drawn_by = "plots.angle_sweep(data)"

    def calls(self) -> dict[str, Call]:
        angles = [math.radians(7.5 * place) for place in range(7)]
        setup = Setup(K=self.K, M=self.M, seed=self.seed)
        return {"sweep": Trials(setup, angle=angles, binding=["hrr", "map"], trials=30)}

    def charts(self, rows: Rows) -> list[Chart]:
        return [plots.angle_sweep.chart(or_empty(rows["sweep"]))]

    def read(self, rows: Rows) -> Reading:
        facts = rows["sweep"].query("angle == 0").groupby("binding")["retrieval_rate"].mean().to_dict()
        hrr, map_ = percent(facts["hrr"]), percent(facts["map"])
        text = f"At 0°, {hrr} of the reads are right under HRR, and {map_} under MAP."
        return Reading(text, facts)
