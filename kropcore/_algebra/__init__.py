"""The language: binding and bundling, the other operators on vectors, and named symbols."""

from .binding import bind, bundle, unbind
from .rows import WordRows
from .spectra import BINDINGS, HRR, KEYS, Binding, batches, grade_each, group_size
from .symbols import Symbol
from .vectors import cosine, identity, inverse, levels, normalize, permute, power, random_vectors, unitary
from .vocabulary import Vocabulary
