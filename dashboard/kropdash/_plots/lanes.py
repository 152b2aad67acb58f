"""Plots that stack several vectors, each under a line of text, to show one turning into the next."""

import numpy as np
import pandas as pd

from .._charts import BLUE, GREEN, GREY, PURPLE, RIGHT, WRONG, Axis, Chart, Lines, Marks, Texts, plot_function
from .._phrases import shorten


class _Lanes:
    """Each lane is scaled to its own height. The unit of y is one pixel, downwards."""

    def __init__(self) -> None:
        self.lines, self.marks, self.texts, self.depth = Lines(), Marks(), Texts(), 0.0

    def say(self, text: str, color: str = GREY, size: int = 15) -> None:
        self.texts.add(0, self.depth + 14, text, color, "left", size)
        self.depth += 26

    def draw(self, data: pd.DataFrame, lane: str, color: str, height: float = 44) -> tuple[float, float]:
        """Returns the depth of zero, and the pixels per unit."""
        envelope = data[data["lane"] == lane]
        low, high = np.minimum(envelope["low"].to_numpy(), 0), np.maximum(envelope["high"].to_numpy(), 0)
        scale = height / (float(high.max() - low.min()) or 1)
        zero, x = self.depth + high.max() * scale, (np.arange(len(low)) + 0.5) / len(low)
        self.lines.segments(x, zero - low * scale, x, zero - high * scale, color, min(max(300 / len(x), 1.4), 14))
        self.depth += height + 4
        return zero, scale

    def chart(self, title: str, depth: int) -> Chart:
        x, y = Axis("", (-0.02, 1.02), visible=False), Axis("", (depth, 0), visible=False)
        return Chart(title, x, y, (self.lines, self.marks, self.texts), depth + 36)


def _say_word(
    lanes: _Lanes, form: str, no_word: str, word: str | None, stored: str | None, known: bool, size: int = 18
) -> None:
    is_right = known and word is not None and stored in (None, word)
    verdict = no_word if word is None else form.format(shorten(word))
    if stored:
        verdict += " ✓" if is_right else " ✗"
    lanes.say(verdict, RIGHT if is_right else WRONG, size)


@plot_function
def read_path(data: pd.DataFrame | None, stored: str | None = None, *, joint: str | None = None) -> Chart:
    """Draw one read as five vectors under one another, from the key to the word.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.probes.read_path`.
    stored : str, optional
        The right answer, so that the read can be marked right or wrong.
    joint : str, optional
        What the joint read gives for this key, to name at the end. "" stands for a row that no word owns.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    lanes = _Lanes()
    if data is not None:
        leaders, N = data.attrs["leaders"], int(data["last"].max()) + 1
        known = data.attrs.get("known", True)
        lanes.say(f"1. The key “{shorten(data.attrs['key'])}”, a random vector")
        lanes.draw(data, "key", GREEN)
        lanes.say("2. The trace: all the pairs, added up")
        lanes.draw(data, "trace", PURPLE)
        lanes.say(f"3. Unbind the key: {'the value, in noise' if known else 'nothing but noise'}")
        lanes.draw(data, "noisy", "#a6a6a6")
        lanes.say("4. Score it against every codebook row")
        lanes.depth += 22
        zero, scale = lanes.draw(data, "scores", "#a6a6a6", 110)
        taken: list[tuple[float, float]] = []
        for place, (row, word, score) in enumerate(leaders):
            x, y = (row + 0.5) / N, zero - score * scale
            good = word == stored if stored else known and place == 0
            label = f"{'unused row' if word is None else shorten(word, 16)} {round(score, 2) + 0.0:.2f}"
            lanes.marks.add(x, y, RIGHT if good else WRONG, "circle" if good else "x", 10, tip=f"row {row}: {label}")
            # A label stands above its mark, where it must cover neither an earlier label nor that one's mark.
            if (known or not place) and all(abs(x - a) > 0.3 or abs(y - b) > 26 for a, b in taken):
                taken.append((x, y))
                align = "left" if x <= 0.15 else "right" if x > 0.85 else "center"
                lanes.texts.add(x, y - 14, label, RIGHT if good else WRONG, align)
        row, word, _ = leaders[0]
        lanes.say(f"5. The best row, number {row:,}, is clean")
        lanes.draw(data, "clean", BLUE)
        if joint is None:
            _say_word(lanes, "6. Its word: “{}”", "6. No word owns that row", word, stored, known)
        else:
            _say_word(lanes, "6. Read singly: “{}”", "6. Read singly: no word", word, stored, known, 15)
            _say_word(lanes, "The joint read: “{}”", "The joint read: no word", joint or None, stored, known)
    return lanes.chart("The path of a single read", 492 if joint is None else 518)


@plot_function
def binding(data: pd.DataFrame | None, similarities: bool = True) -> Chart:
    """Draw a key, a value, their binding and its unbinding under one another.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.probes.binding`.
    similarities : bool, default True
        Whether to give each one's similarity to the value. If not, it stops at the bound pair.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    lanes = _Lanes()
    names = {
        "key": ("Key", GREEN),
        "value": ("Value", BLUE),
        "bound": ("Key ⊛ value", PURPLE),
        "unbound": ("Unbound", GREY),
    }
    if not similarities:
        del names["unbound"]
    if data is not None:
        for name, (label, color) in names.items():
            if similarities and name != "value":
                label += f": similarity to the value {data['similarity'][data['lane'] == name].iloc[0]:.2f}"
            lanes.say(label)
            lanes.draw(data, name, color, 60)
    return lanes.chart("Binding", 364)
