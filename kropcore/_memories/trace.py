"""The vector of a memory of words: binding rows into it, and getting them back. It knows rows, and no words."""

import copy
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from .. import _checks
from .._algebra import HRR, batches
from .._checks import Array
from .._codebooks import Codebook
from . import joint
from .decoded import Decoded, LastDecoded
from .keys import Keys
from .scale import Fit, KnownScale, judge_scaled, scale_by_energy, trusted_scale


class Trace:
    """Where a method takes `among`, that is the rows that can be an answer, or None for all."""

    def __init__(self, book: Codebook, keys: Keys) -> None:
        self._keys = keys
        self.vector = np.zeros(book.N)
        self.known_scale = KnownScale(self.vector)
        self._book = book
        self._hrr = HRR.at(book.N)
        self._decoded = LastDecoded()

    def take_scale_of(self, other: "Trace") -> None:
        self.known_scale = copy.copy(other.known_scale)

    def write(self, key: str, vector: Array, scale: float, is_found: bool) -> None:
        """`is_found` says that the scale is more than a guess."""
        is_known = is_found or not self.vector.any() or self.known_scale.of(self.vector) == scale
        self.vector += scale * self._hrr.from_domain(self._keys.spectrum(key) * self._hrr.to_domain(vector))
        if is_known:
            self.known_scale.note(self.vector, scale)

    def unbind(self, key: str) -> Array:
        return self._unbind(self.vector, key)

    def unbind_alone(self, key: str, rows: Mapping[str, int], scale: float) -> Array:
        """Once the other keys' `rows` have been taken out."""
        others = {other: row for other, row in rows.items() if other != key}
        return self._unbind(self.vector / scale - self._bound(others), key)

    def read_singly(self, among: Array | None) -> list[int]:
        keys = list(self._keys)
        rows: list[int] = []
        for part in batches(self._book, len(keys)):
            noisy = self._hrr.unbound(self._hrr.to_domain(self.vector), self._keys.spectra(keys[part]))
            rows += self._book.cleanup(noisy, among).tolist()
        return rows

    def rounds(self, among: Array | None, options: dict[str, Any]) -> Iterator[joint.JointRead]:
        rows = self._book.size if among is None else len(among)
        joint.check_size(self._book.N, len(self._keys), 8, options.get("max_bytes"), rows)
        keys = self._hrr.from_domain(self._keys.spectra(list(self._keys)))
        options = {"among": among} | options
        vector = self.vector.copy()  # the rounds run later, and must not see later writes
        return joint.joint_rounds(self._book, vector, keys, **options)

    def decode(self, among: Array | None) -> Decoded:
        candidates = None if among is None else len(among)  # rows are only ever added
        return self._decoded.get(self.vector, list(self._keys), candidates, lambda: self.rounds(among, {}))

    def judge(self, rows: Mapping[str, int]) -> Fit:
        faintest = float(self._keys.pair_weights_of(self._keys).min(initial=1) ** 2)
        return judge_scaled(self.vector, self._bound(rows), faintest)

    def scale(self, jointly: bool, among: Array | None) -> float:
        """That at which to write. Only a joint read can find it, if the vector has been changed from outside."""
        if known := self.known_scale.of(self.vector):
            return known
        if not (jointly and self._keys and self.vector.any()):
            return 1.0
        by_energy = scale_by_energy(self.vector, self._keys.pair_weights_of(self._keys) ** 2)
        return trusted_scale(self.judge(self.decode(among).rows), by_energy)

    def _unbind(self, vector: Array, key: str) -> Array:
        return self._hrr.from_domain(
            self._hrr.to_domain(_checks.finite("trace", vector)) * self._keys.spectrum(key, -1).conj()
        )

    def _bound(self, rows: Mapping[str, int]) -> Array:
        """The trace that those keys and rows would make."""
        keys = list(rows)
        total = np.zeros(self._book.N)
        for part in batches(self._book, len(keys)):
            values = self._book.rows([rows[key] for key in keys[part]]).astype(np.float64)
            total += self._hrr.from_domain(self._hrr.bound_sum(self._keys.spectra(keys[part]), values))
        return total
