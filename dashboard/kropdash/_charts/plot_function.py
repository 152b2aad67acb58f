"""The decorator that makes a public plot function of one that describes a chart."""

from collections.abc import Callable
from functools import update_wrapper
from typing import Any, Generic, ParamSpec

from .chart import Chart
from .overlay import overlay

_P = ParamSpec("_P")


class PlotFunction(Generic[_P]):
    """Turns a function that makes a `Chart` into one that returns it as a HoloViews object.

    Views take the `Chart` itself from `chart`, to update a drawn plot without rebuilding it.
    """

    def __init__(self, chart: Callable[_P, Chart]) -> None:
        update_wrapper(self, chart)
        self.chart = chart

    def __call__(self, *args: _P.args, **kwargs: _P.kwargs) -> Any:
        return overlay(self.chart(*args, **kwargs))
