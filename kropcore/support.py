"""What the dashboard shares with the engine beyond the users' names. It is not for users, and may change."""

from ._formats import is_saved_memory, write_atomically
from ._formats.tables import Findings, Options, read_table, spell_separator
from ._memories import MOST_BITS
from ._transform import usable_cores
from .experiments._stopping import TRANSITION, is_settled, loads_between, looks
from .experiments._stream import gather
from .experiments._summaries import rates_by_point
from .experiments._sweep import run_points
from .experiments._trial import ALL_OPTIONS

__all__ = [
    "ALL_OPTIONS",
    "MOST_BITS",
    "TRANSITION",
    "Findings",
    "Options",
    "gather",
    "is_saved_memory",
    "is_settled",
    "loads_between",
    "looks",
    "rates_by_point",
    "read_table",
    "run_points",
    "spell_separator",
    "usable_cores",
    "write_atomically",
]
