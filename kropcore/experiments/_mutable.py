"""The mutable-memory experiment (the paper's Figs. 3 and 4), and one of its trials in detail."""

from collections.abc import Generator, Iterator
from itertools import islice, product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from .. import _checks
from .._algebra import group_size
from .._checks import Array
from .._codebooks import CODEBOOKS, Codebook
from .._memories import STRATEGIES, MutableMemory, RecordedMemory
from . import _grid
from ._grid import BookMaker, Books, Ints, Names
from ._stream import Stream, Work
from ._trial import Trial

_STEPS_TOGETHER = 128
COLUMNS = {
    "strategy": str,
    "codebook": str,
    "K": int,
    "M": int,
    "trial": int,
    "step": int,
    "retrieval_rate": float,
    "diverged": bool,
}
_HISTORY = dict.fromkeys(("step", "key", "old", "new", "subtracted"), int) | {
    "diverged": bool,
    "values": object,
    "reads": object,
}


def strategy_codebook(strategy: str, codebook: str) -> str:
    """The codebook that a strategy runs on: as in the paper, `sign` and `none` have their own."""
    _checks.choice("codebook", codebook, CODEBOOKS)
    return {"sign": "binary", "none": "normal"}.get(_checks.choice("strategy", strategy, STRATEGIES), codebook)


class _State(NamedTuple):
    """A trial after one step. The memory and `values` go on changing; -1 stands for "none"."""

    memory: RecordedMemory
    values: Array
    key: int = -1
    old: int = -1
    new: int = -1
    subtracted: int = -1


def _play(book: Codebook, strategy: str, seed: int, M: int, trial: int) -> Iterator[_State]:
    """Step 0, then one random overwrite after another, without end."""
    draws = Trial(book, seed, M, trial)
    values = draws.draw_values()
    keys = np.empty((M, book.N), book.dtype)
    for part, spectra in draws.draw_keys():
        keys[part] = fft.irfft(spectra)
    memory = RecordedMemory(book, keys, values, strategy)
    del keys
    yield _State(memory, values)
    rng = draws.stream("overwrites")
    while True:
        key, new = int(rng.integers(M)), int(rng.integers(book.N))
        old, values[key] = int(values[key]), new
        subtracted = memory.overwrite(key, new)
        yield _State(memory, values, key, old, new, -1 if subtracted is None else subtracted)


def _read(memory: MutableMemory) -> Generator[None, None, Array]:
    parts = []
    for part in memory.read_batches():
        parts.append(part)
        yield None
    return np.concatenate(parts)


def _grade(states: Iterator[_State], count: int, together: int) -> Generator[None, None, tuple[Array, Array]]:
    """The retrieval rate of each of `count` states, and whether it had diverged."""
    rates = np.empty(count)
    diverged = np.empty(count, bool)
    for start in range(0, count, together):
        steps = range(start, min(start + together, count))
        truth = []
        for step, state in zip(steps, states, strict=False):
            state.memory.record()
            truth.append(state.values.copy())
            diverged[step] = state.memory.diverged
        reads = yield from state.memory.read_recorded()
        rates[start : steps.stop] = np.count_nonzero(reads == truth, axis=1) / reads.shape[1]
    rates[diverged] = 0
    return rates, diverged


def _check(books: Books, name: str, K: int, M: int) -> None:
    books.check(name, K)
    limit = max(books.max_bytes, _checks.MAX_BYTES)
    _checks.fits(f"Holding M = {M} keys at K = {K}", 8 * M * 2**K, limit, "Try a smaller M or K.")


