"""The mutable-memory experiment (the paper's Figs. 3 and 4)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import product

from numpy.typing import ArrayLike

from .. import _checks
from .._codebooks import CODEBOOKS
from .._memories import STRATEGIES
from . import _grid
from ._codebook_cache import BookMaker, CodebookCache
from ._grid import DefaultK, Ints, Names, OptionAxes, Shapes
from ._runner import TrialStream, Unit
from ._stream import experiment

DEFAULT_K = DefaultK(8)
MOST_STEPS = 10**7


@experiment
def mutable(
    strategy: Names = "cleanup",
    codebook: Names = "krop",
    K: Ints = DEFAULT_K,
    M: Ints = 8,
    steps: int = 30,
    trials: Ints = 10,
    seed: int = 0,
    *,
    N: Ints | None = None,
    size: int | Iterable[int | None] | None = None,
    read: Names | None = None,
    schedule: str | None = None,
    angle: float | None = None,
    thetas: ArrayLike | None = None,
    max_bytes: int | None = None,
    make_book: BookMaker | None = None,
) -> TrialStream:
    """Measure how a memory stands overwriting: overwrite one random key at each step, and then read all M keys.

    This is the experiment of the paper's Figs. 3 and 4. Every argument that takes a list is an axis of a grid. Keys are
    read singly by default. With `read="joint"`, the joint read both finds the old value and reads all of the keys.

    Parameters
    ----------
    strategy : {"cleanup", "sign", "none"} or a list, default "cleanup"
        What is subtracted to erase the old value. "cleanup" takes the nearest row to its read, "sign" rounds each entry
        of the read to ±1/√N, and "none" takes the read as it is. As in the paper, "sign" always runs on the binary
        codebook, and "none" on the normal one.
    codebook : str or a list, default "krop"
        The name of a codebook: "krop", "sylvester", "normal", "binary", "golay" or one of your own.
    K : int or a list, default 8
        The trace has N = 2^K numbers.
    M : int or a list, default 8
        The number of pairs stored.
    steps : int, default 30
        The number of overwrites in a trial.
    trials : int or a list, default 10
        How many trials each point gets. A list gives the numbers of the trials to run.
    seed : int, default 0
        A trial's random numbers depend only on this seed, K, M and the trial's number.
    N, size, read, schedule, angle, thetas, max_bytes, make_book
        As in `kc.experiments.capacity`.

    Returns
    -------
    DataFrame
        One row for each `trial` and `step`, where step 0 is the state before any overwrite. `retrieval_rate` is the
        share of keys that read right. `diverged` says whether the trace has grown past 10³⁰, after which all reads
        count as wrong. The other columns are `strategy`, `codebook`, `K`, `M`, `angles` and `steps`, and any of `N`,
        `size` and `read` that was given.

    Raises
    ------
    ParameterError
        If an argument is out of range, or the joint read is asked for with a strategy other than "cleanup".

    Warns
    -----
    SkippedPointWarning
        If some points need more than `max_bytes`, and are left out.

    Examples
    --------
    >>> import kropcore as kc
    >>> rows = kc.experiments.mutable("cleanup", K=10, M=4, steps=20, trials=5)
    >>> len(rows), float(rows["retrieval_rate"].min())
    (105, 1.0)
    """
    books = CodebookCache(make_book, max_bytes)
    options = OptionAxes(**_grid.if_given(read=read))
    numbers = _grid.trial_numbers(trials)
    steps = _checks.integer("steps", steps, 0, MOST_STEPS)
    common = replace(_grid.common_setup(seed, schedule, angle, thetas), steps=steps)
    chosen = product(_grid.names("strategy", strategy, STRATEGIES), _grid.names("codebook", codebook, CODEBOOKS))
    kinds = dict.fromkeys(replace(common, strategy=how).with_codebook(name) for how, name in chosen)
    shapes = Shapes(K, N, size)
    units = [Unit((setup,), numbers) for setup in options.grid(kinds, shapes, _grid.loads(M), books.max_bytes)]
    columns = {"strategy": str, "codebook": str, **shapes.columns, "M": int} | options.columns
    return TrialStream(columns | {"angles": str, "steps": int}, units, books)


stream_mutable = mutable.stream
"""Give the rows of `kc.experiments.mutable` as they finish. It takes the same arguments."""
