"""The format of a saved `Memory`: one JSON object, described in docs/formats.md."""

import base64
import hashlib
import json
from typing import Any

import numpy as np

from ..errors import FileFormatError

FORMAT, VERSION = "krop-memory", 1
_OPENING = json.dumps({"format": FORMAT})[:-1].encode()


def _checksum(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def encode(content: dict[str, Any]) -> bytes:
    content = content | {"trace": base64.b64encode(content["trace"].astype("<f8").tobytes()).decode()}
    return json.dumps({"format": FORMAT, "version": VERSION, "sha256": _checksum(content), "memory": content}).encode()


def decode(raw: bytes) -> dict[str, Any]:
    if not raw.strip():
        raise FileFormatError("The file is empty, so it holds no memory.")
    try:
        document = json.loads(raw)
    except (ValueError, RecursionError):
        if raw.startswith(_OPENING) or _OPENING.startswith(raw):
            raise FileFormatError("This saved memory is truncated or damaged; try another copy of it.") from None
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise FileFormatError("This is not a saved krop memory. For a table of pairs, use read_pairs.")
    version, content = document.get("version"), document.get("memory")
    if isinstance(version, int) and version > VERSION:
        raise FileFormatError(
            f"This memory has format version {version}, newer than this krop reads ({VERSION}); upgrade krop."
        )
    if version != VERSION or not isinstance(content, dict) or document.get("sha256") != _checksum(content):
        raise FileFormatError("This saved memory was damaged or edited: its checksum does not match.")
    try:
        for name in ("keys", "vocabulary"):
            words = content[name]
            if not (isinstance(words, list) and all(type(w) is str for w in words) and len(set(words)) == len(words)):
                raise ValueError(f"{name} is not a list of distinct strings")
        for name, default in (("read", "single"), ("weights", "equal"), ("places", list(range(len(content["keys"]))))):
            content.setdefault(name, default)
        places = {place for place in content["places"] if type(place) is int and 0 <= place < 2**62}
        if not len(places) == len(content["places"]) == len(content["keys"]):
            raise ValueError("places does not give each key a place of its own")
        return content | {"trace": np.frombuffer(base64.b64decode(content["trace"], validate=True), "<f8")}
    except (KeyError, TypeError, ValueError) as error:
        raise FileFormatError(f"This saved memory is malformed: {error}.") from None
