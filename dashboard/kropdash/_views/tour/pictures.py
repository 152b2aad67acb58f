"""The live pictures of the tour. A lesson's header names one of `PICTURES`."""

from typing import Any, ClassVar, NamedTuple

import pandas as pd

import kropcore as kc

from ... import plots
from ..._state.settings import MAX_EXPERIMENT_K, MAX_K, MAX_M, Settings, usable_K
from ..._work.calls import Book, Call, Probe
from ...plots._chart import Chart

Rows = dict[str, Any]
"""The DataFrame of each call, or None while it is on its way."""


class Reading(NamedTuple):
    sentence: str
    facts: dict[str, float]
    """The numbers that a lesson may make claims about."""


class Picture:
    """Made anew for each change of the settings."""

    uses: ClassVar[tuple[str, ...]]
    """The sidebar's controls that it follows."""
    limit: ClassVar[int] = MAX_EXPERIMENT_K

    def __init__(self, settings: Settings) -> None:
        self.s = s = settings
        self.codebook = s.codebook if "codebook" in self.uses else "krop"
        self.K = usable_K(s.K, self.codebook, self.limit)
        self.N, self.book = 2**self.K, Book.of(self.codebook, self.K, s.angles(self.K), s.seed)

    def calls(self) -> dict[str, Call]:
        raise NotImplementedError

    def charts(self, rows: Rows) -> list[Chart]:
        raise NotImplementedError

    def read(self, rows: Rows) -> Reading:
        """Called once every call has finished."""
        raise NotImplementedError

    def _experiment(self, name: str, codebook: str, **grid: Any) -> Call:
        arguments = {"codebook": codebook, "K": usable_K(self.K, codebook), "trials": 30, "seed": self.s.seed}
        return Call(name, **arguments | grid, **self.s._angle_arguments(codebook))


_MEMORY = ("K", "M", "codebook", "seed", "schedule")


def _or_empty(frame: pd.DataFrame | None) -> pd.DataFrame:
    return pd.DataFrame() if frame is None else frame


class Similarity(Picture):
    uses = ("K", "seed")

    def calls(self) -> dict[str, Call]:
        return {"pairs": Probe("dot_products", K=self.K, seed=self.s.seed)}

    def charts(self, rows: Rows) -> list[Chart]:
        return [plots.dot_products._chart(rows["pairs"])]

    def read(self, rows: Rows) -> Reading:
        spread, largest = rows["pairs"]["similarity"].std(), rows["pairs"]["similarity"].abs().max()
        text = f"With {self.N:,} numbers, two random vectors have a similarity of 0, give or take {spread:.3f}."
        return Reading(text, {"spread": spread, "largest": largest})


class Binding(Picture):
    uses = ("K", "seed")

    def calls(self) -> dict[str, Call]:
        return {"lanes": Probe("binding", K=self.K, seed=self.s.seed)}

    def charts(self, rows: Rows) -> list[Chart]:
        return [plots.binding._chart(rows["lanes"], bool(self.s.reveal))]

    def read(self, rows: Rows) -> Reading:
        facts = rows["lanes"].groupby("lane")["similarity"].first().to_dict()
        text = f"Binding two vectors of {self.N:,} numbers gives one new vector of {self.N:,} numbers."
        if self.s.reveal:
            text = f"Similarity to the value: {facts['bound']:.2f} once bound, {facts['unbound']:.2f} once unbound."
        return Reading(text, facts)


class Bundling(Picture):
    uses = ("K", "M", "seed")

    def calls(self) -> dict[str, Call]:
        return {"scores": Probe("bundling", K=self.K, M=self.s.M, seed=self.s.seed)}

    def charts(self, rows: Rows) -> list[Chart]:
        return [plots.bundling._chart(rows["scores"])]

    def read(self, rows: Rows) -> Reading:
        members, others = (rows["scores"]["score"][rows["scores"]["member"] == flag] for flag in (True, False))
        text = (
            f"In a sum of {self.s.M:,}, the weakest member scores {members.min():.2f} and the best stranger "
            f"{others.max():.2f}."
        )
        return Reading(text, {"member": members.mean(), "gap": members.min() - others.max()})


class Noise(Picture):
    uses = _MEMORY

    def calls(self) -> dict[str, Call]:
        return {"read": Probe("noisy_read", book=self.book, M=self.s.M, seed=self.s.seed)}

    def charts(self, rows: Rows) -> list[Chart]:
        return [plots.noisy_read._chart(rows["read"])]

    def read(self, rows: Rows) -> Reading:
        similarity = kc.probes.cosine(rows["read"]["value"], rows["read"]["read"])
        text = f"With M = {self.s.M:,} in the trace, the read has a similarity of {similarity:.2f} to the stored value."
        return Reading(text, {"similarity": similarity})


class Cleanup(Noise):
    def charts(self, rows: Rows) -> list[Chart]:
        return [plots.read_scores._chart(rows["read"], "The read's score on every row", height=380)]

    def read(self, rows: Rows) -> Reading:
        scores, stored = rows["read"]["score"], rows["read"]["stored"]
        true, rival = scores[stored].max(), scores[~stored].max()
        text = (
            f"The stored row scores {true:.2f} and its best rival {rival:.2f}, so clean-up is "
            f"{'right' if true > rival else 'wrong'}."
        )
        return Reading(text, super().read(rows).facts | {"lead": true - rival})


