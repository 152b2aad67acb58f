"""The bindings, which write and read many pairs at once in the domain where each is a plain product. No checks."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
from scipy import fft

from .._checks import Array
from .._codebooks import Codebook, unchecked
from .._transform import complex_normal
from .map_traps import warn_of_map_traps

_BATCH_ENTRIES = 2**17
_DENSE_BATCH_ROWS = 128
_DENSE_GROUP_ROWS = 512
_DENSE_GROUP_ENTRIES = 2**20
_LARGEST_N_WITH_TIES = 128
KEYS = ("normal", "unitary")
_SIGNS_OF_A_BYTE = 1.0 - 2 * np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little")
_BINS_OF_A_BYTE = (_SIGNS_OF_A_BYTE * np.sqrt(0.5)).view(np.complex128)


def phases(spectra: Array) -> Array:
    """Each bin with its magnitude set to 1."""
    return np.exp(1j * np.angle(spectra))


def batches(book: Codebook, M: int) -> list[slice]:
    """M pairs in runs short enough to stay in cache, or long enough to repay loading a dense matrix."""
    step = max(_BATCH_ENTRIES // book.size, _DENSE_BATCH_ROWS if book.dense else 1)
    return [slice(start, min(start + step, M)) for start in range(0, M, step)]


def group_size(book: Codebook, M: int) -> int:
    """How many traces of M pairs to read in one go. If that is more than one, each is a single batch."""
    if len(batches(book, M)) > 1:
        return 1
    dense_rows = min(_DENSE_GROUP_ROWS, _DENSE_GROUP_ENTRIES // book.N) if book.dense else 1
    return max(max(_BATCH_ENTRIES // book.N, dense_rows) // M, 1)


def grade_each(book: Codebook, noisy: Array, truth: Array, suspects: Array | None = None) -> Array:
    """Which of several traces' reads, (traces, M, N), clean up to `truth`: the same as for each trace by itself.

    Scores can tie in a structured or tiny codebook. Rounding then picks the winner, and it depends on the shape of the
    batch. So only a large dense codebook, which gains the most, gets them all at once.
    """
    hooks = unchecked(book)
    if book.dense and book.N > _LARGEST_N_WITH_TIES:
        return hooks.grade(noisy.reshape(-1, book.N), truth.ravel(), suspects).reshape(truth.shape)
    return np.stack([hooks.cleanup(reads) for reads in noisy]) == truth


class Binding(ABC):
    """The mathematics of one binding. Its domain is where it is a plain product, such as the spectrum for HRR.

    `bind` and `unbind` take and give vectors. The other methods take keys and traces in the domain.
    """

    @abstractmethod
    def to_domain(self, vectors: Array) -> Array: ...

    @abstractmethod
    def from_domain(self, transformed: Array) -> Array: ...

    @abstractmethod
    def gain(self, keys: Array) -> Array:
        """The factor by which each key scales the energy of a typical value; about 1 for a drawn key."""

    @abstractmethod
    def dot(self, a: Array, b: Array) -> float:
        """The dot product of the two vectors that these stand for."""

    @abstractmethod
    def variance(self, a: Array, b: Array) -> float:
        """That of `dot`, if one of the two were first bound to a random unitary key."""

    @abstractmethod
    def draw_keys(self, streams: Sequence[np.random.Generator], count: int, N: int, kind: str) -> Array:
        """`count` keys from each stream in turn."""

    @abstractmethod
    def key_of_normals(self, numbers: Array) -> Array:
        """A normal key, as a vector, from N standard normal numbers: at the scale that gives it a `gain` of about 1."""

    @abstractmethod
    def key_of_signs(self, octets: Array, N: int) -> Array:
        """A unitary key from N // 8 + 1 bytes. A bit that is set is a minus sign, and the lowest bit comes first."""

    @abstractmethod
    def zeros(self, N: int) -> Array:
        """An empty trace."""

    def at(self, N: int) -> "Binding":
        """The same binding, with a `from_domain` that gives N numbers. Otherwise N must be even."""
        return self

    def bind(self, a: Array, b: Array) -> Array:
        return self.at(a.shape[-1]).from_domain(self.to_domain(a) * self.to_domain(b))

    def unbind(self, trace: Array, key: Array) -> Array:
        return self.at(key.shape[-1]).from_domain(self.to_domain(trace) * self.to_domain(key).conj())

    def bound_sum(self, keys: Array, vectors: Array) -> Array:
        """Σ_m bind(key m, vector m). It may overwrite `vectors`."""
        bound = self.to_domain(vectors)
        bound *= keys
        return bound.sum(axis=-2)

    def unbound(self, trace: Array, keys: Array) -> Array:
        """The noisy vector that each key reads from the trace. Several traces broadcast against the keys."""
        trace = trace.astype(keys.dtype, copy=False)
        product = np.empty(np.broadcast_shapes(keys.shape, trace.shape), keys.dtype) if trace.ndim > 1 else None
        product = np.conjugate(keys, out=product)
        product *= trace
        return self.from_domain(product)


