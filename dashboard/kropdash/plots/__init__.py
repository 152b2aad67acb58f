"""Pure plot functions: data from `kropcore` in, a HoloViews object out. The views draw these same plots."""

from ._capacity import capacity_curve, rates
from ._codebook import heatmap
from ._mutable import history, keys, overwrites, overwrites_by_size
from ._timing import timing
from ._vectors import scores, vector

__all__ = [
    "capacity_curve",
    "heatmap",
    "history",
    "keys",
    "overwrites",
    "overwrites_by_size",
    "rates",
    "scores",
    "timing",
    "vector",
]