class Cost(Picture):
    uses: ClassVar[tuple[str, ...]] = ("K",)
    limit = MAX_K

    def calls(self) -> dict[str, Call]:
        return {"counts": Probe("multiplications", K=tuple(range(1, self.K + 1)))}

    def charts(self, rows: Rows) -> list[Chart]:
        counts = rows["counts"]
        return [plots.multiplications._chart(None if counts is None else counts[counts["method"] == "direct"], self.K)]

    def read(self, rows: Rows) -> Reading:
        facts = rows["counts"].groupby("method")["count"].last().to_dict()
        return Reading(f"At N = {self.N:,}, one direct clean-up takes {facts['direct']:,} multiplications.", facts)


class Kronecker(Cost):
    uses = ("K", "schedule")

    def calls(self) -> dict[str, Call]:
        return {"window": Probe("window", book=self.book)} | super().calls()

    def charts(self, rows: Rows) -> list[Chart]:
        return [plots.heatmap._chart(rows["window"], height=380), plots.multiplications._chart(rows["counts"], self.K)]

    def read(self, rows: Rows) -> Reading:
        facts = super().read(rows).facts
        text = (
            f"At N = {self.N:,}, krop cleans up in {facts['krop']:,} multiplications, where direct takes "
            f"{facts['direct']:,}."
        )
        return Reading(text, facts)


class Capacity(Picture):
    uses: ClassVar[tuple[str, ...]] = ("K", "codebook", "seed", "schedule")

    def loads(self) -> list[int]:
        return [2**j for j in range(max(self.K - 2, 3)) if 2**j <= MAX_M]

    def calls(self) -> dict[str, Call]:
        return {"trials": self._experiment("capacity", self.codebook, M=self.loads())}

    def charts(self, rows: Rows) -> list[Chart]:
        title = f"{self.codebook} at K = {self.K}"
        return [plots.rates._chart(_or_empty(rows["trials"]), title=title, span=[*self.loads(), 512])]

    def read(self, rows: Rows) -> Reading:
        rates = kc.experiments.rates(rows["trials"])
        held = max(rates["M"][rates["success_rate"] >= 0.8], default=0)
        text = (
            f"In {self.N:,} numbers, {self.codebook} reads up to {held:,} pairs without a mistake in at "
            "least 80% of trials."
        )
        return Reading(text, {"held": held})


class Spectrum(Picture):
    uses = _MEMORY

    def calls(self) -> dict[str, Call]:
        spectrum = Probe("spectrum", book=self.book, i=self.N // 3)
        return {
            "spectrum": spectrum,
            "trials": self._experiment("capacity", self.codebook, M=sorted({1, 2, 4, 8, 16, 32, self.s.M})),
        }

    def charts(self, rows: Rows) -> list[Chart]:
        title = f"The spectrum of a {self.codebook} row"
        return [
            plots.vector._chart(rows["spectrum"], title, "frequency", "magnitude", height=370),
            plots.rates._chart(_or_empty(rows["trials"]), "retrieval", span=(1, 32), mark=self.s.M),
        ]

    def read(self, rows: Rows) -> Reading:
        trials, peak = rows["trials"], rows["spectrum"]["high"].max()
        rate = trials["retrieval_rate"][trials["M"] == self.s.M].mean()
        text = (
            f"This {self.codebook} row's spectrum peaks at {peak:.1f} (flat is 1); at M = {self.s.M:,}, "
            f"{rate:.1%} of reads are right."
        )
        return Reading(text, {"peak": peak, "rate": rate})


class Overwriting(Picture):
    uses = _MEMORY

    def calls(self) -> dict[str, Call]:
        return {"trials": self._experiment("mutable", self.codebook, M=self.s.M, steps=30)}

    def charts(self, rows: Rows) -> list[Chart]:
        return [plots.overwrites._chart(_or_empty(rows["trials"]), title=f"K = {self.K}, M = {self.s.M}", steps=30)]

    def read(self, rows: Rows) -> Reading:
        first, last = kc.experiments.mutable_rates(rows["trials"])["retrieval_rate"].iloc[[0, -1]]
        text = f"{first:.0%} of the keys read right at first, and {last:.0%} after 30 overwrites."
        return Reading(text, {"first": first, "last": last})


class Joint(Capacity):
    uses = ("K", "codebook", "seed", "schedule", "read")

    def calls(self) -> dict[str, Call]:
        loads = [min(max(self.N * share // 128, 1), MAX_M) for share in (1, 2, 4, 8, 16, 24)]
        grid = {"M": sorted(set(loads)), "trials": 10, "read": self.s.read}
        return {"trials": self._experiment("capacity", self.codebook, **grid)}

    def charts(self, rows: Rows) -> list[Chart]:
        title = f"{self.codebook}, {self.s.read} read, K = {self.K}"
        return [
            plots.rates._chart(_or_empty(rows["trials"]), "retrieval", title=title, span=(self.N // 128, self.N // 4))
        ]


PICTURES: dict[str, type[Picture]] = {
    kind.__name__.lower(): kind
    for kind in (Similarity, Binding, Bundling, Noise, Cleanup, Cost, Kronecker, Spectrum, Capacity, Overwriting, Joint)
}
