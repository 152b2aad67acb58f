"""One trial of the mutable memory, played again to be looked at. Each of its readings is a stream."""

from collections.abc import Generator, Iterable
from typing import Any

import numpy as np

from .. import _checks
from ..errors import ParameterError
from ._mutable import MOST_STEPS, stream_mutable
from ._overwrites import Overwrite, OverwriteTrial
from ._stream import Stream, Work

_EVENT = dict.fromkeys(("step", "key", "old", "new", "subtracted"), int) | {"diverged": bool}
_OF_EACH_KEY = ("values", "reads", "scores", "rivals")
_VECTORS = ("before", "key_vector", "old_value", "read", "score", "taken_out", "residue", "new_value", "after")


def _event(step: int, overwrite: Overwrite, memory: OverwriteTrial) -> dict[str, Any]:
    rows = {"old": overwrite.old, "new": overwrite.new, "subtracted": overwrite.subtracted}
    return {"step": step, "key": overwrite.key, **rows, "diverged": memory.diverged}


class Replay:
    """`found` are the rows that a joint read finds in the first steps. The other arguments are those of `mutable`."""

    def __init__(self, trial: int, found: Iterable[int] = (), **arguments: Any) -> None:
        plan = stream_mutable(steps=0, trials=1, **arguments)
        self._setup = plan.only_setup("This follows one trial")
        if self._setup.size:
            raise ParameterError("This follows a trial on a codebook of N rows; drop size=.")
        self._books = plan.books
        self._number = _checks.integer("trial", trial)
        self._found = [_checks.integer("found", row, 0, self._setup.N - 1) for row in found]

    def history(self, steps: int) -> Stream:
        count = _checks.integer("steps", steps, 0, MOST_STEPS) + 1

        def work() -> Work:
            memory = yield from self._after(0)
            for step in range(count):
                overwrite = yield from self._step(memory, step)
                reads = yield from memory.read_all()
                arrays = memory.values.astype(np.int32), reads.astype(np.int32), *(yield from memory.margins())
                cells = np.fromiter(arrays, object).reshape(-1, 1)
                yield _event(step, overwrite, memory) | dict(zip(_OF_EACH_KEY, cells, strict=True))

        return Stream(work, _EVENT | dict.fromkeys(_OF_EACH_KEY, object), count)

    def residues(self, steps: int) -> Stream:
        count = _checks.integer("steps", steps, 0, MOST_STEPS) + 1

        def work() -> Work:
            memory = yield from self._after(0)
            left = np.zeros(self._setup.N)
            for step in range(count):
                overwrite = yield from self._step(memory, step)
                if overwrite.erased is not None:
                    missed = memory.book.rows(overwrite.old) - overwrite.erased.astype(np.float64)
                    left += memory.bound(overwrite.key, missed)
                residue = np.linalg.norm(left)
                yield _event(step, overwrite, memory) | {"strategy": memory.strategy, "residue": residue}

        return Stream(work, {"strategy": str} | _EVENT | {"residue": float}, count)

    def scores(self, step: int, key: int) -> Stream:
        step, key = _checks.integer("step", step), _checks.integer("key", key, 0, self._setup.M - 1)

        def work() -> Work:
            memory = yield from self._after(step)
            rows = np.arange(self._setup.N)
            yield {"row": rows, "score": memory.scores(key), "stored": rows == memory.values[key]}

        return Stream(work, {"row": int, "score": float, "stored": bool}, self._setup.N)

    def phases(self, step: int) -> Stream:
        step = _checks.integer("step", step, 1, MOST_STEPS)

        def work() -> Work:
            memory = yield from self._after(step - 1)
            book, before = memory.book, memory.trace
            overwrite = yield from self._step(memory, step)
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

        return Stream(work, _EVENT | dict.fromkeys(_VECTORS, float), self._setup.N)

    def _after(self, steps: int) -> Generator[None, None, OverwriteTrial]:
        memory = OverwriteTrial(self._books.get(self._setup, self._number), self._setup, self._number)
        yield from memory.fill()
        for step in range(1, steps + 1):
            yield from self._step(memory, step)
            yield None
        return memory

    def _step(self, memory: OverwriteTrial, step: int) -> Generator[None, None, Overwrite]:
        """Step 0 is the state before any overwrite."""
        if not step:
            return Overwrite()
        return (yield from memory.step(self._found[step - 1] if step <= len(self._found) else None))
