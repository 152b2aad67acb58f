"""The angles θ_0 .. θ_{K-1} of a krop codebook. θ_0 is the innermost factor: the least significant bit."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _random
from .._checks import Array
from ..errors import ParameterError, ShapeError

SCHEDULES = ("uniform", "constant", "random")
_RESIDUE = 1e-14  # sin(π) comes out as 1e-16; a few turns of the circle give a few times that


def schedule(name: str, K: int, *, angle: float | None = None, seed: int = 0) -> Array:
    """K angles in radians.

    `uniform` is the paper's θ_k = 2π(k+1)/(K+1). `constant` repeats `angle` (by default π/4, which gives
    Sylvester's matrix). `random` draws from [0, 2π) with `seed`.

    >>> schedule("uniform", 3) / np.pi
    array([0.5, 1. , 1.5])
    """
    _checks.choice("schedule", name, SCHEDULES)
    K, seed = _checks.levels(K), _checks.seed(seed)
    if name == "constant":
        return np.full(K, np.pi / 4 if angle is None else _checks.number("angle", angle))
    if angle is not None:
        raise ParameterError(f"angle= has no effect on the {name} schedule; use the 'constant' schedule.")
    if name == "uniform":
        return 2 * np.pi * np.arange(1, K + 1) / (K + 1)
    return _random.frozen(seed, "angles").uniform(0, 2 * np.pi, K)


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
    """Carry angles to another K: a smaller K takes the first of them, a larger K repeats them in turn.

    >>> fit_angles([1, 2], 5)
    array([1., 2., 1., 2., 1.])
    """
    return np.resize(checked_angles(thetas), _checks.levels(K))


def factors(thetas: ArrayLike) -> Array:
    """The 2x2 factors [[cos, sin], [sin, -cos]], shape (K, 2, 2), with rounding residue snapped to 0.

    >>> factors([np.pi])[0]
    array([[-1.,  0.],
           [ 0.,  1.]])
    """
    thetas = checked_angles(thetas)
    c, s = np.cos(thetas), np.sin(thetas)
    blocks = np.stack([c, s, s, -c], axis=1).reshape(-1, 2, 2)
    blocks[np.abs(blocks) < _RESIDUE] = 0
    return blocks
