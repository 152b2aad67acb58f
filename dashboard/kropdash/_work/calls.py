"""A call of one of the engine's experiments, as tasks for the pool and as Python for the user."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from time import perf_counter
from typing import Any

import pandas as pd

import kropcore as kc
from kropcore import experiments

from .pool import POOL, Steps, Task
from .store import book_bytes, shared_book

_SUMMARIES: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
    "rates": experiments.rates,
    "times": experiments.times,
    "by step": experiments.mutable_rates,
    "over steps": partial(experiments.mutable_rates, per_step=False),
}
_PARTIAL_SECONDS = 0.3


@dataclass(frozen=True)
class Outcome:
    """An experiment's rows so far, and their summary, which is made off the event loop."""

    rows: pd.DataFrame
    points: list[dict[str, Any]]
    complete: bool
    crowded: bool
    """Whether other work ran beside it."""


def _run(name: str, arguments: tuple[tuple[str, Any], ...], summary: str | None, _edition: Any) -> Steps:
    extra = {} if name == "timing" else {"make_book": shared_book}
    stream = getattr(experiments, f"stream_{name}")(**dict(arguments), **extra)
    frames: list[pd.DataFrame] = []
    count, due, crowded = 0, 0.0, False

    def outcome(complete: bool) -> Outcome:
        frames[:] = [pd.concat(frames, ignore_index=True)] if len(frames) > 1 else frames
        return Outcome(
            frames[0], _SUMMARIES[summary](frames[0]).to_dict("records") if summary else [], complete, crowded
        )

    for frame in stream:
        crowded = crowded or POOL.is_shared()
        frames += [frame] if len(frame) else []
        count += len(frame)
        if count == stream.total:
            break
        if len(frame) and perf_counter() > due:
            due = perf_counter() + _PARTIAL_SECONDS
            yield count / stream.total, outcome(False)
        else:
            yield count / stream.total, None
    yield 1.0, outcome(True)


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
    holds_keys = "strategy" in arguments or arguments.get("read") == "joint"
    return seconds, book_bytes(book, K) + (8 * largest * 2**K if holds_keys else 2**22)


class Call:
    """`kc.experiments.<name>(**arguments)`. A list is run point by point; a tuple stays whole."""

    def __init__(self, name: str, summary: str | None = None, edition: Any = None, **arguments: Any) -> None:
        """Calls that differ only in `edition` do not share results."""
        self.name, self.arguments, self._summary, self._edition = name, arguments, summary, edition

    def tasks(self) -> list[Task]:
        axes = [value if isinstance(value, list) else [value] for value in self.arguments.values()]
        points = [dict(zip(self.arguments, values, strict=True)) for values in product(*axes)]
        return [
            Task(
                _run,
                (self.name, tuple(sorted(p.items())), self._summary, self._edition),
                *_weigh(self.name, p),
            )
            for p in points
        ]

    def code(self) -> str:
        return f"kc.experiments.{self.name}({keywords(self.arguments)})"


def _look(name: str, arguments: tuple[tuple[str, Any], ...]) -> Outcome:
    made = {key: value.make() if isinstance(value, Book) else value for key, value in arguments}
    return Outcome(getattr(kc.probes, name)(**made), [], complete=True, crowded=False)


class Probe(Call):
    """`kc.probes.<name>(**arguments)`, where a `Book` stands for its codebook."""

    def tasks(self) -> list[Task]:
        nbytes = sum(value.nbytes for value in self.arguments.values() if isinstance(value, Book))
        return [Task(_look, (self.name, tuple(self.arguments.items())), cost=0.01, nbytes=nbytes)]

    def code(self) -> str:
        return f"kc.probes.{self.name}({keywords(self.arguments)})"


def keywords(arguments: dict[str, Any]) -> str:
    return ", ".join(f"{key}={v.code() if isinstance(v, Book) else repr(v)}" for key, v in arguments.items())


def first(tasks: Iterable[Task], **where: Any) -> list[Task]:
    """The tasks of a `Call`, with those at that point of the grid, or all of them, moved to the head of the queue."""
    return [replace(task, cost=0) if where.items() <= set(task.args[1]) else task for task in tasks]  # type: ignore[call-overload]


def points(outcomes: Iterable[Outcome], **labels: Any) -> list[dict[str, Any]]:
    return [point | labels for outcome in outcomes for point in outcome.points]


@dataclass(frozen=True)
class Book:
    """A codebook as a hashable recipe."""

    name: str
    K: int
    thetas: tuple[float, ...] | None = None
    seed: int = 0

    @classmethod
    def of(cls, name: str, K: int, angles: Iterable[float], seed: int) -> "Book":
        kind = kc.CODEBOOKS[name]
        return cls(name, K, tuple(map(float, angles)) if kind.takes_angles else None, seed if kind.dense else 0)

    @property
    def nbytes(self) -> int:
        return book_bytes(self.name, self.K)

    def make(self) -> kc.Codebook:
        return shared_book(self.name, self.K, thetas=self.thetas, seed=self.seed)

    def code(self) -> str:
        chosen = f"thetas={list(self.thetas)}" if self.thetas else f"seed={self.seed}"
        return f"kc.codebook({self.name!r}, K={self.K}, {chosen}, dtype='float32')"
