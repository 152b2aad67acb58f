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

from . import claims as claims
from . import experiments as experiments
from . import probes as probes
from . import readable as readable
from . import theory as theory
from ._algebra import Symbol as Symbol
from ._algebra import Vocabulary as Vocabulary
from ._algebra import bind as bind
from ._algebra import bundle as bundle
from ._algebra import cosine as cosine
from ._algebra import identity as identity
from ._algebra import inverse as inverse
from ._algebra import levels as levels
from ._algebra import normalize as normalize
from ._algebra import permute as permute
from ._algebra import power as power
from ._algebra import random_vectors as random_vectors
from ._algebra import unbind as unbind
from ._algebra import unitary as unitary
from ._checks import format_bytes as format_bytes
from ._codebooks import CODEBOOKS as CODEBOOKS
from ._codebooks import Codebook as Codebook
from ._codebooks import check_codebook as check_codebook
from ._codebooks import codebook as codebook
from ._codebooks import codebook_from as codebook_from
from ._codebooks import register as register
from ._formats import read_pairs as read_pairs
from ._memories import STRATEGIES as STRATEGIES
from ._memories import JointRead as JointRead
from ._memories import Memory as Memory
from ._memories import MutableMemory as MutableMemory
from ._memories import Reading as Reading
from ._memories import joint_read as joint_read
from ._memories import joint_rounds as joint_rounds
from ._memories import pair_weights as pair_weights
from ._transform import BACKENDS as BACKENDS
from ._transform import SCHEDULES as SCHEDULES
from ._transform import factors as factors
from ._transform import fit_angles as fit_angles
from ._transform import schedule as schedule
from ._transform import set_threads as set_threads
from ._version import VERSION as __version__
from .errors import *  # noqa: F403 (it holds nothing else, and users may meet any of them)
from .experiments import optimize_angles as optimize_angles

__all__ = [
    "__version__",
    *(name for name in dir() if not name.startswith("_") and name not in ("errors", "ReadOnlyError")),
]
