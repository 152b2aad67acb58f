"""Cutting a grid into pieces that can run anywhere, in any order, and running them side by side."""

import contextlib
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Generator, Iterator, Sequence
from concurrent import futures
from functools import cache, lru_cache
from itertools import islice
from typing import Any, NamedTuple

import pandas as pd
from threadpoolctl import threadpool_limits

from .. import _checks
from .._codebooks import CODEBOOKS, Codebook, codebook
from .._transform import threads as _threads
from .._version import VERSION
from ..errors import SweepError
from ._capacity import stream_capacity
from ._mutable import strategy_codebook, stream_mutable

STREAMS: dict[str, Any] = {"capacity": stream_capacity, "mutable": stream_mutable}
_PIECE_SECONDS = 2.0
_IN_FLIGHT = 512
_MOST_ON_WINDOWS = 61  # it cannot wait on more processes at once
_ROLL_CALL_SECONDS = 2.0
_log = logging.getLogger("kropcore")


class Piece(NamedTuple):
    """Some trials of one point of a grid."""

    point: int
    trials: range
    arguments: dict[str, Any]


def trial_seconds(arguments: dict[str, Any]) -> float:
    """A rough guess at the time of one trial of one point, for ordering and dividing work."""
    name = strategy_codebook(arguments.get("strategy", "cleanup"), arguments.get("codebook", "krop"))
    N, dense = 2 ** arguments["K"], CODEBOOKS[name].dense
    reads = (arguments.get("steps", 0) + 1) * (30 if arguments.get("read") == "joint" else 1)
    return float(reads * (1e-4 + arguments["M"] * N * (1e-8 + 3e-11 * N * dense)))


def cut(point: int, arguments: dict[str, Any], trials: Sequence[int]) -> Iterator[Piece]:
    """Runs of consecutive trials, each of a few seconds at most unless one trial is longer."""
    longest, start = max(1, int(_PIECE_SECONDS / trial_seconds(arguments))), 0
    for end in range(1, len(trials) + 1):
        if end == len(trials) or end - start == longest or trials[end] != trials[end - 1] + 1:
            yield Piece(point, range(trials[start], trials[end - 1] + 1), arguments)
            start = end


@lru_cache(maxsize=1)
def _dense_book(name: str, K: int, seed: int, max_bytes: int) -> Codebook:
    return codebook(name, K, seed=seed, dtype="float32", max_bytes=max_bytes)


@cache
def _use_one_thread() -> None:
    threadpool_limits(1)
    _threads.set_threads(1)


def _run(experiment: str, piece: Piece, backend: str, version: str, alone: bool = False) -> pd.DataFrame:
    """The two paths round differently, which can flip a near tie, so every worker must use the caller's."""
    if version != VERSION:
        raise SweepError(f"A worker has krop {VERSION} and the sweep has {version}; install the same on both.")
    if not alone:
        _use_one_thread()

    def make(name: str, K: int, **options: Any) -> Codebook:
        if CODEBOOKS[name].dense:
            return _dense_book(name, K, options["seed"], options["max_bytes"])
        return codebook(name, K, backend=backend, **options)

    return STREAMS[experiment](**piece.arguments | {"trials": piece.trials}, make_book=make).collect()


def _follow_parent() -> None:
    """A worker leaves Ctrl+C to its parent, and ends when the parent does, however that ended."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if parent := multiprocessing.parent_process():
        threading.Thread(target=lambda: (parent.join(), os._exit(1)), daemon=True).start()  # type: ignore[func-returns-value]


@contextlib.contextmanager
def _local(workers: int) -> Iterator[futures.Executor]:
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
        busy = list(pool._processes.values())
        pool.shutdown(wait=False, cancel_futures=True)
        for process in busy:
            process.terminate()


def _call_the_roll(client: Any, address: str, finished: threading.Event) -> None:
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
def _cluster(address: str) -> Iterator[futures.Executor]:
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
        threading.Thread(target=_call_the_roll, args=(client, address, finished), daemon=True).start()
        try:
            yield client.get_executor(pure=False)
        except (distributed.KilledWorker, futures.CancelledError, ImportError) as error:
            raise SweepError(f"The cluster at {address} failed ({error!r}). Is krop on every worker?") from None
        finally:
            finished.set()


def run_pieces(
    experiment: str, pieces: Sequence[Piece], backend: str, workers: int | None, scheduler: str | None
) -> Generator[tuple[Piece, pd.DataFrame], None, None]:
    """Each piece with its rows, as they finish. Rows travel back to this process: workers need no disk."""
    workers = _threads.usable_cores() if workers is None else _checks.integer("workers", workers, 1)
    if not pieces or (scheduler is None and min(workers, len(pieces)) == 1):
        try:
            yield from ((piece, _run(experiment, piece, backend, VERSION, alone=True)) for piece in pieces)
        finally:
            _dense_book.cache_clear()
        return
    with _cluster(scheduler) if scheduler else _local(workers) as pool:
        waiting, running = iter(pieces), dict[futures.Future[pd.DataFrame], Piece]()
        while True:
            for piece in islice(waiting, _IN_FLIGHT - len(running)):
                running[pool.submit(_run, experiment, piece, backend, VERSION)] = piece
            if not running:
                return
            for future in futures.wait(running, return_when=futures.FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
