"""Clean-up times, as several views measure and quote them."""

from typing import Any

import numpy as np
import pandas as pd

from kropcore import experiments

from .. import plots
from .._charts import Chart
from .._phrases import format_seconds
from .._state import Settings, limits
from .._work import Call, Values, points

FASTEST = experiments.METHODS[-1]


def timing_call(method: str, cache_tag: Any, top: int = limits.MAX_EXPERIMENT_K, **arguments: Any) -> Call:
    """For every K up to `top`."""
    if method == "direct":
        top = min(top, limits.MAX_DENSE_K)
    return Call("timing", cache_tag, method=method, K=list(range(1, top + 1)), **arguments)


IDLE_TIMING = {
    method: timing_call(method, "idle", repeats=Settings.param.trials.default, seed=0) for method in ("direct", FASTEST)
}
"""One measurement for all visitors, since one that is taken under a class's load is wrong."""


def threads_in_words() -> str:
    """How the times are measured. Apple's Accelerate takes no limit."""
    uses_accelerate = "accelerate" in np.show_config(mode="dicts")["Build Dependencies"]["blas"]["name"].lower()
    return "on as many threads as BLAS takes" if uses_accelerate else "on one thread"


class Times:
    """The medians that have arrived, from one `timing_call` for each method."""

    def __init__(self, outcomes: list[Values]) -> None:
        self.points = [point for each in outcomes for point in points(each)]
        self.crowded = any(outcome.crowded for each in outcomes for outcome in each)
        self._seconds = {(point["method"], point["K"]): point["seconds"] for point in self.points}
        self._can_extrapolate = ("direct", limits.MAX_DENSE_K) in self._seconds

    def of(self, method: str, K: int) -> float | None:
        if method == "direct" and K > limits.MAX_DENSE_K and self._can_extrapolate:
            return experiments.extrapolate_direct(pd.DataFrame(self.points)).to_dict().get(K)
        return self._seconds.get((method, K))

    def chart(self, K: int, names: dict[str, str] | None = None) -> Chart:
        """With `names` for the methods, it does not say where one overtakes another."""
        table = pd.DataFrame([point | {"series": names[point["method"]]} if names else point for point in self.points])
        span = (2, 2**limits.MAX_EXPERIMENT_K)
        return plots.timing.chart(table, K=K, span=span, extrapolate=self._can_extrapolate, crossings=not names)

    def against_direct(self, K: int) -> str:
        """The fastest method's time at this K, and how it compares; empty until both are known."""
        fast, direct = self.of(FASTEST, K), self.of("direct", K)
        if not fast or not direct:
            return ""
        ratio = direct / fast
        verdict = f"{ratio:,.{int(ratio < 10)}f} times as fast as" if ratio >= 1 else "at this size still slower than"
        guess = ", extrapolated" if K > limits.MAX_DENSE_K else ""
        return f"{format_seconds(fast)}, {verdict} direct multiplication ({format_seconds(direct)}{guess})"


def with_plotted_times(data: pd.DataFrame, **labels: Any) -> pd.DataFrame:
    """A view's data, and then the points of its timing plot. The column `kind` tells them from the single repeats."""
    repeats = data.loc[data["method"].notna(), ["method", "K", "seconds"]]
    if repeats.empty:
        return data
    grown = experiments.extrapolate_direct(repeats).iloc[1:]
    if not ((repeats["method"] == "direct") & (repeats["K"] == limits.MAX_DENSE_K)).any():
        grown = grown.iloc[:0]
    tables = [
        data.assign(kind=data["method"].notna().map({True: "repeat"})),
        experiments.times(repeats).assign(**labels, kind="median"),
        pd.DataFrame({"method": "direct", "K": grown.index, "seconds": grown.array, **labels, "kind": "extrapolated"}),
    ]
    return pd.concat([table for table in tables if len(table)], ignore_index=True)
