"""Numbers in coloured cells, for the pictures that are small enough to check by hand."""

import numpy as np
from markupsafe import Markup

from ...._charts import signed_colors
from ...._widgets import tag


def number(value: float, digits: int) -> str:
    return f"{round(value, digits) + 0.0:.{digits}f}".replace("-", "−")


def cells(
    values: np.ndarray, digits: int, first: int | None = None, peak: float = 1, brief: bool = False
) -> list[Markup]:
    """The cell at `first` is framed. `peak` gets the full colour, and `brief` leaves out a leading 0."""
    texts = [number(value, digits) for value in values]
    texts = [text.replace("0.", ".") for text in texts] if brief and np.abs(values).max() < 10 else texts
    return [
        tag("td.first" if place == first else "td", text, style=f"background: {color}")
        for place, (text, color) in enumerate(zip(texts, signed_colors(values, peak, 0.6), strict=True))
    ]
