"""Small tables that show what happens inside codebooks, algorithms and memories.

The dashboard's teaching plots are drawn from these. Most have a function of the same name in `kropdash.plots`.
"""

from ._basics import binding, bundling, cosine, dot_products, multiplications, noisy_read, shifts, unshifts
from ._codebook import envelope, flatness, row, spectrum, window
from ._composition import composition
from ._composition import names_in as names_in
from ._steps import butterfly, growth, row_building
from ._words import fading, read_path, recall, recovery, stream_recovery

__all__ = [
    "binding",
    "bundling",
    "butterfly",
    "composition",
    "cosine",
    "dot_products",
    "envelope",
    "fading",
    "flatness",
    "growth",
    "multiplications",
    "noisy_read",
    "read_path",
    "recall",
    "recovery",
    "row",
    "row_building",
    "shifts",
    "spectrum",
    "stream_recovery",
    "unshifts",
    "window",
]
