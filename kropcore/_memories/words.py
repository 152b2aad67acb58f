"""A dict of strings whose values live in one vector."""

import copy
import os
import warnings
from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _formats
from .._algebra import BINDINGS, KEYS, WordRows
from .._checks import Array
from .._codebooks import Codebook, Given
from .._formats import SavedMemory
from ..errors import (
    DoubtfulReadWarning,
    LimitError,
    NotTextError,
    ParameterError,
    ReadOnlyError,
    ShapeError,
    UnverifiedReadWarning,
)
from . import joint
from .damage import damage
from .joint import JointRead
from .keys import KeyRecipe, Keys
from .locked import LockedMapping
from .reading import SURE_LEAD, Reading, reading_from_scores
from .trace import Decoded, Trace
from .weights import WEIGHTS

_MOST_LENGTH = 1.5
AMONG = ("rows", "words")
_FOR_VECTORS = (
    "a Memory makes its own vectors. To store yours, write trace = kc.bundle(kc.bind(keys, values)), and read with "
    "kc.unbind(trace, key). To give a vector a name, use Vocabulary.define."
)


def _text(what: str, value: object) -> str:
    if not isinstance(value, str):
        is_a_vector = hasattr(value, "__array__") and len(getattr(value, "shape", ())) > 0
        fault = f"a vector; {_FOR_VECTORS}" if is_a_vector else f"{type(value).__name__}; try str({what})."
        raise NotTextError(f"A {what} must be a string, got {fault}")
    return str.__str__(value)


