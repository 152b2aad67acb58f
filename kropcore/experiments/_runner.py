"""The one runner of trials. It can be stepped, and it carries on from the results that it is given.

An experiment is a `TrialStream` of `Unit`s. The library runs each to its end. The dashboard runs the same units a slice
at a time, and shares their results between visitors.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from .._checks import Array
from ._batching import TrialResult, run_next_trials
from ._codebook_cache import CodebookCache
from ._intervals import rates_by_point
from ._setup import DEFAULTS, Setup
from ._stopping import TRANSITION, checkpoints, loads_between, should_stop_early
from ._stream import Columns, Stream, Work

MEASURED: dict[str, dict[str, type]] = {
    "capacity": {"trial": int, "retrieval_rate": float, "verified": bool},
    "mutable": {"trial": int, "step": int, "retrieval_rate": float, "diverged": bool},
}
"""The columns that an experiment has beside its settings."""
_TRIFLING_SECONDS = 0.02
_MOST_TOGETHER = 4  # more would save little more, and keep the first waiting


class SharedResults(Protocol):
    """The results of each setup's trials so far, in order. A dict will do.

    Runs may share one only if they number their trials alike.
    """

    def get(self, setup: Setup, /) -> list[TrialResult] | None: ...

    def __setitem__(self, setup: Setup, results: list[TrialResult], /) -> None: ...


class PointRun:
    """The trials of one setup. Its rows are those of the first `count`, even where more results are known."""

    def __init__(self, setup: Setup, numbers: Sequence[int], shared: SharedResults, may_stop: bool = False) -> None:
        self.setup = setup
        self.numbers = numbers
        self.count = 0
        self.finished = False
        self.points_sharing_keys: list[PointRun] = []
        """Points that meet the same keys and keep step with it. It runs their trials along with its own."""
        self._shared = shared
        self._known: list[TrialResult] = []
        self._checkpoints = checkpoints(len(numbers)) if may_stop else [len(numbers)]

    def advance(self, most: int, books: CodebookCache) -> Iterator[int]:
        """Run until it has `most` trials or has finished. Yields often: how many trials it has just gained."""
        total = len(self.numbers)
        while not self.finished:
            checkpoint = next(checkpoint for checkpoint in self._checkpoints if checkpoint > self.count)
            if self.known_count() == self.count:
                if self.count >= most:
                    return
                is_trifling = total * self.setup.trial_seconds < _TRIFLING_SECONDS  # cheaper than checking
                yield from self._compute(most if is_trifling else min(most, checkpoint), books)
            gained = min(len(self._known), checkpoint) - self.count
            self.count += gained
            self.finished = self.count == total or (self.count == checkpoint and self._should_stop_early())
            yield gained

    def known_count(self) -> int:
        """How many results it has, with any that other runs have found."""
        self._known = max(self._shared.get(self.setup) or [], self._known, key=len)
        return len(self._known)

    def take(self, start: int, results: Sequence[TrialResult]) -> None:
        # Another thread may have put the same results into this list meanwhile, so they go in by place.
        self._known[start : start + len(results)] = results
        if len(self._known) >= len(self._shared.get(self.setup) or []):
            self._shared[self.setup] = self._known

    @property
    def rates(self) -> Array:
        """The retrieval rate of each trial; of `mutable`, (trials, steps + 1)."""
        return np.array([rate for rate, _ in self._known[: self.count]])

    @property
    def stopped_early(self) -> bool:
        return self.finished and self.count < len(self.numbers)

    @property
    def successes(self) -> int:
        return int(np.count_nonzero(self.rates == 1))

    def rows(self, start: int = 0) -> Columns:
        """Its settings and what was measured, from that place among its trials on."""
        rates, flags = map(np.ravel, zip(*self._known[start : self.count], strict=True))
        numbers = np.array(self.numbers[start : self.count])
        settings = {name: getattr(self.setup, name) for name in DEFAULTS}
        if self.setup.experiment == "capacity":
            return settings | {"trial": numbers, "retrieval_rate": rates, "verified": flags}
        steps = np.arange(self.setup.steps + 1)
        places = {"trial": np.repeat(numbers, len(steps)), "step": np.tile(steps, len(numbers))}
        return settings | places | {"retrieval_rate": rates, "diverged": flags}

    def summary(self) -> dict[str, Array]:
        """The measured columns of `rates`; or of `mutable_rates`, with the number of trials that had `diverged`."""
        summary = self._summarise(self.rates.reshape(self.count, -1))
        if self.setup.experiment == "capacity":
            return summary
        diverged = np.sum([flags for _, flags in self._known[: self.count]], axis=0)
        return {"step": np.arange(self.setup.steps + 1)} | summary | {"diverged": diverged}

    def summary_over_steps(self) -> dict[str, Array]:
        """The measured columns of `mutable_rates(per_step=False)`."""
        return self._summarise(self.rates[:, 1:].mean(axis=1, keepdims=True))

    def _summarise(self, rates: Array) -> dict[str, Array]:
        code = np.tile(np.arange(rates.shape[1]), self.count)
        return rates_by_point(code, rates.ravel(), self.setup.M, self.setup.reads_fail_together)

    def _should_stop_early(self) -> bool:
        return should_stop_early(self.rates, self.setup.M, self.setup.read)

    def _compute(self, stop: int, books: CodebookCache) -> Iterator[int]:
        points = [
            self,
            *(each for each in self.points_sharing_keys if not each.finished and each.known_count() == self.count),
        ]
        work = run_next_trials([point.setup for point in points], self.numbers[self.count : stop], books)
        try:
            while True:
                next(work)
                yield 0
        except StopIteration as end:
            for point, results in zip(points, zip(*end.value, strict=True), strict=True):
                point.take(self.count, results)


@dataclass(frozen=True)
class Unit:
    """The least part of an experiment that can run by itself. Most are one point."""

    setups: tuple[Setup, ...]
    """Its points, in order."""
    numbers: Sequence[int]
    may_stop: frozenset[int] = frozenset()
    """The values of M at which a hopeless point stops early."""
    stop_below: float = 0.0
    """Once a series' success rate has fallen under it, the later points of that series are left out."""

    def start(self, shared: SharedResults) -> "UnitRun":
        return UnitRun(self, shared)


