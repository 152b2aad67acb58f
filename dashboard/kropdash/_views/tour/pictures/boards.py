"""Numbers in coloured cells, for the pictures that are small enough to check by hand.

A vector is a strip of them, which css/tour.css slides when its shift changes.
"""

from typing import Any

import numpy as np
from markupsafe import Markup

from ...._charts import signed_colors
from ...._widgets import tag


def number(value: float, digits: int) -> str:
    return f"{round(value, digits) + 0.0:.{digits}f}".replace("-", "−")


def cells(values: np.ndarray, digits: int | None, framed: int | None = None, peak: float = 1) -> list[Markup]:
    """With no `digits` they have only their colour, which is full at `peak`."""
    texts = ["" if digits is None else number(value, digits) for value in values]
    return [
        tag("span.framed" if place == framed else "span", text, style=f"background: {color}")
        for place, (text, color) in enumerate(zip(texts, signed_colors(values, peak, 0.6), strict=True))
    ]


def strip(values: np.ndarray, digits: int | None, shift: int = 0, framed: int | None = None, peak: float = 1) -> Markup:
    """Moved right by `shift`, which may be negative. What falls off one end comes round to the other."""
    once = cells(values, digits, framed, peak)
    track = tag(".track", once, tag(".wrapped", once, once, aria_hidden=True), style=f"--shift: {shift}")
    return tag(".strip", track, style=f"--cells: {len(values)}")


def still_strip(values: np.ndarray, digits: int, role: str | None = None) -> Markup:
    return tag(".strip", tag(".still", cells(values, digits)), role=role)


def line(kind: str, label: Any, content: Any, key: Any = None) -> Markup:
    """A line with a new `key` is a new element, and so plays its entrance again."""
    return tag(f".line.{kind}", tag(".label", label), content, data_key=key)
