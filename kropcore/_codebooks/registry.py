"""Codebooks by name. One that is registered appears in every menu and experiment."""

import inspect
import re
from collections.abc import Mapping
from types import MappingProxyType
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import _checks
from .._transform import checked_angles
from ..errors import ParameterError
from .base import Codebook
from .dense import Binary, Normal
from .golay import Golay
from .kronecker import Krop, Sylvester

_Kind = TypeVar("_Kind", bound=type[Codebook])

BUILT_IN: tuple[type[Codebook], ...] = (Krop, Sylvester, Normal, Binary, Golay)
_kinds = {kind.name: kind for kind in BUILT_IN}
CODEBOOKS: Mapping[str, type[Codebook]] = MappingProxyType(_kinds)


def _origin(kind: type) -> str:
    """What stays the same when a cell or a module is run again."""
    return f"{kind.__module__}.{kind.__qualname__}"


def register(kind: _Kind) -> _Kind:
    """A class decorator: make a subclass of `Codebook` known by its `name`.

    It then works in `codebook`, the experiments, sweeps, saved memories and dashboards made afterwards.
    Defining the same class again replaces it; a name that belongs to another class is refused.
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
    return book.name in _kinds and _origin(_kinds[book.name]) == _origin(type(book))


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
) -> Codebook:
    """Make a codebook of N = 2^K rows. K is by default the number of `thetas`, or else 10.

    `thetas` are krop's K angles (by default the paper's). `seed` draws the dense codebooks, and `max_bytes`
    raises their limit of 2 GiB. `backend` is "blas" or, by default where it is installed, "numba". `size`
    gives golay, normal or binary more rows than N, drawn from `seed`; the first N stay as they are.

    >>> book = codebook("krop", K=10)
    >>> book.cleanup(book.rows(7)), book.nbytes
    (7, 80)
    """
    kind = CODEBOOKS[_checks.choice("codebook", name, CODEBOOKS)]
    if K is None:
        K = 10 if thetas is None else len(checked_angles(thetas))
    more = {} if size is None else {"size": size}  # a user's own __init__ need not take it
    return kind(K, thetas=thetas, seed=seed, dtype=dtype, max_bytes=max_bytes, backend=backend, **more)
