"""Random streams that depend on a seed and a few coordinates, and on nothing else."""

import hashlib

import numpy as np

from ._checks import Array


def _digest(seed: int, coordinates: tuple[int | str, ...]) -> bytes:
    text = "\0".join(str(part) for part in (seed, *coordinates))
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).digest()


def frozen(seed: int, *coordinates: int | str) -> np.random.RandomState:
    """A stream that no NumPy release will change (NEP 19), for whatever a saved file makes again."""
    return np.random.RandomState(np.frombuffer(_digest(seed, coordinates), "<u4"))


def fast(seed: int, *coordinates: int | str) -> np.random.Generator:
    """A quicker stream, for trials."""
    return np.random.Generator(np.random.SFC64(int.from_bytes(_digest(seed, coordinates)[:16], "little")))


def key_spectra(rng: np.random.Generator, count: int, N: int) -> Array:
    """The real FFTs, as complex64, of `count` keys with independent N(0, 1/N) entries.

    Such a spectrum is itself Gaussian, so it is drawn directly (Box-Muller), which saves an FFT. Each key
    takes a fixed run of the stream: the keys are the same however they are batched.
    """
    bins = N // 2 + 1
    bits = rng.bit_generator.random_raw(count * bins).view(np.uint32).reshape(count, 2, bins)
    uniform = (bits >> 9).view(np.int32).astype(np.float32)
    uniform += 0.5
    radius = np.log(uniform[:, 0] * np.float32(2.0**-23))
    np.sqrt(np.negative(radius, out=radius), out=radius)
    phase = uniform[:, 1] * np.float32(2 * np.pi * 2.0**-23)
    spectra = np.empty((count, bins), np.complex64)
    np.multiply(np.cos(phase), radius, out=spectra.real)
    np.multiply(np.sin(phase), radius, out=spectra.imag)
    ends = spectra[:, :: bins - 1]  # a real vector has real first and last bins
    ends[...] = ends.real * np.float32(np.sqrt(2))
    return spectra
