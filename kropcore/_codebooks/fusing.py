"""Which codebooks a memory can read and write without an FFT."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._transform import factors, fused_path
from .base import Codebook
from .golay import Golay
from .kronecker import Krop, Sylvester

if TYPE_CHECKING:
    from .._transform.fused import Fused


def fused_of(book: Codebook) -> Fused | None:
    """A user's subclass gets none, since its hooks may describe another matrix."""
    if type(book) not in (Krop, Sylvester, Golay) or book.thetas is None or book.K is None or book.size != book.N:
        return None
    return fused_path(factors(book.thetas), book.dtype, book.backend, signed=type(book) is Golay)
