"""Binding, unbinding and bundling: those of HRR (Plate 1995), and MAP's (Gayler 1998)."""

import math
from collections.abc import Iterable, Iterator, ValuesView
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from .. import _checks
from .._checks import Array
from ..errors import ShapeError
from .spectra import BINDINGS

_SHORTEST_TELLING = 64  # a shorter vector may be a row of Sylvester's matrix by chance
_ROUNDING = 1e-4
_COINCIDES = (
    "These look like rows of golay or sylvester. Under MAP their products coincide (rows 1·2 equal rows 4·7), so such "
    "pairs get confused. Bind kc.permute(a, seed=1) to b, or use the binary codebook."
)


def _is_walsh(vectors: Array) -> bool:
    """Whether the last vector is a multiple of a row of Sylvester's matrix, other than the constant one."""
    N = vectors.shape[-1]
    if N < _SHORTEST_TELLING or N & (N - 1) or not vectors.size:
        return False
    vector = vectors[(-1,) * (vectors.ndim - 1)]
    if not math.isclose(abs(vector[0]), abs(vector[1]), rel_tol=_ROUNDING):  # this settles nearly every call
        return False
    walsh = vector[:1]
    while len(walsh) < N:
        walsh = np.append(walsh, walsh * np.sign(vector[len(walsh)]) * np.sign(vector[0]))
    return bool(walsh.min() < walsh.max() and np.allclose(vector, walsh, rtol=_ROUNDING, atol=0))


def operands(**named: ArrayLike) -> tuple[Array, Array]:
    (first, a), (second, b) = named.items()
    a = _checks.vectors(first, a)
    b = _checks.vectors(second, b, a.shape[-1])
    try:
        np.broadcast_shapes(a.shape, b.shape)
    except ValueError:
        raise ShapeError(
            f"The batches of {first} {a.shape} and {second} {b.shape} do not match; "
            "give equal batches, or one vector and a batch."
        ) from None
    return a, b


def listed(value: Any) -> Any:
    """A generator, or a dict's values, as a list. NumPy would take either for one object."""
    return list(value) if isinstance(value, Iterator | ValuesView) else value


def bind(a: ArrayLike, b: ArrayLike, binding: str = "hrr") -> Array:
    """Circular convolution, out[l] = Σ_k a[k] b[l - k]; or with "map", a · b entry by entry. Shapes (..., N) broadcast.

    Take keys from `random_vectors`. A krop row is a bad key: its spectrum is uneven, so `unbind` does not undo it.
    Under "map", products of golay's or Sylvester's rows coincide, so `permute` one of two rows first, with a seed.

    >>> bind([0, 1, 0, 0], [1, 2, 3, 4]).round(9)
    array([4., 1., 2., 3.])
    """
    a, b = operands(a=a, b=b)
    if _checks.choice("binding", binding, BINDINGS) == "map":
        product = a * b
        if _is_walsh(product):
            _checks.warn_caller(_COINCIDES)
        return product
    return fft.irfft(fft.rfft(a) * fft.rfft(b), a.shape[-1], overwrite_x=True)


def unbind(trace: ArrayLike, key: ArrayLike, binding: str = "hrr") -> Array:
    """Circular correlation, out[i] = Σ_j key[j] trace[i + j]: a noisy copy of what `key` was bound to.

    With "map" it is trace · key entry by entry, which is exact for a key of ±1.

    >>> unbind([4, 1, 2, 3], [0, 1, 0, 0]).round(9)
    array([1., 2., 3., 4.])
    """
    trace, key = operands(trace=trace, key=key)
    if _checks.choice("binding", binding, BINDINGS) == "map":
        return trace * key
    return fft.irfft(fft.rfft(trace) * fft.rfft(key).conj(), trace.shape[-1], overwrite_x=True)


def bundle(vectors: ArrayLike | Iterable[ArrayLike]) -> Array:
    """Add M vectors into one: (..., M, N) -> (..., N). A lone vector is its own bundle. A generator will do.

    >>> bundle([[1, 2], [10, 20]])
    array([11., 22.])
    """
    return np.atleast_2d(_checks.vectors("vectors", listed(vectors))).sum(axis=-2)
