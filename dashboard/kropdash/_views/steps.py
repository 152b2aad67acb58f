"""The Steps view: the construction and the two algorithms, one level at a time."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

import kropcore as kc

from .. import plots
from .._charts import Chart
from .._phrases import count
from .._plots.steps import arithmetic
from .._state import ANGLES
from .._view_support.factors import factor_cards
from .._view_support.parts import Part, Work
from .._view_support.subject import Subject
from .._view_support.view import View
from .._view_support.wording import degrees
from .._widgets import Player, Ui, inputs, tag
from .._work import Probe, Results, Values

_STAGES = {"grow": "a. Codebook", "row": "b. One row", "cleanup": "c. Clean-up"}
_PLOTS = {"grow": "growth", "row": "row_building", "cleanup": "butterfly"}
_CAPTIONS = {
    "grow": "Each factor makes four scaled copies of the matrix so far. Hover an entry to see its product.",
    "row": "Bit 0 is the lowest. No other row is ever made. Hover a number to see where it comes from.",
    "cleanup": "Each number is made from two in the column before. Hover one to light them and see the arithmetic.",
}


def _step_drawn(stage: str, step: int, levels: int) -> int:
    """The first stage opens on what is to be grown."""
    return levels if stage == "grow" and step == 0 else step


def _chart(numbers: Values, stage: str, step: int, levels: int) -> Chart:
    drawn = _step_drawn(stage, step, levels)
    chart: Chart = getattr(plots, _PLOTS[stage]).chart(numbers.rows, drawn)
    return chart if drawn == step else replace(chart, title="The finished codebook")


class Steps(Subject):
    follows = ("K", "seed", *ANGLES, "stage", "levels", "step", "row")
    _not_in_sidebar = ("K",)  # it only picks the schedule whose first angles are used

    def acting(self) -> set[str]:
        s = self.settings
        matters = {
            "K": s.schedule == "uniform" or (s.schedule == "random" and s.levels > s.K),
            "seed": s.stage == "cleanup" or s.schedule == "random",
        }
        return {name for name in self.follows if matters.get(name, True)}

    def _angles(self) -> list[float]:
        s = self.settings
        angles = s.thetas if s.schedule == "custom" and s.thetas else s.angles()
        return list(kc.fit_angles(angles, s.levels).tolist())

    def _prepare(self) -> None:
        s = self.settings
        self._player = Player(s, self.runner.clock, "step", 1.4, lambda: s.levels)

    def _index(self) -> int:
        return int(min(self.settings.row, 2**self.settings.levels - 1))

    def _plan(self) -> Work:
        thetas = tuple(self._angles())
        probe = {
            "grow": Probe("growth", thetas=thetas),
            "row": Probe("row_building", thetas=thetas, i=self._index()),
            "cleanup": Probe("butterfly", thetas=thetas, i=self._index(), seed=self.settings.seed),
        }[self.settings.stage]
        return {"numbers": Part(probe)}

    def tools(self, ui: Ui) -> list[Any]:
        s = self.settings
        return [self.presenters_tools(ui), s.stage != "grow" and inputs.number(ui, "row", "Row", 2**s.levels - 1)]

    def presenters_tools(self, ui: Ui) -> Any:
        return [inputs.segments(ui, "stage", "Stage", _STAGES), inputs.number(ui, "levels", "K")]

    def step(self, direction: int) -> None:
        """Past the end of a stage comes the next."""
        s = self.settings
        place = list(_STAGES).index(s.stage) + direction
        if 0 <= self._player.now + direction <= s.levels or not 0 <= place < len(_STAGES):
            self._player.advance(direction)
        else:
            self._player.pause()
            s.param.update(stage=list(_STAGES)[place], step=0 if direction > 0 else s.levels)

    def main(self, ui: Ui, results: Results) -> list[Any]:
        stage, step = self.settings.stage, self._player.now
        numbers = results["numbers"]
        angles = self._angles()
        note = f"θ = {degrees(angles)}"
        plot = ui.plot(
            "steps", _chart, numbers, stage, step, self.settings.levels, without=("K", "schedule", "levels"), note=note
        )
        factors = stage == "grow" and tag(
            ".card.stack", tag("h2.heading", "The factors, in turn"), factor_cards(angles, range(len(angles)), step - 1)
        )
        return [
            tag(f".row.stage-{stage}.levels-{self.settings.levels}", plot, factors),
            ui.prose(".body", f"{self._tally(numbers.rows, step)} {self._about_angles()}".strip() if numbers else "…"),
        ]

    def above(self, ui: Ui, results: Results) -> Any:
        return self._player.render(ui)

    def below(self, ui: Ui, results: Results) -> Any:
        return ui.prose(".caption", _CAPTIONS[self.settings.stage])

    def _about_angles(self) -> str:
        """Where they come from, if they are not those of the Codebook view at this size."""
        s = self.settings
        if np.allclose(self._angles(), s.angles(s.levels)):
            return ""
        schedule = "the paper's" if s.schedule == "uniform" else f"the {s.schedule}"
        if s.levels > s.K:
            return f"The angles are {schedule} for K = {s.K}, repeated."
        first = "angle is the first" if s.levels == 1 else f"angles are the first {s.levels}"
        return f"The {first} of {schedule} for K = {s.K}, so Codebook at K = {s.levels} has others."

    def _plot_code(self) -> str:
        s = self.settings
        return f"plots.{_PLOTS[s.stage]}(data, {_step_drawn(s.stage, self._player.now, s.levels)})"

    def _sentence(self, results: Results) -> str:
        tell = {"grow": self._tell_grow, "row": self._tell_row, "cleanup": self._tell_cleanup}[self.settings.stage]
        numbers = results["numbers"]
        return tell(numbers.rows, self._player.now) if numbers else ""

    def _tally(self, rows: pd.DataFrame, step: int) -> str:
        N, each = 2**self.settings.levels, 2 if self.settings.stage == "cleanup" else 1
        done, total = each * int(rows["step"].between(1, step).sum()), each * int((rows["step"] > 0).sum())
        if self.settings.stage == "grow":
            return f"The whole matrix has N² = {N**2:,} entries. It is only for show: parts b and c never build it."
        return f"Multiplications: {done:,} so far, {total:,} in all. Compare N² = {N**2:,}, for N = {N}."

    def _angle(self, k: int) -> tuple[str, float, float]:
        theta = self._angles()[k]
        c, s = kc.factors([theta])[0, 0]
        return f"θ{k} = {math.degrees(theta):.4g}°", c, s

    def _tell_grow(self, rows: pd.DataFrame, step: int) -> str:
        if step == 0:
            K = self.settings.levels
            return f"This {2**K} × {2**K} codebook grows from the single number 1 by {count(K, 'factor')}, in turn."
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
            return (
                f"The input u is row {self._index()} plus noise. Clean-up sees only u, and must score all {2**K} rows."
            )
        if step == K:
            best = int(now["value"].to_numpy().argmax())
            verdict = "the row that u came from" if best == self._index() else f"though u came from row {self._index()}"
            return (
                f"These are all {2**K} scores. The highest, {now['value'].max():.2f}, is that of row {best}, {verdict}."
            )
        sum_ = arithmetic(now.iloc[0].to_dict(), rows["value"][rows["step"] == step - 1].to_numpy())
        return f"{self._angle(K - step)[0]} mixes numbers that are {2 ** (K - step)} apart by cos and sin: {sum_}."

    def notes(self, results: Results) -> list[str]:
        s = self.settings
        too_large = s.stage != "grow" and self._index() < s.row
        return [f"There is no row {s.row:,} at K = {s.levels}, so row {self._index()} is shown."] if too_large else []


class StepsView(View):
    """The codebook's construction and the paper's two algorithms, step by step with their real numbers.

    The setting `stage` picks one of the three, and `levels` is its K, up to 5. Its `data` has the numbers of every
    step, and its plot is "steps".

    Like every view, it takes `settings`, or `values` for them such as `K=12`. `View` lists what all views have.
    """

    _subject_class = Steps
