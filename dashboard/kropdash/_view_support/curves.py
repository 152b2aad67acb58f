"""The curves that several views draw: rates against M or N, and retrieval over overwrites."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

import kropcore as kc
from kropcore.support import Setup

from .. import plots
from .._charts import Chart
from .._state import Grids, Settings, limits, setup_of, usable_K
from .._work import Call, Outcome, Point, Values, points

_MOST_DOTS = 2048


def sizes(grids: Grids, K: int, codebook: str = "krop") -> list[int]:
    """The values of K in a plot against N: up to the user's, and far enough to show the trend."""
    return list(range(min(K, 2), usable_K(max(K, grids.trend_K), codebook) + 1))


def doublings(K: int) -> list[int]:
    return [2**j for j in range(max(K - 1, 2)) if 2**j <= limits.MAX_M]


def loads(K: int, M: int) -> list[int]:
    """The values of M to try at this K."""
    return sorted({*doublings(K), M})


def supports_K(codebook: str, K: int) -> bool:
    """A plot has one size, so a codebook that cannot go that far is left out of it."""
    return usable_K(K, codebook) == K


def trial_arguments(settings: Settings, loads: list[int]) -> dict[str, Any]:
    """For `capacity` at these loads. The visitor's own never stops early."""
    may_stop = tuple(M for M in loads if settings.early_stop and M != settings.M)
    return {"trials": settings.trials} | ({"early_stop": may_stop} if may_stop else {})


def point_at(outcomes: Iterable[Outcome], M: int) -> Point | None:
    return next((point for point in points(outcomes) if point["M"] == M), None)


def curves_table(curves: dict[str, Values]) -> pd.DataFrame:
    """The points so far, each with its curve's name as its `series`."""
    return pd.DataFrame([point for series, outcomes in curves.items() for point in points(outcomes, series=series)])


def rates_chart(curves: dict[str, Values], measure: str, against: str, options: dict[str, Any]) -> Chart:
    return plots.rates.chart(curves_table(curves), measure, against, **options)


def margins_call(setup: Setup, trials: int = 30) -> Call:
    """The single reads of the first of those trials, as many as a plot has room for."""
    return Call("margins", **replace(setup, read="single").arguments, trials=min(trials, max(_MOST_DOTS // setup.M, 1)))


def margins_chart(reads: Values, beside_joint_reads: bool = False) -> Chart:
    chart = plots.margins.chart(reads.rows)
    return replace(chart, title=f"Not the joint read: {chart.title}") if beside_joint_reads else chart


def strategies(settings: Settings, K: int, options: Collection[str] = ()) -> dict[str, Setup]:
    """The trials of each strategy. Only `cleanup` subtracts a row, so only it can take the joint read."""
    common: dict[str, Any] = {"K": K, "steps": settings.steps}
    others = [name for name in options if name != "read"]
    return {
        strategy: setup_of(settings, options if strategy == "cleanup" else others, strategy=strategy, **common)
        for strategy in kc.STRATEGIES
    }
