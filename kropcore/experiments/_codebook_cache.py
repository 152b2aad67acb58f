"""The codebook for each trial."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from .. import _checks, _random, _transform
from .._codebooks import CODEBOOKS, Codebook, codebook
from ._setup import Setup

BookMaker = Callable[..., Codebook]

# Small random codebooks differ too much from one another for one to stand for all.
_LARGEST_REDRAWN_K = 7


@lru_cache(maxsize=512)
def _redrawn(kind: type[Codebook], K: int, seed: int, trial: int, thetas: tuple[float, ...] | None) -> Codebook:
    """Drawing one takes longer than its trial, and every M asks for the same."""
    own_seed = int(_random.fast(seed, "codebook", trial).integers(2**63))
    return codebook(kind.name, K, thetas=thetas, seed=own_seed, dtype=np.float32)


class CodebookCache:
    """Makes float32 codebooks, by `make` or `kc.codebook`. It keeps those of one K, and one dense at most."""

    def __init__(self, make: BookMaker | None = None, max_bytes: int | None = None) -> None:
        self.max_bytes = _checks.byte_limit(max_bytes)
        self._make = make or codebook
        self._kept: dict[tuple[object, ...], Codebook] = {}
        _transform.keep_freed_memory()

    def get(self, setup: Setup, trial: int) -> Codebook:
        name, K, seed = setup.codebook, setup.K, setup.seed
        key = name, K, seed, setup.schedule, setup.angle, setup.thetas
        if key in self._kept:
            return self._kept[key]
        self._kept = {old: book for old, book in self._kept.items() if book.K == K and not book.dense}
        kind = CODEBOOKS[name]
        thetas = setup.angles() if kind.takes_angles else None
        if kind.dense and K <= _LARGEST_REDRAWN_K:
            return _redrawn(kind, K, seed, trial, None if thetas is None else tuple(thetas))
        book = self._make(name, K, thetas=thetas, seed=seed, dtype=np.float32, max_bytes=self.max_bytes)
        self._kept[key] = book
        return book
