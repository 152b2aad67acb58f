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

from . import _setup
from ._angles import optimize_angles as optimize_angles
from ._angles import search_angles as search_angles
from ._capacity import angle_sweep, capacity, stream_angle_sweep, stream_capacity
from ._comparison import compare
from ._folder import load
from ._history import (
    history,
    overwrite_phases,
    read_scores,
    residues,
    stream_history,
    stream_overwrite_phases,
    stream_read_scores,
    stream_residues,
)
from ._margins import margins, stream_margins
from ._mutable import lifetime, mutable, stream_lifetime, stream_mutable
from ._pieces import trial_seconds
from ._setup import strategy_codebook
from ._stream import Stream
from ._summaries import capacity_curve, crossover, extrapolate_direct, lifetimes, mutable_rates, rates, times
from ._sweep import sweep
from ._timing import METHODS, stream_timing, timing

OPTIONS = {
    name: tuple(choice for choice in option.choices if choice != "matched")
    for name, option in _setup.OPTIONS.items()
    if option.choices
}
"""The choices for each option of a trial, with the paper's first. It leaves out matched weights, which need a noise."""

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
    "lifetime",
    "lifetimes",
    "load",
    "margins",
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
    "stream_lifetime",
    "stream_margins",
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
