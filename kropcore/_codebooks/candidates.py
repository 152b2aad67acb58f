"""A codebook as the engine's inner loops use it: whole, or with some of its rows as the only candidates."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from .. import _checks
from .._checks import Array
from ..errors import ParameterError

_MOST_ENTRIES = 2**22
_ROWS_PER_TRANSFORM = 4  # making this many rows costs about as much as scoring N


class Unchecked(NamedTuple):
    """A codebook's mathematics without its checks. Arrays must be C-contiguous batches of the right type."""

    rows: Callable[[Array], Array]
    norms: Callable[[Array], Array]
    scores: Callable[[Array], Array]
    combine: Callable[[Array], Array]
    cleanup: Callable[[Array], Array]
    grade: Callable[[Array, Array, Array | None], Array]
    size: int
    N: int
    dense: bool


class Subset:
    """A few rows are multiplied directly; for many, all are scored and the rest ignored. Batches are unchecked."""

    def __init__(self, book: Unchecked, among: Iterable[int]) -> None:
        listed = list(among) if isinstance(among, Iterable) and not hasattr(among, "__array__") else among
        self.index = _checks.indices("among", np.asarray(listed), book.size)
        if self.index.ndim != 1 or not len(self.index):
            raise ParameterError("among must be a flat list of at least one row index.")
        self._book = book
        entries = len(self.index) * book.N
        is_few = entries <= _MOST_ENTRIES and (book.dense or entries <= _ROWS_PER_TRANSFORM * book.size)
        self._matrix = book.rows(self.index) if is_few else None

    def scores(self, batch: Array) -> Array:
        """(B, N) -> (B, rows of the subset)."""
        if self._matrix is not None:
            return batch @ self._matrix.T
        return self._book.scores(batch)[:, self.index]

    def combine(self, weights: Array) -> Array:
        """(B, rows of the subset) -> (B, N). The rows must be distinct."""
        if self._matrix is not None:
            return weights @ self._matrix
        spread = np.zeros((len(weights), self._book.size), weights.dtype)
        spread[:, self.index] = weights
        return self._book.combine(spread)

    def cleanup(self, batch: Array) -> Array:
        """The index in the codebook of each vector's best row."""
        step = max(_MOST_ENTRIES // self._book.size, 1)
        best = np.empty(len(batch), np.intp)
        for start in range(0, len(batch), step):
            best[start : start + step] = self.scores(batch[start : start + step]).argmax(axis=1)
        return self.index[best]
