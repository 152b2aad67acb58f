"""The mutable-memory experiment (the paper's Figs. 3 and 4)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import product

import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks
from .._codebooks import CODEBOOKS
from .._memories import STRATEGIES
from . import _grid
from ._codebook_cache import BookMaker
from ._grid import DefaultK, Ints, Keywords, Names, Shapes
from ._runner import TrialStream, Unit
from ._setup import options_of

DEFAULT_K = DefaultK(8)
MOST_STEPS = 10**7
_OPTIONS = dict.fromkeys(options_of("mutable"))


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
) -> pd.DataFrame:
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
    N : int or a list, optional
        The length of the vectors, in place of K. For golay and the random codebooks it need not be a power of two.
    size : int or a list, optional
        The number of rows in the codebook, which is N by default and never fewer. Values are drawn from all of them.
    read : {"single", "joint"} or a list, optional
        "single" reads each key by itself. "joint" reads them all together, which is slower but holds more.
    schedule : {"uniform", "constant", "random"}, optional
        The rule that gives krop's angles at each K, as in `kc.schedule`. The default is the paper's, "uniform".
    angle : float, optional
        One angle for all of krop's factors, in radians. It implies the "constant" schedule.
    thetas : array_like, optional
        Your own angles for krop, in radians. They are cut short or repeated to fit each K.
    max_bytes : int, optional
        The most memory that one point may need, in bytes. The default is 2 GiB.
    make_book : callable, optional
        It is called in place of `kc.codebook`, for instance to cache dense codebooks.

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
    return stream_mutable(**locals()).collect()


def stream_mutable(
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
    """Give the rows of `kc.experiments.mutable` as they finish. It takes the same arguments."""
    given = Keywords(locals(), _OPTIONS)
    numbers = _grid.trial_numbers(trials)
    common = replace(given.common, steps=_checks.integer("steps", steps, 0, MOST_STEPS))
    chosen = product(_grid.names("strategy", strategy, STRATEGIES), _grid.names("codebook", codebook, CODEBOOKS))
    kinds = dict.fromkeys(replace(common, strategy=how).with_codebook(name) for how, name in chosen)
    shapes = Shapes(K, N, size)
    units = [Unit((setup,), numbers) for setup in given.grid(kinds, shapes, _grid.loads(M))]
    columns = {"strategy": str, "codebook": str, **shapes.columns, "M": int} | given.columns
    return TrialStream(columns | {"angles": str, "steps": int}, units, given.books)
