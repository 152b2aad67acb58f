"""One colour and one marker for each series, everywhere. The colours are Okabe and Ito's."""

import zlib
from typing import NamedTuple

import numpy as np
from bokeh.palettes import RdBu11, Turbo256, interp_palette

BLUE, RED, GREEN, PURPLE, ORANGE, SKY = "#1a82c4", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"
VIOLET = "#8a63d2"  # not one of theirs
GREY = "#808080"  # readable on the light and the dark page
CURSOR = "(cursor)"
"""The series of whatever only marks the visitor's place. A saved picture leaves it out."""
RIGHT, WRONG = BLUE, RED
DIVERGING = interp_palette(RdBu11, 255)


class Style(NamedTuple):
    color: str
    marker: str
    dash: str = "solid"


_STYLES = {
    "krop": Style(BLUE, "circle"),
    "sylvester": Style(RED, "square"),
    "normal": Style(GREEN, "triangle"),
    "binary": Style(PURPLE, "diamond"),
    "golay": Style(ORANGE, "hex"),
    "theory": Style(GREY, "dash", "dashed"),
    "Shannon's": Style(GREY, "inverted_triangle", "dotted"),
    "HRR": Style(BLUE, "circle"),
    "MAP": Style(RED, "square"),
    "spectra": Style(BLUE, "circle"),
    "entries": Style(RED, "square"),
    "yours": Style(GREEN, "star"),
    "paper's": Style(GREY, "circle"),
    "pinned": Style(SKY, "star", "dotted"),
    "cleanup": Style(BLUE, "circle"),
    "sign": Style(PURPLE, "diamond"),
    "none": Style(GREEN, "triangle"),
    "direct": Style(VIOLET, "square"),
    "extrapolated": Style(VIOLET, "x", "dashed"),
    "plain": Style(GREEN, "triangle"),
    "tuned": Style(BLUE, "circle"),
    "compiled": Style(PURPLE, "diamond"),
    "shortcut": Style(ORANGE, "star"),
    "first": Style(ORANGE, "circle"),
    "worn": Style(RED, "square"),
    "recall": Style(BLUE, "circle"),
}
_SPARE_COLORS = ("#8c6d31", SKY, PURPLE, GREY)
_SPARE_MARKERS = ("circle_cross", "plus", "inverted_triangle", "square_pin", "triangle_pin")


def family(series: str) -> str:
    """A series goes by the first word of its label."""
    return series.split(" ")[0].rstrip(",:")


def style_of(series: str) -> Style:
    """An unknown series gets a style that its name fixes."""
    name = family(series)
    code = zlib.crc32(name.encode())
    return _STYLES.get(name) or Style(_SPARE_COLORS[code % 4], _SPARE_MARKERS[code % 5])


def distinct_colors(count: int) -> list[str]:
    """Many run through the rainbow in order, without its darkest ends."""
    few = [BLUE, RED, GREEN, PURPLE, ORANGE, VIOLET, SKY]
    return few[:count] if count <= len(few) else [Turbo256[place] for place in np.linspace(16, 240, count, dtype=int)]


def signed_colors(values: np.ndarray, peak: float, strength: float = 1.0) -> list[str]:
    """Blue for negative, white for zero, red for positive."""
    shade = np.clip(np.asarray(values) / (peak or 1), -1, 1) * strength
    return [DIVERGING[i] for i in np.rint(127 + 127 * shade).astype(int).ravel()]
