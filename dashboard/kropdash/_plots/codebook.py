"""The heatmap of a codebook."""

import math

import numpy as np
import pandas as pd

import kropcore as kc

from .._charts import CURSOR, GREEN, Axis, Chart, Lines, Raster, plot_function

_SCALES = {"symlog": "entry (symmetric log)", "linear": "entry (linear)", "sign": "sign of the entry"}


def _shades(values: np.ndarray, scale: str) -> tuple[np.ndarray, dict[float, str]]:
    """Each value's place on the colour bar, from -1 to 1, and the bar's ticks."""
    sizes = np.abs(values)
    peak = float(sizes.max()) or 1.0
    if scale == "sign":
        return 0.8 * np.sign(values), {-0.8: "−", 0.8: "+"}
    if scale == "linear":
        return values / peak, {place: f"{place * peak:.2g}" for place in (-1, -0.5, 0, 0.5, 1)}
    # The scale turns linear below the smallest tenth of the entries, so the rest spread over its colours.
    nonzero = sizes[sizes > 0]
    knee = min(max(float(np.quantile(nonzero[::7], 0.1)) if nonzero.size else peak, peak * 1e-12), peak / 10)
    reach = math.log1p(peak / knee)
    ticks = {0.0: "0", 1.0: f"{peak:.2g}", -1.0: f"{-peak:.2g}"}
    last = 1.0
    for power in range(math.floor(math.log10(peak)), math.floor(math.log10(knee)) - 1, -1):
        place = math.log1p(10.0**power / knee) / reach
        if 0.12 < place < last - 0.15:
            ticks |= {place: f"{10.0**power:g}", -place: f"{-(10.0**power):g}"}
            last = place
    return np.sign(values) * np.log1p(sizes.astype(float) / knee) / reach, ticks


@plot_function
def heatmap(
    data: pd.DataFrame | None,
    scale: str = "symlog",
    *,
    row: int | None = None,
    height: int = 480,
    key: str | None = None,
) -> Chart:
    """Draw a part of a codebook's matrix in colour. Entries that are exactly 0 are grey.

    Parameters
    ----------
    data : DataFrame or None
        The result of `kc.probes.window`.
    scale : {"symlog", "linear", "sign"}, default "symlog"
        The colour scale. "symlog" is logarithmic on both sides of 0, so that small entries show too.
    row : int, optional
        A row to outline.
    height : int, default 480
        The height in pixels.
    key : str, optional
        Another title for the colour bar.

    Returns
    -------
    holoviews.Overlay
        The plot.

    Raises
    ------
    UnknownNameError
        If the scale is unknown.
    """
    if scale not in _SCALES:
        raise kc.UnknownNameError(f"Unknown scale {scale!r}; choose from {', '.join(_SCALES)}.")
    title = "The codebook" + (", sampled" if data is not None and data.attrs.get("sampled") else "")
    if data is not None and (data["value"] == 0).any():
        title += " (grey is 0)"
    if data is None:
        data = pd.DataFrame({"row": [0], "col": [0], "value": [0.0]})
        data.attrs = {"shape": (1, 1), "bounds": (0, 1, 0, 1), "N": 1}
    if "shape" not in data.attrs or math.prod(data.attrs["shape"]) != len(data):
        raise kc.ParameterError("The heatmap needs a whole window, as `kc.probes.window` returns it.")
    values = data["value"].to_numpy(np.float32).reshape(data.attrs["shape"])
    rows, cols = data["row"].to_numpy()[:: values.shape[1]], data["col"].to_numpy()[: values.shape[1]]
    top, bottom, left, right = (edge - 0.5 for edge in data.attrs["bounds"])
    end = data.attrs["N"] - 0.5
    places, ticks = _shades(values, scale)
    shades = np.where(values == 0, -128, np.rint(127 * places)).astype(np.int8)
    raster = Raster(shades, (top, bottom, left, right))
    raster.describe(values, rows, cols, key or _SCALES[scale], {round(127 * p): t for p, t in ticks.items()})
    outline = Lines()
    if row is not None:
        outline.segments(-0.5, [row - 0.5, row + 0.5], end, [row - 0.5, row + 0.5], GREEN, 2, CURSOR)
    x = Axis("column", (left, right), whole=True, bounds=(-0.5, end))
    y = Axis("row", (bottom, top), whole=True, bounds=(data.attrs.get("size", data.attrs["N"]) - 0.5, -0.5))
    return Chart(title, x, y, (raster, outline), height, zoom="drag")
