"""Plots of a vocabulary's symbols."""

import numpy as np
import pandas as pd

from .._charts import BLUE, GREEN, GREY, Axis, Boxes, Chart, Lines, Texts, plot_function
from .._phrases import shorten

_MOST_BARS = 9


def noise_floor(N: int) -> float:
    """Three standard deviations of the cosine between unrelated vectors."""
    return float(3 / N**0.5)


@plot_function
def nearest_symbols(data: pd.DataFrame | None, N: int, part: int | None = None) -> Chart:
    """Draw the names that one part of an expression is most similar to, as bars.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.probes.composition`.
    N : int
        How many numbers a vector has. It sets the noise floor, the similarity that unrelated vectors hardly pass.
    part : int, optional
        The part to draw. The default is the last, which is the whole expression.

    Returns
    -------
    holoviews.Overlay
        The plot.
    """
    floor = min(noise_floor(N), 1.0)
    bars = Boxes(hover=True)
    texts = Texts()
    title = "Nearest symbols"
    ticks = {}
    low = -floor
    count = _MOST_BARS
    if data is not None and len(data):
        last = int(data["part"].max())
        best = data[data["part"] == min(last if part is None else part, last)].head(_MOST_BARS)
        cosines = best["cosine"].to_numpy()
        count = len(best)
        places = np.arange(count)
        names = [shorten(name, 16) for name in best["name"]]
        labels = [f"{name} (role)" if is_role else name for name, is_role in zip(names, best["role"], strict=True)]
        tips = [f"{label}: {value:.3f}" for label, value in zip(labels, cosines, strict=True)]
        colors = np.where(best["role"], GREEN, BLUE)
        bars.add(np.minimum(cosines, 0), np.maximum(cosines, 0), places - 0.36, places + 0.36, colors, tips)
        texts.add(np.maximum(cosines, floor) + 0.015, places, [f"{value:.2f}" for value in cosines], GREY, "left", 13)
        ticks = dict(zip(places.astype(float).tolist(), labels, strict=True))
        title = f"Nearest to {shorten(best['text'].iloc[0].partition(' = ')[0], 44)}"
        low = min(low, cosines.min())

    bottom = count - 0.4
    band = Boxes().add(-floor, floor, bottom, -1.3, "#80808026")
    edge = Lines().add([floor, floor], [bottom, -1.3], GREY, 1, "dashed")
    label, align = (" noise floor, 3/√N", "left") if floor < 0.6 else ("noise floor ", "right")
    texts.add(floor, -0.9, label, GREY, align, 13)
    x = Axis("similarity (cosine)", (low - 0.03, 1.12))
    return Chart(title, x, Axis("", (bottom, -1.3), ticks=ticks), (band, bars, edge, texts), 400)
