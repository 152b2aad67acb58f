"""A call of one of the engine's experiments, as tasks for the pool and as Python for the user."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from time import perf_counter
from typing import Any

import pandas as pd

import kropcore as kc
from kropcore import experiments
from kropcore.support import Setup

from .memo import remembered
from .outcomes import Outcome
from .policy import PARTIAL_SECONDS
from .pool import POOL
from .store import book_bytes, shared_codebook
from .tasks import Priority, Steps, Task
from .trials import held_bytes, run_trials

_SHORT_STEP_SECONDS = 5e-4


def _stream(name: str, arguments: dict[str, Any]) -> Any:
    return getattr(experiments, f"stream_{name}")(**arguments)


def _run(name: str, arguments: tuple[tuple[str, Any], ...], *_identity: Any) -> Steps:
    """An experiment that has no trials."""
    extra = {} if name == "timing" else {"make_book": shared_codebook}
    stream = _stream(name, dict(arguments) | extra)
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


def _estimate_cost(name: str, arguments: dict[str, Any]) -> tuple[float, int]:
    """Rough seconds and bytes for a timing, or for some trials in detail."""
    if name == "timing":
        K = arguments["K"]
        nbytes = 8 * 4**K if arguments["method"] == "direct" else 0
        return 1e-3 * K + 2e-9 * nbytes, nbytes
    setup = Setup.of_row(arguments)
    return arguments.get("trials", 1) * setup.trial_seconds, held_bytes(setup)


class Call:
    """`kc.experiments.<name>(**arguments)`. Each value of a list gets a task of its own."""

    def __init__(self, name: str, cache_tag: Any = None, **arguments: Any) -> None:
        """Calls that differ only in `cache_tag` do not share results."""
        self.name = name
        self.arguments = arguments
        self._cache_tag = cache_tag

    def tasks(self, priority: Priority = Priority.USUAL, first: int | None = None) -> list[Task]:
        """Of `Trials`, those at M = `first` go to the head of the queue."""
        kind = kc.CODEBOOKS[self.arguments.get("codebook", "krop")]  # registering it anew must not find old results
        axes = [value if isinstance(value, list) else [value] for value in self.arguments.values()]
        tasks = []
        for values in product(*axes):
            point = dict(zip(self.arguments, values, strict=True))
            args = self.name, tuple(sorted(point.items())), kind, self._cache_tag
            tasks.append(Task(_run, args, *_estimate_cost(self.name, point), priority, alone=self.name == "timing"))
        return tasks

    def empty(self) -> pd.DataFrame:
        """Its table with no rows."""
        kinds = _stream(self.name, self.arguments).dtypes
        return pd.DataFrame(columns=list(kinds)).astype(kinds)

    def preamble(self) -> str:
        """Lines that must come before its `code`."""
        return ""

    def code(self) -> str:
        return f"kc.experiments.{self.name}({keywords(self.arguments)})"


class Trials(Call):
    """The experiment of `setup`, with `more` arguments. The engine divides it into portions, and each is a task."""

    def __init__(self, setup: Setup, **more: Any) -> None:
        """A list of angles asks for `angle_sweep`, which is always of krop."""
        arguments = setup.arguments | more
        if "angle" in more:
            del arguments["codebook"]
        super().__init__("angle_sweep" if "angle" in more else setup.experiment, **arguments)

    def tasks(self, priority: Priority = Priority.USUAL, first: int | None = None) -> list[Task]:
        kinds = tuple(kc.CODEBOOKS.values())  # registering one anew must not find old tasks
        return list(remembered(_trial_tasks, self.name, self.arguments, priority, first, kinds))


def _trial_tasks(
    name: str, arguments: dict[str, Any], priority: Priority, first: int | None, *_identity: Any
) -> list[Task]:
    tasks = []
    for portion in _stream(name, arguments).portions:
        setup = portion.typical
        turn = Priority.FIRST if portion.is_one_point and first == setup.M else priority
        # Two threads would spend many short steps in handing Python's lock over.
        alone = setup.steps > 0 and setup.trial_seconds < _SHORT_STEP_SECONDS * (setup.steps + 1)
        tasks.append(Task(run_trials, (portion,), portion.seconds, held_bytes(portion.largest), turn, alone))
    return tasks


def _run_probe(name: str, arguments: tuple[tuple[str, Any], ...]) -> Outcome:
    made = {key: value.make() if isinstance(value, CodebookSpec) else value for key, value in arguments}
    return Outcome(getattr(kc.probes, name)(**made))


class Probe(Call):
    """`kc.probes.<name>(**arguments)`, where a `CodebookSpec` stands for its codebook."""

    def tasks(self, priority: Priority = Priority.USUAL, first: int | None = None) -> list[Task]:
        nbytes = sum(value.nbytes for value in self.arguments.values() if isinstance(value, CodebookSpec))
        args = self.name, tuple(self.arguments.items())
        return [Task(_run_probe, args, cost=0.01, nbytes=nbytes, priority=priority)]

    def empty(self) -> pd.DataFrame:
        """Only running it would tell its columns."""
        return pd.DataFrame()

    def code(self) -> str:
        return f"kc.probes.{self.name}({keywords(self.arguments)})"


def keywords(arguments: dict[str, Any]) -> str:
    return ", ".join(f"{key}={v.code() if isinstance(v, CodebookSpec) else repr(v)}" for key, v in arguments.items())


def uses_seed(codebook: str) -> bool:
    """Whether the seed may change the codebook itself. Of a user's own, nothing is known."""
    kind = kc.CODEBOOKS[codebook]
    return kind.dense or not kind.__module__.startswith("kropcore.")


@dataclass(frozen=True)
class CodebookSpec:
    """A codebook as a hashable recipe."""

    kind: type[kc.Codebook]
    K: int
    thetas: tuple[float, ...] | None = None
    seed: int = 0

    @classmethod
    def of(cls, name: str, K: int, angles: Iterable[float], seed: int) -> "CodebookSpec":
        kind = kc.CODEBOOKS[name]
        return cls(kind, K, tuple(map(float, angles)) if kind.takes_angles else None, seed if uses_seed(name) else 0)

    @property
    def name(self) -> str:
        return self.kind.name

    @property
    def nbytes(self) -> int:
        return book_bytes(self.name, self.K)

    def make(self) -> kc.Codebook:
        return shared_codebook(self.name, self.K, thetas=self.thetas, seed=self.seed)

    def code(self) -> str:
        angles = f", thetas={list(self.thetas)}" if self.thetas else ""
        seed = f", seed={self.seed}" if uses_seed(self.name) else ""
        return f"kc.codebook({self.name!r}, K={self.K}{angles}{seed}, dtype='float32')"
