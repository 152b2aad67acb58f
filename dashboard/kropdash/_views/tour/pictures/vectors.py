"""Pictures of single vectors: similarity, binding, bundling, noise, clean-up and Kanerva's analogy."""

from typing import ClassVar

import numpy as np

import kropcore as kc

from .... import plots
from ...._charts import BLUE, GREY, PURPLE, Chart
from ...._phrases import count
from ...._plots.vectors import Vector, stacked_chart
from ...._state import EXAMPLES, ROLES
from ...._view_support.wording import nearest
from ...._work import Call, Composition, Probe
from .base import MEMORY, Picture, Reading, Rows

_WHOLE = 3  # the parts are the two records, then Dollar * ~usa, then that * mexico


class Similarity(Picture):
    uses = ("K", "seed")
    facts = ("spread", "largest")
    stage = "vectors"
    drawn_by = "plots.dot_products(data)"

    def calls(self) -> dict[str, Call]:
        return {"pairs": Probe("dot_products", K=self.K, seed=self.seed)}

    def charts(self, rows: Rows) -> list[Chart]:
        return [plots.dot_products.chart(rows["pairs"])]

    def read(self, rows: Rows) -> Reading:
        spread, largest = rows["pairs"]["similarity"].std(), rows["pairs"]["similarity"].abs().max()
        text = f"With {self.N:,} numbers, two random vectors have a similarity of 0, give or take {spread:.3f}."
        return Reading(text, {"spread": spread, "largest": largest})


class Binding(Picture):
    uses = ("K", "seed")
    facts = ("key", "value", "bound", "unbound")
    stage = "bind"
    drawn_by = "plots.binding(data)"

    def calls(self) -> dict[str, Call]:
        return {"lanes": Probe("binding", K=self.K, seed=self.seed)}

    def charts(self, rows: Rows) -> list[Chart]:
        return [plots.binding.chart(rows["lanes"], bool(self.reveal))]

    def read(self, rows: Rows) -> Reading:
        facts = rows["lanes"].groupby("lane")["similarity"].first().to_dict()
        text = f"Binding two vectors of {self.N:,} numbers gives one new vector of {self.N:,} numbers."
        if self.reveal:
            text = f"Similarity to the value: {facts['bound']:.2f} once bound, {facts['unbound']:.2f} once unbound."
        return Reading(text, facts)


class Bundling(Picture):
    uses = ("K", "M", "seed")
    facts = ("member", "gap")
    sliders = ("M",)
    stage = "add"
    drawn_by = "plots.bundling(data)"

    def calls(self) -> dict[str, Call]:
        return {"scores": Probe("bundling", K=self.K, M=self.M, seed=self.seed)}

    def charts(self, rows: Rows) -> list[Chart]:
        return [plots.bundling.chart(rows["scores"])]

    def read(self, rows: Rows) -> Reading:
        members, others = (rows["scores"]["score"][rows["scores"]["member"] == flag] for flag in (True, False))
        text = (
            f"In a sum of {self.M:,}, the weakest member scores {members.min():.2f} and the best stranger "
            f"{others.max():.2f}."
        )
        return Reading(text, {"member": members.mean(), "gap": members.min() - others.max()})


class Noise(Picture):
    uses = MEMORY
    facts: ClassVar[tuple[str, ...]] = ("similarity",)
    sliders = ("M",)
    stage = "unbind"
    has_ghost = False
    drawn_by = "plots.noisy_read(data)"

    def calls(self) -> dict[str, Call]:
        return {"read": Probe("noisy_read", book=self.book, M=self.M, seed=self.seed)}

    def charts(self, rows: Rows) -> list[Chart]:
        if rows["read"] is None:
            value = read = np.zeros(1)
        else:
            value, read = rows["read"]["value"].to_numpy(), rows["read"]["read"].to_numpy()
        noise = Vector(read - value, f"+ noise, from {count(self.M, 'pair')}", GREY)
        lanes = [Vector(value, "Paris", BLUE), noise, Vector(read, "= the read", PURPLE)]
        return [stacked_chart("The read is Paris plus noise", lanes, value, 380)]

    def read(self, rows: Rows) -> Reading:
        similarity = kc.probes.cosine(rows["read"]["value"], rows["read"]["read"])
        text = f"With {count(self.M, 'pair')} in the trace, the read has a similarity of {similarity:.2f} to Paris."
        return Reading(text, {"similarity": similarity})


class Cleanup(Noise):
    facts = ("similarity", "score", "lead")
    stage = "clean_up"
    has_ghost = True
    drawn_by = "plots.read_scores(data)"

    def charts(self, rows: Rows) -> list[Chart]:
        return [plots.read_scores.chart(rows["read"], "The read's score on every row", height=380)]

    def read(self, rows: Rows) -> Reading:
        scores, stored = rows["read"]["score"], rows["read"]["stored"]
        true, rival = scores[stored].max(), scores[~stored].max()
        text = (
            f"Paris's row scores {true:.2f} and its best rival {rival:.2f}, so clean-up is "
            f"{'right' if true > rival else 'wrong'}."
        )
        return Reading(text, super().read(rows).facts | {"score": true, "lead": true - rival})


class Analogy(Picture):
    uses = ("K", "codebook", "seed", "schedule")
    facts = ("currency", "peso", "rival")
    stage = ""  # the diagram is of France and Paris, and this is another story
    has_ghost = False

    @property
    def _part(self) -> int:
        return _WHOLE if self.reveal else _WHOLE - 1

    def calls(self) -> dict[str, Call]:
        return {"parts": Composition(self.book, self.seed, EXAMPLES["The dollar of Mexico"], ROLES)}

    def charts(self, rows: Rows) -> list[Chart]:
        return [plots.nearest_symbols.chart(rows["parts"], self.N, self._part)]

    def plot_code(self) -> str:
        return f"plots.nearest_symbols({self.calls()['parts'].code()}, {self.N}, {self._part})"

    def read(self, rows: Rows) -> Reading:
        cosines = rows["parts"][rows["parts"]["part"] == self._part].set_index("name")["cosine"]
        facts = {"currency": cosines.get("~Currency", 0.0), "peso": cosines["Peso"], "rival": cosines.iloc[1]}
        return Reading(nearest(rows["parts"], self._part, self.N), facts)
