"""All that a memory of words holds, and how rows are bound into its vector and got back."""

import math
from collections import deque
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np

from .._algebra import BINDINGS, WordRows, batches
from .._checks import Array
from .._codebooks import Codebook, spectral_path_of
from .._transform import SpectralPath, keep_freed_memory
from . import certainty, joint
from .contents import Answer, Contents, Knowledge
from .keys import Keys
from .scale import Fit, judge_scaled

_LONGEST_BATCHED = 2**11  # a batch of longer reads no longer stays in cache

Among = Collection[int] | None
"""The rows that can be an answer, or None for all."""


class Trace:
    """A change is made in a `draft`, and then adopted, so that one which fails or is refused leaves no mark.

    Where a method takes or gives `numbers` or a pair, those are in the binding's domain.
    """

    def __init__(self, book: Codebook, keys: Keys) -> None:
        keep_freed_memory()
        self.book = book
        self.keys = keys
        self.words = WordRows(book, keys.recipe.seed)
        self.binding = BINDINGS[keys.recipe.binding].at(book.N)
        self.contents = Contents(self.binding, self.zeros(), _known_when_empty())

    def __getstate__(self) -> dict[str, Any]:
        """Compiled code cannot be copied to another process."""
        return {name: value for name, value in vars(self).items() if name != "_fused"}

    @cached_property
    def _fused(self) -> SpectralPath:
        return spectral_path_of(self.book) if self.keys.recipe.binding == "hrr" else SpectralPath()

    @cached_property
    def peakedness(self) -> float:
        return certainty.peakedness(self.book, self.binding)

    @property
    def has_broad_rows(self) -> bool:
        return self.peakedness < math.inf

    def draft(self, keys: Keys, numbers: Array, known: Knowledge) -> Self:
        draft = object.__new__(type(self))
        vars(draft).update(vars(self), _fused=self._fused, keys=keys, contents=Contents(self.binding, numbers, known))
        return draft

    def emptied(self) -> Self:
        return self.draft(self.keys.without(self.keys), self.zeros(), _known_when_empty())

    def adopt(self, draft: Self, new_words: Mapping[str, int], held: Collection[int]) -> None:
        """Its steps can be repeated, so it is finished even if Ctrl+C comes in the middle of them."""

        def steps() -> None:
            self.words.assign(new_words)
            self.words.held = held
            self.keys = draft.keys
            self.contents.adopt(draft.contents)

        try:
            steps()
        except BaseException:
            steps()
            raise

    def candidates(self, among: str) -> Among:
        return self.words.held if among == "words" and self.words.held else None

    def zeros(self) -> Array:
        return self.binding.zeros(self.book.N)

    def add(self, numbers: Array, key: str, row: int, factor: float) -> None:
        """Add a pair in place, at that many times its key's weight."""
        transformed, weight = self.keys.transformed(key), factor * self.keys.weight(key)
        if self._fused.add:
            self._fused.add(numbers, transformed, row, weight)
        else:
            numbers += self.binding.to_domain(weight * self.book.rows(row).astype(np.float64)) * transformed

    def pair(self, key: str, row: int) -> Array:
        numbers = self.zeros()
        self.add(numbers, key, row, 1.0)
        return numbers

    def match(self, numbers: Array, key: str, row: int) -> tuple[float, float]:
        """A pair's score against the numbers, and the variance that it would have if they did not hold that pair."""
        if self._fused.match:
            return self._fused.match(numbers, self.keys.transformed(key), row, self.keys.weight(key))
        pair = self.pair(key, row)
        return self.binding.dot(numbers, pair), self.binding.variance(numbers, pair)

    def bound(self, rows: Mapping[str, int]) -> Array:
        """The numbers that those keys and rows would make."""
        total = self.zeros()
        for key, row in rows.items():
            self.add(total, key, row, 1.0)
        return total

    def power(self, rows: Mapping[str, int]) -> Array:
        """The sum of `power_of` each of those pairs."""
        total = certainty.power_of(self.zeros())
        for key, row in rows.items():
            total += certainty.power_of(self.pair(key, row))
        return total

    def unbind(self, numbers: Array, key: str) -> Array:
        noisy, weight = self.binding.unbound(numbers, self.keys.transformed(key)), self.keys.weight(key)
        return noisy if weight == 1 else noisy / weight

    def without_others(self, key: str, rows: Mapping[str, int], scale: float) -> Array:
        """The numbers at scale 1, once the other keys' `rows` have been taken out."""
        others = {other: row for other, row in rows.items() if other != key}
        return self.contents.transformed() / scale - self.bound(others)

    def clear_winner(self, numbers: Array, key: str, lead: float = 0.0) -> int:
        """The best of all rows by the fused read, if it leads by `lead` times the read's length. Or else -1."""
        if self._fused.best is None:
            return -1
        return self._fused.best(numbers, self.keys.transformed(key), len(self.keys), lead)

    def read(self, numbers: Array, key: str, among: Among) -> int:
        """Singly."""
        row = self.clear_winner(numbers, key)
        if row < 0 or (among is not None and row not in among):
            return int(self.book.cleanup(self.unbind(numbers, key), among))
        return row

    def read_all(self, among: Among) -> list[int]:
        """Singly. The fused read is given up once it mostly fails, as it does on rows that only just beat the noise."""
        numbers = self.contents.transformed()
        rows: dict[str, int] = {}
        allowed = range(self.book.size) if among is None else among
        for tried, key in enumerate(self.keys if self._fused.best else ()):
            if tried > 2 * len(rows) + 2:
                break
            if (row := self.clear_winner(numbers, key)) in allowed:
                rows[key] = row

        left = [key for key in self.keys if key not in rows]
        is_batched = among is not None or self.book.dense or self.book.N <= _LONGEST_BATCHED
        for part in batches(self.book, len(left)) if is_batched else ():
            noisy = self.binding.unbound(numbers, self.keys.weighted(left[part]))
            rows |= zip(left[part], self.book.cleanup(noisy, among).tolist(), strict=True)
        return [rows[key] if key in rows else self.book.cleanup(self.unbind(numbers, key), among) for key in self.keys]

    def rounds(self, keys: list[str], among: Among, /, **options: Any) -> Iterator[joint.JointRead]:
        """Of a joint read. `keys` are all of them, in the order that the answers are to have."""
        rows = self.book.size if among is None else len(among)
        joint.check_size(self.book.N, len(keys), 8, options.get("max_bytes"), rows)
        vectors = self.binding.from_domain(self.keys.weighted(keys))
        vector = self.contents.vector().copy()  # the rounds run later, and must not see later writes
        options.setdefault("among", among)
        return joint.rounds_under(self.binding, self.book, vector, vectors, **options)

    def last_round(self, keys: list[str], among: Among, **options: Any) -> Answer:
        last = deque(self.rounds(keys, among, **options), maxlen=1)[0]
        return Answer(dict(zip(keys, last.rows.tolist(), strict=True)), last.verified, last.scale)

    def judge(self, made: Array) -> Fit:
        """How well the numbers that some answer has `made` explain the trace."""
        faintest = float(self.keys.pair_weights_of(self.keys).min(initial=1) ** 2)
        return judge_scaled(self.contents.vector(), self.binding.from_domain(made), faintest)


def _known_when_empty() -> Knowledge:
    return Knowledge(scale=1.0, is_intact=True, holders={})
