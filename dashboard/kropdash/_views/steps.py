"""The Steps view: the construction and the two algorithms, one level at a time."""

import math
from typing import Any

import pandas as pd
import panel_material_ui as pmui

import kropcore as kc

from .. import plots
from .._state.settings import Settings
from .._widgets.live_plot import LivePlot
from .._widgets.player import Player
from .._widgets.text import Text, flow
from .._work.calls import Call, Probe
from .._work.runner import Results
from ..plots._steps import arithmetic
from .base import ANGLES, ExperimentView

_STAGES = {"a. Codebook": "grow", "b. One row": "row", "c. Clean-up": "cleanup"}
_CAPTIONS = {
    "grow": "Each factor makes four scaled copies of the matrix so far. Hover an entry to see its product.",
    "row": "Bit 0 is the lowest. No other row is ever made. Hover a number to see where it comes from.",
    "cleanup": "Each number is made from two in the column before. Hover one to light them and see the arithmetic.",
}


class StepsView(ExperimentView):
    """The algorithms at a K of up to 5, `levels`. `data` has the numbers of every step of the `stage` on show."""

    _key = "steps"
    _follows = ("K", "seed", *ANGLES, "stage", "levels", "step", "row")

    @classmethod
    def _unused(cls, settings: Settings) -> dict[str, str]:
        return {
            "K": "Here it only sets the angles; Steps has its own K.",
            "M": "No effect here: no pairs are stored.",
            "codebook": "No effect here: these are krop's algorithms.",
        }

    def _build(self) -> list[Any]:
        s, inputs = self.settings, self._inputs
        self._player = Player(inputs, self._runner, "step", lambda: s.levels, lambda: True, 1.4)
        self._plot, self._count, self._caption = LivePlot("steps"), Text("body"), Text("caption")
        self._frame = flow(self._plot)
        self._row = inputs.number("row", "Row", 80)
        stages = pmui.RadioButtonGroup(
            options=_STAGES,
            size="small",
            margin=(4, 10),
            sx={"button": {"textTransform": "none", "whiteSpace": "nowrap"}},
        )
        self._tools[:0] = [inputs.bind("stage", stages), inputs.number("levels", "K, 1 to 5", 90), self._row]
        return [self._player.layout, self._count, self._frame, self._caption]

    def close(self) -> None:
        self._player.pause()
        super().close()

    def _thetas(self) -> tuple[float, ...]:
        return tuple(kc.fit_angles(self.settings.angles(), self.settings.levels).tolist())

    def _index(self) -> int:
        return int(min(self.settings.row, 2**self.settings.levels - 1))

    def _calls(self) -> dict[str, tuple[dict[str, Any], Call]]:
        s, thetas = self.settings, self._thetas()
        probe = {
            "grow": Probe("growth", thetas=thetas),
            "row": Probe("row_building", thetas=thetas, i=self._index()),
            "cleanup": Probe("butterfly", thetas=thetas, i=self._index(), seed=s.seed),
        }[s.stage]
        return {"numbers": ({}, probe)}

    def _draw(self, results: Results) -> str:
        self._player.sync()
        stage, step, outcome = self.settings.stage, self._player.now, results.one("numbers")
        plot = {"grow": plots.growth, "row": plots.row_building, "cleanup": plots.butterfly}[stage]
        self._plot.show(plot._chart(outcome and outcome.rows, step))
        self._frame.max_width = 600 if stage == "grow" else 1100
        self._caption.set(_CAPTIONS[stage])
        self._count.set(self._tally(outcome.rows, step) if outcome else "…")
        return getattr(self, f"_tell_{stage}")(outcome.rows, step) if outcome else ""

    def _tally(self, rows: pd.DataFrame, step: int) -> str:
        N, each = 2**self.settings.levels, 2 if self.settings.stage == "cleanup" else 1
        done, total = each * int(rows["step"].between(1, step).sum()), each * int((rows["step"] > 0).sum())
        if self.settings.stage == "grow":
            return f"The whole matrix has N² = {N**2:,} entries. It is only for show: parts b and c never build it."
        return f"Multiplications: {done:,} so far, {total:,} in all. Compare N² = {N**2:,}, for N = {N}."

    def _angle(self, k: int) -> tuple[str, float, float]:
        theta = self._thetas()[k]
        c, s = kc.factors([theta])[0, 0]
        return f"θ{k} = {math.degrees(theta):.4g}°", c, s

    def _tell_grow(self, rows: pd.DataFrame, step: int) -> str:
        if step == 0:
            return (
                f"The codebook starts as the single number 1. Step through {self.settings.levels} factors to grow it."
            )
        name, c, s = self._angle(step - 1)
        return (
            f"The factor for {name} lays out four copies of the matrix so far, times {c:.2f} and {s:.2f} above, "
            f"{s:.2f} and {-c + 0.0:.2f} below."
        )

    def _tell_row(self, rows: pd.DataFrame, step: int) -> str:
        i = self._index()
        if step == 0:
            return f"Row {i} is {i:0{self.settings.levels}b} in binary. From the number 1, each bit doubles the vector."
        now = rows[rows["step"] == step]
        bit, first, second = now["bit"].iloc[0], now["weight"].iloc[0], now["weight"].iloc[-1]
        return (
            f"Bit {step - 1} of row {i} is {bit}, so {self._angle(step - 1)[0]} gives two copies of the vector, times "
            f"{('cos', 'sin')[bit]} = {first:.2f} and {('sin', '−cos')[bit]} = {second:.2f}."
        )

    def _tell_cleanup(self, rows: pd.DataFrame, step: int) -> str:
        K, now = self.settings.levels, rows[rows["step"] == step]
        if step == 0:
            return f"The input u is row {self._index()} plus noise. Which of the {2**K} rows is it most like?"
        if step == K:
            best = int(now["value"].to_numpy().argmax())
            verdict = "the row that u came from" if best == self._index() else f"though u came from row {self._index()}"
            return (
                f"These are all {2**K} scores. The highest, {now['value'].max():.2f}, is that of row {best}, {verdict}."
            )
        sum_ = arithmetic(now.iloc[0].to_dict(), rows["value"][rows["step"] == step - 1].to_numpy())
        return f"{self._angle(K - step)[0]} mixes numbers that are {2 ** (K - step)} apart by cos and sin: {sum_}."

    def _notes(self, results: Results) -> list[str]:
        s = self.settings
        too_large = s.stage != "grow" and self._index() < s.row
        return [f"There is no row {s.row:,} at K = {s.levels}, so row {self._index()} is shown."] * too_large
