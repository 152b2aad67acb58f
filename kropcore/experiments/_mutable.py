"""The experiments on overwriting: the paper's Figs. 3 and 4, and a memory's lifetime."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from .. import _checks
from .._memories import STRATEGIES
from ..errors import ParameterError
from . import _grid
from ._codebook_cache import BookMaker, CodebookCache
from ._grid import DefaultK, Ints, Names, OptionAxes, Shapes, Thetas
from ._runner import TrialStream, Unit
from ._stream import experiment

DEFAULT_K = DefaultK(8)
_LIFETIME_K = DefaultK(10)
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
    binding: Names | None = None,
    keys: Names | None = None,
    schedule: Names | None = None,
    angle: float | Iterable[float] | None = None,
    thetas: Thetas | None = None,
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
    N, size, read, binding, keys, schedule, angle, thetas, max_bytes, make_book
        As in `kc.experiments.capacity`.

    Returns
    -------
    DataFrame
        One row for each `trial` and `step`, where step 0 is the state before any overwrite. `retrieval_rate` is the
        share of keys that read right. `diverged` says whether the trace has grown past 10³⁰, after which all reads
        count as wrong. The other columns are `strategy`, `codebook`, `K`, `M`, `angles` and `steps`, and any of `N`,
        `size`, `read`, `binding` and `keys` that was given.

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
    options = OptionAxes(**_grid.if_given(read=read, binding=binding, keys=keys))
    numbers = _grid.trial_numbers(trials)
    steps = _checks.integer("steps", steps, 0, MOST_STEPS)
    by_angles = _grid.setups_by_angles(seed, schedule, angle, thetas)
    kinds = []
    for how in _grid.names("strategy", strategy, STRATEGIES):
        kinds += _grid.on_each_codebook([replace(setup, strategy=how, steps=steps) for setup in by_angles], codebook)
    shapes = Shapes(K, N, size)
    units = [Unit((setup,), numbers) for setup in options.grid(kinds, shapes, _grid.loads(M), books.max_bytes)]
    columns = {"strategy": str, "codebook": str, **shapes.columns, "M": int} | options.columns
    return TrialStream(columns | {"angles": str, "steps": int}, units, books)


stream_mutable = mutable.stream
"""Give the rows of `kc.experiments.mutable` as they finish. It takes the same arguments."""


@experiment
def lifetime(
    codebook: Names = "krop",
    K: Ints = _LIFETIME_K,
    M: Ints = 16,
    trials: Ints = 30,
    steps: int = 10_000,
    seed: int = 0,
    **options: Any,
) -> TrialStream:
    """Measure how many overwrites a memory lasts under the paper's clean-up. This is not from the paper.

    Its trials are those of `mutable`, up to rounding, but a step reads only the key that it overwrites. All keys are
    read at the start and at the end, and after the first mistake whenever the steps have grown by a tenth.

    Parameters
    ----------
    codebook, K, M, trials, seed
        As in `kc.experiments.capacity`.
    steps : int, default 10000
        The most overwrites that a trial gets.
    **options
        Other keywords of `kc.experiments.mutable`, except `strategy` and `read`.

    Returns
    -------
    DataFrame
        One row for each `trial`, with its settings. `first_mistake` is the first step that subtracted a wrong row, and
        `worn_out` is the first step found at which under 75% of the keys read right. Each is NaN if the trial reached
        `steps` first. Pass the table to `kc.experiments.lifetimes` for the medians.

    Examples
    --------
    >>> import kropcore as kc
    >>> kc.experiments.lifetime(K=8, M=8, trials=3)["first_mistake"].tolist()
    [14.0, 8.0, 10.0]
    """
    if options.keys() & {"strategy", "read"}:
        raise ParameterError("lifetime always cleans up single reads; drop strategy= and read=.")
    plan = stream_mutable("cleanup", codebook, K, M, steps, trials, seed, **options)
    units = [Unit((replace(unit.setups[0], until_worn_out=True),), unit.numbers) for unit in plan.units]
    return TrialStream({name: kind for name, kind in plan.columns.items() if name != "strategy"}, units, plan.books)


stream_lifetime = lifetime.stream
"""Give the rows of `kc.experiments.lifetime` as they finish. It takes the same arguments."""
