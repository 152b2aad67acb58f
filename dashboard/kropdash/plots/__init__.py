"""Pure plot functions: data from `kropcore` in, a HoloViews object out. The views draw these same plots.

The names that are not in `__all__` are for the views, whose text must agree with the plots.
"""

from ._beyond import angle_sweep, flatness, recovery
from ._beyond import contest_chart as contest_chart
from ._beyond import schedules_chart as schedules_chart
from ._capacity import capacity_curve, rates
from ._codebook import heatmap
from ._lanes import binding, read_path
from ._lanes import shorten as shorten
from ._lessons import bundling, dot_products, fading, multiplications, noisy_read
from ._lessons import levels_chart as levels_chart
from ._mutable import STRATEGY_LABELS as STRATEGY_LABELS
from ._mutable import history, keys, overwrites, overwrites_by_size
from ._mutable import key_columns as key_columns
from ._overwrite import overwrite_phase, residues
from ._steps import arithmetic as arithmetic
from ._steps import butterfly, growth, row_building
from ._symbols import nearest_symbols
from ._symbols import noise_floor as noise_floor
from ._timing import format_seconds as format_seconds
from ._timing import timing
from ._vectors import read_scores, vector

__all__ = [
    "angle_sweep",
    "binding",
    "bundling",
    "butterfly",
    "capacity_curve",
    "dot_products",
    "fading",
    "flatness",
    "growth",
    "heatmap",
    "history",
    "keys",
    "multiplications",
    "nearest_symbols",
    "noisy_read",
    "overwrite_phase",
    "overwrites",
    "overwrites_by_size",
    "rates",
    "read_path",
    "read_scores",
    "recovery",
    "residues",
    "row_building",
    "timing",
    "vector",
]
