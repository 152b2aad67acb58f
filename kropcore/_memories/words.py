"""A dict of strings whose values live in one vector."""

import copy
import os
from collections.abc import Iterator, Mapping
from itertools import chain
from types import MappingProxyType
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _formats
from .._algebra import BINDINGS, KEYS
from .._checks import Array
from .._codebooks import Codebook, Given
from .._formats import SavedMemory
from ..errors import NotTextError, ParameterError, ReadOnlyError, ShapeError
from . import joint
from .channel import damage
from .checked import Checked
from .contents import Knowledge
from .joint import JointRead
from .keys import KeyRecipe, Keys
from .locked import LockedMapping
from .reading import Reading
from .scale import Fit
from .trace import Trace
from .trusting import Trusting
from .weights import WEIGHTS

_MOST_LENGTH = 1.5
_READS = ("checked", *joint.READS)
_CHOICES = {"read_method": _READS, "among": ("rows", "words")}
_FIXED = ("book", "seed", "weights", "keys", "binding")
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

    The memory knows its keys, and the words that they hold. Which word belongs to which key is only in the trace. By
    default a read gives the stored word or raises an error, and a write that would make any pair unreadable is refused.

    For the paper's method, which makes real mistakes, pass `read="single", keys="normal", among="rows"`.

    Parameters
    ----------
    book : Codebook
        A codebook, as `kc.codebook` makes it.
    seed : int, default 0
        It decides each key's vector, and which row each word gets.
    read : {"checked", "single", "joint"}, default "checked"
        "checked" reads one key by itself where that answer is beyond doubt, and otherwise decodes all pairs together,
        as `kc.joint_read` does. "single" and "joint" always do the one or the other, and give their best guess. That
        can be a wrong word, or None for a row that no word owns.
    weights : {"equal", "tapered"}, default "equal"
        "tapered" stores each pair more faintly than the one before. The joint read then holds more still, but late
        pairs are easily lost to noise, and cannot be read singly.
    among : {"words", "rows"}, default "words"
        With "rows", a single or a joint read can answer with any row of the codebook, and so makes more mistakes. A
        checked read always answers with a word.
    keys : {"unitary", "normal"}, default "unitary"
        The kind of vector that a key gets. A unitary key (Plate 1995) has a flat spectrum. A normal one has Gaussian
        entries, reads with more noise, and takes far longer to make.
    binding : {"hrr", "map"}, default "hrr"
        How a key is bound to a value, as in `kc.bind`. Under "map", a unitary key has entries of ±1.

    Attributes
    ----------
    book, seed, weights, binding
        As they were given. They cannot change.
    read_method, among : str
        At first `read` and `among`. The trace does not depend on them, so you can change them at any time.

    Raises
    ------
    UnreadableError
        If a checked read is not certain, as after heavy damage. An overwrite or a delete reads the old value first.
    MemoryFullError
        If a write to a checked memory would leave any pair unreadable. The memory is then as it was.
    NotTextError
        If a key or a value is not a string.
    VocabularyFullError
        If there is no row for a new word. Only a checked memory frees the rows of words that no key holds any more.
    KeyError
        If a key is asked for that is not stored.

    Warns
    -----
    DoubtfulReadWarning
        With single or joint reads, before a doubtful value is subtracted. A wrong one leaves noise for good.
    UnverifiedReadWarning
        With joint reads, if the answer does not explain the trace.
    AlgebraWarning
        With either, if the rows of a `kc.codebook_from` are far from length 1. A checked memory refuses those.

    Notes
    -----
    Near its limit, a checked memory runs a joint read to confirm each write. One `update` needs only one of those.

    A memory with single reads cannot tell that its trace has been scaled, and goes on writing at scale 1. All memories
    share a cache of 32 MiB for their keys. While you hold `trace`, or a view of it, each write costs two FFTs more.

    Threads may share a memory. Each change happens whole or not at all, even after Ctrl+C, and `read_all`, `copy` and
    `save` see the memory at one moment. A change that you make to `trace` in place is not guarded.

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
        read: str = "checked",
        weights: str = "equal",
        among: str = "words",
        keys: str = "unitary",
        binding: str = "hrr",
    ) -> None:
        if not isinstance(book, Codebook):
            raise ParameterError(f"book must be a codebook, got {book!r}; try kc.codebook('krop', K=10).")
        if isinstance(book, Given) and not 1 / _MOST_LENGTH < book.lengths[0] <= book.lengths[1] < _MOST_LENGTH:
            message = (
                f"The codebook's rows have lengths from {book.lengths[0]:.3g} to {book.lengths[1]:.3g}, and a memory "
                "needs them all near 1, since a long row wins reads that are not its own. Pass them through "
                "kc.normalize first."
            )
            if read == "checked":
                raise ParameterError(message)
            _checks.warn_caller(message)
        super().__init__()
        self.book = book
        """The codebook whose rows stand for the words."""
        self.seed = _checks.seed(seed)
        """The seed of the keys' vectors and the words' rows."""
        self.weights = _checks.choice("weights", weights, WEIGHTS)
        """How the pairs are weighted, "equal" or "tapered"."""
        self.binding = _checks.choice("binding", binding, BINDINGS)
        """How a key is bound to a value, "hrr" or "map"."""
        self._recipe = KeyRecipe(book.N, self.seed, _checks.choice("keys", keys, KEYS), binding)
        self._trace = Trace(book, Keys(self._recipe, weights))
        self.read_method = read
        """How it reads: "checked", "single" or "joint". The trace is the same, so you can change it at any time."""
        self.among = among
        """What a read is cleaned up among, "rows" or "words". You can change it at any time."""

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "read" and not callable(value):
            raise ReadOnlyError(f"read is a method; to change how the memory reads, set read_method = {value!r}.")
        if name in _FIXED and hasattr(self, name):
            raise ReadOnlyError(f"A memory's {name} cannot change. Make a new Memory, and update it from this one.")
        if name in _CHOICES:
            _checks.choice(name.removesuffix("_method"), value, _CHOICES[name])
        super().__setattr__(name, value)

    def __getstate__(self) -> dict[str, Any]:
        """The trace is copied, since `pickle` and `deepcopy` go through it after the lock is let go."""
        with self._lock:
            return super().__getstate__() | {"_trace": copy.deepcopy(self._trace, {id(self.book): self.book})}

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
        """The row of each word that has been stored, until a checked memory runs out of rows and gives it away."""
        return MappingProxyType(self._trace.words.by_word)

    def key_vector(self, key: str) -> Array:
        """Give the random vector of a key. It does not depend on the codebook's rows, or on what is stored.

        Parameters
        ----------
        key : str
            Any key, whether or not it is stored.

        Returns
        -------
        ndarray, shape (N,)
            The vector, which by default has a flat spectrum and length 1.
        """
        return self._recipe.vector(_text("key", key))

    def __repr__(self) -> str:
        return f"<Memory: {len(self)} keys in {self.book.N} numbers, {self.book.name} codebook>"

    def __len__(self) -> int:
        return len(self._trace.keys)

    def __iter__(self) -> Iterator[str]:
        return iter(self._trace.keys)

    def __contains__(self, key: object) -> bool:
        return key in self._trace.keys

    def __getitem__(self, key: str) -> str | None:
        with self._lock:
            return self._trace.words.by_row.get(self._reader().row(self._stored(key)))

    def __setitem__(self, key: str, value: str | None) -> None:
        self._store({_text("key", key): _text("value", value)})

    def __delitem__(self, key: str) -> None:
        with self._lock:
            self._stored(key)
            if len(self) == 1:  # whatever it would leave in the trace belongs to no key
                self._trace.adopt(self._trace.emptied(), {}, self._trace.words.held)
            else:
                self._reader().delete(key)

    def update(self, other: Any = (), /, **pairs: str | None) -> None:
        """Store many pairs, as a dict does. Either all of them go in, or none does.

        Parameters
        ----------
        other : mapping or iterable of (str, str), optional
            The pairs.
        **pairs : str
            More pairs.
        """
        given = ((key, other[key]) for key in other.keys()) if hasattr(other, "keys") else other  # noqa: SIM118
        self._store({_text("key", key): _text("value", value) for key, value in chain(given, pairs.items())})

    def clear(self) -> None:
        """Forget every key and word, without reading any."""
        with self._lock:
            self._trace = Trace(self.book, Keys(self._recipe, self.weights))

    def copy(self) -> Self:
        """Make an independent memory with the same contents.

        Returns
        -------
        Memory
            The copy, which shares only the codebook.
        """
        with self._lock:
            twin = self._from_saved(self._as_saved())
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
            return self._trace.unbind(self._trace.contents.transformed(), key)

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
        UnreadableError
            If a checked read is not certain.
        """
        with self._lock:
            return self._reader().reading(self._stored(key))

    def read_all(self, method: str | None = None) -> dict[str, str | None]:
        """Read every key.

        Parameters
        ----------
        method : {"checked", "single", "joint"}, optional
            How to read. The default is the memory's `read_method`.

        Returns
        -------
        dict of str to str or None
            The value that each key reads as.

        Raises
        ------
        UnreadableError
            If a checked read of any key is not certain.

        Warns
        -----
        UnverifiedReadWarning
            If the answer of a joint read does not explain the trace.
        """
        with self._lock:
            rows = self._reader(_checks.choice("method", method or self.read_method, _READS)).rows()
            return {key: self._trace.words.by_row.get(row) for key, row in zip(self, rows, strict=True)}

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
            return self._trace.rounds(list(self), self._trace.candidates(self.among), **options)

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
        return self._judge(answers).residual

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
        return self._judge(answers).verified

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
            return _formats.encode_memory(self._as_saved())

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
        return _formats.read_memory(path, max_bytes, cls._from_saved)

    def _as_saved(self) -> SavedMemory:
        trace, words = self._trace, self._trace.words
        return {
            "codebook": self.book,
            "seed": self.seed,
            "read": self.read_method,
            "weights": self.weights,
            "among": self.among,
            "key_kind": self._recipe.kind,
            "binding": self.binding,
            "keys": list(trace.keys),
            "places": list(trace.keys.values()),
            "vocabulary": list(words.by_word),
            "rows": list(words.by_word.values()),
            "held": None if len(words.held) == len(words.by_row) else sorted(words.held),
            "intact": trace.contents.known.is_intact,
            "trace": trace.contents.vector(),
        }

    @classmethod
    def _from_saved(cls, saved: SavedMemory) -> Self:
        options = {name: saved[name] for name in ("seed", "weights", "among", "binding")}
        memory = cls(saved["codebook"], read="single", keys=saved["key_kind"], **options)  # which takes any codebook
        memory.read_method = saved["read"]
        trace, words, names, rows = memory._trace, memory._trace.words, saved["vocabulary"], saved["rows"]
        trace.keys = Keys(memory._recipe, memory.weights, dict(zip(saved["keys"], saved["places"], strict=True)))
        trace.contents.restore(saved["trace"].astype(np.float64), Knowledge(is_intact=saved["intact"]))
        words.assign(words.rows_for(names) if rows is None else dict(zip(names, rows, strict=True)))
        if saved["held"] is not None:
            words.held = set(saved["held"])
        return memory

    def _reader(self, method: str | None = None) -> Checked | Trusting:
        method = method or self.read_method
        return Checked(self._trace) if method == "checked" else Trusting(self._trace, method == "joint", self.among)

    def _stored(self, key: str) -> str:
        if key not in self:
            raise KeyError(key)
        return key

    def _store(self, pairs: dict[str, str]) -> None:
        with self._lock:
            if pairs:
                self._reader().store(pairs)

    def _judge(self, answers: Mapping[str, str | None]) -> Fit:
        pairs = dict(answers.items())  # before the lock is taken, since they may be another memory
        with self._lock:
            known = self._trace.words.by_word
            rows = {key: known[word] for key, word in pairs.items() if word in known and key in self}
            fit = self._trace.judge(self._trace.bound(rows))
        return fit if len(rows) == len(pairs) else fit._replace(verified=False)
