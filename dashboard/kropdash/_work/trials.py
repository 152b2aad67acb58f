"""The engine's trials as steps for the pool: a few first, for the rough shape of a curve, and later the rest.

The results of each setup are cached by themselves, so a search, another number of trials and a visitor who comes back
all carry on from them.
"""

from collections.abc import Callable, Iterator
from time import perf_counter
from typing import Any

import kropcore as kc
from kropcore.support import CodebookCache, Portion, Run, Setup, SizeSearch, search_K

from .outcomes import Outcome
from .policy import PARTIAL_SECONDS, SLICE_SECONDS
from .store import STORE, book_bytes, shared_codebook
from .tasks import Stage, Steps

ROUGH_TRIALS = 2
_MOST_TRIALS_A_SECOND = 2500  # of one cell, in a search
_ALMOST_DONE = 0.99


class _SharedResults:
    """The engine's `SharedResults`, in the cache of all visitors. A codebook registered anew finds no old ones."""

    def __init__(self, *kinds: type[kc.Codebook]) -> None:
        self._kinds = {kind.name: kind for kind in kinds}

    def get(self, setup: Setup, /) -> Any:
        return STORE.get((setup, self._kinds[setup.codebook]))

    def __setitem__(self, setup: Setup, results: list[Any], /) -> None:
        bytes_each = 300 + 9 * setup.steps if setup.experiment == "mutable" else 100
        STORE.put((setup, self._kinds[setup.codebook]), results, 1000 + bytes_each * len(results))


def held_bytes(setup: Setup) -> int:
    """Roughly what one of its trials holds while it runs: the codebook, and any keys that it must keep."""
    if setup.read == "joint":
        keys = 8 * setup.M * 2**setup.K
    elif setup.experiment != "capacity":
        keys = 5 * setup.M * 2**setup.K
    else:
        keys = 2**22
    return book_bytes(setup.codebook, setup.K) + keys


def sliced(work: Iterator[bool], share: Callable[[], float], outcome: Callable[[], Any]) -> Steps:
    """Work that yields often, whether it has news, as slices. Now and then one comes with the outcome so far."""
    pause = perf_counter() + SLICE_SECONDS
    due = perf_counter() + PARTIAL_SECONDS
    has_news = False
    for is_new in work:
        has_news |= is_new
        if perf_counter() > pause:
            shows = has_news and perf_counter() > due
            yield min(share(), _ALMOST_DONE), outcome() if shows else None
            pause = perf_counter() + SLICE_SECONDS
            if shows:
                has_news = False
                due = perf_counter() + PARTIAL_SECONDS


def _next_stage(run: Run) -> Stage:
    """A guess at where the transition is decides what is sharpened first."""
    if run.is_search:
        return Stage.SEARCH
    return Stage.TRANSITION if run.is_near_transition else Stage.REST


def run_trials(*portions: Portion) -> Steps:
    """Its value is an `Outcome`; or for one of `Run.groups`, a list with one for each portion."""
    run = Run(portions, _SharedResults(*(portion.kind for portion in portions)))

    def outcome(complete: bool = False) -> Outcome | list[Outcome]:
        each = [Outcome(table, points, means, complete) for table, points, means in run.so_far()]
        return each if len(each) > 1 else each[0]

    def advance(most: int, shows_progress: bool) -> Steps:
        work = (shows_progress and has_news for has_news in run.advance(most, CodebookCache(shared_codebook)))
        return sliced(work, run.share_done, outcome)

    yield from advance(ROUGH_TRIALS, portions[0].is_one_point)  # a search that is still climbing would show too little
    if not run.finished:
        yield min(run.share_done(), _ALMOST_DONE), outcome()
        yield _next_stage(run)
        yield from advance(run.trials, True)
    yield 1.0, outcome(complete=True)


def search_sizes(
    setup: Setup, first_trials: tuple[tuple[int, int], ...], target: float, allowed: float, kind: type[kc.Codebook]
) -> Steps:
    """The engine's `SizeSearch`, for `allowed` seconds of work at most. Its outcome has only points."""
    most = round(allowed * _MOST_TRIALS_A_SECOND)
    search = SizeSearch(setup, dict(first_trials), target, most, _SharedResults(kind))
    spent = 0.0

    def work() -> Iterator[bool]:
        nonlocal spent
        start = perf_counter()
        for _ in search.advance(CodebookCache(shared_codebook)):
            spent += perf_counter() - start
            if spent > allowed:
                return
            yield True
            start = perf_counter()

    def outcome(complete: bool = False) -> Outcome:
        return Outcome({}, search.so_far(), complete=complete)

    yield 0.0, outcome()
    yield Stage.TRANSITION
    yield from sliced(work(), lambda: spent / allowed, outcome)
    yield 1.0, outcome(complete=True)


def lasting_size(setup: Setup, target: float, overwrites: int, _kind: type[kc.Codebook]) -> Steps:
    """`kc.theory.required_K`, with its default number of trials, up to the K of `setup`."""
    advice = []

    def work() -> Iterator[None]:
        advice.append((yield from search_K(setup, target, overwrites, 1000, setup.K, CodebookCache(shared_codebook))))

    yield from sliced((False for _ in work()), lambda: 0.5, lambda: None)
    yield 1.0, advice[0]
