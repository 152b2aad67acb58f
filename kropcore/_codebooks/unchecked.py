"""A codebook as the engine's inner loops use it."""

from collections.abc import Callable
from typing import NamedTuple

from .._checks import Array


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
