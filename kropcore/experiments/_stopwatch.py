"""The time of one call, on a machine that is doing other things too.

Some try of a short call goes uninterrupted, so the best on the wall clock is its time. A long call is always
interrupted, and is timed on the thread's own clock. Windows moves that only every 16 ms, so it is read over many calls.
"""

import math
from collections.abc import Callable, Generator, Iterator
from functools import cache
from itertools import pairwise
from time import perf_counter, thread_time
from typing import TypeVar

from ._workers import ONE_THREAD

T = TypeVar("T")
_CALLS, _LONG_SECONDS = 5, 5e-3  # the best of a few calls, so that a cold cache does not pass for the cost
_SHORT_SECONDS = 1e-3
_FINE_TICK = 1e-4
_TICKS = 4
_STRETCH_SECONDS = 0.02  # setting the limit on threads takes a millisecond


@cache
def _tick() -> float:
    """The step of the thread's clock. Windows reports a far finer one than it has."""
    readings = [thread_time()]
    while len(readings) < 4:
        if (now := thread_time()) != readings[-1]:
            readings.append(now)
    return min(later - earlier for earlier, later in pairwise(readings))


def measure(call: Callable[[], T], may_wait: bool) -> tuple[float, T]:
    """Its seconds, and its result. One that `may_wait`, for other threads or a GPU, has only the wall clock."""
    best = best_own = math.inf
    total = 0.0
    for _ in range(_CALLS):
        own_start, start = thread_time(), perf_counter()
        result = call()
        seconds, own_seconds = perf_counter() - start, thread_time() - own_start
        best, best_own, total = min(best, seconds), min(best_own, own_seconds), total + seconds
        if total > _LONG_SECONDS:
            break
    if may_wait or best < _SHORT_SECONDS:
        return best, result
    return min(best, best_own if _tick() < _FINE_TICK else _over_ticks(call)), result


def _over_ticks(call: Callable[[], object]) -> float:
    """The mean of enough calls for a coarse clock to count."""
    start, calls = thread_time(), 0
    while (spent := thread_time() - start) < (_TICKS - 0.5) * _tick():
        call()
        calls += 1
    return spent / calls


def on_one_thread(measurements: Iterator[T]) -> Generator[T, None, None]:
    """Several would wait for whichever has lost its core. The limit is lifted whenever the caller has a turn."""
    while True:
        taken = []
        with ONE_THREAD:
            deadline = perf_counter() + _STRETCH_SECONDS
            for measurement in measurements:
                taken.append(measurement)
                if perf_counter() > deadline:
                    break
        if not taken:
            return
        yield from taken