@dataclass(frozen=True)
class FillIn:
    """One of `count` further points, between the two at which a series falls through the transition."""

    search: Unit
    """The series, by rising M."""
    count: int
    place: int
    may_stop: bool

    @property
    def setups(self) -> tuple[Setup, ...]:
        return self.search.setups

    @property
    def numbers(self) -> Sequence[int]:
        return self.search.numbers

    def start(self, shared: SharedResults) -> "FillInRun":
        return FillInRun(self, shared)


class UnitRun:
    """`points` are those whose rows count. Until it has finished, they rest on the trials so far, and may change."""

    def __init__(self, unit: Unit, shared: SharedResults) -> None:
        self.points: list[PointRun] = []
        self._stop_below = unit.stop_below
        self.all_points = [PointRun(setup, unit.numbers, shared, setup.M in unit.may_stop) for setup in unit.setups]

    @property
    def finished(self) -> bool:
        return bool(self.points) and all(point.finished for point in self.points)

    def advance(self, most: int, books: CodebookCache) -> Iterator[tuple[PointRun, int]]:
        """Give each point up to `most` trials. Yields often: a point, and how many trials it has just gained."""
        reached = []
        fallen = set()
        for point in self.all_points:
            series = replace(point.setup, M=1) if self._stop_below else None
            if series in fallen:
                continue
            reached.append(point)
            self.points = max(self.points, reached, key=len)
            yield from ((point, gained) for gained in point.advance(most, books))
            if self._stop_below and point.successes / point.count < self._stop_below:
                fallen.add(series)
        self.points = reached


