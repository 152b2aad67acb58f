"""Users' files: saved memories, tables of pairs, and reading and writing them safely."""

from .files import Source, create_atomically, read_bytes, remove_abandoned_drafts, write_atomically
from .memories import SavedMemory, encode_memory, is_saved_memory, read_memory
from .tables import read_pairs
from .text import decode_text
