"""Looks inside a codebook, as DataFrames that are small at any K."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import fft

from .. import _checks, _random
from .._algebra import batches
from .._checks import Array
from .._codebooks import Codebook
from ..errors import ShapeError


def _spread(start: int, stop: int, cells: int, axis: str) -> Array:
    """Every index in a range, or one at random from each of `cells` equal parts of it.

    A regular stride would fix the low bits of the index, and so show one slice of the inner factors (all
    zeros, for some) as if it were the whole.
    """
    if stop - start <= cells:
        return np.arange(start, stop)
    edges = start + (stop - start) * np.arange(cells + 1) // cells
    return _random.fast(0, "window", axis).integers(edges[:-1], edges[1:])


def window(book: Codebook, bounds: tuple[int, ...] | None = None, cells: int = 256) -> pd.DataFrame:
    """Look at a rectangle of a codebook's matrix. The result is small at any K.

    Parameters
    ----------
    book : Codebook
        A codebook, as `kc.codebook` makes it.
    bounds : tuple of int, optional
        (first row, end row, first column, end column), where the ends are excluded. The default is the whole matrix.
    cells : int, default 256
        A longer side is cut into this many blocks, and one index is drawn at random from each.

    Returns
    -------
    DataFrame
        The `row`, `col` and `value` of each entry. Its `attrs` hold `bounds`, `N`, `size`, the window's `shape`, and
        whether it was `sampled`.

    Raises
    ------
    ParameterError
        If the bounds are no rectangle within the matrix.
    """
    cells = _checks.integer("cells", cells, 1)
    limits = _checks.indices("bounds", bounds or (0, book.size, 0, book.N), max(book.size, book.N) + 1)
    if limits.shape != (4,) or (limits[::2] >= limits[1::2]).any():
        raise ShapeError(f"bounds = {bounds} is no window; give (first row, end row, first col, end col).")
    top, bottom, left, right = limits.tolist()
    if bottom > book.size or right > book.N:
        raise ShapeError(f"bounds = {bounds} reaches past the {book.size:,} rows and {book.N:,} columns.")
    rows, cols = _spread(top, bottom, cells, "rows"), _spread(left, right, cells, "cols")
    values = book.entries(rows, cols).ravel()
    frame = pd.DataFrame({"row": rows.repeat(len(cols)), "col": np.tile(cols, len(rows)), "value": values}, copy=False)
    sampled = max(bottom - top, right - left) > cells
    shown, shape = (top, bottom, left, right), (len(rows), len(cols))
    frame.attrs = {"bounds": shown, "N": book.N, "size": book.size, "shape": shape, "sampled": sampled}
    return frame


def envelope(values: ArrayLike, bins: int = 512) -> pd.DataFrame:
    """Shorten a long vector for plotting, without losing any peak.

    Parameters
    ----------
    values : array_like
        The vector.
    bins : int, default 512
        The most runs into which the vector is cut.

    Returns
    -------
    DataFrame
        One row for each run of entries, with its `first` and `last` position and its `low` and `high` value.
    """
    values = _checks.vectors("values", values).ravel()
    first = np.arange(0, len(values), -(-len(values) // _checks.integer("bins", bins, 1)))
    low, high = np.minimum.reduceat(values, first), np.maximum.reduceat(values, first)
    return pd.DataFrame({"first": first, "last": np.append(first[1:], len(values)) - 1, "low": low, "high": high})


def lanes(**vectors: Array) -> pd.DataFrame:
    """The `envelope` of each vector, under its name in the column `lane`."""
    return pd.concat([envelope(v, 256).assign(lane=name) for name, v in vectors.items()], ignore_index=True)


def row(book: Codebook, i: int, bins: int = 512) -> pd.DataFrame:
    """Look at one row of a codebook.

    Parameters
    ----------
    book : Codebook
        A codebook, as `kc.codebook` makes it.
    i : int
        The index of a row of the codebook, from 0.
    bins : int, default 512
        The most runs into which the vector is cut.

    Returns
    -------
    DataFrame
        The `envelope` of the row.
    """
    return envelope(book.rows(i), bins)


def spectrum(book: Codebook, i: int, bins: int = 513) -> pd.DataFrame:
    """Look at how much of each frequency one row of a codebook holds.

    Parameters
    ----------
    book, i
        As in `row`.
    bins : int, default 513
        The most runs into which the vector is cut.

    Returns
    -------
    DataFrame
        The `envelope` of the magnitude of the row's FFT, for the frequencies 0 to N/2. A flat spectrum is 1 throughout.
    """
    return envelope(np.abs(fft.rfft(book.rows(i))), bins)


def flatness(book: Codebook, samples: int = 64) -> pd.DataFrame:
    """Measure how peaked a codebook's rows are. Peaked spectra hurt HRR binding, and peaked entries hurt MAP.

    Parameters
    ----------
    book : Codebook
        A codebook, as `kc.codebook` makes it.
    samples : int, default 64
        How many rows to look at.

    Returns
    -------
    DataFrame
        One row. `entries` is the mean fourth power of √N times an entry, and `spectra` is that of the magnitude of the
        FFT. Each is 1 if the rows are flat in that way.
    """
    index = _spread(0, book.size, _checks.integer("samples", samples, 1), "rows")
    moments = np.zeros(2)
    for part in batches(book, len(index)):
        rows = book.rows(index[part])
        moments += book.N**2 * (rows**4).sum(dtype=float), (np.abs(fft.fft(rows)) ** 4).sum(dtype=float)
    return pd.DataFrame([moments / (len(index) * book.N)], columns=["entries", "spectra"])
