"""One trial of the mutable-memory experiment, played again to be looked at in detail."""

from collections.abc import Generator, Iterable
from typing import Any

import numpy as np

from .. import _checks
from ..errors import ParameterError
from ._mutable import DEFAULT_K, MOST_STEPS, stream_mutable
from ._overwrites import Overwrite, OverwriteTrial
from ._stream import Stream, Work, experiment

_EVENT = dict.fromkeys(("step", "key", "old", "new", "subtracted"), int) | {"diverged": bool}
_OF_EACH_KEY = ("values", "reads", "scores", "rivals")
_VECTORS = ("before", "key_vector", "old_value", "read", "score", "taken_out", "residue", "new_value", "after")


def _event(step: int, overwrite: Overwrite, memory: OverwriteTrial) -> dict[str, Any]:
    rows = {"old": overwrite.old, "new": overwrite.new, "subtracted": overwrite.subtracted}
    return {"step": step, "key": overwrite.key, **rows, "diverged": memory.diverged}


class _Replay:
    """`found` are the rows that a joint read finds in the first steps. The other arguments are those of `mutable`."""

    def __init__(self, trial: int, found: Iterable[int] = (), **arguments: Any) -> None:
        plan = stream_mutable(steps=0, trials=1, **arguments)
        self.setup = plan.only_setup("This follows one trial")
        if self.setup.size:
            raise ParameterError("This follows a trial on a codebook of N rows; drop size=.")
        self._books = plan.books
        self._number = _checks.integer("trial", trial)
        self._found = [_checks.integer("found", row, 0, self.setup.N - 1) for row in found]

    def after(self, steps: int) -> Generator[None, None, OverwriteTrial]:
        memory = OverwriteTrial(self._books.get(self.setup, self._number), self.setup, self._number)
        yield from memory.fill()
        for step in range(1, steps + 1):
            yield from self.step(memory, step)
            yield None
        return memory

    def step(self, memory: OverwriteTrial, step: int) -> Generator[None, None, Overwrite]:
        """Step 0 is the state before any overwrite."""
        if not step:
            return Overwrite()
        return (yield from memory.step(self._found[step - 1] if step <= len(self._found) else None))


@experiment
def history(
    strategy: str = "cleanup",
    codebook: str = "krop",
    K: int = DEFAULT_K,
    M: int = 8,
    steps: int = 30,
    trial: int = 0,
    seed: int = 0,
    **options: Any,
) -> Stream:
    """Follow one trial of `mutable`, step by step.

    Parameters
    ----------
    strategy, codebook, K, M, seed
        As in `kc.experiments.mutable`, with one value each.
    steps : int, default 30
        The number of overwrites in a trial.
    trial : int, default 0
        The number of the trial, from 0.
    **options
        Other keywords of `kc.experiments.mutable`, such as `read` or `angle`.

    Returns
    -------
    DataFrame
        One row for each `step`. The key with the number `key` went from row `old` to row `new`, and row `subtracted`
        was taken out of the trace, or -1 if no row was. `values` and `reads` hold arrays of M: each key's true row, and
        the row that it reads as. So do `scores` and `rivals`, which are as in `margins`. `diverged` is as in `mutable`.

    Raises
    ------
    ParameterError
        If an argument is out of range, or two do not go together.
    """
    replay = _Replay(trial, strategy=strategy, codebook=codebook, K=K, M=M, seed=seed, **options)
    count = _checks.integer("steps", steps, 0, MOST_STEPS) + 1

    def work() -> Work:
        memory = yield from replay.after(0)
        for step in range(count):
            overwrite = yield from replay.step(memory, step)
            reads = yield from memory.read_all()
            arrays = memory.values.astype(np.int32), reads.astype(np.int32), *(yield from memory.margins())
            cells = np.fromiter(arrays, object).reshape(-1, 1)
            yield _event(step, overwrite, memory) | dict(zip(_OF_EACH_KEY, cells, strict=True))

    return Stream(work, _EVENT | dict.fromkeys(_OF_EACH_KEY, object), count)


@experiment
def residues(
    strategy: str = "cleanup",
    codebook: str = "krop",
    K: int = DEFAULT_K,
    M: int = 8,
    steps: int = 30,
    trial: int = 0,
    seed: int = 0,
    **options: Any,
) -> Stream:
    """Measure what imperfect subtractions leave behind in one trial of `mutable`.

    Parameters
    ----------
    strategy, codebook, K, M, steps, trial, seed
        As in `kc.experiments.history`.
    **options
        Other keywords of `kc.experiments.mutable`, such as `read` or `angle`.

    Returns
    -------
    DataFrame
        One row for each `step`. `residue` is the distance from the trace that a perfect memory would hold, where one
        pair has a length of about 1. It also has `strategy`, and `key`, `old`, `new`, `subtracted` and `diverged` as in
        `history`.

    Raises
    ------
    ParameterError
        If an argument is out of range, or two do not go together.
    """
    replay = _Replay(trial, strategy=strategy, codebook=codebook, K=K, M=M, seed=seed, **options)
    count = _checks.integer("steps", steps, 0, MOST_STEPS) + 1

    def work() -> Work:
        memory = yield from replay.after(0)
        left = np.zeros(replay.setup.N)
        for step in range(count):
            overwrite = yield from replay.step(memory, step)
            if overwrite.erased is not None:
                missed = memory.book.rows(overwrite.old) - overwrite.erased.astype(np.float64)
                left += memory.bound(overwrite.key, missed)
            residue = np.linalg.norm(left)
            yield _event(step, overwrite, memory) | {"strategy": memory.strategy, "residue": residue}

    return Stream(work, {"strategy": str} | _EVENT | {"residue": float}, count)


