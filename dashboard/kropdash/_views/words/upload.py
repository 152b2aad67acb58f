"""Reading a visitor's file or pasted text, in the background."""

import io
from dataclasses import dataclass, field
from typing import Any

import kropcore as kc
from kropcore.support import Findings, Options, is_saved_memory, read_table

from ..._state import Upload, limits
from ..._work import Task
from .recipe import DENSE_LIMIT, load

_NEAREST_TO_CHECKED = {"read": "joint", "among": "words"}


def reading_task(upload: Upload) -> Task:
    """Its value is a `Reading`."""
    nbytes = DENSE_LIMIT if b"{" in upload.content[:16] else 0  # it may be a saved memory
    return Task(_read, (upload.content, upload.options), nbytes=nbytes)


@dataclass
class Reading:
    """What came of an upload."""

    values: dict[str, Any] = field(default_factory=dict)
    """The settings that hold it."""
    fitting: dict[str, Any] = field(default_factory=dict)
    """Those that suit it, and that the visitor may change afterwards."""
    pairs: int = 0
    found: Findings = field(default_factory=Findings)
    error: str = ""
    """The error's own message, which may be a `Message` that names options."""


def _read(content: bytes, options: Options) -> Reading:
    found = Findings()
    try:
        if is_saved_memory(content):
            memory = load(content)
            fitting = {"read": memory.read_method, "among": memory.among}
            return Reading({"memory_file": content}, _NEAREST_TO_CHECKED if fitting["read"] == "checked" else fitting)
        pairs = read_table(io.BytesIO(content), options._replace(skips_bad_rows=True), limits.MAX_UPLOAD_BYTES, found)
    except kc.KropError as error:
        return Reading(found=found, error=error.args[0])
    used = pairs[: limits.MAX_M]
    return Reading({"memory_file": b"", "table": used}, {"M": len(used)}, len(pairs), found)
