"""Limits, and the checks that every public function runs before it allocates anything."""

import difflib
import inspect
import math
import re
import warnings
from collections.abc import Collection, Iterator, ValuesView
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from .errors import AlgebraWarning, LimitError, NonFiniteError, ParameterError, ShapeError, UnknownNameError

Array = NDArray[Any]

MAX_K = 26
MAX_BYTES = 2**31
MAX_SEED = 2**64 - 1
FLOAT32, FLOAT64 = np.dtype(np.float32), np.dtype(np.float64)


def format_bytes(count: float) -> str:
    """Write a size in binary units.

    Parameters
    ----------
    count : float
        The size in bytes.

    Returns
    -------
    str
        The size, to four digits, with its unit.

    Examples
    --------
    >>> import kropcore as kc
    >>> kc.format_bytes(80), kc.format_bytes(2**23)
    ('80 bytes', '8 MiB')
    """
    units = ("bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB")
    power = min(max(int(count).bit_length() - 1, 0) // 10, len(units) - 1)
    return f"{count / 1024**power:.4g} {units[power]}"


def integer(name: str, value: Any, low: int = 0, high: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise ParameterError(f"{name} must be a whole number, got {value!r}.")
    whole = int(value)
    if whole < low or (high is not None and whole > high):
        span = f"{low} or more" if high is None else f"from {low} to {high}"
        raise ParameterError(f"{name} = {whole} is out of range; try a value {span}.")
    return whole


def number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ParameterError(f"{name} must be a number, got {value!r}.")
    real = float(value)
    if not math.isfinite(real):
        raise NonFiniteError(f"{name} is {real}; give a finite number.")
    if not low <= real <= high:
        raise ParameterError(f"{name} = {real:g} is out of range; try a value from {low:g} to {high:g}.")
    return real


def exponent_K(K: Any) -> int:
    """Check K, the exponent in N = 2^K."""
    if K is None:
        raise ParameterError("This needs a K, and so vectors whose length N is a power of two; it got K = None.")
    K = integer("K", K, 1)
    if K > MAX_K:
        enough = min((K - 1).bit_length(), MAX_K)
        raise LimitError(
            f"K = {K} is past the limit of {MAX_K}. K is the exponent in N = 2^K: for vectors of about {K:,} numbers, "
            f"try K = {enough}, which gives {2**enough:,}. For exactly that length, give N= in place of K, with "
            "the golay codebook."
        )
    return int(K)


def length_N(N: Any) -> int:
    """Check N, the number of numbers in a vector."""
    if integer("N", N, 2) > 2**MAX_K:
        raise LimitError(f"N = {N:,} is past the limit of {2**MAX_K:,}.")
    return int(N)


def length(K: Any, N: Any) -> int:
    """N, from whichever of the two is given."""
    if N is None:
        return int(2 ** exponent_K(K))
    if K is not None:
        raise ParameterError(f"Give K or N, not both: N = 2^K. It got K = {K!r:.40} and N = {N!r:.40}.")
    return length_N(N)


def exponent_of(N: int) -> Any:
    """K, or None if N is no power of two."""
    return None if N & (N - 1) else N.bit_length() - 1


def seed(value: Any) -> int:
    return integer("seed", value, 0, MAX_SEED)


def choice(what: str, name: Any, known: Collection[str]) -> str:
    if isinstance(name, str) and name in known:
        return name
    close = difflib.get_close_matches(str(name).lower(), list(known), n=1)
    hint = f" Did you mean {close[0]!r}?" if close else "" if isinstance(name, str) else " Give its name as a string."
    raise UnknownNameError(f"Unknown {what} {name!r}; choose from {', '.join(known)}.{hint}")


def float_dtype(dtype: DTypeLike) -> np.dtype[Any]:
    for known in (FLOAT64, FLOAT32):
        try:
            if np.dtype(dtype) == known:
                return known
        except TypeError:
            break
    raise ParameterError(f"dtype {dtype!r} is not supported; use float32 or float64.")


def byte_limit(max_bytes: int | None) -> int:
    return MAX_BYTES if max_bytes is None else int(number("max_bytes", max_bytes, 0))


def fits(what: str, nbytes: int, max_bytes: int | None, advice: str) -> None:
    """Refuse `what` if it needs more than the memory limit."""
    limit = byte_limit(max_bytes)
    if nbytes > limit:
        raise LimitError(f"{what} needs {format_bytes(nbytes)}, past the limit of {format_bytes(limit)}. {advice}")


def warn_caller(message: str, category: type[Warning] = AlgebraWarning) -> None:
    """At the first line outside the engine, however deep the call."""
    frame: Any = inspect.currentframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("kropcore."):
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)


def real_array(name: str, value: ArrayLike) -> Array:
    if type(value).__module__.startswith("torch") and str(getattr(value, "dtype", "")) == "torch.bfloat16":
        value = value.float()  # type: ignore[union-attr]  # NumPy has no such type, and float32 holds it exactly
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ShapeError(f"{name} is ragged; give vectors of one length.") from error
    except (RuntimeError, TypeError) as error:
        if not re.search("Tensor|ScalarType", str(error)) and not type(value).__module__.startswith("torch"):
            raise
        raise ParameterError(
            f"{name} is a torch tensor that NumPy cannot take: it needs gradients, is on another device, or has an "
            "odd dtype. Use kropcore.nn, or pass its .detach().cpu().float()."
        ) from None
    if array.dtype.kind not in "fiub":
        raise ParameterError(f"{name} must hold real numbers, got {array.dtype}.")
    return array


def shaped(name: str, value: ArrayLike, length: int | None = None) -> Array:
    """Return `value` as float32 or float64 vectors on the last axis, without a copy where possible."""
    array = real_array(name, value)
    if array.ndim == 0 or array.shape[-1] == 0 or length not in (None, array.shape[-1]):
        wanted = "at least 1" if length is None else length
        raise ShapeError(
            f"{name} has shape {array.shape}, but its last axis must have length {wanted}. "
            "Put vectors on the last axis and any batch before it."
        )
    if array.dtype == bool:
        raise ParameterError(
            f"{name} is boolean. If it stands for ±1, pass 1 - 2 * x; XOR is then bind(a, b, binding='map'). For 0 and "
            "1, pass x.astype(float)."
        )
    return array if array.dtype in (FLOAT64, FLOAT32) else array.astype(FLOAT64)


def finite(name: str, array: Array) -> Array:
    """Refuse NaN, infinity, and magnitudes at which a sum along the last axis would overflow."""
    # One BLAS pass settles the usual case without a temporary array.
    if array.size == 0 or (array.flags.c_contiguous and math.isfinite(np.vdot(array, array))):
        return array
    peak = max(abs(float(array.min())), abs(float(array.max())))
    if not math.isfinite(peak):
        raise NonFiniteError(f"{name} holds NaN or infinity; find it with np.isfinite and replace it.")
    if peak * array.shape[-1] > float(np.finfo(array.dtype).max):
        raise NonFiniteError(f"{name} reaches {peak:.3g}, which would overflow {array.dtype}; scale it down.")
    return array


def vectors(name: str, value: ArrayLike, length: int | None = None) -> Array:
    return finite(name, shaped(name, value, length))


def operands(**named: ArrayLike) -> tuple[Array, Array]:
    """Two batches of vectors that broadcast."""
    (first, a), (second, b) = named.items()
    a = vectors(first, a)
    b = vectors(second, b, a.shape[-1])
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


def indices(name: str, value: ArrayLike, count: int) -> Array:
    array = real_array(name, value)
    if array.size:
        if array.dtype.kind not in "iu":
            raise ParameterError(f"{name} must be whole numbers, got {array.dtype}.")
        low, high = int(array.min()), int(array.max())
        if low < 0 or high >= count:
            raise ParameterError(f"{name} holds {low if low < 0 else high}; try 0 to {count - 1}.")
    return array.astype(np.intp, copy=False)


def read_only(array: Array) -> Array:
    array.flags.writeable = False
    return array
