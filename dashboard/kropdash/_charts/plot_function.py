"""The decorator that makes a public plot function of one that describes a chart."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, Protocol, cast

import pandas as pd

from kropcore import ParameterError

from .chart import Chart
from .overlay import overlay

_P = ParamSpec("_P")


class PlotFunction(Protocol[_P]):
    """Calling it gives a HoloViews object. Views call `chart` instead, to update a drawn plot without rebuilding it."""

    chart: Callable[_P, Chart]
    __call__: Callable[_P, Any]  # of a method, Jedi would show `*args, **kwargs`


def _check_columns(plot: str, tables: list[pd.DataFrame], error: KeyError) -> None:
    """Explain the error, if it is about a column that none of the tables has."""
    keys = next((each for each in error.args if isinstance(each, list)), error.args)
    for key in keys:
        if tables and str(key).isidentifier() and not any(key in table for table in tables):
            raise ParameterError(
                f"The data has no column {key!r}; help(kropdash.plots.{plot}) says which table to pass."
            ) from error


def plot_function(chart: Callable[_P, Chart]) -> PlotFunction[_P]:
    @wraps(chart)
    def plot(*args: _P.args, **kwargs: _P.kwargs) -> Any:
        try:
            described = chart(*args, **kwargs)
        except KeyError as error:
            tables = [each for each in (*args, *kwargs.values()) if isinstance(each, pd.DataFrame)]
            _check_columns(chart.__name__, tables, error)
            raise
        return overlay(described)

    signature = inspect.signature(chart).replace(return_annotation="holoviews.Overlay")
    vars(plot).update(chart=chart, __signature__=signature)
    return cast(PlotFunction[_P], plot)
