"""The memory behind Words, rebuilt from the settings: a table or a saved file, then the user's edits."""

import io
import warnings
from collections.abc import Generator
from dataclasses import dataclass
from typing import Any

import pandas as pd

import kropcore as kc

from .._settings import MAX_DENSE_K, MAX_EXPERIMENT_K, MAX_M
from .calls import Book
from .pool import Steps, Task
from .store import STORE, size_of

DENSE_LIMIT = 8 * 4**MAX_DENSE_K
_PAIRS_PER_SLICE = 32

# The view reports doubtful reads itself. Warning filters are not per thread, so this one stays on.
warnings.filterwarnings("ignore", category=kc.DoubtfulReadWarning, module=__name__)


@dataclass(frozen=True)
class Recipe:
    """`file` if there is one, or else `pairs` stored on `book`; then `edits`."""

    book: Book
    seed: int
    pairs: tuple[tuple[str, str], ...]
    file: bytes
    edits: tuple[tuple[str, str | None], ...]

    @property
    def nbytes(self) -> int:
        return DENSE_LIMIT if self.file else self.book.nbytes

    def code(self) -> str:
        if self.file:
            start = "memory = kc.Memory.load('memory.krop')  # the file that you loaded\ntruth = memory.read_all()\n"
        else:
            start = (
                f"truth = {dict(self.pairs)!r}\nmemory = kc.Memory({self.book.code()}, seed={self.seed})\n"
                "memory.update(truth)\n"
            )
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
    notes: list[str]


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
    memory = load(recipe.file) if recipe.file else kc.Memory(recipe.book.make(), recipe.seed)
    truth, doubtful, refused = memory.read_all(), [], []
    for done, (key, value) in enumerate(recipe.pairs + recipe.edits):
        risky = key in memory and memory.read(key).doubtful
        try:
            if value is not None:
                memory[key] = truth[key] = value
            elif key in memory:
                del memory[key]
            doubtful += [key] * risky
        except kc.VocabularyFullError as error:
            refused.append(str(error))
        if done % _PAIRS_PER_SLICE == 0 or done >= len(recipe.pairs):
            yield 0.0, None
    notes = refused[:1]
    if doubtful:
        notes.append(
            f"The old value of “{doubtful[-1][:60]}” was read with doubt before it was subtracted. If that read was "
            "wrong, the error stays in the trace for good."
        )
    built = Built(memory, truth, notes)
    STORE.put(recipe, built, size_of([memory.book, memory.trace, truth, recipe]))
    return built


def examine(recipe: Recipe, zeroed: float, noise: float, ask: str) -> Steps:
    """Every key's read and the path of one. The result holds no codebook, so a visitor pins none."""
    built = yield from _build(recipe)
    memory = built.memory.damaged(zeroed, noise)
    key = ask if ask in memory else next(iter(memory), None)
    found: dict[str, Any] = {"notes": built.notes, "book": (memory.book.name, memory.book.K), "file": memory.to_bytes()}
    found["path"] = None if key is None else kc.probes.read_path(memory, key)
    yield 1.0, found | {"recall": kc.probes.recall(memory, built.truth)}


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
            load(content)
            return {"memory_file": content}
        pairs = kc.read_pairs(io.BytesIO(content), header)
    except kc.KropError as error:
        return {"error": str(error)}
    return {"memory_file": b"", "table": pairs[:MAX_M], "M": min(len(pairs), MAX_M), "rows": len(pairs)}
