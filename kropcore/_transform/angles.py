"""The angles θ_0 .. θ_{K-1} of a krop codebook. θ_0 is the innermost factor: the least significant bit."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _random
from .._checks import Array
from ..errors import ParameterError, ShapeError

SCHEDULES = ("uniform", "constant", "random")
"""The names that `schedule` takes."""
_RESIDUE = 1e-14  # sin(π) comes out as 1e-16; a few turns of the circle give a few times that


def schedule(name: str, K: int, *, angle: float | None = None, seed: int = 0) -> Array:
    """Make the K angles of a krop codebook by a rule.

    Parameters
    ----------
    name : {"uniform", "constant", "random"}
        "uniform" is the paper's rule, in which angle k is 2π(k + 1)/(K + 1). "constant" repeats one angle. "random"
        draws each angle evenly from 0 to 2π.
    K : int
        A vector has N = 2^K numbers. K can be from 1 to 26.
    angle : float, optional
        The angle of the "constant" schedule, in radians. The default is π/4, which gives Sylvester's matrix.
    seed : int, default 0
        The seed of the random numbers, from 0 to 2^64 - 1. Equal seeds give equal results.

    Returns
    -------
    ndarray, shape (K,)
        The angles in radians, ready for `kc.codebook(thetas=...)`.

    Raises
    ------
    ParameterError
        If the name is unknown, or if `angle` is given for a schedule other than "constant".

    Examples
    --------
    >>> import numpy as np, kropcore as kc
    >>> kc.schedule("uniform", 3) / np.pi
    array([0.5, 1. , 1.5])
    """
    _checks.choice("schedule", name, SCHEDULES)
    K, seed = _checks.exponent_K(K), _checks.seed(seed)
    if name == "constant":
        return np.full(K, np.pi / 4 if angle is None else _checks.number("angle", angle))
    if angle is not None:
        raise ParameterError(f"angle= has no effect on the {name} schedule; use the 'constant' schedule.")
    if name == "uniform":
        return 2 * np.pi * np.arange(1, K + 1) / (K + 1)
    return _random.stable(seed, "angles").uniform(0, 2 * np.pi, K)


def checked_angles(thetas: ArrayLike, K: int | None = None) -> Array:
    """A private, read-only float64 copy of `thetas`, which must be K angles if K is given."""
    if isinstance(thetas, str):
        raise ParameterError(f"thetas must be numbers, got {thetas!r}; for a preset, pass kc.schedule(name, K).")
    array = _checks.real_array("thetas", thetas)
    if array.ndim != 1 or array.size == 0 or K not in (None, array.size):
        got = f"{array.size} angles" if array.ndim == 1 else f"shape {array.shape}"
        wanted = "one or more" if K is None else f"exactly K = {K}"
        raise ShapeError(f"thetas has {got}; give a flat list of {wanted}, in radians.")
    return _checks.read_only(_checks.finite("thetas", array.astype(np.float64)))


def fit_angles(thetas: ArrayLike, K: int) -> Array:
    """Carry angles over to another K. A smaller K takes the first of them, and a larger K repeats them in turn.

    Parameters
    ----------
    thetas : array_like
        A flat list of one or more angles, in radians.
    K : int
        A vector has N = 2^K numbers. K can be from 1 to 26.

    Returns
    -------
    ndarray, shape (K,)
        The angles in radians.

    Raises
    ------
    ShapeError
        If `thetas` is empty or is not flat.

    Examples
    --------
    >>> import kropcore as kc
    >>> kc.fit_angles([1, 2], 5)
    array([1., 2., 1., 2., 1.])
    """
    return np.resize(checked_angles(thetas), _checks.exponent_K(K))


def factors(thetas: ArrayLike) -> Array:
    """Make the 2 × 2 matrices whose Kronecker product is the krop codebook.

    Parameters
    ----------
    thetas : array_like, shape (K,)
        The angles of a krop codebook in radians, the innermost factor's first.

    Returns
    -------
    ndarray, shape (K, 2, 2)
        The matrix [[cos θ, sin θ], [sin θ, -cos θ]] of each angle. An entry that is 0 but for rounding is exactly 0.

    Raises
    ------
    ShapeError
        If `thetas` is empty or is not flat.

    Examples
    --------
    >>> import numpy as np, kropcore as kc
    >>> kc.factors([np.pi])[0]
    array([[-1.,  0.],
           [ 0.,  1.]])
    """
    thetas = checked_angles(thetas)
    c, s = np.cos(thetas), np.sin(thetas)
    blocks = np.stack([c, s, s, -c], axis=1).reshape(-1, 2, 2)
    blocks[np.abs(blocks) < _RESIDUE] = 0
    return blocks
