"""The registry of codebooks. One listed here appears in every menu, experiment and shared test."""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import _checks
from .._transform.angles import checked_angles
from .base import Codebook
from .dense import Binary, Normal
from .golay import Golay
from .kronecker import Krop, Sylvester

_KINDS: tuple[type[Codebook], ...] = (Krop, Sylvester, Normal, Binary, Golay)
CODEBOOKS: Mapping[str, type[Codebook]] = MappingProxyType({kind.name: kind for kind in _KINDS})


def codebook(
    name: str = "krop",
    K: int | None = None,
    *,
    thetas: ArrayLike | None = None,
    seed: int = 0,
    dtype: DTypeLike = np.float64,
    max_bytes: int | None = None,
    backend: str | None = None,
) -> Codebook:
    """Make a codebook of N = 2^K rows. K is by default the number of `thetas`, or else 10.

    `thetas` are krop's K angles (by default the paper's). `seed` draws the dense codebooks, and `max_bytes`
    raises their limit of 2 GiB. `backend` is "blas" or, by default where it is installed, "numba".

    >>> book = codebook("krop", K=10)
    >>> book.cleanup(book.rows(7)), book.nbytes
    (7, 80)
    """
    kind = CODEBOOKS[_checks.choice("codebook", name, CODEBOOKS)]
    if K is None:
        K = 10 if thetas is None else len(checked_angles(thetas))
    return kind(K, thetas=thetas, seed=seed, dtype=dtype, max_bytes=max_bytes, backend=backend)
