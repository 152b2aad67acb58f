"""Trials in two passes: a few, for the rough shape of a curve, and later the rest.

The rows are those of the engine's own call. Each point's trials so far are cached by themselves, so a search for the
capacity, another number of trials and a visitor who comes back all carry on from them.
"""

from collections.abc import Callable, Hashable, Iterator
from time import perf_counter
from typing import Any

import numpy as np

from kropcore import experiments
from kropcore.support import TRANSITION, gather, is_settled, loads_between, looks, rates_by_point

from .outcomes import Columns, Outcome, Point, joined, records
from .policy import PARTIAL_SECONDS, SLICE_SECONDS
from .store import STORE, shared_book, size_of
from .tasks import Stage, Steps

ROUGH_TRIALS = 2
_MEASURED = ("trial", "step", "retrieval_rate", "verified", "diverged")
_BATCH_SECONDS = 0.3
_TRIFLING_SECONDS = 0.02
_SAFE_LOAD = 1 / 128  # pairs for each number of the trace. Below it, two flawless trials are seldom luck.


class _Trials:
    """Those of one point."""

    def __init__(self, name: str, arguments: dict[str, Any], identity: Hashable, total: int, may_stop: bool) -> None:
        self._name = name
        self._arguments = arguments
        self.M = arguments["M"]
        self._key = name, tuple(sorted(arguments.items())), identity
        self._rows_each = arguments.get("steps", 0) + 1
        self._total = total
        self._looks = looks(total) if may_stop else [total]
        self._known: Columns = {}
        self.count = 0
        self.finished = False

    @property
    def columns(self) -> Columns:
        return {name: column[: self.count * self._rows_each] for name, column in self._known.items()}

    @property
    def rates(self) -> np.ndarray:
        return self._known["retrieval_rate"][: self.count * self._rows_each]

    @property
    def success_rate(self) -> float:
        return float(np.mean(self.rates == 1))

    @property
    def share(self) -> float:
        return 1.0 if self.finished else self.count / self._total

    @property
    def at_transition(self) -> bool:
        """A guess, which only decides what is sharpened first."""
        wrong = self.M * (1 - self.rates)
        if not wrong.any():
            return bool(_SAFE_LOAD * 2 ** self._arguments["K"] <= self.M)
        return bool(wrong.min() < 3 or self._name == "mutable")

    def advance(self, most: int) -> Iterator[bool]:
        """Run until it has `most` trials or has finished. Yields often: whether it has new rows."""
        while not self.finished:
            look = next(look for look in self._looks if look > self.count)
            self._recall()
            if self._computed <= self.count:
                if self.count >= most:
                    return
                # Stopping to look would cost a cheap point more than running on.
                is_trifling = self._total * experiments.trial_seconds(self._arguments) < _TRIFLING_SECONDS
                yield from self._compute(most if is_trifling else min(most, look))
            self.count = min(self._computed, look)
            read = self._arguments.get("read", "single")
            settled = self.count == look < self._total and is_settled(self.rates, self.M, read)
            self.finished = settled or self.count == self._total
            yield True

    def summary(self) -> tuple[list[Point], list[Point]]:
        """Its points, one for each step; and of `mutable` their mean."""
        where = {name: column[:1].tolist()[0] for name, column in self._known.items() if name not in _MEASURED}
        M = np.array([where["M"]])
        steps = np.arange(self._rows_each)
        rates = rates_by_point(np.tile(steps, self.count), self.rates, M)
        if self._name != "mutable":
            return [where | point for point in records(rates)], []
        diverged = self.columns["diverged"].reshape(self.count, -1).sum(axis=0)
        by_step = records({"step": steps} | rates | {"diverged": diverged})
        means = self.rates.reshape(self.count, -1)[:, 1:].mean(axis=1)
        overall = records(rates_by_point(np.zeros(self.count, int), means, M))
        return [where | point for point in by_step], [where | point for point in overall]

    @property
    def _computed(self) -> int:
        return len(self._known.get("trial", ())) // self._rows_each

    def _recall(self) -> None:
        cached = STORE.get(self._key)
        if cached and len(cached["trial"]) > len(self._known.get("trial", ())):
            self._known = cached

    def _compute(self, most: int) -> Iterator[bool]:
        batch = max(int(_BATCH_SECONDS / experiments.trial_seconds(self._arguments)), 1)
        numbers = range(self._computed, min(self._computed + batch, most, self._total))
        stream = getattr(experiments, f"stream_{self._name}")(**self._arguments, trials=numbers, make_book=shared_book)
        parts = []
        for rows in stream.work():
            parts += [rows] if rows else []
            yield False
        new = gather(stream.dtypes, parts)
        self._known = joined([self._known, new]) if self._known else new
        self._recall()
        STORE.put(self._key, self._known, size_of(self._known))


