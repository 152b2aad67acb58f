"""How many threads the engine may use."""

import contextlib
import math
import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import TypeVar

from .. import _checks

T = TypeVar("T")
_ENTRIES_PER_THREAD = 2**19  # less work than this does not repay the hand-over
_CGROUP = Path("/sys/fs/cgroup")
_QUOTA_FILES = [("cpu.max",), ("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us")]  # of cgroup v2, and of v1


def usable_cores() -> int:
    """Those that this process may run on, and no more than its container's quota pays for."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for names in _QUOTA_FILES:
        with contextlib.suppress(OSError, ValueError):  # there is no such file, or the quota is "max"
            quota, period = (int(word) for name in names for word in (_CGROUP / name).read_text().split())
            if quota > 0:
                return min(cores, math.ceil(quota / period))
    return cores


_limit = usable_cores()


def set_threads(count: int) -> int:
    """Set how many threads trials and large compiled batches may use. At first they use every core.

    Parameters
    ----------
    count : int
        The number of threads, 1 or more.

    Returns
    -------
    int
        The number that was set before.

    Raises
    ------
    ParameterError
        If `count` is not a whole number of at least 1.
    """
    global _limit
    before, _limit = _limit, _checks.integer("count", count, 1)
    return before


def thread_count() -> int:
    return _limit


@cache
def _helpers(_process: int) -> ThreadPoolExecutor:
    """One pool for each process, since threads do not survive a fork."""
    return ThreadPoolExecutor(thread_name_prefix="krop-batch")


def split(work: Callable[[slice], T], rows: int, N: int) -> list[T]:
    """Run `work` on parts of `rows` vectors, side by side if they are many. The results come in any order."""
    threads = min(_limit, rows, rows * N // _ENTRIES_PER_THREAD)
    if threads <= 1:
        return [work(slice(0, rows))]
    # Threads take parts as they come, so one that starts late, or shares its core, holds nobody up.
    count = min(4 * threads, rows)
    parts = deque([*(slice(rows * i // count, rows * (i + 1) // count) for i in range(count)), *[None] * threads])

    def drain() -> list[T]:
        """Up to a None. Unlike an iterator's next, `popleft` is atomic on free-threaded Python too."""
        return [work(part) for part in iter(parts.popleft, None)]

    futures = []
    with contextlib.suppress(RuntimeError):  # Python is exiting, and starts no more work: this thread does it all
        for _ in range(threads - 1):
            futures.append(_helpers(os.getpid()).submit(drain))
    return [*drain(), *(result for future in futures if not future.cancel() for result in future.result())]
