"""Binding, unbinding and bundling: those of HRR (Plate 1995), and MAP's (Gayler 1998)."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Array, listed, operands
from ..errors import ParameterError
from .spectra import BINDINGS
from .symbols import for_symbols


@for_symbols
def bind(a: ArrayLike, b: ArrayLike, binding: str = "hrr") -> Array:
    """Bind two vectors, such as a key and its value, into one that looks like neither.

    By default this is circular convolution, `out[l] = sum(a[k] * b[l - k])`. Take keys from `kc.random_vectors`. A row
    of krop is a bad key, because its spectrum is uneven, and so `kc.unbind` does not undo it.

    Parameters
    ----------
    a : array_like, shape (..., N)
        One vector, or a batch of them.
    b : array_like, shape (..., N)
        Another vector or batch. The two batches broadcast.
    binding : {"hrr", "map"}, default "hrr"
        How a key is bound to a value. "hrr" is circular convolution, as in the paper, and "map" multiplies entry by
        entry.

    Returns
    -------
    ndarray, shape (..., N)
        The bound vectors. A `Symbol` gives a symbol.

    Raises
    ------
    ShapeError, NonFiniteError
        If the lengths or the batches do not match, or a vector holds NaN or infinity.

    Warns
    -----
    AlgebraWarning
        If "map" gets two rows of golay, sylvester or krop, whose products are hard to tell apart. For golay and
        sylvester, it is enough to `kc.permute` one of them.

    Examples
    --------
    >>> import kropcore as kc
    >>> kc.bind([0, 1, 0, 0], [1, 2, 3, 4]).round(9)
    array([4., 1., 2., 3.])
    """
    a, b = operands(a=a, b=b)
    return BINDINGS[_checks.choice("binding", binding, BINDINGS)].bind(a, b)


@for_symbols
def unbind(trace: ArrayLike, key: ArrayLike, binding: str = "hrr") -> Array:
    """Undo a binding with its key, to get a noisy copy of what the key was bound to.

    By default this is circular correlation, `out[i] = sum(key[j] * trace[i + j])`. With "map" it multiplies entry by
    entry, which is exact for a key of ±1.

    Parameters
    ----------
    trace : array_like, shape (..., N)
        A bound pair, or a sum of many.
    key : array_like, shape (..., N)
        The key to ask for, or a batch of keys. The two batches broadcast.
    binding
        As in `kc.bind`.

    Returns
    -------
    ndarray, shape (..., N)
        The noisy value of each key. A `Symbol` gives a symbol.

    Raises
    ------
    ShapeError, NonFiniteError
        If the lengths or the batches do not match, or a vector holds NaN or infinity.

    Examples
    --------
    >>> import kropcore as kc
    >>> kc.unbind([4, 1, 2, 3], [0, 1, 0, 0]).round(9)
    array([1., 2., 3., 4.])
    """
    trace, key = operands(trace=trace, key=key)
    return BINDINGS[_checks.choice("binding", binding, BINDINGS)].unbind(trace, key)


@for_symbols
def bundle(vectors: ArrayLike | Iterable[ArrayLike], *more: object) -> Array:
    """Add several vectors into one.

    Parameters
    ----------
    vectors : array_like, shape (..., M, N)
        The M vectors. A list or a generator of vectors will do, and so will a single vector.
    *more
        Refused. Put several vectors in a list.

    Returns
    -------
    ndarray, shape (..., N)
        Their sum. Symbols give a `Symbol`.

    Raises
    ------
    ShapeError, NonFiniteError
        If the vectors differ in length, or one holds NaN or infinity.

    Examples
    --------
    >>> import kropcore as kc
    >>> kc.bundle([[1, 2], [10, 20]])
    array([11., 22.])
    """
    if more:
        raise ParameterError("bundle takes one list of vectors; write kc.bundle([a, b]).")
    return np.atleast_2d(_checks.vectors("vectors", listed(vectors))).sum(axis=-2)
