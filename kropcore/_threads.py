"""How many threads a large batch on the compiled path may use."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

from . import _checks

T = TypeVar("T")
_ENTRIES_PER_THREAD = 2**19  # less work than this does not repay the hand-over


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


_limit = usable_cores()


def set_threads(count: int) -> int:
    """Let large batches on the compiled path use `count` threads (at first, every core). Returns the old count."""
    global _limit
    before, _limit = _limit, _checks.integer("count", count, 1)
    return before


@cache
def _helpers(_process: int) -> ThreadPoolExecutor:
    """One pool for each process, since threads do not survive a fork."""
    return ThreadPoolExecutor(thread_name_prefix="krop-batch")


def split(work: Callable[[slice], T], rows: int, N: int) -> list[T]:
    """Run `work` on consecutive parts of `rows` vectors, side by side if they are many."""
    parts = min(_limit, rows, rows * N // _ENTRIES_PER_THREAD)
    if parts <= 1:
        return [work(slice(0, rows))]
    first, *others = (slice(rows * i // parts, rows * (i + 1) // parts) for i in range(parts))
    futures = [_helpers(os.getpid()).submit(work, part) for part in others]
    return [work(first), *(future.result() for future in futures)]
