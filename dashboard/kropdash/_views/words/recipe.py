"""The memory behind Words, rebuilt from the settings: a table or a saved file, then the user's edits."""

import io
from collections.abc import Collection, Generator
from dataclasses import dataclass, replace
from typing import Any

import kropcore as kc

from ..._state import limits
from ..._work import STORE, CodebookSpec, size_of

DENSE_LIMIT = 8 * 4**limits.MAX_DENSE_K
_PAIRS_PER_SLICE = 32

Edit = tuple[str, str | None]


@dataclass(frozen=True)
class Recipe:
    """`file` if there is one, or else `pairs` stored on `book`; then `edits`.

    The pairs of a table are known, so its edits are made in a dict, and the trace is the exact sum of what that holds.
    Those of a file are not, so its edits are checked. Either way, `read` and `among` change only how it is read.
    """

    book: CodebookSpec
    seed: int
    pairs: tuple[tuple[str, str], ...]
    file: bytes
    edits: tuple[Edit, ...]
    read: str
    weights: str
    among: str

    @property
    def nbytes(self) -> int:
        if self.read == "joint" or (self.file and self.edits):
            N = len(self.file) // 10 if self.file else 2**self.book.K  # a saved number takes over ten bytes
            size = N * (limits.MAX_M if self.file else len(self.pairs) + len(self.edits))
            return replace(self, read="single", edits=()).nbytes + 20 * size
        return DENSE_LIMIT if self.file else self.book.nbytes

    def code(self, refused: Collection[Edit]) -> str:
        """Lines that make `memory` and `truth`."""
        if self.file:
            lines = "memory = kc.Memory.load('memory.krop')  # the file that you loaded\n"
            lines += "truth = {}  # a saved memory does not know its pairs\nmemory.read_method = 'checked'\n"
            for key, value in self.edits:
                change = (
                    f"memory.pop({key!r}, None)" if value is None else f"memory[{key!r}] = truth[{key!r}] = {value!r}"
                )
                lines += "" if (key, value) in refused else f"{change}\n"
            return f"{lines}memory.read_method = {self.read!r}\nmemory.among = {self.among!r}\n"
        truth, words, _ = self.edited_table()
        options = ", ".join(f"{name}={value!r}" for name, value in self.options.items())
        lines = f"truth = {truth!r}\nmemory = kc.Memory({self.book.code()}, {options})\n"
        if self.edits:
            lines += f"for word in {words!r}:\n    memory[''] = word  # so that it keeps its row through the edits\n"
            lines += "    del memory['']\n"
        return f"{lines}memory.update(truth)\n"

    @property
    def options(self) -> dict[str, Any]:
        """Those of a table's memory, which has the paper's keys."""
        return {"seed": self.seed, "read": self.read, "weights": self.weights, "among": self.among, "keys": "normal"}

    def edited_table(self) -> tuple[dict[str, str | None], list[str], list[Edit]]:
        """The pairs that are left, all words in the order in which they came, and the changes that found no row."""
        truth: dict[str, str | None] = {}
        words: dict[str, None] = {}
        left_out: list[Edit] = []
        for key, value in self.pairs + self.edits:
            if value is None:
                truth.pop(key, None)
            elif value in words or len(words) < 2**self.book.K:
                truth[key], words[value] = value, None
            else:
                left_out.append((key, value))
        return truth, list(words), left_out


@dataclass
class BuiltMemory:
    memory: kc.Memory
    truth: dict[str, str | None]
    """What should be stored, as far as that is known. The memory lacks it; it is only for marking the reads."""
    refused: dict[Edit, type[kc.KropError]]
    """The pairs and edits that did not go in, each with the kind of its error."""


_Building = Generator[tuple[float, None], None, BuiltMemory]


def load(file: bytes) -> kc.Memory:
    """A saved memory, if it is within the dashboard's limits."""
    memory = kc.Memory.load(io.BytesIO(file), max_bytes=DENSE_LIMIT)
    if max(memory.book.N, memory.book.size) > 2**limits.MAX_EXPERIMENT_K or len(memory) > limits.MAX_M:
        raise kc.LimitError(
            f"It has N = {memory.book.N:,}, {memory.book.size:,} rows and {len(memory):,} keys; the dashboard takes "
            f"up to {2**limits.MAX_EXPERIMENT_K:,} numbers or rows, and {limits.MAX_M:,} keys. Open it with "
            "kc.Memory.load."
        )
    return memory


def build(recipe: Recipe) -> _Building:
    if not (built := STORE.get(recipe)):
        built = yield from (_edit_file if recipe.file else _store_table)(recipe)
        STORE.put(recipe, built, size_of([built.memory.book, built.memory.trace, built.truth, recipe]))
    return built


def _store_table(recipe: Recipe) -> _Building:
    truth, words, left_out = recipe.edited_table()
    memory = kc.Memory(recipe.book.make(), **recipe.options)
    for done, word in enumerate(words if recipe.edits else ()):
        memory[""] = word
        del memory[""]
        if done % _PAIRS_PER_SLICE == 0:
            yield 0.0, None
    pairs = list(truth.items())
    for start in range(0, len(pairs), _PAIRS_PER_SLICE):
        memory.update(pairs[start : start + _PAIRS_PER_SLICE])
        yield 0.0, None
    return BuiltMemory(memory, truth, dict.fromkeys(left_out, kc.VocabularyFullError))


def _edit_file(recipe: Recipe) -> _Building:
    # One more edit carries on from the last memory, since each may take a whole joint read.
    if earlier := recipe.edits and STORE.get(replace(recipe, edits=recipe.edits[:-1])):
        built, edits = BuiltMemory(earlier.memory.copy(), dict(earlier.truth), dict(earlier.refused)), recipe.edits[-1:]
    else:
        built, edits = BuiltMemory(load(recipe.file), {}, {}), recipe.edits
    memory = built.memory
    memory.read_method = "checked"
    for key, value in edits:
        built.refused.pop((key, value), None)
        try:
            if value is None:
                memory.pop(key, None)
            else:
                memory[key] = built.truth[key] = value
        except (kc.VocabularyFullError, kc.MemoryFullError, kc.UnreadableError) as error:
            built.refused[key, value] = type(error)
        yield 0.0, None
    memory.read_method, memory.among = recipe.read, recipe.among
    return built