class FillInRun:
    """Like a `UnitRun`. It has one point, or none where the series has no room for it."""

    def __init__(self, unit: FillIn, shared: SharedResults) -> None:
        self.points: list[PointRun] = []
        self._unit = unit
        self._shared = shared
        self._search = UnitRun(replace(unit.search, stop_below=max(unit.search.stop_below, TRANSITION)), shared)

    @property
    def finished(self) -> bool:
        return self._search.finished and all(point.finished for point in self.points)

    def advance(self, most: int, books: CodebookCache) -> Iterator[tuple[PointRun, int]]:
        unit = self._unit
        yield from ((point, 0) for point, _ in self._search.advance(most, books))
        success = {point.setup.M: point.successes / point.count for point in self._search.points}
        loads = loads_between(success, unit.count)[unit.place : unit.place + 1]
        setups = [replace(unit.setups[0], M=M) for M in loads]
        if setups != [point.setup for point in self.points]:
            self.points = [PointRun(setup, unit.numbers, self._shared, unit.may_stop) for setup in setups]
        for point in self.points:
            yield from ((point, gained) for gained in point.advance(most, books))


def sharing_keys(units: Iterable[Unit | FillIn]) -> list[tuple[Unit, ...]]:
    """Groups of those units that are each one point, differ only in their codebooks, and gain by running together."""
    alike: dict[object, dict[Setup, Unit]] = {}
    for unit in units:
        if isinstance(unit, Unit) and len(unit.setups) == 1:
            setup = unit.setups[0]
            if len(unit.numbers) * setup.trial_seconds >= _TRIFLING_SECONDS and (draws := setup.key_sharing_id):
                alike.setdefault((draws, tuple(unit.numbers)), {}).setdefault(setup, unit)
    groups = [
        tuple(members.values())[start : start + _MOST_TOGETHER]
        for members in alike.values()
        for start in range(0, len(members), _MOST_TOGETHER)
    ]
    return [group for group in groups if len(group) > 1]


class GroupRun:
    """The `runs` of some units. If they are several, they are a group of `sharing_keys`, and keep step."""

    def __init__(self, units: Sequence[Unit | FillIn], shared: SharedResults) -> None:
        self.runs = [unit.start(shared) for unit in units]
        self._stops = checkpoints(len(units[0].numbers)) if len(units) > 1 else []
        points = [run.all_points[0] for run in self.runs if isinstance(run, UnitRun)]
        for place, point in enumerate(points):
            point.points_sharing_keys = points[place + 1 :]

    def advance(self, most: int, books: CodebookCache) -> Iterator[tuple[PointRun, int]]:
        """As `UnitRun.advance`. All of the runs reach a checkpoint before any goes past it."""
        for stop in [*(stop for stop in self._stops if stop < most), most]:
            for run in self.runs:
                yield from run.advance(stop, books)


class TrialStream(Stream):
    """An experiment of trials: the rows of its `units` in turn, which show the settings in `columns`."""

    def __init__(self, columns: Mapping[str, type], units: Sequence[Unit | FillIn], books: CodebookCache) -> None:
        self.columns = dict(columns)
        self.units = units
        self.books = books
        setups = [setup for unit in units if isinstance(unit, Unit) for setup in unit.setups]
        self._fill_ins = sum(isinstance(unit, FillIn) for unit in units)
        total = (len(setups) + self._fill_ins) * len(units[0].numbers) * (setups[0].steps + 1)
        points = [{name: getattr(setup, name) for name in columns} for setup in setups]
        super().__init__(self._work, self.columns | MEASURED[setups[0].experiment], total, points)

    def _work(self) -> Work:
        shared: dict[Setup, list[TrialResult]] = {}
        groups = {group[0].setups[0]: group for group in sharing_keys(self.units)}
        for unit in self.units:
            led = groups.get(unit.setups[0], ())
            group = led if unit in led else [unit]
            run = GroupRun(group, shared if self._fill_ins or groups else {})  # nothing else looks back
            later = {each.setups[0] for each in group[1:]}  # their turns will find their results ready
            for point, gained in run.advance(len(unit.numbers), self.books):
                yield point.rows(point.count - gained) if gained and point.setup not in later else None
