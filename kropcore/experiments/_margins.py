"""How narrowly each read of a trial of `capacity` is won or lost."""

import math
from collections.abc import Generator, Iterable, Iterator
from typing import Any

import numpy as np
from scipy import special

from .._codebooks import unchecked
from ..errors import ParameterError
from ._capacity import DEFAULT_K, GRID_RULES, stream_capacity
from ._codebook_cache import CodebookCache
from ._grid import Ints, Names
from ._setup import Setup
from ._stream import Stream, Work, experiment
from ._trial import Trial, score_and_rival

_MEASURED = {"trial": int, "key": int, "score": float, "rival": float, "right": bool}
_TAIL = 0.01  # of the reads
_FEWEST_IN_A_TAIL = 100
_SAFETY = 10
_ENOUGH_WRONG = 100


def _reads(setup: Setup, numbers: Iterable[int], books: CodebookCache) -> Iterator[dict[str, Any] | None]:
    for number in numbers:
        book = books.get(setup, number)
        for batch in Trial(book, setup, number).single_reads([book]):
            if not batch:
                yield None
                continue
            right = unchecked(book).grade(batch.reads, batch.rows, None)  # first, as its scores may be the reads
            score, rival = score_and_rival(book, batch.reads, batch.rows)
            keys = np.arange(batch.part.start, batch.part.stop)
            yield {"trial": number, "key": keys, "score": score, "rival": rival, "right": right}


def error_rate(setup: Setup, reads: int, books: CodebookCache) -> Generator[None, None, float]:
    """A high estimate of the share of single reads that are wrong, from about that many.

    No mistake seen is no share of 0, so the narrowest leads are continued down to 0 as an exponential tail.
    docs/reference/methods.md says how far that has been off.
    """
    parts, wrong = [], 0
    for rows in _reads(setup, range(math.ceil(reads / setup.M)), books):
        if rows:
            parts.append(rows["score"] - rows["rival"])
            wrong += int(np.count_nonzero(~rows["right"]))
        if wrong >= _ENOUGH_WRONG:
            break
        yield None
    leads = np.sort(np.concatenate(parts))
    counted = float(special.gammaincinv(wrong + 1, 0.95)) / len(leads)  # Poisson's upper bound
    tail = int(_TAIL * len(leads))
    if tail < _FEWEST_IN_A_TAIL or leads[tail] <= max(leads[0], 0):
        return min(counted, 1)
    extrapolated = _TAIL * math.exp(-leads[tail] / (leads[tail] - leads[:tail]).mean())
    is_refuted = _SAFETY * extrapolated < wrong / len(leads)  # a rare fault, such as a twin row, is in no such tail
    return counted if is_refuted else min(counted, _SAFETY * extrapolated)


@experiment
def margins(
    codebook: Names = "krop", K: Ints = DEFAULT_K, M: Ints = 16, trials: Ints = 30, seed: int = 0, **options: Any
) -> Stream:
    """Give the stored row's score and its best rival's, for each single read of `capacity`. This is not from the paper.

    Parameters
    ----------
    codebook, K, M, trials, seed
        As in `kc.experiments.capacity`.
    **options
        Its other keywords, except for the joint read, `stop_below`, `early_stop` and `fill_in`.

    Returns
    -------
    DataFrame
        One row for each `trial` and `key`, with its settings. `score` is the stored row's, and `rival` is the best of
        any other row. `right` says whether the stored row won, with a tie settled as in `capacity`. So its mean is the
        retrieval rate of the same trials.
    """
    plan = stream_capacity(codebook, K, M, trials, seed, **options)
    if any(setup.read != "single" for setup in plan.setups) or options.keys() & set(GRID_RULES):
        raise ParameterError(f"margins gives every single read; drop read='joint', {', '.join(GRID_RULES)}.")
    numbers = plan.units[0].numbers

    def work() -> Work:
        for setup in plan.setups:
            where = {name: setup.cell(name) for name in plan.columns}
            yield from (rows and where | rows for rows in _reads(setup, numbers, plan.books))

    return Stream(work, plan.columns | _MEASURED, len(numbers) * sum(setup.M for setup in plan.setups))


stream_margins = margins.stream
"""Give the rows of `kc.experiments.margins` as they finish. It takes the same arguments."""
