"""The mutable-memory experiment (the paper's Figs. 3 and 4), and one of its trials in detail."""

from collections.abc import Generator
from itertools import product
from typing import Any, Unpack

import numpy as np

from .. import _checks, _memories
from .._algebra import group_size
from .._checks import Array
from .._codebooks import CODEBOOKS
from .._memories import READS, STRATEGIES
from ..errors import ParameterError
from . import _grid
from ._grid import BookOptions, Books, Ints, Names, takes_book_options
from ._overwrites import OverwriteTrial
from ._stream import Stream, Work

MOST_STEPS = 10**7
_STEPS_TOGETHER = 128
_POINT = {"strategy": str, "codebook": str, "K": int, "M": int}
_MEASURED = {"trial": int, "step": int, "retrieval_rate": float, "diverged": bool}


def strategy_codebook(strategy: str, codebook: str) -> str:
    """The codebook that a strategy runs on: as in the paper, `sign` and `none` have their own."""
    _checks.choice("codebook", codebook, CODEBOOKS)
    return {"sign": "binary", "none": "normal"}.get(_checks.choice("strategy", strategy, STRATEGIES), codebook)


def check_point(books: Books, point: dict[str, Any]) -> None:
    K, M = point["K"], point["M"]
    books.check(point["codebook"], K)
    limit = max(books.max_bytes, _checks.MAX_BYTES)
    _checks.fits(f"Holding M = {M} keys at K = {K}", 8 * M * 2**K, limit, "Try a smaller M or K.")
    if point.get("read") != "joint":
        return
    if point["strategy"] != "cleanup":
        raise ParameterError(
            f"The joint read finds a codebook row, and the {point['strategy']} strategy subtracts none. "
            "Use strategy='cleanup' with read='joint'."
        )
    _memories.check_size(K, M, 4, books.max_bytes)


def begin_trial(books: Books, point: dict[str, Any], number: int) -> Generator[None, None, OverwriteTrial]:
    book = books.get(point["codebook"], point["K"], number)
    trial = OverwriteTrial(book, point["strategy"], point.get("read", "single"), books.seed, point["M"], number)
    yield from trial.fill()
    return trial


def _rates(trial: OverwriteTrial, steps: int) -> Generator[None, None, dict[str, Array]]:
    M = len(trial.values)
    together = min(group_size(trial.book, M), _STEPS_TOGETHER)
    right = np.empty(steps + 1)
    diverged = np.empty(steps + 1, bool)
    for step in range(steps + 1):
        if step:
            yield from trial.step()
        diverged[step] = trial.diverged
        if trial.jointly:
            right[step] = np.count_nonzero((yield from trial.read_all()) == trial.values)
            continue
        trial.record()
        if step == steps or (step + 1) % together == 0:
            right[step - step % together : step + 1] = yield from trial.grade_recorded()
    right[diverged] = 0
    return {"step": np.arange(steps + 1), "retrieval_rate": right / M, "diverged": diverged}


@takes_book_options
def stream_mutable(
    strategy: Names = "cleanup",
    codebook: Names = "krop",
    K: Ints = 8,
    M: Ints = 8,
    steps: int = 30,
    trials: Ints = 10,
    seed: int = 0,
    *,
    read: Names | None = None,
    **options: Unpack[BookOptions],
) -> Stream:
    """Overwrite one random key a step, and read all M keys after each: one row per trial and step.

    Step 0 is the state before any overwrite. `sign` runs on a binary codebook and `none` on a normal one,
    whatever `codebook` says. A trace that blows up has `diverged` set, and its reads count as wrong.
    `read`, if given, is a column. It is "single" by default; with "joint", which is not from the paper, `cleanup`
    finds the old value by the joint read, and is graded by it. The other arguments are those of `capacity`.
    """
    books = Books(seed, options)
    numbers = _grid.trial_numbers(trials)
    steps = _checks.integer("steps", steps, 0, MOST_STEPS)
    chosen = product(_grid.names("strategy", strategy, STRATEGIES), _grid.names("codebook", codebook, CODEBOOKS))
    kinds = dict.fromkeys((how, strategy_codebook(how, name)) for how, name in chosen)
    reads = {} if read is None else {"read": _grid.names("read", read, READS)}
    coordinates = _POINT | dict.fromkeys(reads, str)
    grid = product(kinds, _grid.levels(K), _grid.loads(M), *reads.values())
    points = [dict(zip(coordinates, (*kind, *rest), strict=True)) for kind, *rest in grid]
    points = _grid.within_limit(points, lambda point: check_point(books, point))

    def work() -> Work:
        for point, number in product(points, numbers):
            rates = yield from _rates((yield from begin_trial(books, point, number)), steps)
            yield point | {"trial": number} | rates

    return Stream(work, coordinates | _MEASURED, len(points) * len(numbers) * (steps + 1), points)
