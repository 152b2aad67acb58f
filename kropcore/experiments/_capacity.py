"""The capacity experiment (the paper's Fig. 2)."""

from itertools import product

from numpy.typing import ArrayLike

from .. import _checks
from .._codebooks import CODEBOOKS
from . import _grid, _trial
from ._grid import BookMaker, Ints, Names
from ._stream import Stream, Work

COLUMNS = {"codebook": str, "K": int, "M": int, "trial": int, "retrieval_rate": float}


def stream_capacity(
    codebook: Names = "krop",
    K: Ints = 10,
    M: Ints = 16,
    trials: Ints = 30,
    seed: int = 0,
    *,
    schedule: str | None = None,
    angle: float | None = None,
    thetas: ArrayLike | None = None,
    stop_below: float | None = None,
    max_bytes: int | None = None,
    make_book: BookMaker | None = None,
) -> Stream:
    """Store M random pairs, read them all, and record the share that is right: one row per trial.

    `codebook`, `K` and `M` take one value or a list; `trials` a count or a list of trial numbers.
    krop's angles come from `schedule` (with `angle`), made anew for each K, or from `thetas`, which
    `fit_angles` carries to each K. With `stop_below`, once the success rate falls under it, larger M are
    not tried for that codebook and K. `make_book` stands in for `kc.codebook`, say to cache dense ones.
    """
    books = _grid.Books(schedule, angle, thetas, seed, max_bytes, make_book)
    loads, numbers = _grid.loads(M), _grid.trial_numbers(trials)
    floor = 0.0 if stop_below is None else _checks.number("stop_below", stop_below, 0, 1)
    if floor:
        loads.sort()

    def check(point: tuple[str, int, int]) -> None:
        name, K, M = point
        books.check(name, K)
        _checks.fits(f"The list of M = {M} values", 8 * M, max(books.max_bytes, 2**31), "Try a smaller M.")

    grid = product(_grid.names("codebook", codebook, CODEBOOKS), _grid.levels(K), loads)
    points = _grid.within_limit(list(grid), check)

    def work() -> Work:
        stopped = set()
        for name, K, M in points:
            if (name, K) in stopped:
                continue
            successes = 0
            for trial in numbers:
                rate = yield from _trial.retrieval_rate(books.get(name, K, trial), books.seed, M, trial)
                successes += rate == 1
                yield {"codebook": name, "K": K, "M": M, "trial": trial, "retrieval_rate": rate}
            if successes < floor * len(numbers):
                stopped.add((name, K))

    return Stream(work, COLUMNS, len(points) * len(numbers))
