"""From the rows of an experiment to means and 95% confidence intervals."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy import special

from .._checks import Array
from ..errors import ParameterError

_Z = float(special.ndtri(0.975))


def require(rows: pd.DataFrame, experiment: str, *columns: str) -> None:
    missing = [name for name in columns if name not in getattr(rows, "columns", ())]
    if missing:
        raise ParameterError(f"The data has no column {missing[0]!r}; pass what `{experiment}` returned.")


def _wilson(share: Array, n: Array) -> tuple[Array, Array]:
    centre = (share + _Z**2 / (2 * n)) / (1 + _Z**2 / n)
    half = _Z * np.sqrt(share * (1 - share) / n + _Z**2 / (4 * n**2)) / (1 + _Z**2 / n)
    return np.clip(centre - half, 0, share), np.clip(centre + half, share, 1)


def rates_by_point(code: Array, rate: Array, M: Array) -> dict[str, Array]:
    """The rates and intervals of points 0, 1, …, from each trial's point and retrieval rate, and each point's M."""
    n = np.bincount(code)
    mean, success = np.bincount(code, rate) / n, np.bincount(code, rate == 1) / n
    freedom = np.maximum(n - 1, 1)
    half = special.stdtrit(freedom, 0.975) * np.sqrt(np.bincount(code, (rate - mean[code]) ** 2) / freedom / n)
    # Trials that all agree give Student's interval no width; Wilson's over all reads bounds it from below.
    low, high = _wilson(mean, n * M)
    success_low, success_high = _wilson(success, n)
    return {
        "trials": n,
        "success_rate": success,
        "success_low": success_low,
        "success_high": success_high,
        "retrieval_rate": mean,
        "retrieval_low": np.clip(mean - half, 0, low),
        "retrieval_high": np.clip(mean + half, high, 1),
    }


def _by_trial(rows: pd.DataFrame, measured: Iterable[str]) -> pd.DataFrame:
    """Summarise over trials. Every column that is not measured tells points apart."""
    keys = [name for name in rows.columns if name not in {"trial", "retrieval_rate", *measured}]
    code = rows.groupby(keys, dropna=False).ngroup().to_numpy(int)
    first = np.unique(code, return_index=True)[1]
    points = {name: rows[name].to_numpy()[first] for name in keys}
    return pd.DataFrame(points | rates_by_point(code, rows["retrieval_rate"].to_numpy(float), points["M"]))


def rates(rows: pd.DataFrame) -> pd.DataFrame:
    """One row per point of `capacity`: the success rate and the mean retrieval rate, with intervals.

    Success has Wilson's interval and retrieval has Student's. Its own output passes through unchanged.
    """
    require(rows, "capacity", "codebook", "K", "M", "retrieval_rate")
    return rows if "success_rate" in rows else _by_trial(rows, ["verified"])


def capacity_curve(rows: pd.DataFrame) -> pd.DataFrame:
    """The paper's capacity by codebook and K: the largest M tried at which every trial succeeded, or 0."""
    points = rates(rows)
    keys = [name for name in points.columns[: points.columns.get_loc("trials")] if name != "M"]
    perfect = points.assign(capacity=points["M"].where(points["success_rate"] == 1, 0))
    curve = perfect.groupby(keys, as_index=False)["capacity"].max()
    return curve.assign(bits_per_dimension=curve["capacity"] * curve["K"] / 2.0 ** curve["K"])


def mutable_rates(rows: pd.DataFrame, *, per_step: bool = True) -> pd.DataFrame:
    """`rates` for `mutable`: at each step (Fig. 3), or of each trial's mean over steps 1 on (Fig. 4)."""
    require(rows, "mutable", "strategy", "K", "M", "trial", "step", "retrieval_rate")
    if not per_step:
        keys = [name for name in rows.columns if name not in ("step", "retrieval_rate", "diverged")]
        rows = rows[rows["step"] > 0].groupby(keys, as_index=False)["retrieval_rate"].mean()
    return _by_trial(rows, ["diverged"])


def times(rows: pd.DataFrame) -> pd.DataFrame:
    """`timing` by method and K: median `seconds`, and its 10th and 90th percentiles, `low` and `high`."""
    require(rows, "timing", "method", "K", "seconds")
    if "low" in rows:
        return rows
    seconds = rows.groupby(["method", "K"])["seconds"]
    spread = {"seconds": seconds.median(), "low": seconds.quantile(0.1), "high": seconds.quantile(0.9)}
    return pd.DataFrame(spread).reset_index()


def extrapolate_direct(rows: pd.DataFrame) -> pd.Series:
    """Seconds by K for `direct`, grown as N² from its largest measured K to the largest K of any method."""
    summary = times(rows)
    direct = summary[summary["method"] == "direct"]
    if direct.empty:
        return pd.Series(dtype=float)
    K = np.arange(direct["K"].iloc[-1], summary["K"].max() + 1)
    return pd.Series(direct["seconds"].iloc[-1] * 4.0 ** (K - K[0]), index=K)


def crossover(rows: pd.DataFrame, method: str) -> int | None:
    """The K from which `method` beats `direct` at every measured size; None if it loses at the largest."""
    summary = times(rows)
    seconds = dict(zip(zip(summary["method"], summary["K"], strict=True), summary["seconds"], strict=True))
    found = None
    for K in sorted((K for name, K in seconds if name == method and ("direct", K) in seconds), reverse=True):
        if seconds[method, K] >= seconds["direct", K]:
            break
        found = int(K)
    return found
