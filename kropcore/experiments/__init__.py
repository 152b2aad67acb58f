"""The paper's experiments and ours. Each takes a seed and returns a tidy DataFrame.

A *trial* is one random memory, and a *point* is one combination of settings, which gets several trials. A trial's
random numbers depend only on the seed, K, M and its number. So any part of a grid can be run by itself, and every
codebook meets the same keys and values.

Each experiment has a twin, such as `stream_capacity`, that takes the same arguments and returns a `Stream`, which gives
the rows as they finish. Tables of several runs can be joined with `pd.concat`, and then summarised or plotted. A
setting that one run did not name is then missing from its rows, which means the default.

Attributes
----------
METHODS : tuple of str
    The ways of cleaning up that `timing` measures by default.
OPTIONS : dict of str to tuple
    The choices for each option of a trial, with the paper's first. It leaves out `weights="matched"`, which needs a
    noise.
"""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec

import pandas as pd

from . import _setup
from ._angles import optimize_angles as optimize_angles
from ._angles import search_angles as search_angles
from ._capacity import stream_angle_sweep, stream_capacity
from ._comparison import compare
from ._folder import load
from ._history import stream_history, stream_overwrite_phases, stream_read_scores, stream_residues
from ._mutable import stream_mutable
from ._pieces import trial_seconds
from ._setup import strategy_codebook
from ._stream import Stream
from ._summaries import capacity_curve, crossover, extrapolate_direct, mutable_rates, rates, times
from ._sweep import sweep
from ._timing import METHODS, stream_timing

OPTIONS = {
    name: tuple(choice for choice in option.choices if choice != "matched")  # it needs a noise, so fits not every grid
    for name, option in _setup.OPTIONS.items()
    if option.choices
}

_P = ParamSpec("_P")


def _collected(stream: Callable[_P, Stream]) -> Callable[_P, pd.DataFrame]:
    @wraps(stream, assigned=("__doc__",))
    def experiment(*args: _P.args, **kwargs: _P.kwargs) -> pd.DataFrame:
        return stream(*args, **kwargs).collect()

    experiment.__name__ = experiment.__qualname__ = stream.__name__.removeprefix("stream_")
    signature = inspect.signature(stream).replace(return_annotation=pd.DataFrame)
    experiment.__signature__ = signature  # type: ignore[attr-defined]
    return experiment


timing = _collected(stream_timing)
capacity = _collected(stream_capacity)
angle_sweep = _collected(stream_angle_sweep)
mutable = _collected(stream_mutable)
history = _collected(stream_history)
read_scores = _collected(stream_read_scores)
overwrite_phases = _collected(stream_overwrite_phases)
residues = _collected(stream_residues)

__all__ = [
    "METHODS",
    "OPTIONS",
    "Stream",
    "angle_sweep",
    "capacity",
    "capacity_curve",
    "compare",
    "crossover",
    "extrapolate_direct",
    "history",
    "load",
    "mutable",
    "mutable_rates",
    "overwrite_phases",
    "rates",
    "read_scores",
    "residues",
    "strategy_codebook",
    "stream_angle_sweep",
    "stream_capacity",
    "stream_history",
    "stream_mutable",
    "stream_overwrite_phases",
    "stream_read_scores",
    "stream_residues",
    "stream_timing",
    "sweep",
    "times",
    "timing",
    "trial_seconds",
]
