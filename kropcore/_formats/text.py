"""From the bytes of a user's file to text."""

import codecs
import re
from typing import NamedTuple

from ..errors import FileFormatError, ParameterError


class Decoded(NamedTuple):
    text: str
    """With Unix line ends."""
    encoding: str
    is_a_guess: bool
    """Whether a code page was taken unasked. A few bytes fit many of those, and so does damaged UTF-8."""


def decode_text(raw: bytes, encoding: str | None = None) -> Decoded:
    import chardet  # not at the top, where every user would pay for it

    era = chardet.EncodingEra.MODERN_WEB
    taken = encoding or chardet.detect(raw, encoding_era=era, max_bytes=len(raw) + 1, prefer_superset=True)["encoding"]
    if taken is None:
        raise FileFormatError("The file is not text.")
    try:
        text, name = raw.decode(taken), codecs.lookup(taken).name
    except UnicodeDecodeError as error:
        line = raw[: error.start].decode(taken, "replace").count("\n") + 1
        raise FileFormatError(f"Line {line} has bytes that are not {taken} text.") from None
    except (LookupError, ValueError):
        raise ParameterError(f"encoding = {taken!r:.60} is unknown; try 'utf-8', 'cp1251' or 'mac_roman'.") from None
    is_a_guess = not (encoding or raw.isascii() or name.startswith("utf"))
    return Decoded(re.sub(r"(?<!\r)\r++\n|\r", "\n", text.lstrip("\ufeff")), name, is_a_guess)
