"""What the dashboard shares with the engine beyond the users' names. It is not for users, and may change."""

from ._formats import is_saved_memory, write_atomically
from ._formats.tables import Findings, Options, read_table, spell_separator
from ._transform import usable_cores
from .experiments._stopping import is_settled, looks
from .experiments._stream import gather
from .experiments._summaries import rates_by_point
from .experiments._sweep import run_points

__all__ = [
    "Findings",
    "Options",
    "gather",
    "is_saved_memory",
    "is_settled",
    "looks",
    "rates_by_point",
    "read_table",
    "run_points",
    "spell_separator",
    "usable_cores",
    "write_atomically",
]
