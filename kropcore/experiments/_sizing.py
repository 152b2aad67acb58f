"""The smallest K at which trials show that a success rate is reached. Not from the paper."""

import bisect
import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from enum import Enum
from functools import lru_cache

from scipy import special

from ._codebook_cache import CodebookCache
from ._runner import PointRun, SharedResults, Summary
from ._setup import Setup

_ODDS = 20  # against the target, for 95% confidence
_GROWTH = 1.25  # of a cell's trials between two looks
_FIRST_PATIENCE = 2  # times the fewest trials that could show the target


class Verdict(Enum):
    MET = "met"
    MISSED = "missed"
    OPEN = "open"


def _log_odds(hits: int, trials: int, share: float) -> float:
    """How much likelier those hits are under a chance drawn evenly from above `share` than under `share` itself."""
    misses = trials - hits
    mass_above = special.betainc(misses + 1, hits + 1, 1 - share)
    above = special.betaln(hits + 1, misses + 1) + math.log(max(mass_above, 1e-300) / (1 - share))
    return float(above - special.xlogy(hits, share) - special.xlog1py(misses, -share))


def verdict(successes: int, trials: int, target: float) -> Verdict:
    """What those trials show about the success rate, with 95% confidence.

    An ordinary interval would not do, since the trials go on until there is a verdict. This uses a likelihood ratio. If
    the true rate is under the target, the ratio is not expected to grow with further trials. So it ever reaches 20 in
    at most one run of 20 (Ville's inequality), however often it is checked. The same holds the other way round.
    """
    if successes >= target * trials:
        is_shown = trials and target < 1 and _log_odds(successes, trials, target) >= math.log(_ODDS)
        return Verdict.MET if is_shown else Verdict.OPEN
    is_shown = _log_odds(trials - successes, trials, 1 - target) >= math.log(_ODDS)
    return Verdict.MISSED if is_shown else Verdict.OPEN


@lru_cache(maxsize=64)
def fewest_trials(target: float, most: int) -> int | None:
    """How many flawless trials show the target; None if `most` do not."""
    fewest = bisect.bisect_left(range(most + 1), True, key=lambda n: verdict(n, n, target) is Verdict.MET)
    return fewest if fewest <= most else None


class SizeSearch:
    """Climbs through the K of `first_trials`, which has how many trials each gets before it is first looked at.

    A K whose rate is close to the target could take any number of trials. So the search passes it after a while, to
    show that a larger one is enough, and then comes back with twice the patience. No K gets over `most` trials.
    """

    def __init__(
        self, setup: Setup, first_trials: Mapping[int, int], target: float, most: int, shared: SharedResults
    ) -> None:
        self.cells: dict[int, PointRun] = {}
        """The trials so far, by K."""
        self._setup = setup
        self._first_trials = first_trials
        self._target = target
        self._most = most
        self._fewest = fewest_trials(target, most)
        self._shared = shared

    def advance(self, books: CodebookCache) -> Iterator[None]:
        """Yields often. It ends once every K under the first that meets the target is a miss, or can have no more."""
        for doublings in itertools.count():
            patience = min(_FIRST_PATIENCE * (self._fewest or 1) << doublings, self._most)
            verdicts = []
            for K in self._first_trials:
                yield from self._measure(K, patience, books)
                verdicts.append(self._verdict(K))
                if verdicts[-1] is Verdict.MET:
                    break
            if Verdict.OPEN not in verdicts or patience == self._most or self._target == 1:
                return

    def so_far(self) -> Summary:
        return [row for cell in self.cells.values() for row in cell.summary(["codebook", "K", "M"])]

    def _verdict(self, K: int) -> Verdict:
        return verdict(self.cells[K].successes, self.cells[K].count, self._target)

    def _measure(self, K: int, patience: int, books: CodebookCache) -> Iterator[None]:
        if K not in self.cells:
            yield from self._run(K, self._first_trials[K], books)
        while self._verdict(K) is Verdict.OPEN and (done := self.cells[K].count) < patience:
            look = min(math.ceil(_GROWTH * done), patience)
            if self._fewest and done < self._fewest:
                look = min(look, self._fewest)
            yield from self._run(K, look, books)

    def _run(self, K: int, trials: int, books: CodebookCache) -> Iterator[None]:
        run = PointRun(replace(self._setup, K=K), range(trials), self._shared)
        for gained in run.advance(trials, books):
            if gained and (K not in self.cells or run.count > self.cells[K].count):
                self.cells[K] = run
            yield None
