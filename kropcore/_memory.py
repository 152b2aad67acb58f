"""A dict of strings whose values live in one vector."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, MutableMapping
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _files, _memory_file, _random
from ._checks import Array
from ._codebooks import CODEBOOKS, Codebook, codebook
from ._hrr import bind, unbind
from ._spectral import batches
from ._vocabulary import Vocabulary
from .errors import DoubtfulReadWarning, FileFormatError, LimitError, NotTextError, ParameterError, ShapeError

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
    """Whether the row has no word, or another word's score is within the noise of it."""


def _text(what: str, value: object) -> str:
    if not isinstance(value, str):
        raise NotTextError(f"A {what} must be a string, got {type(value).__name__}; try str({what}).")
    return str.__str__(value)


class Memory(MutableMapping[str, str | None]):
    """Pairs of strings, added up in `trace`.

    It knows its keys and its vocabulary of values, but which belongs to which is only in the trace, so an
    overloaded memory makes real mistakes: a read gives the wrong word, or None for a row that no word owns.

    >>> memory = Memory(codebook("krop", K=10))
    >>> memory.update(France="Paris", Peru="Lima")
    >>> memory["Peru"], len(memory)
    ('Lima', 2)
    """

    def __init__(self, book: Codebook, seed: int = 0) -> None:
        if not isinstance(book, Codebook):
            raise ParameterError(f"book must be a codebook, got {book!r}; try kc.codebook('krop', K=10).")
        self.book, self.seed = book, _checks.seed(seed)
        self.clear()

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
        return self._vocabulary.words.get(self.book.cleanup(self._noisy(key)))

    def __setitem__(self, key: str, value: str | None) -> None:
        key, word = _text("key", key), _text("value", value)
        self._vocabulary.check_room(word)
        old = self._old_value(key) if key in self._keys else 0
        self._trace += bind(self.key_vector(key), self._row(self._vocabulary.add(word)) - old)
        self._keys[key] = None

    def __delitem__(self, key: str) -> None:
        if len(self._keys) == 1 and key in self._keys:
            self._trace[:] = 0  # whatever is left belongs to no key
        else:
            old = self._old_value(key)
            self._trace -= bind(self.key_vector(key), old)
        del self._keys[key]

    def clear(self) -> None:
        """Forget every key and word, without reading any."""
        self._keys: dict[str, None] = {}
        self._vocabulary = Vocabulary(self.book.N, self.seed)
        self._trace = np.zeros(self.book.N)

    def copy(self) -> "Memory":
        """An independent memory with the same contents, on the same codebook."""
        return self._holding(self.book, self._keys, self.vocabulary, self._trace, seed=self.seed)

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
        scores, words = self.book.scores(self._noisy(key)), self._vocabulary.words
        count = min(_RUNNERS_UP + 1, self.book.N)
        best = int(scores.argmax())
        leaders = np.argpartition(scores, -count)[-count:]
        rivals = sorted((int(row) for row in leaders if row != best), key=lambda row: -scores[row])[: count - 1]
        lead = scores[best] - max((scores[row] for row in words if row != best), default=-np.inf)
        return Reading(
            value=words.get(best),
            row=best,
            score=float(scores[best]),
            margin=float(scores[best] - scores[rivals[0]]),
            runners_up=tuple((words.get(row), float(scores[row])) for row in rivals),
            doubtful=bool(best not in words or lead <= _SURE_LEAD * np.delete(scores, best).std()),
        )

    def read_all(self, method: str = "single") -> dict[str, str | None]:
        """Every key's value."""
        _checks.choice("method", method, ("single",))
        keys, rows = list(self._keys), []
        for part in batches(self.book, len(keys)):
            rows += self.book.cleanup(unbind(self._trace, self._key_vectors(keys[part]))).tolist()
        return {key: self._vocabulary.words.get(row) for key, row in zip(keys, rows, strict=True)}

    def to_bytes(self) -> bytes:
        """What `save` writes."""
        book = self.book
        if CODEBOOKS.get(book.name) is not type(book):
            raise ParameterError(f"A memory on {type(book).__name__} cannot be saved: that codebook is not registered.")
        thetas = np.asarray(book.thetas).tolist() if book.takes_angles else None
        recipe = {"name": book.name, "K": book.K, "thetas": thetas, "seed": book.seed, "dtype": book.dtype.name}
        words = {"keys": list(self._keys), "vocabulary": list(self.vocabulary)}
        trace = _checks.finite("trace", self._trace)
        return _memory_file.encode({"codebook": recipe, "seed": self.seed, **words, "trace": trace})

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
            return cls._holding(book, saved["keys"], saved["vocabulary"], saved["trace"], seed=saved["seed"])
        except LimitError:
            raise
        except (KeyError, TypeError, ParameterError) as error:
            raise FileFormatError(f"This saved memory is malformed, or from a newer krop: {error}") from None

    @classmethod
    def _holding(cls, book: Codebook, keys: Iterable[str], words: Iterable[str], trace: Array, seed: int) -> "Memory":
        memory = cls(book, seed)
        memory._keys, memory._vocabulary = dict.fromkeys(keys), Vocabulary(book.N, seed, words)
        memory.trace = trace
        return memory

    def _row(self, row: int) -> Array:
        return self.book.rows(row).astype(np.float64, copy=False)

    def _key_vectors(self, keys: list[str]) -> Array:
        return np.array([self.key_vector(key) for key in keys])

    def _noisy(self, key: str) -> Array:
        if key not in self._keys:
            raise KeyError(key)
        return unbind(self._trace, self.key_vector(key))

    def _old_value(self, key: str) -> Array:
        """The vector to subtract. It warns before anything changes, so a warning made an error loses nothing."""
        reading = self.read(key)
        if reading.doubtful:
            found = "a row that no word owns" if reading.value is None else f"{reading.value!r}, but only narrowly"
            message = (
                f"The old value of {key!r} reads as {found}. If that is wrong, subtracting it leaves noise in the "
                "trace for good. Try a larger K or fewer pairs."
            )
            warnings.warn(message, DoubtfulReadWarning, stacklevel=3)
        return self._row(reading.row)
