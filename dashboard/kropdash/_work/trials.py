"""The engine's trials as steps for the pool: a few first, for the rough shape of a curve, and later the rest.

The results of each setup are cached by themselves, so a search, another number of trials and a visitor who comes back
all carry on from them.
"""

from collections.abc import Callable, Iterator, Mapping
from time import perf_counter
from typing import Any, NamedTuple

import kropcore as kc
from kropcore.support import (
    MEASURED,
    CodebookCache,
    FillIn,
    FillInRun,
    GroupRun,
    PointRun,
    Setup,
    SizeSearch,
    Unit,
    UnitRun,
    gather,
)

from .outcomes import Outcome, Point, records
from .policy import PARTIAL_SECONDS, SLICE_SECONDS
from .store import STORE, book_bytes, shared_codebook
from .tasks import Stage, Steps

ROUGH_TRIALS = 2
_MOST_TRIALS_A_SECOND = 2500  # of one cell, in a search
_SAFE_LOAD = 1 / 128  # pairs for each number of the trace. Below it, two flawless trials are seldom luck.
_FEW_WRONG = 3
_ALMOST_DONE = 0.99


class _SharedResults:
    """The engine's `Results`, in the cache of all visitors. A codebook that is registered anew finds no old ones."""

    def __init__(self, *kinds: type[kc.Codebook]) -> None:
        self._kinds = {kind.name: kind for kind in kinds}

    def get(self, setup: Setup, /) -> Any:
        return STORE.get((setup, self._kinds[setup.codebook]))

    def __setitem__(self, setup: Setup, results: list[Any], /) -> None:
        bytes_each = 300 + 9 * setup.steps if setup.steps else 100
        STORE.put((setup, self._kinds[setup.codebook]), results, 1000 + bytes_each * len(results))


def held_bytes(setup: Setup) -> int:
    """Roughly what one of its trials holds while it runs: the codebook, and any keys that it must keep."""
    if setup.read == "joint":
        keys = 8 * setup.M * 2**setup.K
    elif setup.experiment == "mutable":
        keys = 5 * setup.M * 2**setup.K
    else:
        keys = 2**22
    return book_bytes(setup.codebook, setup.K) + keys


def _points(run: PointRun, columns: Mapping[str, type], summary: Mapping[str, Any]) -> list[Point]:
    where = {name: getattr(run.setup, name) for name in columns}
    return [where | point | {"stopped": run.stopped_early} for point in records(summary)]


def _outcome(runs: list[PointRun], columns: Mapping[str, type], complete: bool = False) -> Outcome:
    runs = [run for run in runs if run.count]
    if not runs:
        return Outcome({}, complete=complete)
    table = gather({**columns, **MEASURED[runs[0].setup.experiment]}, [run.rows() for run in runs])
    points = [point for run in runs for point in _points(run, columns, run.summary())]
    means = [point for run in runs if run.setup.steps for point in _points(run, columns, run.summary_over_steps())]
    return Outcome(table, points, means, complete)


def _sliced(work: Iterator[bool], share: Callable[[], float], outcome: Callable[[], Any]) -> Steps:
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


def _next_stage(unit: Unit | FillIn, run: UnitRun | FillInRun) -> Stage:
    """A guess at where the transition is decides what is sharpened first."""
    if isinstance(unit, FillIn):
        return Stage.REST  # by then its search finds the costliest trials cached
    if len(unit.setups) > 1:
        return Stage.SEARCH
    setup = unit.setups[0]
    wrong = setup.M * (1 - run.points[0].rates)
    if wrong.any():
        is_near = wrong.min() < _FEW_WRONG or setup.experiment == "mutable"
    else:
        is_near = _SAFE_LOAD * 2**setup.K <= setup.M
    return Stage.TRANSITION if is_near else Stage.REST


class UnitSpec(NamedTuple):
    """One unit of an experiment, whose rows show the settings in `columns`."""

    unit: Unit | FillIn
    columns: tuple[tuple[str, type], ...]
    kind: type[kc.Codebook]


def run_trials(*specs: UnitSpec) -> Steps:
    """Its value is an `Outcome`; or for several requests, which must share their keys, a list with one for each."""
    units = [spec.unit for spec in specs]
    group = GroupRun(units, _SharedResults(*(spec.kind for spec in specs)))
    total = len(units[0].numbers)

    def share() -> float:
        shares = [1 if point.finished else point.count / total for run in group.runs for point in run.points]
        return min(sum(shares) / max(len(shares), 1), _ALMOST_DONE)

    def outcome(complete: bool = False) -> Outcome | list[Outcome]:
        each = [_outcome(run.points, dict(one.columns), complete) for run, one in zip(group.runs, specs, strict=True)]
        return each if len(each) > 1 else each[0]

    def advance(most: int, shows_progress: bool) -> Steps:
        work = (shows_progress and gained > 0 for _, gained in group.advance(most, CodebookCache(shared_codebook)))
        return _sliced(work, share, outcome)

    yield from advance(ROUGH_TRIALS, len(units[0].setups) == 1)  # a search that is still climbing would show too little
    if not all(run.finished for run in group.runs):
        yield share(), outcome()
        yield min(map(_next_stage, units, group.runs))
        yield from advance(total, True)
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
        columns = {"codebook": str, "K": int, "M": int}
        points = [point for run in search.cells.values() for point in _points(run, columns, run.summary())]
        return Outcome({}, points, complete=complete)

    yield 0.0, outcome()
    yield Stage.TRANSITION
    yield from _sliced(work(), lambda: spent / allowed, outcome)
    yield 1.0, outcome(complete=True)
