"""What a picture of the tour is."""

from typing import Any, ClassVar, NamedTuple

import pandas as pd
from markupsafe import Markup

from ...._charts import Chart
from ...._phrases import count
from ...._state import Settings, limits, setup_of, usable_K
from ...._work import Call, CodebookSpec, Trials

Rows = dict[str, Any]
"""The DataFrame of each call, or None while it is on its way."""

MEMORY = ("K", "M", "codebook", "seed", "schedule")
SLIDERS = ("K", "M", "angle")
STAGES = ("vectors", "bind", "add", "unbind", "clean_up")
"""The stations of the tour's diagram."""


class Reading(NamedTuple):
    sentence: str
    facts: dict[str, float]
    """The numbers that a lesson may make claims about."""


class Picture:
    """It keeps the settings of the moment when it was made. Equal pictures of equal rows draw the same."""

    uses: ClassVar[tuple[str, ...]]
    """The controls that it follows."""
    facts: ClassVar[tuple[str, ...]]
    """The names in its `Reading`."""
    drawn_by: ClassVar[str]
    """Python that draws it from `parts`, the rows of its calls."""
    sliders: ClassVar[tuple[str, ...]] = ("K",)
    stage: ClassVar[str] = "clean_up"
    """These two hold unless the lesson says otherwise."""
    step_word: ClassVar[str] = "shift"
    """What tour.toml calls one step of its animation."""
    has_ghost: ClassVar[bool] = True
    """Whether its earlier state would show beside the new."""
    count: ClassVar[int] = 1
    """The number of its charts."""
    folds_charts: ClassVar[bool] = False
    """Whether they are out of sight until asked for, because its board says it all."""
    limit: ClassVar[int] = limits.MAX_EXPERIMENT_K

    def __init__(self, settings: Settings) -> None:
        self.codebook = settings.codebook if "codebook" in self.uses else "krop"
        self.K = usable_K(settings.K, self.codebook, self.limit)
        self.N = 2**self.K
        self.M = settings.M
        self.seed = settings.seed
        self.reveal = settings.reveal
        self.step = min(settings.step, self.steps)
        self.read_method = settings.read
        self.early_stop = settings.early_stop
        self.book = CodebookSpec.of(self.codebook, self.K, settings.angles(self.K), settings.seed)
        self._setup = setup_of(settings, codebook=self.codebook, K=self.K)

    @property
    def steps(self) -> int:
        """The last step, if it is an animation."""
        return 0

    @property
    def note(self) -> str:
        """For the caption of a saved picture."""
        counts = {call.arguments["trials"] for call in self.calls().values() if isinstance(call, Trials)}
        return count(max(counts), "trial") if counts else ""

    @property
    def code(self) -> list[str]:
        """Two pictures with the same code show the same data."""
        return [call.code() for call in self.calls().values()]

    def __hash__(self) -> int:
        return hash((type(self), *vars(self).values()))

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def calls(self) -> dict[str, Call]:
        raise NotImplementedError

    def charts(self, rows: Rows) -> list[Chart]:
        return []

    def plot_code(self) -> str:
        return self.drawn_by

    def board(self, rows: Rows) -> Markup | None:
        """What it shows that is not a chart."""
        return None

    def read(self, rows: Rows) -> Reading:
        """Called once every call has finished."""
        raise NotImplementedError

    def _capacity(self, loads: list[int], trials: int = 30, **options: Any) -> Call:
        if self.early_stop:
            options["early_stop"] = tuple(M for M in loads if M != self.M or "M" not in self.uses)
        return Trials(self._setup, M=loads, trials=trials, **options)


def or_empty(frame: pd.DataFrame | None) -> pd.DataFrame:
    return pd.DataFrame() if frame is None else frame
