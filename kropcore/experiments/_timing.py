"""The timing experiment (the paper's Fig. 1)."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _codebooks, _random, readable
from .._checks import Array
from .._codebooks import BUILT_IN, CODEBOOKS, Codebook, UnprunedKrop, check_shape
from .._transform import BACKENDS, keep_freed_memory
from ..errors import ParameterError
from . import _grid
from ._grid import Ints, Names, Shapes
from ._setup import Setup
from ._stopwatch import measure, on_one_thread
from ._stream import Stream, Work, experiment
from ._trial import Trial

METHODS = ("direct", "plain", "tuned", "compiled")[: 2 + len(BACKENDS)]
"""The ways of cleaning up that `timing` measures by default."""
SHORTCUT = "shortcut"
"""A further method, which is ours, and is timed only if it is asked for."""
OWN_CLEANUP = "cleanup"
"""The method that stands for krop's three fast ones on any other codebook."""
DEFAULT_K = range(1, 13)
_MEASURED = {"repeat": int, "seconds": float, "agrees": bool}


def _cleaner(method: str, book: Codebook) -> Callable[[Array], Array]:
    """A function from a noisy vector to its clean row."""
    if method == "direct":
        V = book.matrix()
        return lambda u: V[(V @ u).argmax()]
    if method == "plain":
        thetas = np.asarray(book.thetas)
        return lambda u: readable.row(thetas, int(readable.plain_scores(thetas, u).argmax()))
    return lambda u: book.rows(book.cleanup(u))


def _real_reads(trial: Trial) -> Iterator[Array]:
    """What that trial's keys read, round and round."""
    book, values = trial.book, trial.draw_values()
    trace = sum(trial.binding.bound_sum(keys, book.rows(values[part])) for part, keys in trial.draw_keys())
    while True:
        for _, keys in trial.draw_keys():
            yield from trial.binding.unbound(np.asarray(trace), keys).astype(book.dtype)


@experiment
def timing(
    K: Ints = DEFAULT_K,
    repeats: int = 30,
    seed: int = 0,
    *,
    codebook: Names | None = None,
    N: Ints | None = None,
    size: int | Iterable[int | None] | None = None,
    method: Names = METHODS,
    M: int = 16,
    schedule: str | None = None,
    angle: float | None = None,
    thetas: ArrayLike | None = None,
    max_bytes: int | None = None,
) -> Stream:
    """Time one float64 clean-up, together with rebuilding the row that wins.

    This is the experiment of the paper's Fig. 1. Every method runs on one thread. Each repeat is the best of up to five
    calls, and leaves out the time that other programs took from it.

    Parameters
    ----------
    K : int or a list, default 1 to 12
        The vector has N = 2^K numbers.
    repeats : int, default 30
        How many times each method is timed at each K.
    seed : int, default 0
        The seed of the vectors that are cleaned up.
    codebook : str or a list, optional
        The codebooks to time, which may include your own. The default is "krop". For any other, "plain", "tuned" and
        "compiled" become the one method "cleanup", which is its `Codebook.cleanup` on a random vector.
    method : str or a list, default `METHODS`
        "direct" multiplies by the dense matrix. "plain" is `kc.readable.plain_scores`, "tuned" is our BLAS code, and
        "compiled" is our Numba code, where that is installed. These four find every score of a random vector, as the
        paper does. "shortcut" is `Codebook.cleanup` as you get it, on the reads of a real memory.
    M : int, default 16
        The number of pairs in the memory that "shortcut" reads.
    N, size, schedule, angle, thetas, max_bytes
        As in `kc.experiments.capacity`, with one choice of angles.

    Returns
    -------
    DataFrame
        One row for each `method`, `K` and `repeat`, with its `seconds`. `agrees` says whether it found the best row.
        `codebook`, `N` and `size` are columns if they were given.

    Raises
    ------
    ParameterError
        If an argument is out of range, or a method is unknown.

    Warns
    -----
    SkippedPointWarning
        If "direct" needs more than `max_bytes` at some K, which is then left out.
    """
    setup, *others = _grid.setups_by_angles(seed, schedule, angle, thetas)
    if others:
        raise ParameterError("timing takes one schedule, angle or list of thetas.")
    setup = replace(setup, M=_checks.integer("M", M, 1))
    limit = _checks.byte_limit(max_bytes)
    keep_freed_memory()
    repeats = _checks.integer("repeats", repeats, 1)

    shapes = Shapes(None if N is not None and K is DEFAULT_K else K, N, size)
    kinds = _grid.names("codebook", "krop" if codebook is None else codebook, CODEBOOKS)
    methods = _grid.names("method", method, (*METHODS, SHORTCUT))
    asked = [
        (shaped.with_codebook(kind), name if kind == "krop" or name in ("direct", SHORTCUT) else OWN_CLEANUP)
        for shaped, kind, name in itertools.product(shapes.of(setup), kinds, methods)
    ]
    points = _grid.within_limit(list(dict.fromkeys(asked)), lambda point: _check(*point, limit))
    settings = shapes.columns if codebook is None else {"codebook": str} | shapes.columns

    def work() -> Work:
        for own, name in points:
            book = _book(own, name, limit)
            noise = _random.fast(own.seed, "timing", _random.length_coordinate(own.N)).standard_normal
            vectors = _real_reads(Trial(book, own, 0)) if name == SHORTCUT else map(noise, itertools.repeat(own.N))
            clean = _cleaner(name, book)
            clean(np.ones(book.N))
            where = {"method": name} | {column: getattr(own, column) for column in settings}
            for repeat, u in zip(range(repeats), vectors, strict=False):
                seconds, row = measure(partial(clean, u), may_wait=CODEBOOKS[own.codebook] not in BUILT_IN)
                best = book.rows(int(book.scores(u).argmax()))
                yield where | {"repeat": repeat, "seconds": seconds, "agrees": bool(row @ best > 0.5 * (best @ best))}
            del clean, row, book, vectors  # each may hold a dense matrix

    return Stream(lambda: on_one_thread(work()), {"method": str} | settings | _MEASURED, len(points) * repeats)


stream_timing = timing.stream
"""Give the rows of `kc.experiments.timing` as they finish. It takes the same arguments."""


def _check(setup: Setup, method: str, limit: int) -> None:
    kind = CODEBOOKS[setup.codebook]
    check_shape(kind, setup.N, setup.rows)
    if method == "direct" or kind.dense:
        advice = "Try a smaller K or a larger max_bytes=."
        _checks.fits(f"Direct clean-up at {setup.describe('K')}", 8 * setup.rows * setup.N, limit, advice)


def _book(setup: Setup, method: str, limit: int) -> Codebook:
    thetas = setup.angles() if CODEBOOKS[setup.codebook].takes_angles else None
    if setup.codebook == "krop" and method != SHORTCUT:
        backend = "numba" if method == "compiled" else "blas"
        return UnprunedKrop(setup.K, thetas=thetas, max_bytes=limit, backend=backend)
    return _codebooks.codebook(setup.codebook, thetas=thetas, seed=setup.seed, max_bytes=limit, **setup.shape)
