"""Pictures of what clean-up costs."""

from typing import ClassVar

from .... import plots
from ...._charts import Chart
from ...._plots.lessons import levels_chart
from ...._state import limits
from ...._work import Call, Probe
from .base import Picture, Reading, Rows
from .factors import WIRING


class Cost(Picture):
    uses: ClassVar[tuple[str, ...]] = ("K",)
    facts: ClassVar[tuple[str, ...]] = ("direct", "krop")
    has_ghost = False  # the earlier curve is the start of the new one
    limit = limits.MAX_K
    drawn_by = "plots.multiplications(parts['counts'])"

    def calls(self) -> dict[str, Call]:
        return {"counts": Probe("multiplications", K=tuple(range(1, self.K + 1)))}

    def charts(self, rows: Rows) -> list[Chart]:
        counts = rows["counts"]
        return [plots.multiplications.chart(None if counts is None else counts[counts["method"] == "direct"], self.K)]

    def read(self, rows: Rows) -> Reading:
        facts = rows["counts"].groupby("method")["count"].last().to_dict()
        return Reading(f"At N = {self.N:,}, one direct clean-up takes {facts['direct']:,} multiplications.", facts)


class Kronecker(Cost):
    uses: ClassVar[tuple[str, ...]] = ("K", "schedule")
    count = 2

    def calls(self) -> dict[str, Call]:
        return {"window": Probe("window", book=self.book)} | super().calls()

    def charts(self, rows: Rows) -> list[Chart]:
        return [plots.heatmap.chart(rows["window"], height=380), plots.multiplications.chart(rows["counts"], self.K)]

    def read(self, rows: Rows) -> Reading:
        facts = super().read(rows).facts
        text = (
            f"At N = {self.N:,}, krop cleans up in {facts['krop']:,} multiplications, where direct takes "
            f"{facts['direct']:,}."
        )
        return Reading(text, facts)


class Levels(Kronecker):
    """Where N log N comes from: the wiring of one small clean-up, beside the count at any size."""

    uses = ("K",)

    def calls(self) -> dict[str, Call]:
        return {"wiring": WIRING, "counts": super().calls()["counts"]}

    def charts(self, rows: Rows) -> list[Chart]:
        return [levels_chart(rows["wiring"]), plots.multiplications.chart(rows["counts"], self.K)]
