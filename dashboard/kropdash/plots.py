"""Plots of the engine's tables. The views draw these same plots.

Import them with `from kropdash import plots`. Each function takes a table from `kc.experiments` or `kc.probes`, and
returns a HoloViews overlay. That shows in a notebook with no set-up call. You can restyle it with `.opts`, lay another
over it with `*`, or write it to a file with `holoviews.save`. Where `data` may be None, None gives the empty axes.
"""

from ._plots.beyond import angle_sweep as angle_sweep
from ._plots.beyond import flatness as flatness
from ._plots.beyond import recovery as recovery
from ._plots.capacity import capacity_curve as capacity_curve
from ._plots.capacity import rates as rates
from ._plots.codebook import heatmap as heatmap
from ._plots.lanes import binding as binding
from ._plots.lanes import read_path as read_path
from ._plots.lessons import bundling as bundling
from ._plots.lessons import dot_products as dot_products
from ._plots.lessons import fading as fading
from ._plots.lessons import multiplications as multiplications
from ._plots.lessons import noisy_read as noisy_read
from ._plots.margins import lifetimes as lifetimes
from ._plots.margins import margins as margins
from ._plots.mutable import history as history
from ._plots.mutable import keys as keys
from ._plots.mutable import overwrites as overwrites
from ._plots.mutable import overwrites_by_size as overwrites_by_size
from ._plots.overwrite import overwrite_phase as overwrite_phase
from ._plots.overwrite import residues as residues
from ._plots.sizing import sizing as sizing
from ._plots.steps import butterfly as butterfly
from ._plots.steps import growth as growth
from ._plots.steps import row_building as row_building
from ._plots.symbols import nearest_symbols as nearest_symbols
from ._plots.timing import timing as timing
from ._plots.vectors import read_scores as read_scores
from ._plots.vectors import vector as vector

__all__ = [name for name in dir() if not name.startswith("_")]
