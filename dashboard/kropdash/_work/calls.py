"""A call of one of the engine's experiments, as tasks for the pool and as Python for the user."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from time import perf_counter
from typing import Any

import pandas as pd

import kropcore as kc
from kropcore import experiments

from .outcomes import Outcome
from .policy import PARTIAL_SECONDS
from .pool import POOL
from .store import book_bytes, shared_book
from .tasks import Steps, Task, Turn
from .trials import run_trials

_OF_TRIALS = ("capacity", "angle_sweep", "mutable")
_SHORT_STEP_SECONDS = 5e-4


def _run(name: str, arguments: tuple[tuple[str, Any], ...], *_identity: Any) -> Steps:
    """An experiment that has no trials."""
    extra = {} if name == "timing" else {"make_book": shared_book}
    stream = getattr(experiments, f"stream_{name}")(**dict(arguments), **extra)
    frames: list[pd.DataFrame] = []
    count = 0
    crowded = False
    due = perf_counter()

    def outcome(complete: bool) -> Outcome:
        frames[:] = [pd.concat(frames, ignore_index=True)] if len(frames) > 1 else frames
        points = experiments.times(frames[0]).to_dict("records") if name == "timing" else []
        return Outcome(frames[0], points, complete=complete, crowded=crowded)

    for frame in stream:
        crowded = crowded or (name == "timing" and POOL.is_shared())
        frames += [frame] if len(frame) else []
        count += len(frame)
        if count == stream.total:
            break
        if len(frame) and perf_counter() > due:
            due = perf_counter() + PARTIAL_SECONDS
            yield count / stream.total, outcome(False)
        else:
            yield count / stream.total, None
    yield 1.0, outcome(True)


def _own_stops(point: dict[str, Any]) -> dict[str, Any]:
    """With `early_stop` cut down to the point's own loads, so that visitors with different M share it."""
    loads = point["M"] if isinstance(point.get("M"), tuple) else [point.get("M")]
    may_stop = tuple(M for M in point.get("early_stop", ()) if M in loads)
    others = {name: value for name, value in point.items() if name != "early_stop"}
    return others | {"early_stop": may_stop} if may_stop else others


def _weigh(name: str, arguments: dict[str, Any]) -> tuple[float, int]:
    """Rough seconds and bytes for one point."""
    K = arguments["K"]
    if name == "timing":
        nbytes = 8 * 4**K if arguments["method"] == "direct" else 0
        return 1e-3 * K + 2e-9 * nbytes, nbytes
    book = experiments.strategy_codebook(arguments.get("strategy", "cleanup"), arguments.get("codebook", "krop"))
    M = arguments["M"] if isinstance(arguments["M"], int) else 2**K // 16
    seconds = arguments.get("trials", 1) * experiments.trial_seconds(arguments | {"codebook": book, "M": M})
    largest = min(max(arguments["M"]), 2**K) if isinstance(arguments["M"], tuple) else M
    bytes_each = 8 if arguments.get("read") == "joint" else 5 if "strategy" in arguments else 0  # of an entry of a key
    return seconds, book_bytes(book, K) + (bytes_each * largest * 2**K or 2**22)


def _runs_alone(name: str, arguments: dict[str, Any], seconds: float) -> bool:
    """A timing must. So do many short steps, since two threads would spend their time handing Python's lock over."""
    if name == "mutable":
        return bool(seconds < _SHORT_STEP_SECONDS * arguments["trials"] * (arguments["steps"] + 1))
    return name == "timing"


