"""Plots of the engine's tables. The views draw these same plots.

Import them with `from kropdash import plots`. Each function takes a table from `kc.experiments` or `kc.probes`, and
returns a HoloViews overlay. That shows in a notebook with no set-up call. You can restyle it with `.opts`, lay another
over it with `*`, or write it to a file with `holoviews.save`. Where `data` may be None, None gives the empty axes.
"""

from ._plots.beyond import angle_sweep, flatness, recovery
from ._plots.capacity import capacity_curve, rates
from ._plots.codebook import heatmap
from ._plots.lanes import binding, read_path
from ._plots.lessons import bundling, dot_products, fading, multiplications, noisy_read
from ._plots.margins import lifetimes, margins
from ._plots.mutable import history, keys, overwrites, overwrites_by_size
from ._plots.overwrite import overwrite_phase, residues
from ._plots.sizing import sizing
from ._plots.steps import butterfly, growth, row_building
from ._plots.symbols import nearest_symbols
from ._plots.timing import timing
from ._plots.vectors import read_scores, vector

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
    "lifetimes",
    "margins",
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
    "sizing",
    "timing",
    "vector",
]
