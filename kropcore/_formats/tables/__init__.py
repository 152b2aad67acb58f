"""Tables of pairs, as people and programs save them: bytes → text → a grid of cells → its layout → pairs."""

from .findings import Argument, Findings, Message, Options
from .pairs import read_pairs, read_table
from .splitting import spell_separator