@experiment
def read_scores(
    strategy: str = "cleanup",
    codebook: str = "krop",
    K: int = DEFAULT_K,
    M: int = 8,
    step: int = 0,
    key: int = 0,
    trial: int = 0,
    seed: int = 0,
    *,
    found: Iterable[int] = (),
    **options: Any,
) -> Stream:
    """Score every row of the codebook for one key, at one step of a trial of `mutable`.

    Parameters
    ----------
    strategy, codebook, K, M, trial, seed
        As in `kc.experiments.history`.
    step : int, default 0
        The number of overwrites before the read.
    key : int, default 0
        The number of the key to read, from 0 to M - 1.
    found : iterable of int, optional
        The column `subtracted` of `history`, from step 1 on. It spares a joint read its work on earlier steps.
    **options
        Other keywords of `kc.experiments.mutable`, such as `read` or `angle`.

    Returns
    -------
    DataFrame
        The `score` of each `row`, and whether it is the one `stored`.

    Raises
    ------
    ParameterError
        If an argument is out of range, or two do not go together.
    """
    replay = _Replay(trial, found, strategy=strategy, codebook=codebook, K=K, M=M, seed=seed, **options)
    step, key = _checks.integer("step", step), _checks.integer("key", key, 0, replay.setup.M - 1)

    def work() -> Work:
        memory = yield from replay.after(step)
        rows = np.arange(replay.setup.N)
        yield {"row": rows, "score": memory.scores(key), "stored": rows == memory.values[key]}

    return Stream(work, {"row": int, "score": float, "stored": bool}, replay.setup.N)


@experiment
def overwrite_phases(
    strategy: str = "cleanup",
    codebook: str = "krop",
    K: int = DEFAULT_K,
    M: int = 8,
    step: int = 1,
    trial: int = 0,
    seed: int = 0,
    *,
    found: Iterable[int] = (),
    **options: Any,
) -> Stream:
    """Give the vectors of one overwrite in a trial of `mutable`, through its four phases.

    1. Read: unbinding the trace `before` by `key_vector` gives `read`, a noisy copy of `old_value`.
    2. Clean: the read has a `score` on each row of the codebook, and the strategy turns the read into `taken_out`.
    3. Subtract: `residue` is `old_value` less `taken_out`. It stays in the trace, bound to the key.
    4. Add: `new_value` is bound to the key and added, which gives the trace `after`.

    Parameters
    ----------
    strategy, codebook, K, M, trial, seed, found
        As in `kc.experiments.read_scores`.
    step : int, default 1
        Which overwrite to show, from 1.
    **options
        Other keywords of `kc.experiments.mutable`, such as `read` or `angle`.

    Returns
    -------
    DataFrame
        N rows, with a column for each vector named above. Each row repeats `step`, `key`, `old`, `new`, `subtracted`
        and `diverged` of `history`. Once the trace has diverged nothing is read or taken out, and those columns are 0.

    Raises
    ------
    ParameterError
        If an argument is out of range, or two do not go together.
    """
    replay = _Replay(trial, found, strategy=strategy, codebook=codebook, K=K, M=M, seed=seed, **options)
    step = _checks.integer("step", step, 1, MOST_STEPS)

    def work() -> Work:
        memory = yield from replay.after(step - 1)
        book, before = memory.book, memory.trace
        overwrite = yield from replay.step(memory, step)
        vectors = dict.fromkeys(_VECTORS, np.zeros(book.N)) | {
            "before": before,
            "key_vector": memory.key_vector(overwrite.key),
            "old_value": book.rows(overwrite.old),
            "new_value": book.rows(overwrite.new),
            "after": memory.trace,
        }
        if overwrite.read is not None and overwrite.erased is not None:
            vectors["read"] = overwrite.read
            vectors["score"] = book.scores(overwrite.read)
            vectors["taken_out"] = overwrite.erased
            vectors["residue"] = vectors["old_value"] - overwrite.erased.astype(np.float64)
        yield _event(step, overwrite, memory) | vectors

    return Stream(work, _EVENT | dict.fromkeys(_VECTORS, float), replay.setup.N)


stream_history = history.stream
"""Give the rows of `kc.experiments.history` as they finish. It takes the same arguments."""
stream_residues = residues.stream
"""Give the rows of `kc.experiments.residues` as they finish. It takes the same arguments."""
stream_read_scores = read_scores.stream
"""Give the rows of `kc.experiments.read_scores` as they finish. It takes the same arguments."""
stream_overwrite_phases = overwrite_phases.stream
"""Give the rows of `kc.experiments.overwrite_phases` as they finish. It takes the same arguments."""