class _Search:
    """Points of rising M, as far as the first whose success rate is under `floor`. Most searches have one point."""

    def __init__(self, points: list[_Trials], floor: float) -> None:
        self._points = points
        self._floor = floor
        self.reached = points[:1]

    @property
    def finished(self) -> bool:
        return all(point.finished for point in self.reached)

    @property
    def share(self) -> float:
        return min(sum(point.share for point in self.reached) / max(len(self.reached), 1), 0.99)

    @property
    def next_stage(self) -> Stage:
        if len(self._points) > 1:
            return Stage.SEARCH
        return Stage.TRANSITION if self._points[0].at_transition else Stage.REST

    def advance(self, most: int) -> Iterator[bool]:
        for count, point in enumerate(self._points, 1):
            self.reached = self._points[: max(count, len(self.reached))]
            yield from point.advance(most)
            if point.success_rate < self._floor:
                self.reached = self._points[:count]
                return

    def outcome(self, complete: bool = False) -> Outcome:
        begun = [point for point in self.reached if point.count]
        summaries = [point.summary() for point in begun]
        points = [point for each, _ in summaries for point in each]
        means = [mean for _, each in summaries for mean in each]
        return Outcome(joined(point.columns for point in begun), points, means, complete)

    def run(self, most: int, shows_progress: bool) -> Steps:
        pause = perf_counter() + SLICE_SECONDS
        due = perf_counter() + PARTIAL_SECONDS
        has_news = False
        for is_new in self.advance(most):
            has_news |= is_new and shows_progress
            if perf_counter() > pause:
                shows = has_news and perf_counter() > due
                yield self.share, self.outcome() if shows else None
                pause = perf_counter() + SLICE_SECONDS
                if shows:
                    has_news = False
                    due = perf_counter() + PARTIAL_SECONDS


class _Between(_Search):
    """The point that `pick` adds, if any, from the success rates of a search for the transition."""

    def __init__(self, points: list[_Trials], pick: Callable[[dict[int, float]], list[_Trials]]) -> None:
        super().__init__([], 0)
        self._search = _Search(points, TRANSITION)
        self._pick = pick

    @property
    def finished(self) -> bool:
        return self._search.finished and super().finished

    @property
    def next_stage(self) -> Stage:
        return Stage.REST  # by then the search finds its dearest trials cached

    def advance(self, most: int) -> Iterator[bool]:
        yield from (False for _ in self._search.advance(most))
        self.reached = self._pick({point.M: point.success_rate for point in self._search.reached})
        for point in self.reached:
            yield from point.advance(most)


def run_trials(name: str, keywords: tuple[tuple[str, Any], ...], *identity: Hashable) -> Steps:
    """`kc.experiments.<name>` at one point, or at a tuple of M: with `stop_below`, or for one `place` of `fill_in`."""
    arguments = dict(keywords)
    total = arguments.pop("trials")
    may_stop = arguments.pop("early_stop", ())
    floor = arguments.pop("stop_below", 0)
    fill_in, place = arguments.pop("fill_in", 0), arguments.pop("place", 0)
    loads = arguments["M"] if isinstance(arguments["M"], tuple) else (arguments["M"],)

    def point(M: int, stops: bool) -> _Trials:
        return _Trials(name, arguments | {"M": M}, identity, total, stops)

    def pick(success: dict[int, float]) -> list[_Trials]:
        return [point(M, bool(may_stop)) for M in loads_between(success, fill_in)[place : place + 1]]

    points = [point(M, M in may_stop) for M in loads]
    search = _Between(points, pick) if fill_in else _Search(points, floor)

    yield from search.run(ROUGH_TRIALS, shows_progress=len(loads) == 1)  # a search still climbing would show too little
    if not search.finished:
        yield search.share, search.outcome()
        yield search.next_stage
        yield from search.run(total, shows_progress=True)
    yield 1.0, search.outcome(complete=True)
