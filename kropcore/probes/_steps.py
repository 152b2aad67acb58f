"""Every intermediate number of the readable algorithms, for small K."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks, _random, readable
from .._checks import Array
from .._transform import checked_angles, factors

_LARGEST_K = 10


def _few(thetas: ArrayLike) -> Array:
    thetas = checked_angles(thetas)
    _checks.integer("the number of angles", len(thetas), 1, _LARGEST_K)
    return thetas


def growth(thetas: ArrayLike) -> pd.DataFrame:
    """List the entries of the codebook after each Kronecker factor.

    Parameters
    ----------
    thetas : array_like, shape (K,)
        The angles of a krop codebook in radians, the innermost factor's first.

    Returns
    -------
    DataFrame
        The `row`, `col` and `value` of each entry at each `step`.

    Raises
    ------
    ParameterError
        If there are more than 10 angles.
    """
    parts = []
    for step, H in enumerate(readable.matrix_steps(_few(thetas))):
        rows, cols = np.indices(H.shape).reshape(2, -1)
        parts.append(pd.DataFrame({"step": step, "row": rows, "col": cols, "value": H.ravel()}))
    return pd.concat(parts, ignore_index=True)


def row_building(thetas: ArrayLike, i: int) -> pd.DataFrame:
    """List every number that Algorithm 1 makes as it builds one row.

    Parameters
    ----------
    thetas : array_like, shape (K,)
        The angles of a krop codebook in radians, the innermost factor's first.
    i : int
        The index of a row of the codebook, from 0.

    Returns
    -------
    DataFrame
        The `value` at each `step` and `position`, with the `bit` of i and the `weight` that made it.

    Raises
    ------
    ParameterError
        If there are more than 10 angles.
    """
    blocks, parts = factors(_few(thetas)), []
    for step, v in enumerate(readable.row_steps(thetas, i)):
        bit = (i >> (step - 1)) & 1 if step else -1
        weight = np.repeat(blocks[step - 1, bit], len(v) // 2) if step else 1.0
        parts.append(pd.DataFrame({"step": step, "position": range(len(v)), "value": v, "bit": bit, "weight": weight}))
    return pd.concat(parts, ignore_index=True)


def butterfly(thetas: ArrayLike, i: int, seed: int = 0) -> pd.DataFrame:
    """List every number that Algorithm 2 makes as it cleans up a noisy copy of one row.

    Parameters
    ----------
    thetas, i
        As in `row_building`.
    seed : int, default 0
        The seed of the random numbers, from 0 to 2^64 - 1. Equal seeds give equal results.

    Returns
    -------
    DataFrame
        The `value` at each `step` and `position`. Step 0 is the input, rounded to two decimals. Each later value is
        made from the two at the positions `first` and `second` of the step before, times `first_weight` and
        `second_weight`.

    Raises
    ------
    ParameterError
        If there are more than 10 angles.
    """
    blocks = factors(_few(thetas))
    K, position = len(blocks), np.arange(2 ** len(blocks))
    noise = _random.stable(_checks.seed(seed), "butterfly").standard_normal(2**K) / 2 ** (K / 2)
    parts = []
    for step, values in enumerate(readable.cleanup_steps(thetas, (readable.row(thetas, i) + 0.4 * noise).round(2))):
        columns: dict[str, object] = {"first": -1, "second": -1, "first_weight": np.nan, "second_weight": np.nan}
        if step:
            bit = 1 << (K - step)
            weights = blocks[K - step][position // bit % 2].T
            columns = dict(zip(columns, (position & ~bit, position | bit, *weights), strict=True))
        parts.append(pd.DataFrame({"step": step, "position": position, "value": values} | columns))
    return pd.concat(parts, ignore_index=True)