class Memory(LockedMapping[str, str | None]):
    """A dict of strings whose values are all stored in one vector, the trace.

    The memory knows its keys, and the words that have been used as values. Which word belongs to which key is only in
    the trace. So an overloaded memory makes real mistakes: a read gives a wrong word, or None for a row that no word
    owns. A word keeps its row until `clear` is called, so at most `book.size` different values fit.

    The options after `seed` are not from the paper.

    Parameters
    ----------
    book : Codebook
        A codebook, as `kc.codebook` makes it.
    seed : int, default 0
        It decides each key's vector, and which row each word gets.
    read : {"single", "joint"}, default "single"
        With "joint", every read, overwrite and delete decodes all of the pairs together, as `kc.joint_read` does. That
        is slower, but it holds many times as many pairs.
    weights : {"equal", "tapered"}, default "equal"
        "tapered" stores each pair more faintly than the one before. The joint read then holds more still, but late
        pairs are easily lost to noise, and cannot be read singly.
    among : {"rows", "words"}, default "rows"
        With "words", only a word of the `vocabulary` can be the answer. That makes far fewer mistakes when the words
        are few.
    keys : {"normal", "unitary"}, default "normal"
        The kind of vector that a key gets. A unitary key (Plate 1995) has a flat spectrum. It reads with fewer
        mistakes, and costs almost nothing to make, so a large memory is many times as fast.
    binding : {"hrr", "map"}, default "hrr"
        How a key is bound to a value, as in `kc.bind`. Under "map", a unitary key has entries of ±1.

    Raises
    ------
    NotTextError
        If a key or a value is not a string.
    VocabularyFullError
        If a new word is stored when every row is taken.
    KeyError
        If a key is asked for that is not stored.

    Warns
    -----
    DoubtfulReadWarning
        Before an overwrite or a delete, if the old value's `Reading` is doubtful. Subtracting a wrong value leaves
        noise in the trace for good.
    UnverifiedReadWarning
        If the answer of a joint read does not explain the trace.
    AlgebraWarning
        If the rows of a `kc.codebook_from` are far from length 1.

    Notes
    -----
    A memory with single reads cannot tell that its trace has been scaled, and goes on writing at scale 1. So set
    `read_method = "joint"` before you write to a scaled trace. All memories share a cache of 32 MiB for their keys.
    While you hold `trace`, or a view of it, each write costs an FFT more, to keep that array up to date.

    Threads may share a memory. Each read, store and delete happens as a whole, and `read_all`, `copy` and `save` see
    the memory at one moment. A change that you make to `trace` in place is not guarded.

    Examples
    --------
    >>> import kropcore as kc
    >>> memory = kc.Memory(kc.codebook("krop", K=10))
    >>> memory.update(France="Paris", Peru="Lima")
    >>> memory["Peru"], len(memory)
    ('Lima', 2)
    """

    def __init__(
        self,
        book: Codebook,
        seed: int = 0,
        *,
        read: str = "single",
        weights: str = "equal",
        among: str = "rows",
        keys: str = "normal",
        binding: str = "hrr",
    ) -> None:
        if not isinstance(book, Codebook):
            raise ParameterError(f"book must be a codebook, got {book!r}; try kc.codebook('krop', K=10).")
        if isinstance(book, Given) and not 1 / _MOST_LENGTH < book.lengths[0] <= book.lengths[1] < _MOST_LENGTH:
            _checks.warn_caller(
                f"The codebook's rows have lengths from {book.lengths[0]:.3g} to {book.lengths[1]:.3g}, and a memory "
                "needs them all near 1, since a long row wins reads that are not its own. Pass them through "
                "kc.normalize first."
            )
        super().__init__()
        self.book = book
        self.seed = _checks.seed(seed)
        self.read_method = read
        """How it reads, "single" or "joint". The trace is the same either way, so you can change it at any time."""
        self._weights = _checks.choice("weights", weights, WEIGHTS)
        kind, binding = _checks.choice("keys", keys, KEYS), _checks.choice("binding", binding, BINDINGS)
        self._recipe = KeyRecipe(book.N, self.seed, kind, binding)
        self._updates = 0  # calls of `update` that are under way
        self.among = among
        """What a read is cleaned up among, "rows" or "words". You can change it at any time."""
        self.clear()

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "read" and not callable(value):
            raise ReadOnlyError(f"read is a method; to change how the memory reads, set read_method = {value!r}.")
        super().__setattr__(name, value)

    def __getstate__(self) -> dict[str, Any]:
        """The parts that change are copied, since `pickle` and `deepcopy` go through them after the lock is let go."""
        with self._lock:
            changing = {"_keys": self._keys, "_words": self._words, "_trace": self._trace}
            return super().__getstate__() | copy.deepcopy(changing, {id(self.book): self.book}) | {"_updates": 0}

    @property
    def among(self) -> str:
        """What a read is cleaned up among, "rows" or "words". You can change it at any time."""
        return self._among

    @among.setter
    def among(self, among: str) -> None:
        with self._lock:
            self._among = _checks.choice("among", among, AMONG)

    @property
    def read_method(self) -> str:
        """How it reads, "single" or "joint". The trace is the same either way, so you can change it at any time."""
        return self._method

    @read_method.setter
    def read_method(self, method: str) -> None:
        with self._lock:
            self._method = _checks.choice("read", method, joint.READS)

    @property
    def weights(self) -> str:
        """How the pairs are weighted, "equal" or "tapered"."""
        return self._weights

    @property
    def binding(self) -> str:
        """How a key is bound to a value, "hrr" or "map"."""
        return self._recipe.binding

    @property
    def trace(self) -> Array:
        """The N numbers that hold every pair. Change them, or assign others, to damage the memory."""
        with self._lock:
            return self._trace.contents.lend()

    @trace.setter
    def trace(self, value: ArrayLike) -> None:
        """The N numbers that hold every pair. Change them, or assign others, to damage the memory."""
        trace = _checks.vectors("trace", value, self.book.N)
        if trace.ndim != 1:
            raise ShapeError(f"trace has shape {trace.shape}; give one vector of length {self.book.N}.")
        with self._lock:
            self._trace.contents.replace(trace.astype(np.float64, order="C"))

    @property
    def vocabulary(self) -> Mapping[str, int]:
        """The row of each word that has ever been stored."""
        return MappingProxyType(self._words.by_word)

    def key_vector(self, key: str) -> Array:
        """Give the random vector of a key. It does not depend on the codebook's rows, or on what is stored.

        Parameters
        ----------
        key : str
            Any key, whether or not it is stored.

        Returns
        -------
        ndarray, shape (N,)
            By default, Gaussian entries with mean 0 and variance 1/N.
        """
        return self._recipe.vector(_text("key", key))

    def __repr__(self) -> str:
        return f"<Memory: {len(self)} keys in {self.book.N} numbers, {self.book.name} codebook>"

    def __len__(self) -> int:
        return len(self._keys)

    def __iter__(self) -> Iterator[str]:
        with self._lock:
            return iter(list(self._keys))

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __getitem__(self, key: str) -> str | None:
        with self._lock:
            if self._method == "joint" and key in self._keys:
                row = self._decode(warn=True).rows[key]
            else:
                row = self._read_singly(key)
            return self._words.by_row.get(row)

    def __setitem__(self, key: str, value: str | None) -> None:
        key = _text("key", key)
        word = _text("value", value)
        with self._lock:
            self._words.check_room(word)

            old = self._old_row(key) if key in self._keys else None
            scale = self._scale()
            if key not in self._keys:
                self._keys.add(key)
            self._write(key, old, self._words.add(word), scale)

    def __delitem__(self, key: str) -> None:
        with self._lock:
            if len(self._keys) == 1 and key in self._keys:
                self._trace.contents.erase()  # whatever is left belongs to no key
            else:
                self._write(key, self._old_row(key), None, self._scale())
            self._keys.remove(key)

    def update(self, other: Any = (), /, **pairs: str | None) -> None:
        """Store many pairs, as a dict does. With joint reads, one verified decode serves all of the overwrites.

        Parameters
        ----------
        other : mapping or iterable of (str, str), optional
            The pairs.
        **pairs : str
            More pairs.
        """
        with self._lock:
            self._updates += 1
        try:
            super().update(other, **pairs)
        finally:
            with self._lock:
                self._updates -= 1
                self._trace.end_run()

    def clear(self) -> None:
        """Forget every key and word, without reading any."""
        with self._lock:
            self._keys = Keys(self._recipe, self._weights)
            self._words = WordRows(self.book, self.seed)
            self._trace = Trace(self.book, self._keys)

    def copy(self) -> Self:
        """Make an independent memory with the same contents.

        Returns
        -------
        Memory
            The copy, which shares only the codebook.
        """
        with self._lock:
            twin = self._from_contents(self._contents())
            twin._trace.contents = copy.deepcopy(self._trace.contents)  # noqa: SLF001 (it is of this class)
        return twin

    __copy__ = copy

    def damaged(self, zeroed: float = 0.0, noise: float = 0.0, seed: int = 0) -> Self:
        """Make a copy whose trace is damaged: first noise is added, and then some entries are set to 0.

        Parameters
        ----------
        zeroed : float, default 0.0
            The share of the entries to set to 0, from 0 to 1.
        noise : float, default 0.0
            The length of the noise, as a multiple of the trace's length.
        seed : int, default 0
            The seed of the damage. Under one seed, greater damage includes the lesser.

        Returns
        -------
        Memory
            The damaged copy.

        Raises
        ------
        ParameterError
            If `zeroed` or `noise` is out of range.
        """
        twin = self.copy()
        twin.trace = damage(twin.trace, zeroed, noise, seed)
        return twin

    def unbind(self, key: str) -> Array:
        """Give what a key reads from the trace before any clean-up.

        Parameters
        ----------
        key : str
            A stored key.

        Returns
        -------
        ndarray, shape (N,)
            The row of its value, plus noise.

        Raises
        ------
        KeyError
            If the key is not stored.
        """
        with self._lock:
            return self._trace.unbind(key)

    def read(self, key: str) -> Reading:
        """Read one key, with the evidence for the answer.

        Parameters
        ----------
        key : str
            A stored key.

        Returns
        -------
        Reading
            The value, its score, its lead over the next best, and whether it is doubtful.

        Raises
        ------
        KeyError
            If the key is not stored.
        """
        with self._lock:
            if self._method == "single" or key not in self._keys:
                scores = self.book.scores(self.unbind(key))
                rows = self._candidates()
                best = scores.argmax() if rows is None else rows[scores[rows].argmax()]
                return reading_from_scores(scores, int(best), self._words, self._among == "words")

            answer = self._decode()
            scores = self.book.scores(self._trace.unbind_alone(key, answer.rows, self._scale()))
            return reading_from_scores(scores, answer.rows[key], self._words, self._among == "words", answer.verified)

    def read_all(self, method: str | None = None) -> dict[str, str | None]:
        """Read every key.

        Parameters
        ----------
        method : {"single", "joint"}, optional
            How to read. The default is the memory's `read_method`.

        Returns
        -------
        dict of str to str or None
            The value that each key reads as.

        Warns
        -----
        UnverifiedReadWarning
            If the answer of a joint read does not explain the trace.
        """
        with self._lock:
            method = _checks.choice("method", method or self._method, joint.READS)
            if method == "joint" and len(self):
                rows = list(self._decode(warn=True).rows.values())
            else:
                rows = self._trace.read_all(self._candidates())
            return {key: self._words.by_row.get(row) for key, row in zip(self, rows, strict=True)}

    def joint_rounds(self, **options: Any) -> Iterator[JointRead]:
        """Run a joint read on this memory, and give its answer after every round.

        Parameters
        ----------
        **options
            `rounds`, `damping` and `max_bytes`, as in `kc.joint_read`.

        Returns
        -------
        iterator of JointRead
            The answers. Their rows are in the order of the memory's keys.
        """
        with self._lock:
            return self._trace.rounds(self._candidates(), options)

    def residual(self, answers: Mapping[str, str | None]) -> float:
        """Measure how much of the trace some pairs leave unexplained.

        Parameters
        ----------
        answers : mapping of str to str
            A value for each key, such as the result of `read_all`.

        Returns
        -------
        float
            The share of the trace's energy that is left, at the scale that fits best. It is 0 if all pairs are right.
        """
        pairs = dict(answers.items())  # before the lock is taken, since they may be another memory
        with self._lock:
            return self._trace.judge(self._rows_of(pairs)).residual

    def verify(self, answers: Mapping[str, str | None]) -> bool:
        """Check some pairs by binding them again, and comparing the result with the trace.

        Parameters
        ----------
        answers : mapping of str to str
            A value for each key, such as the result of `read_all`.

        Returns
        -------
        bool
            Whether they explain the whole trace. On a damaged trace even the right pairs do not.
        """
        pairs = dict(answers.items())
        with self._lock:
            rows = self._rows_of(pairs)
            return len(rows) == len(pairs) and self._trace.judge(rows).verified

    def to_bytes(self) -> bytes:
        """Give the contents of the file that `save` would write.

        Returns
        -------
        bytes
            The memory as JSON.

        Raises
        ------
        ParameterError
            As in `save`.
        """
        with self._lock:
            return _formats.encode_memory(self._contents())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the memory to a file. If that fails, an older file of the same name stays whole.

        Parameters
        ----------
        path : str or path-like
            Where to write. The usual ending is ".krop".

        Raises
        ------
        ParameterError
            If the codebook is of a class that has not been registered.
        LimitError
            If the file would be larger than 2 GiB, which `load` would refuse.
        OSError
            If the file cannot be written.
        """
        _formats.write_atomically(path, self.to_bytes())

    @classmethod
    def load(cls, path: _formats.Source, max_bytes: int | None = None) -> Self:
        """Read a saved memory.

        Parameters
        ----------
        path : str, path-like or binary file
            The file that `save` wrote.
        max_bytes : int, optional
            The most memory that a matrix may take, in bytes. The default is 2 GiB.

        Returns
        -------
        Memory
            The memory, on a codebook that is made again from its name and seed, or from its saved vectors.

        Raises
        ------
        FileFormatError
            If the file is damaged, is from a newer krop, or names a codebook that has not been registered.
        LimitError
            If the file is larger than 2 GiB, or its codebook is dense and takes more than `max_bytes`.
        """
        saved = _formats.read_memory(path, max_bytes)
        try:
            return cls._from_contents(saved)
        except LimitError:
            raise
        except ParameterError as error:
            raise _formats.malformed(error) from None

    def _contents(self) -> SavedMemory:
        options = {"read": self._method, "weights": self._weights, "among": self._among}
        options |= {"keys": self._recipe.kind, "binding": self.binding}
        trace = self._trace.contents.vector()
        return SavedMemory(self.book, self.seed, options, dict(self._keys), list(self.vocabulary), trace)

    @classmethod
    def _from_contents(cls, saved: SavedMemory) -> Self:
        memory = cls(saved.book, saved.seed, **saved.options)
        memory._keys = Keys(memory._recipe, memory.weights, saved.places)
        memory._words = WordRows(saved.book, memory.seed, saved.words)
        memory._trace = Trace(saved.book, memory._keys)
        memory.trace = saved.trace
        return memory

    def _read_singly(self, key: str) -> int:
        row = self._trace.clear_winner(key)
        if row < 0 or (self._among == "words" and row not in self._words.by_row):
            return int(self.book.cleanup(self._trace.unbind(key), self._candidates()))
        return row

    def _candidates(self) -> Array | None:
        """The rows that can be an answer, unless all can."""
        return self._words.rows if self._among == "words" and self._words.by_row else None

    def _scale(self) -> float:
        jointly = self._method == "joint"
        return self._trace.scale(jointly, self._candidates() if jointly else None)

    def _write(self, key: str, old: int | None, new: int | None, scale: float) -> None:
        self._trace.write(key, old, new, scale, is_found=self._method == "joint")

    def _rows_of(self, answers: Mapping[str, str | None]) -> dict[str, int]:
        known = self._words.by_word
        return {key: known[word] for key, word in answers.items() if word in known and key in self._keys}

    def _decode(self, warn: bool = False) -> Decoded:
        answer = self._trace.decode(self._candidates())
        if warn and not answer.verified:
            message = "The joint read is unverified: the memory is overloaded or damaged, so some values may be wrong."
            warnings.warn(message, UnverifiedReadWarning, stacklevel=3)
        return answer

    def _old_row(self, key: str) -> int:
        """The row to subtract. It warns before anything changes, so a warning made an error loses nothing."""
        if self._method == "joint" and key in self._keys:
            decode = self._trace.decode_for_a_run if self._updates else self._trace.decode
            answer = decode(self._candidates())
            row, is_doubtful = answer.rows[key], not answer.verified
        else:
            # The other scores' standard deviation is at most the read's length over √(N - 1).
            row = self._trace.clear_winner(key, SURE_LEAD / max(self.book.N - 1, 1) ** 0.5)
            is_doubtful = False
            if row not in self._words.by_row:
                reading = self.read(key)
                row, is_doubtful = reading.row, reading.doubtful
        if is_doubtful:
            word = self._words.by_row.get(row)
            found = "a row that no word owns" if word is None else f"{word!r}, but not surely"
            message = (
                f"The old value of {key!r} reads as {found}. If that is wrong, subtracting it leaves noise in the "
                "trace for good. Try a larger K or fewer pairs."
            )
            warnings.warn(message, DoubtfulReadWarning, stacklevel=3)
        return row
