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
from ._capacity import angle_sweep as angle_sweep
from ._capacity import capacity as capacity
from ._capacity import stream_angle_sweep as stream_angle_sweep
from ._capacity import stream_capacity as stream_capacity
from ._comparison import compare as compare
from ._folder import load as load
from ._history import history as history
from ._history import overwrite_phases as overwrite_phases
from ._history import read_scores as read_scores
from ._history import residues as residues
from ._history import stream_history as stream_history
from ._history import stream_overwrite_phases as stream_overwrite_phases
from ._history import stream_read_scores as stream_read_scores
from ._history import stream_residues as stream_residues
from ._margins import margins as margins
from ._margins import stream_margins as stream_margins
from ._mutable import lifetime as lifetime
from ._mutable import mutable as mutable
from ._mutable import stream_lifetime as stream_lifetime
from ._mutable import stream_mutable as stream_mutable
from ._pieces import trial_seconds as trial_seconds
from ._setup import strategy_codebook as strategy_codebook
from ._stream import Stream as Stream
from ._summaries import capacity_curve as capacity_curve
from ._summaries import crossover as crossover
from ._summaries import extrapolate_direct as extrapolate_direct
from ._summaries import lifetimes as lifetimes
from ._summaries import mutable_rates as mutable_rates
from ._summaries import rates as rates
from ._summaries import times as times
from ._sweep import sweep as sweep
from ._timing import METHODS as METHODS
from ._timing import stream_timing as stream_timing
from ._timing import timing as timing

OPTIONS = {
    name: tuple(choice for choice in option.choices if choice != "matched")
    for name, option in _setup.OPTIONS.items()
    if option.choices
}
"""The choices for each option of a trial, with the paper's first. It leaves out matched weights, which need a noise."""

__all__ = [name for name in dir() if not name.startswith("_") and name not in ("optimize_angles", "search_angles")]
