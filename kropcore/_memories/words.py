"""A dict of strings whose values live in one vector."""

import os
import warnings
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, MutableMapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _random
from .._algebra.binding import bind, unbind
from .._algebra.spectra import batches
from .._checks import Array
from .._codebooks import CODEBOOKS, Codebook, codebook
from .._formats import files as _files
from .._formats import memories as _memory_file
from ..errors import (
    DoubtfulReadWarning,
    FileFormatError,
    LimitError,
    NotTextError,
    ParameterError,
    ShapeError,
    UnverifiedReadWarning,
)
from . import joint as _joint
from .joint import JointRead
from .rows import Vocabulary
from .weights import WEIGHTS, pair_weights

_RUNNERS_UP = 4
_SURE_LEAD = 2.0  # the lead over every other word, in standard deviations of the scores, that needs no warning


@dataclass(frozen=True)
class Reading:
    """What one read found."""

    value: str | None
    """The word on the best row, or None if no word owns that row."""
    row: int
    score: float
    """About 1 for a true value."""
    margin: float
    """The lead over the second-best row."""
    runners_up: tuple[tuple[str | None, float], ...]
    """The (word or None, score) of the next best rows."""
    doubtful: bool
    """Whether the row has no word, or another word's score is within the noise of it.

    After a joint read: whether its answer is unverified. Its scores are those of this key's read with every
    other answer subtracted.
    """


def _text(what: str, value: object) -> str:
    if not isinstance(value, str):
        raise NotTextError(f"A {what} must be a string, got {type(value).__name__}; try str({what}).")
    return str.__str__(value)


