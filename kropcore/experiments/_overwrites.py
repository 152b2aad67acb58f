"""A trial of the mutable memory: M random pairs, and then one random overwrite after another."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from .._algebra import batches, grade_each, group_size
from .._checks import Array
from .._codebooks import Codebook
from .._memories import ROUNDS, Decoder, MutableMemory
from ._codebook_cache import CodebookCache
from ._setup import Setup
from ._trial import Trial, score_and_rival

_STEPS_TOGETHER = 128


class Overwrite(NamedTuple):
    """`key` went from row `old` to row `new`, and row `subtracted` was taken out. -1 stands for "none"."""

    key: int = -1
    old: int = -1
    new: int = -1
    subtracted: int = -1
    read: Array | None = None
    """What the key read before."""
    erased: Array | None = None
    """What was taken out. These two are None if the trace had diverged."""


class OverwriteTrial(MutableMemory):
    """It knows the true `values`, but only to grade by. Its long steps yield None between short pieces of work."""

    def __init__(self, book: Codebook, setup: Setup, number: int) -> None:
        assert setup.strategy
        self.book = book
        self.strategy = setup.strategy
        self.jointly = setup.read == "joint"
        self._steps = setup.steps
        self._draws = Trial(book, setup, number)
        self._overwrites = self._draws.stream("overwrites")
        self.values = self._draws.draw_values()
        self._ever_stored = set(self.values.tolist())
        self._decoded: Array | None = None
        self._moments: list[tuple[Array, Array]] = []
        self._make_room(setup.M, self._draws.binding)

    def fill(self) -> Iterator[None]:
        """Store the first pairs."""
        for part, keys in self._draws.draw_keys():
            self._store(part, self._binding.from_domain(keys), self.values[part])
            yield None

    def run(self) -> Generator[None, None, tuple[Array, Array]]:
        """The whole trial: the retrieval rate after each step from 0, and whether the trace had diverged by then."""
        yield from self.fill()
        M, steps = len(self.values), self._steps
        together = min(group_size(self.book, M), _STEPS_TOGETHER)
        right = np.empty(steps + 1)
        diverged = np.empty(steps + 1, bool)
        for step in range(steps + 1):
            if step:
                yield from self.step()
            diverged[step] = self.diverged
            if self.jointly:
                right[step] = np.count_nonzero((yield from self.read_all()) == self.values)
                continue
            self._record()
            if step == steps or (step + 1) % together == 0:
                right[step - step % together : step + 1] = yield from self._grade_recorded()
        right[diverged] = 0
        return right / M, diverged

    def key_vector(self, key: int) -> Array:
        return self._binding.from_domain(self._keys[key].astype(self._trace.dtype))

    def bound(self, key: int, vector: Array) -> Array:
        return self._binding.from_domain(self._keys[key] * self._binding.to_domain(vector))

    def margins(self) -> Generator[None, None, Array]:
        """Each key's score and its best rival's, as (2, M). They are NaN once the trace has diverged."""
        found = np.full((2, len(self.values)), np.nan, np.float32)
        for part in () if self.diverged else batches(self.book, len(self.values)):
            reads = self._binding.unbound(self._trace, self._keys[part])
            found[:, part] = score_and_rival(self.book, reads, self.values[part])
            yield None
        return found

    def in_domain(self) -> tuple[Array, Array]:
        """Its keys and its trace."""
        return self._keys, self._trace

    def draw_overwrites(self, count: int) -> Array:
        """The next ones, as (count, 2): a key, and its new row."""
        return self._overwrites.integers([len(self.values), self.book.size], size=(count, 2))

    def read_all(self) -> Generator[None, None, Array]:
        """The row that each key reads as, by this trial's kind of read."""
        if not self.jointly:
            parts = []
            for part in self.read_batches():
                parts.append(part)
                yield None
            return np.concatenate(parts)
        if self._decoded is None:
            for answer in Decoder(self.book, self._binding, self.trace, self._keys).run(ROUNDS, None):
                self._decoded = answer.rows if answer else self._decoded
                yield None
        assert self._decoded is not None
        return self._decoded

    def step(self, found: int | None = None) -> Generator[None, None, Overwrite]:
        """The next overwrite. `found` is the row that the joint read finds, if an earlier run has told."""
        key, old, new = self._draw_overwrite()
        if self.diverged:
            return Overwrite(key, old, new)

        read = self._unbind(key)
        if self.jointly:
            row = int((yield from self.read_all())[key]) if found is None else found
            erased = self.book.rows(row)
        else:
            erased, cleaned = self._clean(read)
            row = -1 if cleaned is None else cleaned
        self._replace(key, erased, self.book.rows(new))
        self._decoded = None
        return Overwrite(key, old, new, row, read, erased)

    def step_exactly(self) -> float:
        """The next overwrite, as if the old value were known. Returns what that value scored before."""
        key, old, new = self._draw_overwrite()
        old_value = self.book.rows(old)
        score = float(self._unbind(key) @ old_value)
        self._replace(key, old_value, self.book.rows(new))
        self._decoded = None
        return score

    def _draw_overwrite(self) -> tuple[int, int, int]:
        key, new = self.draw_overwrites(1)[0].tolist()
        old = int(self.values[key])
        self.values[key] = new
        self._ever_stored.add(new)
        return key, old, new

    def _record(self) -> None:
        """Put off the single reads of this moment: they are far quicker for several moments at once."""
        self._moments.append((np.zeros_like(self._trace) if self.diverged else self._trace.copy(), self.values.copy()))

    def _grade_recorded(self) -> Generator[None, None, Array]:
        """How many keys read right at each moment recorded since the last call. It is void where diverged."""
        traces, truth = map(np.stack, zip(*self._moments, strict=True))
        self._moments = []
        suspects = np.fromiter(self._ever_stored, np.intp)  # what is left of an old value is a strong rival
        right = np.zeros(len(truth), int)
        for part in batches(self.book, len(self._keys)):
            noisy = self._binding.unbound(traces[:, None], self._keys[part])
            right += np.count_nonzero(grade_each(self.book, noisy, truth[:, part], suspects), axis=1)
            yield None
        return right


class WithoutResidue(NamedTuple):
    reads: Array
    """The row that each key reads as."""
    next_score: float
    """What the old value of the next overwrite scores."""


def reads_without_residue(setup: Setup, step: int, books: CodebookCache) -> Iterator[WithoutResidue | None]:
    """Trial 0 after that step, had every subtraction been exact. The answer comes last."""
    memory = OverwriteTrial(books.get(setup, 0), setup, 0)
    yield from memory.fill()
    for _ in range(step):
        memory.step_exactly()
        yield None
    reads = yield from memory.read_all()
    yield WithoutResidue(reads, memory.step_exactly())
