"""A codebook of vectors that the user already has. Not from the paper."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import _checks
from .._checks import Array
from ..errors import NotTextError, ParameterError, ShapeError
from .base import Codebook
from .dense import Stored


class Given(Stored):
    name = "given"
    thread_safe = True
    from_paper = False

    def __init__(self, matrix: Array, names: tuple[str, ...]) -> None:
        size, N = matrix.shape
        self._set_up(N, size, 0, matrix.dtype, "blas", max(matrix.nbytes, _checks.MAX_BYTES))
        self._matrix = _checks.read_only(matrix)
        self.names = names
        self._is_built = True

    @cached_property
    def lengths(self) -> tuple[float, float]:
        """Of the shortest row and the longest."""
        squares = np.einsum("ij,ij->i", self._matrix, self._matrix)
        return float(squares.min()) ** 0.5, float(squares.max()) ** 0.5

    def _build(self, thetas: ArrayLike | None) -> None:
        """It comes built."""


def _checked_names(names: Iterable[str], count: int) -> tuple[str, ...]:
    if isinstance(names, str | set | frozenset) or not isinstance(names, Iterable):
        raise ParameterError(f"names = {names!r:.60}; give a list, with a string for each vector in turn.")
    listed = list(names)
    for name in listed:
        if not isinstance(name, str):
            raise NotTextError(f"A name must be a string, got {name!r:.60}; try map(str, names).")
    if len(listed) != count:
        raise ShapeError(f"There are {len(listed):,} names for {count:,} vectors; give one for each.")
    if len(set(listed)) < count:
        raise ParameterError(f"names has {Counter(listed).most_common(1)[0][0]!r:.60} more than once.")
    return tuple(map(str.__str__, listed))


def codebook_from(
    vectors: ArrayLike, dtype: DTypeLike | None = None, *, names: Iterable[str] | None = None
) -> Codebook:
    """Make a dense codebook of vectors that you already have. They can have any length N.

    Parameters
    ----------
    vectors : array_like, shape (size, N)
        One vector in each row, up to 2 GiB in all. They are copied as they are. A clean-up picks the row with the
        largest dot product, so give rows of equal length. For a `Memory` that length must be 1, which `kc.normalize`
        sees to.
    dtype : {"float32", "float64"}, optional
        The type of the rows. The default is float32 if the vectors have that type, and otherwise float64.
    names : iterable of str, optional
        A name for each vector. A `Vocabulary` or a `Memory` on the codebook then knows its rows by these names,
        and has no room for others. Without them, it hands out rows at random.

    Returns
    -------
    Codebook
        Its `K` is None, unless N is a power of two. A `Memory` on it saves the vectors with itself.

    Raises
    ------
    ShapeError
        If the vectors do not form a table, or there is not one name for each.
    NonFiniteError
        If they hold NaN or infinity.
    LimitError
        If they take more than 2 GiB.

    Examples
    --------
    >>> import kropcore as kc
    >>> book = kc.codebook_from([[1, 0, 0], [0, 0.6, 0.8]])
    >>> book.cleanup([0.1, 0.5, 0.5]), book.N, book.K
    (1, 3, None)
    """
    given = _checks.real_array("vectors", vectors)
    if given.ndim != 2 or not given.size:
        raise ShapeError(f"vectors has shape {given.shape}; give a table of at least one row, (size, N).")
    own = _checks.FLOAT32 if given.dtype == _checks.FLOAT32 else _checks.FLOAT64
    wanted = own if dtype is None else _checks.float_dtype(dtype)
    what = f"A codebook of {len(given):,} vectors of {given.shape[1]:,} numbers"
    _checks.fits(what, given.size * wanted.itemsize, None, "Try fewer vectors, or dtype='float32'.")
    with np.errstate(over="ignore"):
        matrix = np.array(_checks.vectors("vectors", given), wanted, order="C")
    return Given(
        _checks.finite(f"vectors (as {wanted})", matrix), () if names is None else _checked_names(names, len(matrix))
    )