class Memory(MutableMapping[str, str | None]):
    """Pairs of strings, added up in `trace`.

    It knows its keys and its vocabulary of values, but which belongs to which is only in the trace, so an
    overloaded memory makes real mistakes: a read gives the wrong word, or None for a row that no word owns.

    Two options are not from the paper. With `read="joint"`, every read, overwrite and delete decodes all of the
    pairs together, which holds many times as many. `weights="tapered"` stores each pair more faintly than the
    last, which lets the joint read hold more still, but makes late pairs fragile.

    >>> memory = Memory(codebook("krop", K=10))
    >>> memory.update(France="Paris", Peru="Lima")
    >>> memory["Peru"], len(memory)
    ('Lima', 2)
    """

    _first_free: int

    def __init__(self, book: Codebook, seed: int = 0, *, read: str = "single", weights: str = "equal") -> None:
        if not isinstance(book, Codebook):
            raise ParameterError(f"book must be a codebook, got {book!r}; try kc.codebook('krop', K=10).")
        self.book, self.seed = book, _checks.seed(seed)
        self.read_method, self._weights = read, _checks.choice("weights", weights, WEIGHTS)
        self.clear()

    @property
    def read_method(self) -> str:
        """How it reads, "single" or "joint". The trace is the same either way, so this can be changed."""
        return self._method

    @read_method.setter
    def read_method(self, method: str) -> None:
        self._method = _checks.choice("read", method, _joint.READS)

    @property
    def weights(self) -> str:
        return self._weights

    @property
    def trace(self) -> Array:
        """The N numbers that hold every pair. Change them, or assign others, to damage the memory."""
        return self._trace

    @trace.setter
    def trace(self, value: ArrayLike) -> None:
        trace = _checks.vectors("trace", value, self.book.N)
        if trace.ndim != 1:
            raise ShapeError(f"trace has shape {trace.shape}; give one vector of length {self.book.N}.")
        self._trace = trace.astype(np.float64)

    @property
    def vocabulary(self) -> Mapping[str, int]:
        """The row of each word that has ever been stored."""
        return MappingProxyType(self._vocabulary.rows)

    def key_vector(self, key: str) -> Array:
        """The N(0, 1/N) vector of a key, stored or not. It depends on the key, the seed and N alone."""
        return _random.frozen(self.seed, "key", _text("key", key)).standard_normal(self.book.N) / self.book.N**0.5

    def __repr__(self) -> str:
        return f"<Memory: {len(self)} keys in {self.book.N} numbers, {self.book.name} codebook>"

    def __len__(self) -> int:
        return len(self._keys)

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __getitem__(self, key: str) -> str | None:
        if self._method == "joint" and key in self._keys:
            return self._vocabulary.words.get(self._decode(warn=True)[0][key])
        return self._vocabulary.words.get(self.book.cleanup(self._noisy(key)))

    def __setitem__(self, key: str, value: str | None) -> None:
        key, word = _text("key", key), _text("value", value)
        self._vocabulary.check_room(word)
        old = self._old_value(key) if key in self._keys else 0
        if key not in self._keys:
            self._keys[key] = self._take_place()
        self._trace += bind(self._weighted([key])[0], self._row(self._vocabulary.add(word)) - old)

    def __delitem__(self, key: str) -> None:
        if len(self._keys) == 1 and key in self._keys:
            self._trace[:] = 0  # whatever is left belongs to no key
        else:
            old = self._old_value(key)
            self._trace -= bind(self._weighted([key])[0], old)
        self._taken.remove(place := self._keys.pop(key))
        self._first_free = min(self._first_free, place)

    def clear(self) -> None:
        """Forget every key and word, without reading any."""
        self._keys: dict[str, int] = {}  # each key's place, which sets its weight
        self._taken: set[int] = set()
        self._first_free = 0
        self._vocabulary = Vocabulary(self.book.N, self.seed)
        self._trace = np.zeros(self.book.N)
        self._decoded: tuple[Array, dict[str, int], bool] | None = None

    def copy(self) -> "Memory":
        """An independent memory with the same contents, on the same codebook."""
        twin = type(self)(self.book, self.seed, read=self._method, weights=self._weights)
        return twin._holding(self._keys, self.vocabulary, self._trace)

    __copy__ = copy

    def damaged(self, zeroed: float = 0.0, noise: float = 0.0, seed: int = 0) -> "Memory":
        """A copy with noise of `noise` times the trace's length added, then a share `zeroed` of it set to 0.

        Under one seed, more damage includes the lesser.
        """
        zeroed, noise = _checks.number("zeroed", zeroed, 0, 1), _checks.number("noise", noise, 0, 1e6)
        rng, N, twin = _random.frozen(_checks.seed(seed), "damage"), self.book.N, self.copy()
        twin._trace += noise * np.linalg.norm(self._trace) / N**0.5 * rng.standard_normal(N)
        twin._trace[rng.permutation(N)[: round(zeroed * N)]] = 0
        return twin

    def read(self, key: str) -> Reading:
        """Read one key, with the evidence."""
        noisy, words, verified = self._noisy(key), self._vocabulary.words, None
        if self._method == "joint":
            rows, verified = self._decode()
            others = {other: row for other, row in rows.items() if other != key}
            noisy = self._noisy(key, self._trace - self._bound(others))
        scores, count = self.book.scores(noisy), min(_RUNNERS_UP + 1, self.book.N)
        best = int(scores.argmax()) if verified is None else rows[key]
        leaders = np.argpartition(scores, -count)[-count:]
        rivals = sorted((int(row) for row in leaders if row != best), key=lambda row: -scores[row])[: count - 1]
        lead = scores[best] - max((scores[row] for row in words if row != best), default=-np.inf)
        sure = best in words and lead > _SURE_LEAD * np.delete(scores, best).std()
        return Reading(
            value=words.get(best),
            row=best,
            score=float(scores[best]),
            margin=float(scores[best] - scores[rivals[0]]),
            runners_up=tuple((words.get(row), float(scores[row])) for row in rivals),
            doubtful=not (sure if verified is None else verified),
        )

    def read_all(self, method: str | None = None) -> dict[str, str | None]:
        """Every key's value, by "single" reads or one "joint" read; by default, this memory's own way.

        A joint read warns if its answer is unverified.
        """
        keys, rows = list(self._keys), list[int]()
        if _checks.choice("method", method or self._method, _joint.READS) == "joint" and keys:
            rows += self._decode(warn=True)[0].values()
        else:
            for part in batches(self.book, len(keys)):
                rows += self.book.cleanup(unbind(self._trace, self._weighted(keys[part]))).tolist()
        return {key: self._vocabulary.words.get(row) for key, row in zip(keys, rows, strict=True)}

    def joint_rounds(self, **options: Any) -> Iterator[JointRead]:
        """`kc.joint_rounds` on this memory's trace and keys, in their order."""
        _joint.check_size(self.book.K, len(self), 8, options.get("max_bytes"))
        return _joint.joint_rounds(self.book, self._trace, self._weighted(list(self._keys)), **options)

    def residual(self, answers: Mapping[str, str | None]) -> float:
        """The share of the trace's energy that those pairs leave unexplained: 0 for the whole truth."""
        return self._judge(answers)[0]

    def verify(self, answers: Mapping[str, str | None]) -> bool:
        """Whether those pairs explain the whole trace. On a damaged trace even the right ones do not."""
        return self._judge(answers)[1]

    def to_bytes(self) -> bytes:
        """What `save` writes."""
        book = self.book
        if CODEBOOKS.get(book.name) is not type(book):
            raise ParameterError(f"A memory on {type(book).__name__} cannot be saved: that codebook is not registered.")
        thetas = np.asarray(book.thetas).tolist() if book.takes_angles else None
        recipe = {"name": book.name, "K": book.K, "thetas": thetas, "seed": book.seed, "dtype": book.dtype.name}
        words = {"keys": list(self._keys), "places": list(self._keys.values()), "vocabulary": list(self.vocabulary)}
        options = {"seed": self.seed, "read": self._method, "weights": self._weights}
        trace = _checks.finite("trace", self._trace)
        return _memory_file.encode({"codebook": recipe, **options, **words, "trace": trace})

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the memory to a file. If that fails, an older file of that name stays whole."""
        _files.write_atomically(path, self.to_bytes())

    @classmethod
    def load(cls, path: _files.Source, max_bytes: int | None = None) -> "Memory":
        """Read a saved memory from a path or binary file. `max_bytes` limits a dense codebook, as usual."""
        saved = _memory_file.decode(_files.read_bytes(path, _checks.MAX_BYTES))
        try:
            _checks.vectors("trace", saved["trace"], 2 ** _checks.levels(saved["codebook"]["K"]))
            book = codebook(**saved["codebook"], max_bytes=max_bytes)
            memory = cls(book, saved["seed"], read=saved["read"], weights=saved["weights"])
            keys = dict(zip(saved["keys"], saved["places"], strict=True))
            return memory._holding(keys, saved["vocabulary"], saved["trace"])
        except LimitError:
            raise
        except (KeyError, TypeError, ParameterError) as error:
            raise FileFormatError(f"This saved memory is malformed, or from a newer krop: {error}") from None

    def _holding(self, keys: Mapping[str, int], words: Iterable[str], trace: Array) -> "Memory":
        self._keys, self._vocabulary = dict(keys), Vocabulary(self.book.N, self.seed, words)
        self._taken = set(keys.values())
        self.trace = trace
        return self

    def _take_place(self) -> int:
        while self._first_free in self._taken:
            self._first_free += 1
        self._taken.add(self._first_free)
        return self._first_free

    def _row(self, row: int) -> Array:
        return self.book.rows(row).astype(np.float64, copy=False)

    def _loudness(self, keys: Iterable[str]) -> Array:
        return pair_weights(self._weights, self.book.K, [self._keys[key] for key in keys])

    def _weighted(self, keys: list[str]) -> Array:
        return self._loudness(keys)[:, None] * np.array([self.key_vector(key) for key in keys]).reshape(-1, self.book.N)

    def _noisy(self, key: str, trace: Array | None = None) -> Array:
        weight = self._loudness([key])[0]
        return unbind(self._trace if trace is None else trace, self.key_vector(key) / weight)

    def _bound(self, rows: Mapping[str, int]) -> Array:
        keys, total = list(rows), np.zeros(self.book.N)
        for part in batches(self.book, len(keys)):
            values = self.book.rows([rows[key] for key in keys[part]]).astype(np.float64)
            total += bind(self._weighted(keys[part]), values).sum(axis=0)
        return total

    def _judge(self, answers: Mapping[str, str | None]) -> tuple[float, bool]:
        known = self._vocabulary.rows
        rows = {key: known[word] for key, word in answers.items() if word in known and key in self._keys}
        faintest = float(self._loudness(self._keys).min(initial=1) ** 2)
        residual, explained = _joint.judge(self._trace, self._trace - self._bound(rows), faintest)
        return residual, explained and len(rows) == len(answers)

    def _decode(self, warn: bool = False) -> tuple[dict[str, int], bool]:
        """The joint read's rows and verdict, reused only while the trace and the keys stay the same."""
        last = self._decoded
        if not (last and np.array_equal(last[0], self._trace) and list(last[1]) == list(self._keys)):
            answer = deque(self.joint_rounds(), maxlen=1)[0]
            rows = dict(zip(self._keys, answer.rows.tolist(), strict=True))
            last = self._decoded = self._trace.copy(), rows, answer.verified
        if warn and not last[2]:
            message = "The joint read is unverified: the memory is overloaded or damaged, so some values may be wrong."
            warnings.warn(message, UnverifiedReadWarning, stacklevel=3)
        return last[1:]

    def _old_value(self, key: str) -> Array:
        """The vector to subtract. It warns before anything changes, so a warning made an error loses nothing."""
        reading = self.read(key)
        if reading.doubtful:
            found = "a row that no word owns" if reading.value is None else f"{reading.value!r}, but not surely"
            message = (
                f"The old value of {key!r} reads as {found}. If that is wrong, subtracting it leaves noise in the "
                "trace for good. Try a larger K or fewer pairs."
            )
            warnings.warn(message, DoubtfulReadWarning, stacklevel=3)
        return self._row(reading.row)
