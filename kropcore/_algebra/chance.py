"""Which name a vector is more like than chance would make it. Not from the paper.

The noise on a name is greater where it is loud at the same frequencies as the vector, so each name has its own. A name
with a tall peak is thus its own worst noise, and it resembles others that share the peak. A second look settles both,
in which every frequency of the vector counts alike.
"""

import math
from collections.abc import Callable

import numpy as np

from .._checks import Array
from .spectra import Binding

_ODDS = 4200  # for each name. The bar is then 4.5 standard deviations for six names.
_SAME = 1 - 1e-6  # a cosine
_LEAST_SCORE, _LEAST_COSINE = 3.0, 0.4  # the second look counts for a name that has either
_MOST_TESTED = 8
_LEAST_SHARE = 0.75  # of the best score in the second look


def standing_out(
    vector: Array, names: list[str], cosines: Array, vector_of: Callable[[str], Array], binding: Binding
) -> str | None:
    """The most similar name among those that stand out. `vector` and those of the names have length 1."""
    if cosines.max() > _SAME:
        return names[cosines.argmax()]
    binding = binding.at(len(vector))
    ours = binding.to_domain(vector)
    bar = math.sqrt(2 * math.log(len(cosines) * _ODDS))
    likely = np.flatnonzero(cosines > 0)
    passed = {}
    for place in likely[np.argsort(-cosines[likely], kind="stable")[:_MOST_TESTED]].tolist():
        theirs = binding.to_domain(vector_of(names[place]))
        score, second = _score(binding, ours, theirs), _score(binding, np.sign(ours), theirs)
        is_likely = score > _LEAST_SCORE or cosines[place] > _LEAST_COSINE
        if score > bar or (is_likely and second > bar + 1):
            passed[names[place]] = second
        if min(score, second) > 2 * bar:
            break
    return next((name for name, second in passed.items() if second >= _LEAST_SHARE * max(passed.values())), None)


def _score(binding: Binding, ours: Array, theirs: Array) -> float:
    """In standard deviations."""
    variance = binding.variance(ours, theirs)
    return binding.dot(ours, theirs) / math.sqrt(variance) if variance else 0.0
