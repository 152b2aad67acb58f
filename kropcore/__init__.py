"""Vector-symbolic memory with O(N log N) clean-up.

>>> import numpy as np, kropcore as kc
>>> book = kc.codebook("krop", K=10)
>>> keys = np.random.default_rng(0).normal(size=(3, book.N)) / book.N**0.5
>>> trace = kc.bundle(kc.bind(keys, book.rows([5, 70, 900])))
>>> book.cleanup(kc.unbind(trace, keys)).tolist()
[5, 70, 900]
"""

from . import experiments, probes, readable, theory
from ._angles import SCHEDULES, factors, fit_angles, schedule
from ._backends import BACKENDS
from ._checks import format_bytes
from ._codebooks import CODEBOOKS, Codebook, codebook
from ._hrr import bind, bundle, unbind
from ._joint import JointRead, joint_read, joint_rounds
from ._memory import Memory, Reading
from ._overwrite import STRATEGIES, MutableMemory
from ._pairs import read_pairs
from ._threads import set_threads
from ._weights import pair_weights
from .errors import (
    DoubtfulReadWarning,
    FileFormatError,
    KropError,
    LimitError,
    NonFiniteError,
    NotTextError,
    ParameterError,
    ShapeError,
    SkippedPointWarning,
    UnknownNameError,
    UnverifiedReadWarning,
    VocabularyFullError,
)

__version__ = "0.1.0"

__all__ = [
    "BACKENDS",
    "CODEBOOKS",
    "SCHEDULES",
    "STRATEGIES",
    "Codebook",
    "DoubtfulReadWarning",
    "FileFormatError",
    "JointRead",
    "KropError",
    "LimitError",
    "Memory",
    "MutableMemory",
    "NonFiniteError",
    "NotTextError",
    "ParameterError",
    "Reading",
    "ShapeError",
    "SkippedPointWarning",
    "UnknownNameError",
    "UnverifiedReadWarning",
    "VocabularyFullError",
    "bind",
    "bundle",
    "codebook",
    "experiments",
    "factors",
    "fit_angles",
    "format_bytes",
    "joint_read",
    "joint_rounds",
    "pair_weights",
    "probes",
    "read_pairs",
    "readable",
    "schedule",
    "set_threads",
    "theory",
    "unbind",
]
