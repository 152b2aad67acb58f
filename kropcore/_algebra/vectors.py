"""Making, turning and comparing vectors. Identity, inverse and power are those of HRR binding."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from .. import _checks, _random
from .._checks import Array
from ..errors import NonFiniteError, ParameterError
from .binding import operands

_UNITARY_WITHIN = 1e-4  # of a spectrum's magnitudes; it allows for float32


def _length(N: int) -> int:
    return _checks.integer("N", N, 1, 2**_checks.MAX_K)


def _real_bins(N: int) -> list[int]:
    return [0] if N % 2 else [0, N // 2]


def draw(rng: np.random.RandomState, count: int, N: int, unitary: bool) -> Array:
    vectors = rng.standard_normal((count, N)) / N**0.5
    if not unitary:
        return vectors
    spectra = np.exp(1j * np.angle(fft.rfft(vectors)))
    spectra[:, _real_bins(N)] = 1  # with -1 there, a fractional power would not be real
    return fft.irfft(spectra, N)


def random_vectors(count: int, N: int, seed: int = 0, unitary: bool = False) -> Array:
    """(count, N) with N(0, 1/N) entries. A `unitary` vector has a flat spectrum, so unbinding by it is exact.

    >>> key = random_vectors(1, 8, unitary=True)[0]
    >>> bool(np.allclose(np.abs(np.fft.fft(key)), 1))
    True
    """
    count = _checks.integer("count", count)
    N = _length(N)
    _checks.fits(f"{count:,} vectors of {N:,} numbers", 8 * count * N, None, "Ask for fewer at a time.")
    return draw(_random.frozen(_checks.seed(seed), "vectors", N), count, N, bool(unitary))


def identity(N: int) -> Array:
    """(1, 0, 0, …), with which binding changes nothing."""
    return np.eye(1, _length(N))[0]


def inverse(a: ArrayLike, exact: bool = False) -> Array:
    """The involution, out[i] = a[-i], with which binding is `unbind`. It is the true inverse only of a unitary vector.

    The `exact` inverse of any other magnifies noise wherever the spectrum is weak.

    >>> inverse([1, 2, 3, 4])
    array([1., 4., 3., 2.])
    """
    if exact:
        return power(a, -1)
    return np.roll(_checks.vectors("a", a)[..., ::-1], 1, axis=-1)


def power(a: ArrayLike, exponent: float) -> Array:
    """`a` bound with itself that many times; below 0, of its exact inverse. A fraction needs a unitary vector.

    >>> power([0, 1, 0, 0], 3).round(9) + 0
    array([0., 0., 0., 1.])
    """
    a = _checks.vectors("a", a)
    exponent = _checks.number("exponent", exponent)
    N = a.shape[-1]
    spectrum = fft.rfft(a)
    magnitude = np.abs(spectrum)

    is_unitary = (np.abs(magnitude - 1) < _UNITARY_WITHIN).all()
    if not exponent.is_integer() and not (is_unitary and (spectrum[..., _real_bins(N)].real > 0).all()):
        raise ParameterError(
            f"A fractional power ({exponent:g}) needs a unitary vector whose spectrum's first and last bins are +1. "
            "Use a role, or random_vectors(..., unitary=True)."
        )
    rounding = 8 * np.finfo(a.dtype).eps * magnitude.max(axis=-1, keepdims=True)
    if exponent < 0 and (magnitude <= rounding).any():
        raise ParameterError("This vector has no exact inverse, since its spectrum has a zero. Use the involution.")

    with np.errstate(all="ignore"):
        result = fft.irfft(spectrum**exponent, N)
    if not np.isfinite(result).all():
        raise NonFiniteError(f"The power {exponent:g} of this vector overflows. A unitary vector's never does.")
    return result


def permute(a: ArrayLike, shifts: int = 1) -> Array:
    """Move every entry `shifts` places to the right, round the end."""
    a = _checks.vectors("a", a)
    return np.roll(a, _checks.integer("shifts", shifts, -(2**63)) % a.shape[-1], axis=-1)


def normalize(a: ArrayLike) -> Array:
    """Scale each vector to length 1. A zero vector stays zero."""
    a = _checks.vectors("a", a)
    peak = np.abs(a).max(axis=-1, keepdims=True)
    scaled = a / np.where(peak, peak, 1)  # so that the squares neither overflow nor vanish
    return scaled / np.maximum(np.linalg.norm(scaled, axis=-1, keepdims=True), 1)


def cosine(a: ArrayLike, b: ArrayLike) -> Any:
    """The similarity, from -1 to 1, and 0 for a zero vector: (..., N), (..., N) -> (...). The batches broadcast.

    >>> cosine([2, 0], [[1, 0], [0, 5], [0, 0]])
    array([1., 0., 0.])
    """
    a, b = operands(a=a, b=b)
    return np.clip(np.vecdot(normalize(a), normalize(b)), -1, 1)