class Call:
    """`kc.experiments.<name>(**arguments)`. A list is run point by point; a tuple stays whole."""

    def __init__(self, name: str, edition: Any = None, **arguments: Any) -> None:
        """Calls that differ only in `edition` do not share results."""
        self.name = name
        self.arguments = arguments
        self._edition = edition

    def tasks(self, turn: Turn = Turn.USUAL, first: dict[str, Any] | None = None) -> list[Task]:
        """One for each point of the grid. Those at the coordinates `first` go to the head of the queue."""
        kind = kc.CODEBOOKS[self.arguments.get("codebook", "krop")]  # registering it anew must not find old results
        run = run_trials if self.name in _OF_TRIALS else _run
        tasks = []
        for point in map(_own_stops, self._points()):
            args = self.name, tuple(sorted(point.items())), kind, self._edition
            urgent = first is not None and first.items() <= point.items()
            cost, nbytes = _weigh(self.name, point)
            alone = _runs_alone(self.name, point, cost)
            tasks.append(Task(run, args, cost, nbytes, Turn.FIRST if urgent else turn, alone))
        return tasks

    def _points(self) -> list[dict[str, Any]]:
        grid = {name: value for name, value in self.arguments.items() if name != "fill_in"}
        axes = [value if isinstance(value, list) else [value] for value in grid.values()]
        points = [dict(zip(grid, values, strict=True)) for values in product(*axes)]
        added = range(self.arguments.get("fill_in", 0))
        return points + [self.arguments | {"M": tuple(grid["M"]), "place": place} for place in added]

    def empty(self) -> pd.DataFrame:
        """Its table with no rows, and with no columns either if only running it would tell."""
        if self.name not in (*_OF_TRIALS, "timing"):
            return pd.DataFrame()
        try:
            kinds = getattr(experiments, f"stream_{self.name}")(**self.arguments).dtypes
        except kc.KropError:  # its task reports that
            return pd.DataFrame()
        return pd.DataFrame(columns=list(kinds)).astype(kinds)

    def setup(self) -> str:
        """Lines that must come before its `code`."""
        return ""

    def code(self) -> str:
        return f"kc.experiments.{self.name}({keywords(self.arguments)})"


def _look(name: str, arguments: tuple[tuple[str, Any], ...]) -> Outcome:
    made = {key: value.make() if isinstance(value, Book) else value for key, value in arguments}
    return Outcome(getattr(kc.probes, name)(**made))


class Probe(Call):
    """`kc.probes.<name>(**arguments)`, where a `Book` stands for its codebook."""

    def tasks(self, turn: Turn = Turn.USUAL, first: dict[str, Any] | None = None) -> list[Task]:
        nbytes = sum(value.nbytes for value in self.arguments.values() if isinstance(value, Book))
        return [Task(_look, (self.name, tuple(self.arguments.items())), cost=0.01, nbytes=nbytes, turn=turn)]

    def code(self) -> str:
        return f"kc.probes.{self.name}({keywords(self.arguments)})"


def keywords(arguments: dict[str, Any]) -> str:
    return ", ".join(f"{key}={v.code() if isinstance(v, Book) else repr(v)}" for key, v in arguments.items())


def uses_seed(codebook: str) -> bool:
    """Whether the seed may change the codebook itself. Of a user's own, nothing is known."""
    kind = kc.CODEBOOKS[codebook]
    return kind.dense or not kind.__module__.startswith("kropcore.")


@dataclass(frozen=True)
class Book:
    """A codebook as a hashable recipe."""

    kind: type[kc.Codebook]
    K: int
    thetas: tuple[float, ...] | None = None
    seed: int = 0

    @classmethod
    def of(cls, name: str, K: int, angles: Iterable[float], seed: int) -> "Book":
        kind = kc.CODEBOOKS[name]
        return cls(kind, K, tuple(map(float, angles)) if kind.takes_angles else None, seed if uses_seed(name) else 0)

    @property
    def name(self) -> str:
        return self.kind.name

    @property
    def nbytes(self) -> int:
        return book_bytes(self.name, self.K)

    def make(self) -> kc.Codebook:
        return shared_book(self.name, self.K, thetas=self.thetas, seed=self.seed)

    def code(self) -> str:
        angles = f", thetas={list(self.thetas)}" if self.thetas else ""
        seed = f", seed={self.seed}" if uses_seed(self.name) else ""
        return f"kc.codebook({self.name!r}, K={self.K}{angles}{seed}, dtype='float32')"
