"""Running the next few trials of a point in the quickest way. How they are grouped changes no result."""

from collections.abc import Generator, Sequence
from itertools import takewhile
from typing import Any

from .._algebra import group_size
from .._codebooks import Codebook
from .._transform import split, thread_count
from ._codebook_cache import CodebookCache
from ._lifetimes import run_lifetimes
from ._overwrites import OverwriteTrial
from ._setup import Setup
from ._trial import Trial, finish, read_as_one_batch

TrialResult = tuple[Any, Any]
"""Of a trial of `capacity`: its retrieval rate, and whether it was verified.

Of a trial of `mutable`: the retrieval rate at each step, and whether the trace had diverged by then.

Of a trial of `lifetime`: its first mistake, and the step at which it was worn out.
"""

_MOST_IN_A_GROUP = 64
_THREAD_ENTRIES = 2**22  # of keys, for each thread between two yields
_MOST_ENTRIES_AT_ONCE = 2**25


def _trials_in_a_group(setup: Setup, book: Codebook) -> int:
    """How many are read as one batch."""
    ties = setup.binding == "map" and setup.keys == "unitary"  # keys of ±1 make even dense scores tie
    if setup.read != "single" or ties:
        return 1
    if setup.experiment == "lifetime":  # a step reads one key of each, but all of their keys are held
        return max(min(group_size(book, 1), _MOST_IN_A_GROUP, _THREAD_ENTRIES // (setup.M * book.N)), 1)
    return min(group_size(book, setup.M), _MOST_IN_A_GROUP)


def _groups_at_once(setup: Setup, books: list[Codebook], entries: int) -> int:
    """How many groups, of that many key entries each, run side by side. A dense matrix has BLAS's threads."""
    can_share = setup.read == "single" and all(book.thread_safe and not book.dense for book in books)
    if thread_count() == 1 or not can_share or entries > _MOST_ENTRIES_AT_ONCE:
        return 1
    return thread_count() * max(_THREAD_ENTRIES // entries, 1)


def _run_group(trials: list[Trial], others: list[Codebook]) -> Generator[None, None, list[list[TrialResult]]]:
    """By trial, and then by codebook."""
    first = trials[0]
    if first.setup.read == "joint":
        return [[(yield from first.read_jointly())]]
    if len(trials) > 1:
        rates = read_as_one_batch(trials, others)
    else:
        rates = [(yield from first.read_singly([first.book, *others]))]
    return [[(rate, False) for rate in of_trial] for of_trial in rates]


def _run_side_by_side(groups: list[list[Trial]], others: list[Codebook], entries: int) -> list[list[TrialResult]]:
    results: list[list[list[TrialResult]]] = [[] for _ in groups]

    def run(places: slice) -> None:
        results[places] = [finish(_run_group(group, others)) for group in groups[places]]

    split(run, len(groups), entries)
    return [result for group in results for result in group]


def run_next_trials(
    setups: Sequence[Setup], numbers: Sequence[int], books: CodebookCache
) -> Generator[None, None, list[list[TrialResult]]]:
    """The first of those trials, and as many more as it pays to run at once: by trial, the result of each setup.

    Several setups must have equal `key_sharing_id`.
    """
    setup = setups[0]
    book, *others = (books.get(each, numbers[0]) for each in setups)
    if setup.experiment == "mutable":
        return [[(yield from OverwriteTrial(book, setup, numbers[0]).run())]]
    size = _trials_in_a_group(setup, book)
    if setup.experiment == "lifetime":
        together = takewhile(lambda number: books.get(setup, number) is book, numbers[1:size])
        lifetimes = yield from run_lifetimes(book, setup, [numbers[0], *together])
        return [[(first_mistake, worn_out)] for first_mistake, worn_out in lifetimes]
    entries = size * setup.M * book.N
    count = size * _groups_at_once(setup, [book, *others], entries)
    trials = [Trial(books.get(setup, number), setup, number) for number in numbers[:count]]
    if len(trials) <= size:
        return (yield from _run_group(trials, others))
    return _run_side_by_side([trials[first : first + size] for first in range(0, len(trials), size)], others, entries)
