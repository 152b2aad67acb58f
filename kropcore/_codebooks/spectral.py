"""Which codebooks give a memory a quicker way than an FFT and a clean-up."""

from .._transform import SpectralPath, factors, spectral_path
from .base import Codebook
from .golay import Golay
from .kronecker import Krop, Sylvester


def spectral_path_of(book: Codebook) -> SpectralPath:
    """A user's subclass gets none, since its hooks may describe another matrix."""
    if type(book) not in (Krop, Sylvester, Golay) or book.thetas is None or book.size != book.N:
        return SpectralPath()
    return spectral_path(factors(book.thetas), book.dtype, book.backend, signed=type(book) is Golay)
