"""The paper's mutable memory, over numbered keys and values, with its three ways to overwrite."""

from collections.abc import Generator, Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from .. import _checks
from .._algebra import HRR, batches, clean_up_each
from .._checks import Array
from .._codebooks import Codebook
from ..errors import ShapeError

STRATEGIES = ("cleanup", "sign", "none")
_DIVERGED = 1e30  # a little further, and a read would overflow float32


class MutableMemory:
    """M pairs in one trace. Key m is `keys[m]`, and its value is row `values[m]` of `book`.

    To overwrite, the memory reads the old value and subtracts it. The strategy says what it does to that
    noisy read first: `cleanup` takes the nearest row, `sign` rounds each entry to ±1/√N, `none` nothing.

    >>> import kropcore as kc
    >>> keys = np.random.default_rng(0).normal(size=(3, 1024)) / 32
    >>> memory = MutableMemory(kc.codebook("krop", 10), keys, [5, 70, 900])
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
        self._keys = fft.rfft(keys.astype(book.dtype, copy=False))
        # Double precision, so that rounding does not build up over many overwrites.
        self._spectrum = np.zeros(book.N // 2 + 1, np.complex128)
        for part in batches(book, len(keys)):
            self._spectrum += HRR.bound_sum(self._keys[part], book.unchecked.rows(values[part]))

    @property
    def trace(self) -> Array:
        """A copy of the trace."""
        return fft.irfft(self._spectrum, self.book.N)

    @property
    def diverged(self) -> bool:
        """Whether the trace has blown up, as it can under `none`. It then stays as it is."""
        return bool(np.vdot(self._spectrum, self._spectrum).real > _DIVERGED**2)

    def scores(self, key: int) -> Array:
        """The score of every row for the read of key number `key`; all 0 once diverged."""
        key = _checks.integer("key", key, 0, len(self._keys) - 1)
        if self.diverged:
            return np.zeros(self.book.size, self.book.dtype)
        return self.book.scores(HRR.unbound(self._spectrum, self._keys[key]))

    def read(self) -> Array:
        """The row that each key now reads as, by clean-up under every strategy; -1 once diverged."""
        return np.concatenate(list(self.read_batches()))

    def overwrite(self, key: int, value: int) -> int | None:
        """Give key number `key` the row `value`. Returns the row subtracted, if the strategy picks one."""
        key = _checks.integer("key", key, 0, len(self._keys) - 1)
        new = self.book.rows(_checks.integer("value", value, 0, self.book.size - 1))
        if self.diverged:
            return None
        old, subtracted = HRR.unbound(self._spectrum, self._keys[key]), None
        if self.strategy == "cleanup":
            subtracted = self.book.cleanup(old)
            old = self.book.rows(subtracted)
        elif self.strategy == "sign":
            old = np.sign(old) / np.sqrt(self.book.N)
        self._spectrum += self._keys[key] * fft.rfft(new - old.astype(np.float64))
        return subtracted

    def read_batches(self) -> Iterator[Array]:
        """`read`, a few keys at a time."""
        if self.diverged:
            yield np.full(len(self._keys), -1)
            return
        for part in batches(self.book, len(self._keys)):
            yield self.book.cleanup(HRR.unbound(self._spectrum, self._keys[part]))


class RecordedMemory(MutableMemory):
    """It can put off reading: clean-up is far quicker for several moments at once than for each in turn."""

    def __init__(self, book: Codebook, keys: ArrayLike, values: ArrayLike, strategy: str) -> None:
        super().__init__(book, keys, values, strategy)
        self._moments: list[Array] = []

    def record(self) -> None:
        self._moments.append(np.zeros_like(self._spectrum) if self.diverged else self._spectrum.copy())

    def read_recorded(self) -> Generator[None, None, Array]:
        """What every key read at each moment recorded since the last call: (moments, M). Void where diverged."""
        spectra = np.stack(self._moments)[:, None]
        self._moments = []
        parts = []
        for part in batches(self.book, len(self._keys)):
            parts.append(clean_up_each(self.book, HRR.unbound(spectra, self._keys[part])))
            yield None
        return np.concatenate(parts, axis=1)
