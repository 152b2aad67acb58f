"""The decorator that makes a public plot function of one that describes a chart."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, Protocol, cast

from .chart import Chart
from .overlay import overlay

_P = ParamSpec("_P")


class PlotFunction(Protocol[_P]):
    """Calling it gives a HoloViews object. Views call `chart` instead, to update a drawn plot without rebuilding it."""

    chart: Callable[_P, Chart]
    __call__: Callable[_P, Any]  # of a method, Jedi would show `*args, **kwargs`


def plot_function(chart: Callable[_P, Chart]) -> PlotFunction[_P]:
    @wraps(chart)
    def plot(*args: _P.args, **kwargs: _P.kwargs) -> Any:
        return overlay(chart(*args, **kwargs))

    signature = inspect.signature(chart).replace(return_annotation="holoviews.Overlay")
    vars(plot).update(chart=chart, __signature__=signature)
    return cast(PlotFunction[_P], plot)
