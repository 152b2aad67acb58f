"""From the rows of an experiment to one row for each point.

Tables of several runs may be joined first. A setting that one run did not name is then missing, which means its
default. Missing `angles` are unknown, and never count as the paper's.
"""

from collections.abc import Collection

import numpy as np
import pandas as pd

from .._checks import Array
from ..errors import ParameterError
from ._intervals import median_with_interval, rates_by_point
from ._setup import DEFAULTS, OPTIONS, Setup

_ENDS = ("first_mistake", "worn_out")
_RESULTS = ("retrieval_rate", "verified", "diverged", *_ENDS)
_FLAGS = (*_RESULTS, "agrees")  # in a joined table they have gaps, and so are not of the type bool


def require(rows: pd.DataFrame, experiment: str, *columns: str) -> None:
    missing = [name for name in columns if name not in getattr(rows, "columns", ())]
    if missing:
        raise ParameterError(f"The data has no column {missing[0]!r}; pass what `{experiment}` returned.")


def lengths_of(rows: pd.DataFrame) -> pd.Series:
    """Each row's N."""
    from_K = 2.0 ** rows["K"]
    return rows["N"].fillna(from_K) if "N" in rows else from_K


def _with_every_N(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(N=lengths_of(rows).astype(int)) if "N" in rows and rows["N"].hasnans else rows


def with_defaults(rows: pd.DataFrame) -> pd.DataFrame:
    """With each option's gaps filled, so that equal settings are equal values."""
    rows = _with_every_N(rows)
    gaps = [name for name in OPTIONS if name in rows and DEFAULTS[name] is not None and rows[name].hasnans]
    return rows.fillna({name: DEFAULTS[name] for name in gaps}) if gaps else rows


def _labels(table: pd.DataFrame) -> list[str]:
    """The settings among its columns, and any `series` or other text that the user has added to tell runs apart."""
    texts = table.select_dtypes(exclude=["number", "bool"]).columns.difference(_FLAGS)
    return [name for name in table.columns if name in DEFAULTS or name == "series" or name in texts]


def coordinates(points: pd.DataFrame) -> list[str]:
    """The columns of a summary that tell its points apart.

    They stand before `trials`, except those that came later by a join or were added. An added text counts only if
    points would be equal without it, since it may be a remark on the results.
    """
    leading = points.columns[: points.columns.get_loc("trials")] if "trials" in points else points.columns[:0]
    names = [name for name in points.columns if name in (*leading, *DEFAULTS, "angles", "series")]
    added = [name for name in _labels(points) if name not in names]
    return names + added if added and points.duplicated(names or None).any() else names


def _group(rows: pd.DataFrame, keys: list[str]) -> tuple[Array, pd.DataFrame]:
    """The number of each row's group, and each group's keys as its first row has them."""
    code = with_defaults(rows).groupby(keys, dropna=False).ngroup().to_numpy(int)
    first = np.unique(code, return_index=True)[1]
    return code, _with_every_N(rows)[keys].iloc[first].reset_index(drop=True)


def _all_but(rows: pd.DataFrame, names: Collection[str]) -> list[str]:
    return [name for name in rows.columns if name not in names]


def without_repeats(rows: pd.DataFrame) -> pd.DataFrame:
    """A run that leaves an option out and one that names its default give the same trials, which must count once.

    Runs of different seeds share trial numbers too, but not all of their results.
    """
    filled = with_defaults(rows)
    if filled is rows:
        return rows
    trial = _all_but(rows, _RESULTS)
    respelled = (filled.duplicated(trial) & ~rows.duplicated(trial)).to_numpy()
    differs = respelled & ~filled.duplicated().to_numpy()
    code, _ = _group(rows, _all_but(rows, (*_RESULTS, "trial", "step")))
    return rows[~respelled | np.isin(code, code[differs])]


def _by_point(rows: pd.DataFrame) -> pd.DataFrame:
    """Summarise over trials. Every column that is not measured tells points apart."""
    code, points = _group(rows, _all_but(rows, (*_RESULTS, "trial")))
    reads_fail_together = [Setup.of_row(point).reads_fail_together for point in points.to_dict("records")]
    rate = rows["retrieval_rate"].to_numpy(float)
    return points.assign(**rates_by_point(code, rate, points["M"].to_numpy(), reads_fail_together))


def rates(rows: pd.DataFrame) -> pd.DataFrame:
    """Summarise the trials of each point as a success rate and a retrieval rate, with 95% intervals.

    Parameters
    ----------
    rows : DataFrame
        Rows of `capacity` or `angle_sweep`, or several such tables joined. A summary passes through unchanged.

    Returns
    -------
    DataFrame
        One row for each point, with its settings and its number of `trials`. `success_rate` is the share of trials that
        read every pair right, with its interval from `success_low` to `success_high`. `retrieval_rate` is the share of
        all pairs read right, with its interval from `retrieval_low` to `retrieval_high`.

    Raises
    ------
    ParameterError
        If the table lacks a column of that experiment.
    """
    require(rows, "capacity", "codebook", "K", "M", "retrieval_rate")
    return rows if "success_rate" in rows else _by_point(without_repeats(rows))


def capacity_curve(rows: pd.DataFrame) -> pd.DataFrame:
    """Find the capacity as the paper defines it: the largest M tried at which every trial succeeded.

    Parameters
    ----------
    rows : DataFrame
        Rows of `capacity` or `rates`, or several such tables joined.

    Returns
    -------
    DataFrame
        One row for each series and K, with its settings. `capacity` is 0 if no M succeeded. `bits_per_dimension` is the
        capacity times K/N, since naming one of N rows takes K bits. With a `size`, log₂ of that stands for K.

    Raises
    ------
    ParameterError
        If the table lacks a column of that experiment.
    """
    points = rates(rows)
    code, curve = _group(points, [name for name in coordinates(points) if name != "M"])
    capacity = points["M"].where(points["success_rate"] == 1, 0).groupby(code).max()
    N = lengths_of(curve)
    bits = np.log2(curve["size"].fillna(N) if "size" in curve else N)
    return curve.assign(capacity=capacity, bits_per_dimension=capacity * bits / N)


def mutable_rates(rows: pd.DataFrame, *, per_step: bool = True) -> pd.DataFrame:
    """Summarise the trials of `mutable`, as `rates` does those of `capacity`.

    Parameters
    ----------
    rows : DataFrame
        Rows of `mutable`, or several such tables joined.
    per_step : bool, default True
        Whether each step is a point, as in the paper's Fig. 3. If not, a trial's rate is its mean over the steps from 1
        on, as in Fig. 4.

    Returns
    -------
    DataFrame
        One row for each point, with the columns of `rates`.

    Raises
    ------
    ParameterError
        If the table lacks a column of that experiment.
    """
    require(rows, "mutable", "strategy", "K", "M", "trial", "step", "retrieval_rate")
    rows = without_repeats(rows)
    if not per_step:
        rows = rows[rows["step"] > 0]
        code, trials = _group(rows, _all_but(rows, (*_RESULTS, "step")))
        rows = trials.assign(retrieval_rate=rows["retrieval_rate"].groupby(code).mean())
    return _by_point(rows)


def lifetimes(rows: pd.DataFrame) -> pd.DataFrame:
    """Summarise the trials of `lifetime` as medians, with 95% intervals.

    Parameters
    ----------
    rows : DataFrame
        Rows of `lifetime`, or several such tables joined. A summary passes through unchanged.

    Returns
    -------
    DataFrame
        One row for each point, with its settings and its number of `trials`. `first_mistake` is the median, with its
        interval from `first_mistake_low` to `first_mistake_high`, and `worn_out` has the same three. A trial that
        outlived `steps` counts as longer than any other, so infinity stands for "more than `steps`".
    """
    require(rows, "lifetime", "codebook", "M", "steps", *_ENDS)
    if "trials" in rows:
        return rows
    rows = without_repeats(rows)
    code, points = _group(rows, _all_but(rows, (*_RESULTS, "trial")))
    points["trials"] = np.bincount(code)
    for end in _ENDS:
        by_point = rows[end].fillna(np.inf).groupby(code)
        medians = np.reshape([median_with_interval(steps) for _, steps in by_point], (-1, 3))
        points[[end, f"{end}_low", f"{end}_high"]] = medians
    return points


def times(rows: pd.DataFrame) -> pd.DataFrame:
    """Summarise the repeats of `timing`.

    Parameters
    ----------
    rows : DataFrame
        Rows of `timing`. A summary passes through unchanged.

    Returns
    -------
    DataFrame
        One row for each `method` and `K`, with the median `seconds` and its 10th and 90th percentiles, `low` and
        `high`. If you have added a `series`, a setting or another column of text, each of its values has its own rows.

    Raises
    ------
    ParameterError
        If the table lacks a column of that experiment.
    """
    require(rows, "timing", "method", "K", "seconds")
    if "low" in rows:
        return rows
    added = [name for name in _labels(rows) if name not in ("method", "K") and rows[name].notna().any()]
    seconds = rows[rows["method"].notna()].groupby(["method", "K", *added], dropna=False)["seconds"]
    spread = {"seconds": seconds.median(), "low": seconds.quantile(0.1), "high": seconds.quantile(0.9)}
    return pd.DataFrame(spread).reset_index()


def _medians(rows: pd.DataFrame) -> pd.DataFrame:
    """By method and K alone."""
    require(rows, "timing", "method", "K", "seconds")
    if rows["K"].isna().any():
        raise ParameterError("This goes by K, and some N here is no power of two. Compare the rows of `times` instead.")
    return rows.groupby(["method", "K"])["seconds"].median().reset_index().astype({"K": int})


def extrapolate_direct(rows: pd.DataFrame) -> pd.Series:
    """Predict the time of the direct method at sizes that were too large to measure, by letting it grow as N².

    Parameters
    ----------
    rows : DataFrame
        Rows of `timing` or `times`.

    Returns
    -------
    pandas.Series
        Seconds by K, from the largest K at which "direct" was measured to the largest K of any method.
    """
    summary = _medians(rows)
    direct = summary[summary["method"] == "direct"]
    if direct.empty:
        return pd.Series(dtype=float)
    K = np.arange(direct["K"].iloc[-1], summary["K"].max() + 1)
    return pd.Series(direct["seconds"].iloc[-1] * 4.0 ** (K - K[0]), index=K)


def crossover(rows: pd.DataFrame, method: str) -> int | None:
    """Find the size from which a method is faster than the direct one.

    Parameters
    ----------
    rows : DataFrame
        Rows of `timing` or `times`.
    method : str
        The method to compare with "direct", such as "plain".

    Returns
    -------
    int or None
        The K from which it wins at every size measured, or None if it loses at the largest or was not timed.

    Raises
    ------
    ParameterError
        If an N is no power of two, or the method was timed on several codebooks.
    """
    summary = _medians(rows)
    if "codebook" in rows and rows.loc[rows["method"] == method, "codebook"].nunique() > 1:
        raise ParameterError(f"{method!r} was timed on several codebooks; pick one, as with rows.query(...).")
    seconds = dict(zip(zip(summary["method"], summary["K"], strict=True), summary["seconds"], strict=True))
    found = None
    for K in sorted((K for name, K in seconds if name == method and ("direct", K) in seconds), reverse=True):
        if seconds[method, K] >= seconds["direct", K]:
            break
        found = int(K)
    return found
