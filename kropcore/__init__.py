"""The engine: vector-symbolic memory with O(N log N) clean-up.

Import it with `import kropcore as kc`. Vectors lie on the last axis of an array, and any axes before that are a batch.
Angles are in radians. No call changes its input. A bad argument raises a `ParameterError` that names it, and a bad file
raises a `FileFormatError`. Both are kinds of `KropError`.

Attributes
----------
CODEBOOKS : mapping of str to type
    Every kind of codebook by its name, including those added with `register`.
SCHEDULES : tuple of str
    The names that `schedule` takes.
STRATEGIES : tuple of str
    The ways in which a `MutableMemory` can erase an old value.
BACKENDS : tuple of str
    The ways of running the transform that work here: "blas", and "numba" with the `fast` extra. They agree up to
    rounding. Setting `KROP_BACKEND=blas` or `NUMBA_DISABLE_JIT=1` in the environment switches Numba off, and so does a
    Numba that fails to load, with a warning.

Examples
--------
Store three pairs in one vector, and read them back:

>>> import kropcore as kc
>>> book = kc.codebook("krop", K=10)
>>> keys = kc.random_vectors(3, book.N, seed=0)
>>> trace = kc.bundle(kc.bind(keys, book.rows([5, 70, 900])))
>>> book.cleanup(kc.unbind(trace, keys)).tolist()
[5, 70, 900]
"""

from . import claims, experiments, probes, readable, theory
from ._algebra import (
    Symbol,
    Vocabulary,
    bind,
    bundle,
    cosine,
    identity,
    inverse,
    levels,
    normalize,
    permute,
    power,
    random_vectors,
    unbind,
    unitary,
)
from ._checks import format_bytes
from ._codebooks import CODEBOOKS, Codebook, check_codebook, codebook, codebook_from, register
from ._formats import read_pairs
from ._memories import STRATEGIES, JointRead, Memory, MutableMemory, Reading, joint_read, joint_rounds, pair_weights
from ._transform import BACKENDS, SCHEDULES, factors, fit_angles, schedule, set_threads
from ._version import VERSION as __version__
from .errors import (
    AlgebraWarning,
    AmbiguousTableWarning,
    DoubtfulReadWarning,
    FileFormatError,
    IncompleteSweepWarning,
    KropError,
    LimitError,
    MemoryFullError,
    NonFiniteError,
    NotTextError,
    ParameterError,
    ShapeError,
    SkippedPointWarning,
    SweepError,
    UnknownNameError,
    UnreadableError,
    UnverifiedReadWarning,
    VocabularyFullError,
)
from .experiments import optimize_angles

__all__ = [
    "BACKENDS",
    "CODEBOOKS",
    "SCHEDULES",
    "STRATEGIES",
    "AlgebraWarning",
    "AmbiguousTableWarning",
    "Codebook",
    "DoubtfulReadWarning",
    "FileFormatError",
    "IncompleteSweepWarning",
    "JointRead",
    "KropError",
    "LimitError",
    "Memory",
    "MemoryFullError",
    "MutableMemory",
    "NonFiniteError",
    "NotTextError",
    "ParameterError",
    "Reading",
    "ShapeError",
    "SkippedPointWarning",
    "SweepError",
    "Symbol",
    "UnknownNameError",
    "UnreadableError",
    "UnverifiedReadWarning",
    "Vocabulary",
    "VocabularyFullError",
    "__version__",
    "bind",
    "bundle",
    "check_codebook",
    "claims",
    "codebook",
    "codebook_from",
    "cosine",
    "experiments",
    "factors",
    "fit_angles",
    "format_bytes",
    "identity",
    "inverse",
    "joint_read",
    "joint_rounds",
    "levels",
    "normalize",
    "optimize_angles",
    "pair_weights",
    "permute",
    "power",
    "probes",
    "random_vectors",
    "read_pairs",
    "readable",
    "register",
    "schedule",
    "set_threads",
    "theory",
    "unbind",
    "unitary",
]
