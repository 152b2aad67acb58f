"""Pictures of what clean-up costs."""

from typing import ClassVar

from markupsafe import Markup

from .... import plots
from ...._charts import Chart
from ...._phrases import count
from ...._plots.lessons import levels_chart
from ...._state import limits
from ...._widgets import tag
from ...._work import Call, Probe
from .base import Picture, Reading, Rows
from .boards import cells, line
from .factors import WIRING

_MOST_STRIPES = 128  # finer ones would blur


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
    """Where N log N comes from: each level is one pass over all N numbers, and doubles the parts."""

    uses = ("K",)
    sliders = ()
    step_word = "level"
    folds_charts = True

    @property
    def steps(self) -> int:
        return self.K

    def calls(self) -> dict[str, Call]:
        return {"wiring": WIRING, "counts": super().calls()["counts"]}

    def charts(self, rows: Rows) -> list[Chart]:
        return [levels_chart(rows["wiring"]), plots.multiplications.chart(rows["counts"], self.K)]

    def board(self, rows: Rows) -> Markup | None:
        if rows["wiring"] is None or rows["counts"] is None:
            return None
        facts = super().read(rows).facts
        each = facts["krop"] // self.K
        lines = [line("plain", "the read", [self._parts(rows, 0), tag(".cost")])]
        for level in range(1, self.K + 1):
            kind = "lit" if level == self.step else "done" if level < self.step else "to-come"
            label = f"{2**level:,} scores" if level == self.K else f"{2**level:,} parts"
            lines.append(line(kind, label, [self._parts(rows, level), tag(".cost", f"costs {each:,}")], level))
        tallies = [
            _tally("krop", self.step * each, facts["direct"], f"{count(self.step, 'level')} × 2N"),
            _tally("direct", facts["direct"], facts["direct"], "N rows × N"),
        ]
        heading = line("head.apart", "", tag("b", "Multiplications"))
        return tag(".strips.levels", lines, heading, tallies, style=f"--levels: {self.K}")

    def read(self, rows: Rows) -> Reading:
        whole = super().read(rows)
        each = whole.facts["krop"] // self.K
        if self.step == self.K:
            return whole
        text = (
            f"Level {self.step} is one pass over all {self.N:,} numbers. It makes {2**self.step:,} parts, by "
            f"{each:,} multiplications."
        )
        return Reading(text if self.step else f"The read starts as one part of {self.N:,} numbers.", whole.facts)

    def _parts(self, rows: Rows, level: int) -> Markup:
        """At the size of the parts before, they have their numbers."""
        numbers = rows["wiring"].query(f"step == {level}")["value"].to_numpy()
        if rows["wiring"]["step"].max() != self.K:
            return tag(".parts-bar.striped", style=f"--parts: {min(2**level, _MOST_STRIPES)}")
        return tag(".parts-bar", [tag(".still", cells(part, 2)) for part in numbers.reshape(2**level, -1)])


def _tally(name: str, number: float, most: float, how: str) -> Markup:
    bar = tag(f".tally.tally-{name}", tag("span", style=f"width: {number / most:.1%}"))
    return line("plain", name, [bar, tag(".cost.whole-cost", f"{how} = ", tag("b", f"{number:,}"))], name)
