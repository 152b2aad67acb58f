"""Vector-symbolic memory with O(N log N) clean-up.

>>> import numpy as np, kropcore as kc
>>> book = kc.codebook("krop", K=10)
>>> keys = np.random.default_rng(0).normal(size=(3, book.N)) / book.N**0.5
>>> trace = kc.bundle(kc.bind(keys, book.rows([5, 70, 900])))
>>> book.cleanup(kc.unbind(trace, keys)).tolist()
[5, 70, 900]
"""

from . import experiments, probes, readable
from ._angles import SCHEDULES, factors, fit_angles, schedule
from ._checks import format_bytes
from ._codebooks import CODEBOOKS, Codebook, codebook
from ._hrr import bind, bundle, unbind
from ._overwrite import STRATEGIES, MutableMemory
from .errors import (
    KropError,
    LimitError,
    NonFiniteError,
    ParameterError,
    ShapeError,
    SkippedPointWarning,
    UnknownNameError,
)

__version__ = "0.1.0"

__all__ = [
    "CODEBOOKS",
    "SCHEDULES",
    "STRATEGIES",
    "Codebook",
    "KropError",
    "LimitError",
    "MutableMemory",
    "NonFiniteError",
    "ParameterError",
    "ShapeError",
    "SkippedPointWarning",
    "UnknownNameError",
    "bind",
    "bundle",
    "codebook",
    "experiments",
    "factors",
    "fit_angles",
    "format_bytes",
    "probes",
    "readable",
    "schedule",
    "unbind",
]
