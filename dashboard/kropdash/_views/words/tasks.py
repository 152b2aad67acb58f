"""The memory behind Words, rebuilt from the settings: a table or a saved file, then the user's edits."""

import io
import warnings
from collections.abc import Generator
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

import kropcore as kc

from ..._state.settings import MAX_DENSE_K, MAX_EXPERIMENT_K, MAX_M
from ..._work.calls import Book
from ..._work.pool import Steps, Task
from ..._work.store import STORE, size_of

DENSE_LIMIT = 8 * 4**MAX_DENSE_K
_PAIRS_PER_SLICE = 32

# The view reports doubtful reads itself. Warning filters are not per thread, so these stay on.
for _kind in (kc.DoubtfulReadWarning, kc.UnverifiedReadWarning):
    warnings.filterwarnings("ignore", category=_kind, module=__name__)


@dataclass(frozen=True)
class Recipe:
    """`file` if there is one, or else `pairs` stored on `book`; then `edits`."""

    book: Book
    seed: int
    pairs: tuple[tuple[str, str], ...]
    file: bytes
    edits: tuple[tuple[str, str | None], ...]
    read: str
    weights: str

    @property
    def nbytes(self) -> int:
        if self.read == "joint":
            N = len(self.file) // 10 if self.file else 2**self.book.K  # a saved number takes over ten bytes
            size = N * (MAX_M if self.file else len(self.pairs) + len(self.edits))
            return replace(self, read="single").nbytes + 20 * size
        return DENSE_LIMIT if self.file else self.book.nbytes

    def code(self) -> str:
        if self.file:
            start = "memory = kc.Memory.load('memory.krop')  # the file that you loaded\ntruth = memory.read_all()\n"
        else:
            start = (
                f"truth = {dict(self.pairs)!r}\n"
                f"memory = kc.Memory({self.book.code()}, seed={self.seed}, weights={self.weights!r})\n"
                "memory.update(truth)\n"
            )
        start += f"memory.read_method = {self.read!r}\n"
        for key, value in self.edits:
            start += (
                f"memory.pop({key!r}, None)\n" if value is None else f"memory[{key!r}] = truth[{key!r}] = {value!r}\n"
            )
        return start


@dataclass(frozen=True)
class Built:
    memory: kc.Memory
    truth: dict[str, str | None]
    """What should be stored. The memory does not know it; it is only for marking the reads."""
    notes: dict[str, str]


def load(file: bytes) -> kc.Memory:
    """A saved memory, if it is within the dashboard's limits."""
    memory = kc.Memory.load(io.BytesIO(file), max_bytes=DENSE_LIMIT)
    if memory.book.K > MAX_EXPERIMENT_K or len(memory) > MAX_M:
        raise kc.LimitError(
            f"It has K = {memory.book.K} and {len(memory):,} keys; the dashboard takes up to K = {MAX_EXPERIMENT_K} "
            f"and {MAX_M:,} keys. Open it with kc.Memory.load."
        )
    return memory


def _build(recipe: Recipe) -> Generator[tuple[float, None], None, Built]:
    if built := STORE.get(recipe):
        return built
    # One more edit carries on from the last memory, since under the joint read each edit is a whole decode.
    if earlier := recipe.edits and STORE.get(replace(recipe, edits=recipe.edits[:-1])):
        memory, truth, notes = earlier.memory.copy(), dict(earlier.truth), dict(earlier.notes)
        changes = recipe.edits[-1:]
    else:
        memory = (
            load(recipe.file) if recipe.file else kc.Memory(recipe.book.make(), recipe.seed, weights=recipe.weights)
        )
        truth, notes, changes = memory.read_all(), {}, recipe.pairs + recipe.edits
        memory.read_method = recipe.read
    for done, (key, value) in enumerate(changes):
        overwrites = key in memory
        doubtful = overwrites and memory.read(key).doubtful
        try:
            if value is not None:
                memory[key] = truth[key] = value
            elif overwrites:
                del memory[key]
            if doubtful:
                notes["doubt"] = (
                    f"The old value of “{key[:60]}” was read with doubt before it was subtracted. If that read was "
                    "wrong, the error stays in the trace for good."
                )
        except kc.VocabularyFullError as error:
            notes.setdefault("full", str(error))
        if overwrites or done % _PAIRS_PER_SLICE == 0:
            yield 0.0, None
    built = Built(memory, truth, notes)
    STORE.put(recipe, built, size_of([memory.book, memory.trace, truth, recipe]))
    return built


def examine(recipe: Recipe, zeroed: float, noise: float) -> Steps:
    """Every key's read, round by round if it is joint. The result holds no codebook, so a visitor pins none."""
    built = yield from _build(recipe)
    memory = built.memory.damaged(zeroed, noise)
    found = {"notes": list(built.notes.values()), "K": memory.book.K, "file": memory.to_bytes()}
    if recipe.read == "single" or not memory:
        yield 1.0, found | {"recall": kc.probes.recall(memory, built.truth)}
        return
    rounds = []
    for table in kc.probes.stream_recovery(memory, built.truth):
        rounds.append(table)
        yield 0.5, None
    yield 1.0, found | {"recall": pd.concat(rounds, ignore_index=True)}


def trace_read(recipe: Recipe, zeroed: float, noise: float, ask: str) -> Steps:
    """The path of one single read, in a list that is empty if the memory is."""
    memory = (yield from _build(recipe)).memory.damaged(zeroed, noise)
    yield 1.0, [kc.probes.read_path(memory, ask if ask in memory else next(iter(memory)))] if memory else []


def fade(recipe: Recipe, noise: float) -> Steps:
    built, points = (yield from _build(recipe)), []
    for tenths in range(11):
        points.append(kc.probes.fading(built.memory, built.truth, [tenths / 10], noise))
        yield (tenths + 1) / 11, pd.concat(points, ignore_index=True) if tenths % 5 == 0 else None


def _is_json(content: bytes) -> bool:
    return content.lstrip().startswith(b'{"')


def upload_task(content: bytes, header: bool) -> Task:
    return Task(_accept, (content, header), nbytes=DENSE_LIMIT * _is_json(content))


def _accept(content: bytes, header: bool) -> dict[str, Any]:
    """The settings that an uploaded table or saved memory calls for, or an "error"."""
    try:
        if _is_json(content):
            return {"memory_file": content, "read": load(content).read_method}
        pairs = kc.read_pairs(io.BytesIO(content), header)
    except kc.KropError as error:
        return {"error": str(error)}
    return {"memory_file": b"", "table": pairs[:MAX_M], "M": min(len(pairs), MAX_M), "rows": len(pairs)}
