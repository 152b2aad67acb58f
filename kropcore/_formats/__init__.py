"""Users' files: saved memories, tables of pairs, and reading and writing them safely."""

from .files import Source, read_bytes, write_atomically
from .memories import SavedMemory, decode_memory, encode_memory, is_saved_memory, malformed
from .tables import read_pairs

__all__ = [
    "SavedMemory",
    "Source",
    "decode_memory",
    "encode_memory",
    "is_saved_memory",
    "malformed",
    "read_bytes",
    "read_pairs",
    "write_atomically",
]