def stream_mutable(
    strategy: Names = "cleanup",
    codebook: Names = "krop",
    K: Ints = 8,
    M: Ints = 8,
    steps: int = 30,
    trials: Ints = 10,
    seed: int = 0,
    *,
    schedule: str | None = None,
    angle: float | None = None,
    thetas: ArrayLike | None = None,
    max_bytes: int | None = None,
    make_book: BookMaker | None = None,
) -> Stream:
    """Overwrite one random key a step, and read all M keys after each: one row per trial and step.

    Step 0 is the state before any overwrite. `sign` runs on a binary codebook and `none` on a normal one,
    whatever `codebook` says. A trace that blows up has `diverged` set, and its reads count as wrong.
    The other arguments are those of `capacity`.
    """
    books = Books(schedule, angle, thetas, seed, max_bytes, make_book)
    numbers, count = _grid.trial_numbers(trials), _checks.integer("steps", steps, 0, 10**7) + 1
    chosen = product(_grid.names("strategy", strategy, STRATEGIES), _grid.names("codebook", codebook, CODEBOOKS))
    kinds = dict.fromkeys((how, strategy_codebook(how, name)) for how, name in chosen)
    grid = [(*kind, K, M) for kind, K, M in product(kinds, _grid.levels(K), _grid.loads(M))]
    points = _grid.within_limit(grid, lambda point: _check(books, *point[1:]))

    def work() -> Work:
        for (how, name, K, M), trial in product(points, numbers):
            book = books.get(name, K, trial)
            states = _play(book, how, books.seed, M, trial)
            rates, diverged = yield from _grade(states, count, min(group_size(book, M), _STEPS_TOGETHER))
            del book, states  # the next codebook may be another, and as large
            yield dict(zip(COLUMNS, (how, name, K, M, trial, np.arange(count), rates, diverged), strict=True))

    return Stream(
        work, COLUMNS, len(points) * len(numbers) * count, [dict(zip(COLUMNS, p, strict=False)) for p in points]
    )


def _one_trial(books: Books, strategy: str, codebook: str, K: int, M: int, trial: int) -> Generator[_State, None, None]:
    """Check now; play when iterated."""
    name, K, M = strategy_codebook(strategy, codebook), _checks.levels(K), _checks.integer("M", M, 1)
    trial = _checks.integer("trial", trial)
    _check(books, name, K, M)

    def states() -> Generator[_State, None, None]:
        yield from _play(books.get(name, K, trial), strategy, books.seed, M, trial)

    return states()


def stream_history(
    strategy: str = "cleanup",
    codebook: str = "krop",
    K: int = 8,
    M: int = 8,
    steps: int = 30,
    trial: int = 0,
    seed: int = 0,
    *,
    schedule: str | None = None,
    angle: float | None = None,
    thetas: ArrayLike | None = None,
    max_bytes: int | None = None,
    make_book: BookMaker | None = None,
) -> Stream:
    """One trial of `mutable`, one row per step.

    `key` was overwritten from row `old` to row `new`, and row `subtracted` was taken out (-1 for none).
    `values` and `reads` are arrays: the true row of each key, and the row that it reads as.
    """
    setting = Books(schedule, angle, thetas, seed, max_bytes, make_book), strategy, codebook, K, M, trial
    _one_trial(*setting)
    count = _checks.integer("steps", steps, 0, 10**7) + 1

    def work() -> Work:
        for step, state in enumerate(islice(_one_trial(*setting), count)):
            reads = yield from _read(state.memory)
            cells = np.empty((2, 1), object)
            cells[0, 0], cells[1, 0] = state.values.astype(np.int32), reads.astype(np.int32)
            yield state._asdict() | {
                "step": step,
                "diverged": state.memory.diverged,
                "values": cells[0],
                "reads": cells[1],
            }

    return Stream(work, _HISTORY, count)


def stream_read_scores(
    strategy: str = "cleanup",
    codebook: str = "krop",
    K: int = 8,
    M: int = 8,
    step: int = 0,
    key: int = 0,
    trial: int = 0,
    seed: int = 0,
    *,
    schedule: str | None = None,
    angle: float | None = None,
    thetas: ArrayLike | None = None,
    max_bytes: int | None = None,
    make_book: BookMaker | None = None,
) -> Stream:
    """The score of each codebook row for one key at one step of `history`; `stored` marks the true row."""
    setting = Books(schedule, angle, thetas, seed, max_bytes, make_book), strategy, codebook, K, M, trial
    _one_trial(*setting)
    step, key = _checks.integer("step", step), _checks.integer("key", key, 0, M - 1)

    def work() -> Work:
        for now, state in enumerate(_one_trial(*setting)):
            if now == step:
                rows = np.arange(2**K)
                yield {"row": rows, "score": state.memory.scores(key), "stored": rows == state.values[key]}
                return
            yield None

    return Stream(work, {"row": int, "score": float, "stored": bool}, 2**K)
