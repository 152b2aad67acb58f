"""One capacity trial: store M random pairs in one trace and read them all back."""

from collections.abc import Generator, Iterator

import numpy as np

from .. import _random
from .._checks import Array
from .._codebooks import Codebook
from .._spectral import batches, bound_sum, unbound

_HELD_ENTRIES = 2**22  # more key entries than this are drawn a second time rather than kept


def draw_values(seed: int, K: int, M: int, trial: int) -> Array:
    return _random.fast(seed, "values", K, M, trial).integers(2**K, size=M)


def draw_keys(book: Codebook, seed: int, M: int, trial: int) -> Iterator[tuple[slice, Array]]:
    rng = _random.fast(seed, "keys", book.K, M, trial)
    for part in batches(book, M):
        yield part, _random.key_spectra(rng, part.stop - part.start, book.N)


def retrieval_rate(book: Codebook, seed: int, M: int, trial: int) -> Generator[None, None, float]:
    """Every codebook meets the same keys and values in a trial, which sharpens comparisons."""
    values = draw_values(seed, book.K, M, trial)
    held: list[tuple[slice, Array]] = []
    trace = np.zeros(book.N // 2 + 1, np.complex64)
    for part, keys in draw_keys(book, seed, M, trial):
        trace += bound_sum(book, keys, values[part])
        if M * book.N <= _HELD_ENTRIES:
            held.append((part, keys))
        yield None
    right = 0
    for part, keys in held or draw_keys(book, seed, M, trial):
        right += int(np.count_nonzero(book._best_each(unbound(trace, keys)) == values[part]))
        yield None
    return right / M
