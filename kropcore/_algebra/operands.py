"""The arguments of the operators, checked."""

from collections.abc import Iterator, ValuesView
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Array
from ..errors import ShapeError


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
