"""The one runner of trials. It can be stepped, and it carries on from the results that it is given.

An experiment is a `TrialStream` of `Unit`s. The library runs each to its end. The dashboard sees each as a `Portion`,
steps a `Run` of it a slice at a time, and shares the results between visitors.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from .._checks import Array
from .._codebooks import CODEBOOKS, Codebook
from ..errors import ParameterError
from ._batching import TrialResult, run_next_trials
from ._codebook_cache import CodebookCache
from ._intervals import rates_by_point
from ._setup import DEFAULTS, Setup
from ._stopping import TRANSITION, checkpoints, loads_between, should_stop_early
from ._stream import Columns, Stream, Work, gather

_MEASURED: dict[str, dict[str, type]] = {
    "capacity": {"trial": int, "retrieval_rate": float, "verified": bool},
    "mutable": {"trial": int, "step": int, "retrieval_rate": float, "diverged": bool},
    "lifetime": {"trial": int, "first_mistake": float, "worn_out": float},
}
"""The columns that an experiment has beside its settings."""
_TRIFLING_SECONDS = 0.02
_MOST_TOGETHER = 4  # more would save little more, and keep the first waiting
_SAFE_LOAD = 1 / 128  # pairs for each number of the trace. Below it, two flawless trials are seldom luck.
_FEW_WRONG = 3

Summary = list[dict[str, Any]]
"""Rows of `rates` or `mutable_rates`, each with whether its point `stopped` early."""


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
            is_looked_at = self.count == checkpoint < total
            is_hopeless = is_looked_at and should_stop_early(self.rates, self.setup.M, self.setup.read)
            self.finished = self.count == total or is_hopeless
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
    def is_near_transition(self) -> bool:
        """A guess from its trials so far."""
        wrong = self.setup.M * (1 - self.rates)
        if wrong.any():
            return bool(wrong.min() < _FEW_WRONG) or self.setup.experiment == "mutable"
        return bool(_SAFE_LOAD * self.setup.N <= self.setup.M)

    @property
    def successes(self) -> int:
        return int(np.count_nonzero(self.rates == 1))

    def rows(self, start: int = 0) -> Columns:
        """Its settings and what was measured, from that place among its trials on."""
        rates, flags = map(np.ravel, zip(*self._known[start : self.count], strict=True))
        numbers = np.array(self.numbers[start : self.count])
        settings = {name: self.setup.cell(name) for name in (*DEFAULTS, "angles")}
        if self.setup.experiment != "mutable":
            return settings | dict(zip(_MEASURED[self.setup.experiment], (numbers, rates, flags), strict=True))
        steps = np.arange(self.setup.steps + 1)
        places = {"trial": np.repeat(numbers, len(steps)), "step": np.tile(steps, len(numbers))}
        return settings | places | {"retrieval_rate": rates, "diverged": flags}

    def summary(self, settings: Iterable[str], over_steps: bool = False) -> Summary:
        """With those settings. `mutable` has a row for each step, or one for the mean `over_steps`."""
        rates = self.rates[:, 1:].mean(axis=1, keepdims=True) if over_steps else self.rates.reshape(self.count, -1)
        steps = np.arange(rates.shape[1])
        code = np.tile(steps, self.count)
        columns = rates_by_point(code, rates.ravel(), self.setup.M, self.setup.reads_fail_together)
        if self.setup.experiment == "mutable" and not over_steps:
            diverged = np.sum([flags for _, flags in self._known[: self.count]], axis=0)
            columns = {"step": steps} | columns | {"diverged": diverged}
        where = {name: self.setup.cell(name) for name in settings}
        stopped = self.finished and self.count < len(self.numbers)
        rows = zip(*(column.tolist() for column in columns.values()), strict=True)
        return [where | dict(zip(columns, row, strict=True)) | {"stopped": stopped} for row in rows]

    def _compute(self, stop: int, books: CodebookCache) -> Iterator[int]:
        in_step = [each for each in self.points_sharing_keys if not each.finished and each.known_count() == self.count]
        points = [self, *in_step]
        work = run_next_trials([point.setup for point in points], self.numbers[self.count : stop], books)
        try:
            while True:
                next(work)
                yield 0
        except StopIteration as end:
            for point, results in zip(points, zip(*end.value, strict=True), strict=True):
                point.take(self.count, results)


class FillIn(NamedTuple):
    """One of `total` further points, between the two at which a series falls through the transition."""

    place: int
    total: int
    may_stop: bool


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
    fill_in: FillIn | None = None
    """If it has one, its setups are a series by rising M, which is only searched, and its rows are of that point."""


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

    def __init__(self, unit: Unit, fill_in: FillIn, shared: SharedResults) -> None:
        self.points: list[PointRun] = []
        self._unit, self._fill_in = unit, fill_in
        self._shared = shared
        self._search = UnitRun(replace(unit, stop_below=max(unit.stop_below, TRANSITION)), shared)

    @property
    def finished(self) -> bool:
        return self._search.finished and all(point.finished for point in self.points)

    def advance(self, most: int, books: CodebookCache) -> Iterator[tuple[PointRun, int]]:
        unit, (place, total, may_stop) = self._unit, self._fill_in
        yield from ((point, 0) for point, _ in self._search.advance(most, books))
        success = {point.setup.M: point.successes / point.count for point in self._search.points}
        loads = loads_between(success, total)[place : place + 1]
        setups = [replace(unit.setups[0], M=M) for M in loads]
        if setups != [point.setup for point in self.points]:
            self.points = [PointRun(setup, unit.numbers, self._shared, may_stop) for setup in setups]
        for point in self.points:
            yield from ((point, gained) for gained in point.advance(most, books))


@dataclass(frozen=True)
class Portion:
    """A unit as a scheduler sees it. Equal portions give equal rows, which show the settings in `columns`."""

    unit: Unit
    columns: tuple[tuple[str, type], ...]
    kind: type[Codebook]

    @property
    def is_one_point(self) -> bool:
        return len(self.unit.setups) == 1

    @property
    def typical(self) -> Setup:
        """The point at which it spends its time. For a search, that is near the transition."""
        first = self.unit.setups[0]
        return first if self.is_one_point else replace(first, M=first.N // 16)

    @property
    def largest(self) -> Setup:
        """A search ends before M reaches N."""
        last = max(self.unit.setups, key=lambda setup: setup.M)
        return last if self.is_one_point else replace(last, M=min(last.M, last.N))

    @property
    def seconds(self) -> float:
        return len(self.unit.numbers) * self.typical.trial_seconds


class Run:
    """One portion, or one of the `groups`, under way. It carries on from the results in `shared`, and adds to them."""

    def __init__(self, portions: Sequence[Portion], shared: SharedResults) -> None:
        self._portions = portions
        units = [portion.unit for portion in portions]
        self._runs = [
            FillInRun(unit, unit.fill_in, shared) if unit.fill_in else UnitRun(unit, shared) for unit in units
        ]
        self.trials = len(units[0].numbers)
        self.is_search = not units[0].fill_in and not portions[0].is_one_point
        self._stops = checkpoints(self.trials) if len(units) > 1 else []
        self._firsts = [run.all_points[0] for run in self._runs if isinstance(run, UnitRun)]
        for place, point in enumerate(self._firsts):
            point.points_sharing_keys = self._firsts[place + 1 :]

    @staticmethod
    def groups(portions: Iterable[Portion]) -> list[list[Portion]]:
        """Those that are each one point, differ only in their codebooks, and gain by drawing their keys together."""
        alike: dict[object, dict[Setup, Portion]] = {}
        for unit, portion in {portion.unit: portion for portion in portions}.items():
            is_worthwhile = not unit.fill_in and portion.is_one_point and portion.seconds >= _TRIFLING_SECONDS
            if is_worthwhile and (draws := portion.typical.key_sharing_id):
                alike.setdefault((draws, tuple(unit.numbers)), {}).setdefault(portion.typical, portion)
        groups = [
            list(members.values())[start : start + _MOST_TOGETHER]
            for members in alike.values()
            for start in range(0, len(members), _MOST_TOGETHER)
        ]
        return [group for group in groups if len(group) > 1]

    @property
    def finished(self) -> bool:
        return all(run.finished for run in self._runs)

    @property
    def is_near_transition(self) -> bool:
        """Of points that have had some trials. A fill-in never counts, since the points around it should go first."""
        return any(point.is_near_transition for point in self._firsts)

    def share_done(self) -> float:
        shares = [1 if point.finished else point.count / self.trials for run in self._runs for point in run.points]
        return sum(shares) / max(len(shares), 1)

    def advance(self, most: int, books: CodebookCache) -> Iterator[bool]:
        """Give each point up to `most` trials. Yields often: whether it has just gained any."""
        return (gained > 0 for _, gained in self._advance(most, books))

    def rows_of_first(self, books: CodebookCache) -> Work:
        """Run to the end. The other portions' turns will find their results ready."""
        for point, gained in self._advance(self.trials, books):
            yield point.rows(point.count - gained) if gained and point not in self._firsts[1:] else None

    def so_far(self) -> Iterator[tuple[dict[str, Array], Summary, Summary]]:
        """For each portion: its rows as columns, their summary, and of `mutable` its summary over the steps."""
        for portion, run in zip(self._portions, self._runs, strict=True):
            columns = dict(portion.columns)
            points = [point for point in run.points if point.count]
            rows = [point.rows() for point in points]
            table = gather(columns | _MEASURED[points[0].setup.experiment], rows) if points else {}
            rated = [point for point in points if point.setup.experiment != "lifetime"]
            summary = [row for point in rated for row in point.summary(columns)]
            means = [row for point in rated if point.setup.steps for row in point.summary(columns, over_steps=True)]
            yield table, summary, means

    def _advance(self, most: int, books: CodebookCache) -> Iterator[tuple[PointRun, int]]:
        """A group keeps step: all of it reaches a checkpoint before any goes past it."""
        for stop in [*(stop for stop in self._stops if stop < most), most]:
            for run in self._runs:
                yield from run.advance(stop, books)