class _Entrywise(Binding):
    """MAP binding (Gayler 1998), the element-wise product. It is its own inverse for keys of ±1."""

    def to_domain(self, vectors: Array) -> Array:
        return vectors

    def from_domain(self, transformed: Array) -> Array:
        return transformed

    def gain(self, keys: Array) -> Array:
        return np.einsum("ij,ij->i", keys, keys) / keys.shape[1]

    def dot(self, a: Array, b: Array) -> float:
        return float(a @ b)

    def variance(self, a: Array, b: Array) -> float:
        product = a * b
        return self.dot(product, product)

    def draw_keys(self, streams: Sequence[np.random.Generator], count: int, N: int, kind: str) -> Array:
        keys = complex_normal(streams, count, (N + 1) // 2).view(np.float32)[:, :N]
        return np.copysign(np.float32(1), keys) if kind == "unitary" else keys * np.float32(np.sqrt(2))

    def key_of_normals(self, numbers: Array) -> Array:
        return numbers

    def key_of_signs(self, octets: Array, N: int) -> Array:
        return _SIGNS_OF_A_BYTE.take(octets, axis=0).ravel()[:N]

    def zeros(self, N: int) -> Array:
        return np.zeros(N)

    def bind(self, a: Array, b: Array) -> Array:
        warn_of_map_traps(a, b)
        return a * b

    def unbind(self, trace: Array, key: Array) -> Array:
        return self.bind(trace, key)


class _Circular(Binding):
    """HRR binding, circular convolution: a product of spectra. A spectrum does not tell whether N is odd."""

    def __init__(self, is_odd: bool = False) -> None:
        self._is_odd = is_odd

    def at(self, N: int) -> Binding:
        return _Circular(is_odd=True) if N % 2 else HRR

    def to_domain(self, vectors: Array) -> Array:
        return fft.rfft(vectors)

    def from_domain(self, transformed: Array) -> Array:
        return fft.irfft(transformed, self._length(transformed))

    def gain(self, keys: Array) -> Array:
        parts, ends = keys.view(keys.real.dtype), keys[:, [0] if self._is_odd else [0, -1]].real
        return (2 * np.einsum("ij,ij->i", parts, parts) - (ends**2).sum(axis=1)) / (parts.shape[1] - 2 + self._is_odd)

    def dot(self, a: Array, b: Array) -> float:
        ends = a[0] * b[0] if self._is_odd else a[0] * b[0] + a[-1] * b[-1]  # every other bin has a mirror image
        return float(2 * np.vdot(a, b).real - ends.real) / self._length(a)

    def variance(self, a: Array, b: Array) -> float:
        product = a * b
        return self.dot(product, product) / self._length(a)

    def draw_keys(self, streams: Sequence[np.random.Generator], count: int, N: int, kind: str) -> Array:
        """The spectrum of a key with N(0, 1/N) entries is itself Gaussian, so drawing that saves an FFT."""
        spectra = complex_normal(streams, count, N // 2 + 1)
        ends = spectra[:, :1] if N % 2 else spectra[:, :: N // 2]  # a real vector has these bins real
        ends[...] = ends.real * np.float32(np.sqrt(2))
        return phases(spectra).astype(np.complex64) if kind == "unitary" else spectra

    def key_of_normals(self, numbers: Array) -> Array:
        return numbers / len(numbers) ** 0.5

    def key_of_signs(self, octets: Array, N: int) -> Array:
        spectrum = _BINS_OF_A_BYTE.take(octets, axis=0).ravel()[: N // 2 + 1]
        for real_bin in (0,) if N % 2 else (0, N // 2):
            spectrum[real_bin] = 1 if spectrum[real_bin].real > 0 else -1
        return spectrum

    def zeros(self, N: int) -> Array:
        return np.zeros(N // 2 + 1, np.complex128)

    def _length(self, spectra: Array) -> int:
        return 2 * (spectra.shape[-1] - 1) + self._is_odd


HRR = _Circular()
BINDINGS: dict[str, Binding] = {"hrr": HRR, "map": _Entrywise()}
