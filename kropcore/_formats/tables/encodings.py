"""From bytes to text. Short files defeat detectors, so the only guess is Windows-1252, and it is never silent."""

import codecs
import contextlib
import re

from ...errors import FileFormatError, ParameterError
from .findings import Findings
from .messages import Argument, Message

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GUESS = "cp1252"
_OTHERS = ("cp1250", "cp1251", "mac_roman", "cp850", "cp866", "shift_jis", "gbk")


def _with_advice(fault: str) -> Message:
    return Message(f"{fault}Set ", Argument("encoding"), ", or save the table as CSV UTF-8.")


def decode(raw: bytes, encoding: str | None, found: Findings) -> str:
    """The text, with Unix line ends: by `encoding`, or the byte-order mark, or as UTF-8, or as Windows-1252."""
    stated = encoding or next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    found.encoding = encoding = stated or _likeliest(raw)
    try:
        text = _unix(raw.decode(encoding)).rstrip("\x1a").lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = _unix(raw[: error.start].decode(encoding, "replace")).count("\n") + 1
        readings = "" if stated else _readings(raw, error.start)
        raise FileFormatError(_with_advice(f"Line {line} has bytes that are not {encoding} text. {readings}")) from None
    except (LookupError, ValueError):
        raise ParameterError(f"encoding = {encoding!r:.60} is unknown; try 'utf-8', 'cp1251' or 'mac_roman'.") from None

    if control := re.search("[\0-\x08\x0e-\x1f]", text):
        line = _line(text, control)
        fault = f"Line {line} holds control characters: binary data, or UTF-16 with no byte-order mark. "
        raise FileFormatError(_with_advice(fault))
    if not stated and encoding == _GUESS:
        _doubt(raw, text, found)
    return text


def _unix(text: str) -> str:
    if "\r\r\n" in text:  # a file that was converted twice
        text = re.sub(r"(?<!\r)\r+\n", "\n", text)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _line(text: str, match: re.Match[str]) -> int:
    return text.count("\n", 0, match.start()) + 1


def _likeliest(raw: bytes) -> str:
    """Mostly UTF-8 with a few stray bytes is a damaged file: Windows-1252 would garble all of it."""
    loose = raw.decode("utf-8", "surrogateescape")
    whole = len(loose.encode("utf-8", "ignore"))
    stray = len(raw) - whole
    foreign = len(loose) - len(loose.encode("ascii", "ignore"))
    return _GUESS if stray and foreign < 2 * stray else "utf-8"


def _doubt(raw: bytes, text: str, found: Findings) -> None:
    first = re.search(rb"[^\0-\x7f]", raw)
    assert first
    readings = _readings(raw, first.start())
    if foreign := re.search(r"[^\0-\x7f]{4}", text):  # no Western word looks so
        line = _line(text, foreign)
        raise FileFormatError(_with_advice(f"Line {line} is neither UTF-8 nor, by its looks, Windows-1252. {readings}"))
    found.doubts.append(_with_advice(f"The file is not UTF-8, so its encoding was guessed to be {_GUESS}. {readings}"))


def _readings(raw: bytes, place: int) -> str:
    """A sentence on how the cell at that place reads in the common encodings."""
    before = re.split(rb"[\r\n\t,;]", raw[max(place - 15, 0) : place])[-1]
    after = re.split(rb"[\r\n\t,;]", raw[place : place + 20])[0]
    readings: dict[str, str] = {}
    for encoding in (_GUESS, *_OTHERS):
        with contextlib.suppress(UnicodeDecodeError):
            readings.setdefault((before + after).decode(encoding), encoding)
    return "A sample reads " + ", ".join(f"{sample!r} in {encoding}" for sample, encoding in readings.items()) + ". "
