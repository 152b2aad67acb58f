"""The codebook for each trial."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from .. import _checks, _random, _transform
from .._codebooks import CODEBOOKS, Codebook, codebook
from ..errors import ParameterError
from ._setup import Setup

BookMaker = Callable[..., Codebook]

# Small random codebooks differ too much from one another for one to stand for all.
_LONGEST_REDRAWN = 128


@lru_cache(maxsize=512)
def _redrawn(kind: type[Codebook], seed: int, trial: int, thetas: tuple[float, ...] | None, **shape: Any) -> Codebook:
    """Drawing one takes longer than its trial, and every M asks for the same."""
    own_seed = int(_random.fast(seed, "codebook", trial).integers(2**63))
    return codebook(kind.name, thetas=thetas, seed=own_seed, dtype=np.float32, **shape)


class CodebookCache:
    """Makes float32 codebooks, by `make` or `kc.codebook`. It keeps those of one N, and one dense at most."""

    def __init__(self, make: BookMaker | None = None, max_bytes: int | None = None) -> None:
        self.max_bytes = _checks.byte_limit(max_bytes)
        self._make = make or codebook
        self._kept: dict[tuple[object, ...], Codebook] = {}
        _transform.keep_freed_memory()

    def get(self, setup: Setup, trial: int) -> Codebook:
        name, seed = setup.codebook, setup.seed
        key = name, setup.N, setup.rows, seed, setup.schedule, setup.angle, setup.thetas
        if key in self._kept:
            return self._kept[key]
        self._kept = {old: book for old, book in self._kept.items() if book.N == setup.N and not book.dense}
        kind, shape = CODEBOOKS[name], setup.shape
        thetas = setup.angles() if kind.takes_angles else None
        if kind.dense and setup.rows <= _LONGEST_REDRAWN:
            return _redrawn(kind, seed, trial, None if thetas is None else tuple(thetas), **shape)
        K = shape.pop("K", None)
        book = self._make(name, K, thetas=thetas, seed=seed, dtype=np.float32, max_bytes=self.max_bytes, **shape)
        _check_made(book, setup)
        self._kept[key] = book
        return book


def _check_made(book: Any, setup: Setup) -> None:
    """The rows of a table must say what was run."""
    if not isinstance(book, Codebook):
        raise ParameterError(f"make_book must return a codebook, got {book!r:.80}.")
    if book.N != setup.N or book.size != setup.rows:
        raise ParameterError(
            f"make_book gave {book.size:,} rows of N = {book.N:,} numbers, for a point with {setup.rows:,} rows of "
            f"N = {setup.N:,}. Ask the experiment itself for N= and size=, and pass on the keywords that it hands you."
        )