class TrialStream(Stream):
    """An experiment of trials: the rows of its `units` in turn, which show the settings in `columns`."""

    def __init__(self, columns: Mapping[str, type], units: Sequence[Unit], books: CodebookCache) -> None:
        self.columns = dict(columns)
        self.units = units
        self.books = books
        self.portions = [Portion(unit, tuple(columns.items()), CODEBOOKS[unit.setups[0].codebook]) for unit in units]
        self.setups = [setup for unit in units if not unit.fill_in for setup in unit.setups]
        """Its points in order, except for any that are filled in."""
        self._fill_ins = sum(bool(unit.fill_in) for unit in units)
        first = self.setups[0]
        rows_a_point = len(units[0].numbers) * (first.steps + 1 if first.experiment == "mutable" else 1)
        total = (len(self.setups) + self._fill_ins) * rows_a_point
        super().__init__(self._work, self.columns | _MEASURED[first.experiment], total)

    def only_setup(self, why: str) -> Setup:
        """For a caller who has no use for a grid, and says why."""
        setup, *others = self.setups
        if others:
            raise ParameterError(f"{why}; give one value of M, the codebook and each option.")
        return setup

    def _work(self) -> Work:
        shared: dict[Setup, list[TrialResult]] = {}
        groups = {group[0]: group for group in Run.groups(self.portions)}
        for portion in self.portions:
            run = Run(groups.get(portion, [portion]), shared if self._fill_ins or groups else {})  # no other looks back
            yield from run.rows_of_first(self.books)
