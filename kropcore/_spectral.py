"""Writing and reading many pairs at once, with the keys and the trace kept as spectra. No checks."""

from scipy import fft

from ._checks import Array
from ._codebooks import Codebook

_BATCH_ENTRIES = 2**17
_DENSE_BATCH_ROWS = 128


def batches(book: Codebook, M: int) -> list[slice]:
    """M pairs in runs short enough to stay in cache, or long enough to repay loading a dense matrix."""
    step = max(_BATCH_ENTRIES // book.N, _DENSE_BATCH_ROWS if book.dense else 1)
    return [slice(start, min(start + step, M)) for start in range(0, M, step)]


def bound_sum(book: Codebook, keys: Array, values: Array) -> Array:
    """The spectrum of Σ_m bind(key m, row values[m])."""
    spectra = fft.rfft(book._rows(values), overwrite_x=True)
    spectra *= keys
    return spectra.sum(axis=0)


def unbound(trace: Array, keys: Array) -> Array:
    """The noisy vector that each key reads from the trace."""
    product = keys.conj()
    product *= trace.astype(keys.dtype, copy=False)
    return fft.irfft(product, overwrite_x=True)
