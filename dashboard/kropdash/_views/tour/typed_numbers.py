"""A number as a student types it, in any country's way."""

import math
import re

from ..._widgets import Refusal

_SPACERS = re.compile(r"[\s'’_]")
_THREE_DIGITS_AFTER = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,2})?", re.I)
_MOST_LETTERS = 40


def read_number(typed: str, near: float) -> float:
    """What it means. If it could mean two things, the size of the right answer, `near`, decides whether to ask."""
    text = _SPACERS.sub("", typed).replace("−", "-")
    if text.endswith("%"):
        return _read(text[:-1], 100 * near) / 100
    above, slash, below = text.partition("/")
    if slash and (divisor := _read(below, 1)):
        return _read(above, 1) / divisor
    value = _read(text, near)
    if 0 < near < 1 < value <= 100:
        raise Refusal(f"Do you mean {value:g}%? The answer is at most 1, so write it as a share or with a % sign.")
    return value


def _read(text: str, near: float) -> float:
    if len(text) > _MOST_LETTERS:
        text = ""
    if mark := _THREE_DIGITS_AFTER.fullmatch(text):
        whole, decimal = float(text.replace(mark[1], "")), float(text.replace(",", "."))
        if (mark[1] == ",") != (abs(near) >= 1000):
            raise Refusal(f"{text} could mean {whole:.0f} or {decimal:.4f}. Write it in one of those ways.")
        return whole if mark[1] == "," else decimal
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    if not (_PLAIN.fullmatch(text) and math.isfinite(value := float(text.replace(",", ".")))):
        raise Refusal("Write one number, such as 20480, 0.5 or 50%.")
    return value
