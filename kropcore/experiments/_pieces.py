"""Cutting a grid into pieces that can run anywhere, in any order, and running them side by side."""

from collections.abc import Generator, Iterator, Sequence
from concurrent import futures
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

import cloudpickle
import pandas as pd

from .. import _checks, _transform
from .._codebooks import BUILT_IN, CODEBOOKS, Codebook, adopt, codebook
from .._version import VERSION
from ..errors import SweepError
from ._capacity import stream_capacity
from ._mutable import stream_lifetime, stream_mutable
from ._setup import Setup
from ._workers import ONE_THREAD, cluster, local

STREAMS: dict[str, Any] = {"capacity": stream_capacity, "mutable": stream_mutable, "lifetime": stream_lifetime}
_PIECE_SECONDS = 2.0
_IN_FLIGHT = 512
_COSTS = ("strategy", "codebook", "K", "N", "size", "M", "steps", "read")


class Piece(NamedTuple):
    """Some trials of one point of a grid."""

    point: int
    trials: range
    arguments: dict[str, Any]

    @property
    def codebook(self) -> str:
        return str(self.arguments.get("codebook", "krop"))


def trial_seconds(arguments: dict[str, Any]) -> float:
    """Guess roughly how long one trial takes, in order to plan a sweep. Nothing is measured.

    Parameters
    ----------
    arguments : dict
        Arguments of `capacity` or `mutable`, with one value each.

    Returns
    -------
    float
        The time in seconds.
    """
    setup = Setup.of_row({name: value for name, value in arguments.items() if name in _COSTS and value != [None]})
    return setup.with_codebook(setup.codebook).trial_seconds


def cut(point: int, arguments: dict[str, Any], trials: Sequence[int], seconds: float) -> Iterator[Piece]:
    """Runs of consecutive trials, each of a few seconds at most unless one trial, of `seconds`, is longer."""
    longest, start = max(1, int(_PIECE_SECONDS / seconds)), 0
    for end in range(1, len(trials) + 1):
        if end == len(trials) or end - start == longest or trials[end] != trials[end - 1] + 1:
            yield Piece(point, range(trials[start], trials[end - 1] + 1), arguments)
            start = end


@lru_cache(maxsize=1)
def _dense_book(kind: type[Codebook], K: int | None, **options: Any) -> Codebook:
    return kind(K, **options)


def _run(experiment: str, piece: Piece, backend: str) -> pd.DataFrame:
    def make(name: str, K: int | None, **options: Any) -> Codebook:
        if CODEBOOKS[name].dense and options["thetas"] is None:
            return _dense_book(CODEBOOKS[name], K, **options)
        return codebook(name, K, backend=backend, **options)

    return STREAMS[experiment](**piece.arguments | {"trials": piece.trials}, make_book=make).collect()


def _run_on_worker(experiment: str, piece: Piece, backend: str, version: str, packed: bytes) -> pd.DataFrame:
    """The two paths round differently, which can flip a near tie, so every worker must use the caller's."""
    if version != VERSION:
        raise SweepError(f"A worker has krop {VERSION} and the sweep has {version}; install the same on both.")
    if packed:
        adopt(cloudpickle.loads(packed))
    with ONE_THREAD:
        return _run(experiment, piece, backend)


def _pack(name: str) -> bytes:
    """A user's codebook class, for workers that cannot import it: one defined in a notebook, say."""
    if CODEBOOKS[name] in BUILT_IN:
        return b""
    try:
        return bytes(cloudpickle.dumps(CODEBOOKS[name]))
    except Exception as error:  # it depends on whatever the class refers to
        raise SweepError(
            f"The {name} codebook cannot be sent to other processes ({error}). Move its class into a module that "
            "they can import, or use workers=1."
        ) from None


def run_pieces(
    experiment: str, pieces: Sequence[Piece], backend: str, workers: int | None, scheduler: str | None
) -> Generator[tuple[Piece, pd.DataFrame], None, None]:
    """Each piece with its rows, as they finish. Rows travel back to this process: workers need no disk."""
    workers = _transform.usable_cores() if workers is None else _checks.integer("workers", workers, 1)
    if not pieces or (scheduler is None and min(workers, len(pieces)) == 1):
        try:
            yield from ((piece, _run(experiment, piece, backend)) for piece in pieces)
        finally:
            _dense_book.cache_clear()
        return

    packed = {name: _pack(name) for name in {piece.codebook for piece in pieces}}
    waiting = iter(pieces)
    running: dict[futures.Future[pd.DataFrame], Piece] = {}
    with cluster(scheduler) if scheduler else local(workers) as pool:
        while True:
            for piece in islice(waiting, _IN_FLIGHT - len(running)):
                future = pool.submit(_run_on_worker, experiment, piece, backend, VERSION, packed[piece.codebook])
                running[future] = piece
            if not running:
                return
            for future in futures.wait(running, return_when=futures.FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
