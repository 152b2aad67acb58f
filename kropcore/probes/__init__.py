"""Small tables that show what happens inside codebooks, algorithms and memories.

The dashboard's teaching plots are drawn from these. Most have a function of the same name in `kropdash.plots`.
"""

from ._basics import binding as binding
from ._basics import bundling as bundling
from ._basics import cosine as cosine
from ._basics import dot_products as dot_products
from ._basics import multiplications as multiplications
from ._basics import noisy_read as noisy_read
from ._basics import shifts as shifts
from ._basics import unshifts as unshifts
from ._codebook import envelope as envelope
from ._codebook import flatness as flatness
from ._codebook import row as row
from ._codebook import spectrum as spectrum
from ._codebook import window as window
from ._composition import composition as composition
from ._composition import names_in as names_in
from ._steps import butterfly as butterfly
from ._steps import growth as growth
from ._steps import row_building as row_building
from ._words import fading as fading
from ._words import read_path as read_path
from ._words import recall as recall
from ._words import recovery as recovery
from ._words import stream_recovery as stream_recovery

__all__ = [name for name in dir() if not name.startswith("_") and name != "names_in"]
