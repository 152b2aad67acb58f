"""Codebooks by name. One that is registered appears in every menu and experiment."""

from __future__ import annotations

import inspect
import re
from collections.abc import Mapping
from types import MappingProxyType
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import _checks
from .._transform import SpectralPath, checked_angles, factors, spectral_path
from ..errors import ParameterError
from .base import Codebook, check_shape
from .dense import Binary, Normal
from .golay import Golay, ScatteredGolay
from .kronecker import Krop, Sylvester

_Kind = TypeVar("_Kind", bound=type[Codebook])

BUILT_IN: tuple[type[Codebook], ...] = (Krop, Sylvester, Normal, Binary, Golay)
_kinds = {kind.name: kind for kind in BUILT_IN}
CODEBOOKS: Mapping[str, type[Codebook]] = MappingProxyType(_kinds)
"""Every kind of codebook by its name, including those added with `register`."""


def _origin(kind: type) -> str:
    """What stays the same when a cell or a module is run again."""
    return f"{kind.__module__}.{kind.__qualname__}"


def register(kind: _Kind) -> _Kind:
    """Make your own subclass of `Codebook` known by its `name`. Use it as a class decorator.

    The name then works in `kc.codebook`, the experiments, sweeps, saved memories and any dashboard that is made
    afterwards. Running the same definition again replaces the class.

    Parameters
    ----------
    kind : type
        A subclass of `Codebook`. The notes of that class list what it must define.

    Returns
    -------
    type
        The same class.

    Raises
    ------
    ParameterError
        If the class lacks a method that it must define, or if its name is not one word or belongs to another class.
    """
    if not (isinstance(kind, type) and issubclass(kind, Codebook)):
        raise ParameterError(f"register takes a subclass of kc.Codebook, got {kind!r}.")
    if inspect.isabstract(kind):
        raise ParameterError(f"{kind.__name__} must first define {', '.join(sorted(kind.__abstractmethods__))}.")

    name = getattr(kind, "name", None)
    if not (isinstance(name, str) and re.fullmatch(r"\w[\w.-]*", name)):
        raise ParameterError(
            f"{kind.__name__} has name = {name!r}; give it one word of letters, digits, '_', '.' and '-'."
        )
    owner = _kinds.get(name, kind)
    if _origin(owner) != _origin(kind):
        raise ParameterError(f"The name {name!r} belongs to {_origin(owner)}; give {kind.__name__} a name of its own.")

    adopt(kind)
    return kind


def adopt(kind: type[Codebook]) -> None:
    """Register without checks, as a worker does with the class that its sweep sent."""
    _kinds[kind.name] = kind


def is_registered(book: Codebook) -> bool:
    """Whether its name leads to its class, or to a later definition of that class."""
    kind = Golay if type(book) is ScatteredGolay else type(book)
    return book.name in _kinds and _origin(_kinds[book.name]) == _origin(kind)


def spectral_path_of(book: Codebook) -> SpectralPath:
    """A memory's quicker ways on it. A user's subclass gets none, since its hooks may describe another matrix."""
    if type(book) not in (Krop, Sylvester, Golay) or book.thetas is None or book.size != book.N:
        return SpectralPath()
    return spectral_path(factors(book.thetas), book.dtype, book.backend, signed=type(book) is Golay)


def codebook(
    name: str = "krop",
    K: int | None = None,
    *,
    thetas: ArrayLike | None = None,
    seed: int = 0,
    dtype: DTypeLike = np.float64,
    max_bytes: int | None = None,
    backend: str | None = None,
    size: int | None = None,
    N: int | None = None,
) -> Codebook:
    """Make a codebook: the list of vectors from which a memory takes its values.

    Parameters
    ----------
    name : str, default "krop"
        The kind of codebook. "krop" is the paper's, a Kronecker product of K rotations. "sylvester" is krop with every
        angle at π/4. "golay" is ours: Sylvester's matrix with some columns negated, so that it reads as well as a
        random codebook. These three store only K angles, and clean up in O(N log N). "normal" and "binary" are random
        and dense, which means that they store all N² entries and clean up in O(N²).
    K : int, optional
        A row has N = 2^K numbers, and K can be from 1 to 26. The default is the number of `thetas`, or else 10.
    thetas : array_like, shape (K,), optional
        For "krop" only: its angles in radians, the innermost factor's first. The default is the paper's schedule.
    seed : int, default 0
        The seed from which the random codebooks, and any rows past the first N, are drawn.
    dtype : {"float64", "float32"}, default float64
        The type of the rows and the scores.
    max_bytes : int, optional
        The most memory that a matrix may take, in bytes. The default is 2 GiB.
    backend : {"numba", "blas"}, optional
        How the transform is run. The default is "numba" where it is installed. Numba compiles for some seconds for the
        first codebook of each dtype, and for the first from about K = 15, and then keeps the code on disk.
    size : int, optional
        For "golay", "normal" and "binary": the number of rows, if you need more than N. The first N stay as they are.
    N : int, optional
        The length of a row, in place of K. For "golay", "normal" and "binary" it need not be a power of two. The rows
        of golay are then drawn from the seed, and are only nearly at right angles.

    Returns
    -------
    Codebook
        A codebook of `size` rows, or N by default.

    Raises
    ------
    UnknownNameError
        If no codebook has that name.
    LimitError
        If K is past 26, or the matrix of a dense codebook is larger than `max_bytes`.
    ParameterError
        If both K and N are given, or if `thetas`, `size` or N is given to a codebook that does not take it.

    Examples
    --------
    >>> import kropcore as kc
    >>> book = kc.codebook("krop", K=10)
    >>> book.cleanup(book.rows(7)), book.nbytes
    (7, 80)
    """
    kind = CODEBOOKS[_checks.choice("codebook", name, CODEBOOKS)]
    if K is None and N is None:
        K = 10 if thetas is None else len(checked_angles(thetas))
    N = _checks.length(K, N)
    K = _checks.exponent_of(N)
    more = {} if size is None else {"size": size}  # a user's own __init__ need not take these
    if K is None:
        check_shape(kind, N, N)
        more["N"] = N
    return kind(K, thetas=thetas, seed=seed, dtype=dtype, max_bytes=max_bytes, backend=backend, **more)
