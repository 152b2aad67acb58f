"""The vector of a memory of words: binding rows into it, and getting them back. It knows rows, and no words."""

from collections import deque
from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._algebra import BINDINGS, batches
from .._checks import Array
from .._codebooks import Codebook, spectral_path_of
from .._transform import SpectralPath
from . import joint
from .contents import Contents
from .keys import Keys
from .scale import Fit, judge_scaled, scale_by_energy, trusted_scale

_LONGEST_BATCHED = 2**11  # a batch of longer reads no longer stays in cache


class Decoded(NamedTuple):
    rows: dict[str, int]
    verified: bool


class Trace:
    """Where a method takes `among`, that is the rows that can be an answer, or None for all."""

    def __init__(self, book: Codebook, keys: Keys) -> None:
        self.keys = keys
        self._book = book
        self._binding = BINDINGS[keys.recipe.binding].at(book.N)
        self.contents = Contents(self._binding, book.N)
        self._decoded: tuple[Hashable, Decoded] = None, Decoded({}, verified=False)
        self._carried: tuple[int, dict[str, int]] | None = None

    def __getstate__(self) -> dict[str, Any]:
        """Compiled code cannot be copied to another process."""
        return {name: value for name, value in vars(self).items() if name != "_quick"} | {"_carried": None}

    @cached_property
    def _quick(self) -> SpectralPath:
        return spectral_path_of(self._book) if self.keys.recipe.binding == "hrr" else SpectralPath()

    def write(self, key: str, old: int | None, new: int | None, scale: float, is_found: bool) -> None:
        """Subtract one row and add another. `is_found` says that the scale is more than a guess."""
        if is_found:
            self.contents.scale = scale
        if old == new:
            return
        carried = self._carried_rows()
        numbers, weight = self.keys.transformed(key), scale * self.keys.weight(key)

        def add_to(total: Array) -> None:
            if add := self._quick.add:
                for row, factor in ((new, weight), (old, -weight)):
                    if row is not None:
                        add(total, numbers, row, factor)
            else:
                vector = self._row(new) - self._row(old)
                total += self._binding.to_domain(weight * vector) * numbers

        self.contents.write(add_to)
        if carried is not None and new is not None:
            carried[key] = new
            self._carried = self.contents.changes, carried

    def clear_winner(self, key: str, lead: float = 0.0) -> int:
        """The best of all rows by the quick read, if it leads by `lead` times the read's length. Or else -1."""
        if self._quick.best is None:
            return -1
        numbers = self.keys.transformed(key)
        return self._quick.best(self.contents.transformed(), numbers, len(self.keys), lead)

    def unbind(self, key: str) -> Array:
        numbers = self.keys.transformed(key)
        return self._unbind(self.contents.transformed(), numbers, key)

    def unbind_alone(self, key: str, rows: Mapping[str, int], scale: float) -> Array:
        """Once the other keys' `rows` have been taken out."""
        others = {other: row for other, row in rows.items() if other != key}
        return self._unbind(self.contents.transformed() / scale - self._bound(others), self.keys.transformed(key), key)

    def read_all(self, among: Array | None) -> list[int]:
        """Singly. The quick read is given up once it mostly fails, as it does on rows that only just beat the noise."""
        rows: dict[str, int] = {}
        allowed = range(self._book.size) if among is None else set(among.tolist())
        for tried, key in enumerate(self.keys if self._quick.best else ()):
            if tried > 2 * len(rows) + 2:
                break
            if (row := self.clear_winner(key)) in allowed:
                rows[key] = row

        left = [key for key in self.keys if key not in rows]
        is_batched = among is not None or self._book.dense or self._book.N <= _LONGEST_BATCHED
        for part in batches(self._book, len(left)) if is_batched else ():
            noisy = self._binding.unbound(self.contents.transformed(), self.keys.weighted(left[part]))
            rows |= zip(left[part], self._book.cleanup(noisy, among).tolist(), strict=True)
        return [rows[key] if key in rows else self._book.cleanup(self.unbind(key), among) for key in self.keys]

    def rounds(self, among: Array | None, options: dict[str, Any]) -> Iterator[joint.JointRead]:
        rows = self._book.size if among is None else len(among)
        joint.check_size(self._book.N, len(self.keys), 8, options.get("max_bytes"), rows)
        keys = self._binding.from_domain(self.keys.weighted(list(self.keys)))
        options = {"among": among} | options
        vector = self.contents.vector().copy()  # the rounds run later, and must not see later writes
        return joint.rounds_under(self._binding, self._book, vector, keys, **options)

    def decode(self, among: Array | None) -> Decoded:
        """A joint read takes far longer than a single one, so its answer is kept until anything changes."""
        self.contents.notice_changes()
        state = self.contents.changes, len(self.keys), None if among is None else len(among)  # rows are only added
        if self._decoded[0] != state:
            last = deque(self.rounds(among, {}), maxlen=1)[0]
            self._decoded = state, Decoded(dict(zip(self.keys, last.rows.tolist(), strict=True)), last.verified)
        return self._decoded[1]

    def decode_for_a_run(self, among: Array | None) -> Decoded:
        """As `decode`, but a verified answer is carried through each write, until `end_run`."""
        if (carried := self._carried_rows()) is not None:
            return Decoded(carried, verified=True)
        answer = self.decode(among)
        self._carried = (self.contents.changes, dict(answer.rows)) if answer.verified else None
        return answer

    def end_run(self) -> None:
        self._carried = None

    def judge(self, rows: Mapping[str, int]) -> Fit:
        faintest = float(self.keys.pair_weights_of(self.keys).min(initial=1) ** 2)
        return judge_scaled(self.contents.vector(), self._binding.from_domain(self._bound(rows)), faintest)

    def scale(self, jointly: bool, among: Array | None) -> float:
        """That at which to write. Only a joint read can find it, if the vector has been changed from outside."""
        self.contents.notice_changes()
        if self.contents.scale or not (jointly and self.keys):
            return self.contents.scale or 1.0
        by_energy = scale_by_energy(self.contents.vector(), self.keys.pair_weights_of(self.keys) ** 2)
        return trusted_scale(self.judge(self.decode(among).rows), by_energy)

    def _row(self, row: int | None) -> Any:
        return 0 if row is None else self._book.rows(row).astype(np.float64, copy=False)

    def _carried_rows(self) -> dict[str, int] | None:
        if self._carried is None:
            return None
        self.contents.notice_changes()
        changes, rows = self._carried
        return rows if changes == self.contents.changes else None

    def _unbind(self, trace: Array, numbers: Array, key: str) -> Array:
        noisy, weight = self._binding.unbound(trace, numbers), self.keys.weight(key)
        return noisy if weight == 1 else noisy / weight

    def _bound(self, rows: Mapping[str, int]) -> Array:
        """The trace that those keys and rows would make, in the binding's domain."""
        keys = list(rows)
        total = self._binding.zeros(self._book.N)
        for part in batches(self._book, len(keys)):
            values = self._book.rows([rows[key] for key in keys[part]]).astype(np.float64)
            total += self._binding.bound_sum(self.keys.weighted(keys[part]), values)
        return total
