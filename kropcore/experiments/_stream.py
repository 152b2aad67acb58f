"""An experiment as a stream of partial results."""

import inspect
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import wraps
from typing import Any, ParamSpec, Protocol, TypeVar, cast

import numpy as np
import pandas as pd

from .._checks import Array

Columns = Mapping[str, Any]
"""Some finished rows. Each column is an array, or one value for all of the rows."""

Work = Iterator[Columns | None]
"""Yields None between short pieces of work that finish no row, so that a consumer can stop there."""

_SLICE_SECONDS = 0.05
_P = ParamSpec("_P")
_S = TypeVar("_S", bound="Stream")


class Stream:
    """An experiment that runs as you iterate over it. Get one from a function such as `stream_capacity`.

    Each step works for about 50 ms, and gives a DataFrame of the rows that have finished since the last. In the middle
    of a long trial that frame is empty. The arguments were checked when the stream was made.

    Parameters
    ----------
    work, columns, total
        The experiments supply these. You need not make a stream yourself.

    Attributes
    ----------
    total : int
        The number of rows in all. An experiment that can stop early may give fewer.

    Examples
    --------
    >>> import kropcore as kc
    >>> stream = kc.experiments.stream_capacity(K=8, M=[4, 8], trials=5)
    >>> sum(len(rows) for rows in stream) == stream.total
    True
    """

    def __init__(self, work: Callable[[], Work], columns: Mapping[str, Any], total: int) -> None:
        self.work = work
        self.dtypes = columns
        self.total = total

    def __iter__(self) -> Iterator[pd.DataFrame]:
        pending: list[Columns] = []
        deadline = time.perf_counter() + _SLICE_SECONDS
        for rows in self.work():
            if rows is not None:
                pending.append(rows)
            if time.perf_counter() > deadline:
                yield self._frame(pending)
                pending, deadline = [], time.perf_counter() + _SLICE_SECONDS
        yield self._frame(pending)

    def collect(self) -> pd.DataFrame:
        """Run the experiment to its end.

        Returns
        -------
        DataFrame
            All of its rows.
        """
        return self._frame([rows for rows in self.work() if rows is not None])

    def _frame(self, parts: list[Columns]) -> pd.DataFrame:
        return pd.DataFrame(gather(self.dtypes, parts), copy=False)


class Experiment(Protocol[_P, _S]):
    __call__: Callable[_P, pd.DataFrame]  # of a method, Jedi would show `*args, **kwargs`
    stream: Callable[_P, _S]


def experiment(plan: Callable[_P, _S]) -> Experiment[_P, _S]:
    """The experiment that runs the stream of `plan` to its end. It takes over the plan's name and docstring."""

    @wraps(plan)
    def run(*args: _P.args, **kwargs: _P.kwargs) -> pd.DataFrame:
        return plan(*args, **kwargs).collect()

    plan.__name__ = plan.__qualname__ = f"stream_{run.__name__}"
    plan.__doc__ = f"Give the rows of `kc.experiments.{run.__name__}` as they finish. It takes the same arguments."
    vars(run).update(stream=plan, __signature__=inspect.signature(plan).replace(return_annotation="pd.DataFrame"))
    return cast(Experiment[_P, _S], run)


def gather(dtypes: Mapping[str, Any], parts: Sequence[Columns]) -> dict[str, Array]:
    """The columns of all of those rows."""
    sizes = [max((len(v) for v in part.values() if isinstance(v, np.ndarray)), default=1) for part in parts]
    columns = {}
    for name, dtype in dtypes.items():
        column, start = np.empty(sum(sizes), object if dtype is str else dtype), 0
        for part, size in zip(parts, sizes, strict=True):
            column[start : start + size] = part[name]
            start += size
        columns[name] = column if column.size or dtype is not str else column.astype(str)
    return columns
