"""The paper's mutable memory, over numbered keys and values, with its three ways to overwrite."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._algebra import HRR, Binding, batches
from .._checks import Array
from .._codebooks import Codebook, unchecked
from ..errors import ShapeError

STRATEGIES = ("cleanup", "sign", "none")
"""The ways in which a `MutableMemory` can erase an old value."""
_DIVERGED = 1e30  # a little further, and a read would overflow float32


class MutableMemory:
    """The paper's memory of numbered keys, whose values can be overwritten.

    To overwrite a key, the memory reads its old value, subtracts it from the trace, and adds the new one.

    Parameters
    ----------
    book : Codebook
        A codebook, as `kc.codebook` makes it.
    keys : array_like, shape (M, N)
        The key vectors. The methods name a key by its place here.
    values : array_like of int, shape (M,)
        The row of `book` that each key holds at first.
    strategy : {"cleanup", "sign", "none"}, default "cleanup"
        What it subtracts. "cleanup" takes the nearest row to the read, "sign" rounds each entry of the read to ±1/√N,
        and "none" takes the read as it is.

    Raises
    ------
    ShapeError
        If there is not exactly one value for each key, or the keys have the wrong length.

    Examples
    --------
    >>> import kropcore as kc
    >>> memory = kc.MutableMemory(kc.codebook("krop", K=10), kc.random_vectors(3, 1024, seed=0), [5, 70, 900])
    >>> memory.overwrite(1, 444)
    70
    >>> memory.read().tolist()
    [5, 444, 900]
    """

    def __init__(self, book: Codebook, keys: ArrayLike, values: ArrayLike, strategy: str = "cleanup") -> None:
        self.book = book
        self.strategy = _checks.choice("strategy", strategy, STRATEGIES)
        keys = _checks.vectors("keys", keys, book.N)
        values = _checks.indices("values", values, book.size)
        if keys.ndim != 2 or values.shape != keys.shape[:1] or not len(keys):
            raise ShapeError(
                f"keys has shape {keys.shape} and values {values.shape}; give (M, {book.N}) and (M,), M ≥ 1."
            )
        self._make_room(len(keys), HRR.at(book.N))
        for part in batches(book, len(keys)):
            self._store(part, keys[part], values[part])

    def _make_room(self, M: int, binding: Binding) -> None:
        """The keys and the trace are kept in the binding's domain."""
        self._binding = binding
        self._trace = binding.zeros(self.book.N)  # in double precision, so that rounding does not build up
        self._keys = np.empty((M, len(self._trace)), binding.to_domain(np.zeros(self.book.N, self.book.dtype)).dtype)
        self._diverged: bool | None = None

    def _store(self, part: slice, keys: Array, values: Array) -> None:
        self._keys[part] = self._binding.to_domain(keys.astype(self.book.dtype, copy=False))
        self._trace += self._binding.bound_sum(self._keys[part], unchecked(self.book).rows(values))

    @property
    def trace(self) -> Array:
        """A copy of the trace, with shape (N,)."""
        return self._binding.from_domain(self._trace.copy())

    @property
    def diverged(self) -> bool:
        """Whether the trace has grown past 10³⁰, as it can under "none". From then on it stays as it is."""
        if self._diverged is None:
            self._diverged = bool(np.vdot(self._trace, self._trace).real > _DIVERGED**2)
        return self._diverged

    def scores(self, key: int) -> Array:
        """Score every row of the codebook against the read of one key.

        Parameters
        ----------
        key : int
            The key's number, from 0 to M - 1.

        Returns
        -------
        ndarray, shape (size,)
            The scores, which are all 0 once the trace has diverged.
        """
        key = _checks.integer("key", key, 0, len(self._keys) - 1)
        if self.diverged:
            return np.zeros(self.book.size, self.book.dtype)
        return self.book.scores(self._unbind(key))

    def read(self) -> Array:
        """Read every key. The read is cleaned up under every strategy.

        Returns
        -------
        ndarray of int, shape (M,)
            The row that each key reads as, or -1 once the trace has diverged.
        """
        return np.concatenate(list(self.read_batches()))

    def overwrite(self, key: int, value: int) -> int | None:
        """Give a key a new value.

        Parameters
        ----------
        key : int
            The key's number, from 0 to M - 1.
        value : int
            The index of the new row.

        Returns
        -------
        int or None
            The row that was subtracted. It is None under "sign" and "none", or once the trace has diverged.

        Raises
        ------
        ParameterError
            If the key or the row is out of range.
        """
        key = _checks.integer("key", key, 0, len(self._keys) - 1)
        new = self.book.rows(_checks.integer("value", value, 0, self.book.size - 1))
        if self.diverged:
            return None
        old, subtracted = self._clean(self._unbind(key))
        self._replace(key, old, new)
        return subtracted

    def read_batches(self) -> Iterator[Array]:
        """Read every key, a few at a time.

        Yields
        ------
        ndarray of int
            The next part of what `read` returns.
        """
        if self.diverged:
            yield np.full(len(self._keys), -1)
            return
        for part in batches(self.book, len(self._keys)):
            yield self.book.cleanup(self._binding.unbound(self._trace, self._keys[part]))

    def _unbind(self, key: int) -> Array:
        return self._binding.unbound(self._trace, self._keys[key])

    def _clean(self, read: Array) -> tuple[Array, int | None]:
        """What the strategy makes of a read, and which row that is, if it is one."""
        if self.strategy == "cleanup":
            row = self.book.cleanup(read)
            return self.book.rows(row), row
        return np.sign(read) / np.sqrt(self.book.N) if self.strategy == "sign" else read, None

    def _replace(self, key: int, old: Array, new: Array) -> None:
        self._trace += self._keys[key] * self._binding.to_domain(np.subtract(new, old, dtype=np.float64))
        self._diverged = None
