"""What a call of the engine has given so far."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

Point = dict[str, Any]
Columns = dict[str, np.ndarray]


@dataclass(frozen=True)
class Outcome:
    """An experiment's rows, and their summary, which is made off the event loop."""

    table: pd.DataFrame | Columns
    """Trials stay as columns until somebody asks: a DataFrame takes longer to make than a small point's trials."""
    points: list[Point] = field(default_factory=list)
    means: list[Point] = field(default_factory=list)
    """Of `mutable`: the points averaged over the steps."""
    complete: bool = True
    crowded: bool = False
    """Whether other work ran beside it."""

    @property
    def rows(self) -> pd.DataFrame:
        return self.table if isinstance(self.table, pd.DataFrame) else pd.DataFrame(self.table)


def points(outcomes: Iterable[Outcome], **labels: Any) -> list[Point]:
    return [point | labels for outcome in outcomes for point in outcome.points]
