"""What the dashboard shares with the engine beyond the users' names. It is not for users, and may change."""

from ._formats import decode_text, is_saved_memory, write_atomically
from ._formats.tables import Argument, Findings, Message, Options, read_table, spell_separator
from ._memories import MOST_BITS
from ._transform import usable_cores
from .experiments._codebook_cache import CodebookCache
from .experiments._comparison import FEWEST_FOR_A_LEAD, clear_leads
from .experiments._overwrites import reads_without_residue
from .experiments._paper import PaperGrids
from .experiments._runner import Portion, Run
from .experiments._setup import ANGLES, DEFAULTS, OPTIONS, Setup, is_missing, options_of
from .experiments._sizing import SizeSearch, Verdict, fewest_trials, verdict
from .experiments._stopping import seems_stopped
from .experiments._summaries import coordinates
from .experiments._sweep import keywords_of
from .experiments._timing import OWN_CLEANUP, SHORTCUT
from .theory import search_K
