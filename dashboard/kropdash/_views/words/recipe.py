"""The memory behind Words, rebuilt from the settings: a table or a saved file, then the user's edits."""

import io
import warnings
from collections.abc import Collection, Generator
from dataclasses import dataclass, replace

import kropcore as kc

from ..._state import limits
from ..._work import STORE, CodebookSpec, size_of

DENSE_LIMIT = 8 * 4**limits.MAX_DENSE_K
_PAIRS_PER_SLICE = 32

Edit = tuple[str, str | None]

# The view reports doubtful reads itself. Warning filters are not per thread, so these stay on.
for _kind in (kc.DoubtfulReadWarning, kc.UnverifiedReadWarning):
    warnings.filterwarnings("ignore", category=_kind, module=__package__)


@dataclass(frozen=True)
class Recipe:
    """`file` if there is one, or else `pairs` stored on `book`; then `edits`."""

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
        if self.read == "joint":
            N = len(self.file) // 10 if self.file else 2**self.book.K  # a saved number takes over ten bytes
            size = N * (limits.MAX_M if self.file else len(self.pairs) + len(self.edits))
            return replace(self, read="single").nbytes + 20 * size
        return DENSE_LIMIT if self.file else self.book.nbytes

    def code(self, left_out: Collection[Edit]) -> str:
        """Lines that make `memory` and `truth`, without the pairs for which there was no row."""
        if self.file:
            lines = "memory = kc.Memory.load('memory.krop')  # the file that you loaded\n"
            lines += "truth = {}  # a saved memory does not know its pairs\n"
        else:
            lines = (
                f"truth = { {key: value for key, value in self.pairs if (key, value) not in left_out}!r}\n"
                f"memory = kc.Memory({self.book.code()}, seed={self.seed}, weights={self.weights!r})\n"
                "memory.update(truth)\n"
            )
        lines += f"memory.read_method = {self.read!r}\nmemory.among = {self.among!r}\n"
        for key, value in self.edits:
            if value is None:
                lines += f"memory.pop({key!r}, None)\n"
            elif (key, value) not in left_out:
                lines += f"memory[{key!r}] = truth[{key!r}] = {value!r}\n"
        return lines


@dataclass
class BuiltMemory:
    memory: kc.Memory
    truth: dict[str, str | None]
    """What should be stored, as far as that is known. The memory lacks it; it is only for marking the reads."""
    left_out: list[Edit]
    """The pairs and edits whose value found no free row."""
    doubted: str | None = None
    """The last key whose old value was read with doubt."""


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


def build(recipe: Recipe) -> Generator[tuple[float, None], None, BuiltMemory]:
    if built := STORE.get(recipe):
        return built
    # One more edit carries on from the last memory, since under the joint read each edit is a whole decode.
    if earlier := recipe.edits and STORE.get(replace(recipe, edits=recipe.edits[:-1])):
        built = BuiltMemory(earlier.memory.copy(), dict(earlier.truth), list(earlier.left_out), earlier.doubted)
        changes = recipe.edits[-1:]
    else:
        built = _begin(recipe)
        changes = recipe.pairs + recipe.edits
    for done, (key, value) in enumerate(changes):
        overwrites = key in built.memory
        _change(built, key, value)
        if overwrites or done % _PAIRS_PER_SLICE == 0:
            yield 0.0, None
    STORE.put(recipe, built, size_of([built.memory.book, built.memory.trace, built.truth, recipe]))
    return built


def _begin(recipe: Recipe) -> BuiltMemory:
    memory = load(recipe.file) if recipe.file else kc.Memory(recipe.book.make(), recipe.seed, weights=recipe.weights)
    memory.read_method = recipe.read
    memory.among = recipe.among
    return BuiltMemory(memory, {}, [])


def _change(built: BuiltMemory, key: str, value: str | None) -> None:
    memory = built.memory
    doubtful = key in memory and memory.read(key).doubtful
    try:
        if value is not None:
            memory[key] = built.truth[key] = value
        elif key in memory:
            del memory[key]
    except kc.VocabularyFullError:
        built.left_out.append((key, value))
        return
    if doubtful:
        built.doubted = key
