"""Where a sweep's pieces run: in local processes, or on a Dask cluster."""

import contextlib
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent import futures
from typing import Any

from threadpoolctl import threadpool_limits

from .._transform import set_threads
from ..errors import SweepError

_MOST_ON_WINDOWS = 61  # it cannot wait on more processes at once
_ROLL_CALL_SECONDS = 2.0
_log = logging.getLogger("kropcore")


class _OneThread:
    """Keeps a worker's arithmetic on one thread while any piece runs in it. A Dask worker outlives the sweep."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pieces = 0
        self._limits = contextlib.ExitStack()
        self._own = threading.local()

    def __enter__(self) -> None:
        with self._lock:
            if not self._pieces:
                self._limits.enter_context(threadpool_limits(1))
                self._limits.callback(set_threads, set_threads(1))
            self._pieces += 1
        self._own.limit = threadpool_limits(1, "openmp")  # that of OpenMP holds only in the thread that sets it

    def __exit__(self, *_: object) -> None:
        self._own.limit.restore_original_limits()
        with self._lock:
            self._pieces -= 1
            if not self._pieces:
                self._limits.close()


ONE_THREAD = _OneThread()


def _follow_parent() -> None:
    """A worker leaves Ctrl+C to its parent, and ends when the parent does, however that ended."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if parent := multiprocessing.parent_process():
        threading.Thread(target=lambda: (parent.join(), os._exit(1)), daemon=True).start()  # type: ignore[func-returns-value]


@contextlib.contextmanager
def local(workers: int) -> Iterator[futures.Executor]:
    if multiprocessing.current_process().daemon:
        raise SweepError(
            "This process is itself a worker, of a multiprocessing pool for example, and may not start others. Pass "
            "workers=1, or start the sweep from the main process."
        )
    if sys.platform == "win32":
        workers = min(workers, _MOST_ON_WINDOWS)
    pool = futures.ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield pool
    except futures.BrokenExecutor:
        raise SweepError(
            "A worker process died, perhaps for want of memory; try fewer workers. In a script, start the sweep "
            "under `if __name__ == '__main__':`."
        ) from None
    finally:
        busy = list(pool._processes.values())  # noqa: SLF001 - Python has no public way to end them before 3.14
        pool.shutdown(wait=False, cancel_futures=True)
        for process in busy:
            process.terminate()


def _warn_while_no_workers(client: Any, address: str, finished: threading.Event) -> None:
    """Say so whenever the cluster has no workers, at the start or after losing the last."""
    waiting = False
    with contextlib.suppress(Exception):  # a lost scheduler fails the sweep itself, with its own message
        while not finished.is_set():
            count = len(client.nthreads())
            if not count and not waiting:
                _log.warning(
                    f"Waiting for workers: the Dask scheduler at {address} has none. Start one with "
                    f"`dask worker {address}`, or stop with Ctrl+C."
                )
            elif count and waiting:
                _log.warning("A worker has joined, so the sweep goes on.")
            waiting = not count
            finished.wait(_ROLL_CALL_SECONDS)


@contextlib.contextmanager
def cluster(address: str) -> Iterator[futures.Executor]:
    try:
        import distributed
    except ImportError:
        raise SweepError("A scheduler needs Dask; install krop's `dask` extra.") from None
    try:
        client = distributed.Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SweepError(f"No Dask scheduler answers at {address} ({error}).") from None
    finished = threading.Event()
    with client:
        threading.Thread(target=_warn_while_no_workers, args=(client, address, finished), daemon=True).start()
        try:
            yield client.get_executor(pure=False)
        except (distributed.KilledWorker, futures.CancelledError, ImportError) as error:
            raise SweepError(f"The cluster at {address} failed ({error!r}). Is krop on every worker?") from None
        finally:
            finished.set()
