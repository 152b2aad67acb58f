"""A capacity trial: store M random pairs in one trace and read them all back."""

import copy
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from .. import _memories, _random
from .._algebra import BINDINGS, Binding, batches, grade_each
from .._checks import Array
from .._codebooks import Codebook, unchecked
from ._setup import Setup

_T = TypeVar("_T")
_HELD_ENTRIES = 2**23  # of keys. Those past it are drawn a second time rather than kept.


class Reads(NamedTuple):
    """What the keys of one `part` read on the codebook at that place, and the `rows` that they hold."""

    book: int
    part: slice
    reads: Array
    rows: Array


def score_and_rival(book: Codebook, reads: Array, rows: Array) -> tuple[Array, Array]:
    """Each read's score on its own row, and its best on any other. It writes over the scores."""
    scores, own = book.scores(reads), (np.arange(len(rows)), rows)
    score = scores[own]
    scores[own] = -np.inf
    return score, scores.max(axis=1)


@dataclass(frozen=True)
class Trial:
    """Every codebook meets the same keys and values in a trial, which sharpens comparisons."""

    book: Codebook
    setup: Setup
    number: int

    @property
    def binding(self) -> Binding:
        return BINDINGS[self.setup.binding].at(self.setup.N)

    def stream(self, purpose: str) -> np.random.Generator:
        length = _random.length_coordinate(self.setup.N)
        return _random.fast(self.setup.seed, purpose, length, self.setup.M, self.number)

    def draw_values(self) -> Array:
        rng, rows, M = self.stream("values"), self.setup.rows, self.setup.M
        if self.setup.values == "uniform":
            return rng.integers(rows, size=M)
        if self.setup.values == "same":
            return np.full(M, rng.integers(rows))
        # The r-th commonest value has a probability proportional to 1/r, and a random row.
        harmonic = np.cumsum(1 / np.arange(1, rows + 1))
        ranks, which = np.unique(np.searchsorted(harmonic, rng.random(M) * harmonic[-1]), return_inverse=True)
        return rng.choice(rows, len(ranks), replace=False)[which]

    def draw_keys(self) -> Iterator[tuple[slice, Array]]:
        """Batches of keys, weighted, in the binding's domain."""
        rng = self.stream("keys")
        for part in batches(self.book, self.setup.M):
            yield part, self.keys_from([rng], part)[0]

    def keys_from(self, streams: Sequence[np.random.Generator], part: slice) -> Array:
        """The next keys of each stream, for that part of the pairs: (streams, keys, bins)."""
        setup, binding = self.setup, self.binding
        count = part.stop - part.start
        keys = binding.draw_keys(streams, count, self.book.N, setup.keys)
        keys = keys.reshape(len(streams), count, -1)
        if setup.weights == "matched":
            noise = _memories.noise_power(setup.noise, setup.bits)
            planned = _memories.matched_weights(setup.N, setup.rows, setup.M, noise)
            gain = binding.gain(keys.reshape(-1, keys.shape[-1])).reshape(len(streams), count)
            keys *= (planned[part] / np.sqrt(gain))[..., None]
        elif setup.weights != "equal":
            keys *= _memories.weights_at(setup.weights, setup.N, np.arange(part.start, part.stop))[:, None]
        return keys

    def damage_steps(self) -> list[Callable[[Array], Array]]:
        """What is done to the trace between writing and reading, in order. Every way of reading applies these."""
        setup = self.setup
        steps: list[Callable[[Array], Array]] = []
        if setup.noise:
            steps.append(partial(_memories.add_noise, noise=setup.noise, rng=self.stream("noise")))
        if setup.bits:
            steps.append(partial(_memories.round_to_bits, bits=setup.bits))
        return steps

    def damaged(self, trace: Array) -> Array:
        """The trace, as a plain vector, after each of the `damage_steps`."""
        for step in self.damage_steps():
            trace = step(trace)
        return trace

    def read_singly(self, books: Sequence[Codebook]) -> Generator[None, None, list[float]]:
        """The retrieval rate on each codebook, from one drawing of the keys. All must have the same `batches`."""
        right = np.zeros(len(books), int)
        for batch in self.single_reads(books):
            if batch:
                right[batch.book] += np.count_nonzero(unchecked(books[batch.book]).grade(batch.reads, batch.rows, None))
            yield None
        return list((right / self.setup.M).tolist())

    def single_reads(self, books: Sequence[Codebook]) -> Iterator[Reads | None]:
        """Store the pairs on each codebook, and then give what the keys read."""
        binding, rng, values = self.binding, self.stream("keys"), self.draw_values()
        parts = batches(self.book, self.setup.M)
        held: dict[int, Array] = {}
        traces: list[Array] = [np.zeros((), np.float32)] * len(books)
        rewound = None
        for part in parts:
            if not rewound and part.stop * self.book.N > _HELD_ENTRIES:
                rewound = copy.deepcopy(rng)
            keys = self.keys_from([rng], part)[0]
            for place, book in enumerate(books):
                traces[place] = traces[place] + binding.bound_sum(keys, unchecked(book).rows(values[part]))
            if not rewound:
                held[part.start] = keys
            yield None
        if self.damage_steps():
            traces = [binding.to_domain(self.damaged(binding.from_domain(trace))) for trace in traces]
        for part in parts:
            keys = held.pop(part.start) if part.start in held else self.keys_from([rewound or rng], part)[0]
            for place, trace in enumerate(traces):
                yield Reads(place, part, binding.unbound(trace, keys), values[part])

    def read_jointly(self) -> Generator[None, None, tuple[float, bool]]:
        """The retrieval rate, and whether the read verified its answer."""
        book, binding, trace = self.book, self.binding, np.zeros(self.book.N)
        values = self.draw_values()
        for part, batch in self.draw_keys():
            if part.start == 0:
                keys = np.empty((self.setup.M, batch.shape[1]), batch.dtype)
            keys[part] = batch
            trace += binding.from_domain(
                binding.bound_sum(batch, unchecked(book).rows(values[part]).astype(np.float64))
            )
            yield None
        decoder = _memories.Decoder(book, binding, self.damaged(trace), keys)
        for latest in decoder.run(_memories.ROUNDS, self.setup.damping):
            if latest:
                answer = latest
            yield None
        return int(np.count_nonzero(answer.rows == values)) / self.setup.M, answer.verified


def read_as_one_batch(trials: Sequence[Trial], others: Sequence[Codebook]) -> list[list[float]]:
    """`read_singly` for small trials that differ only in number and codebook, each on its own and on the `others`.

    The rates are the same, but calls into NumPy are fewer, and a dense matrix is loaded once.
    """
    first = trials[0]
    binding = first.binding
    values = np.stack([trial.draw_values() for trial in trials])
    keys = first.keys_from([trial.stream("keys") for trial in trials], slice(0, first.setup.M))

    def rates_on(books: list[Codebook]) -> Array:
        """One codebook for all of the trials, or one for each."""
        indices = values.reshape(len(books), -1)
        stored = [unchecked(book).rows(index) for book, index in zip(books, indices, strict=True)]
        traces = binding.bound_sum(keys, np.concatenate(stored).reshape(*values.shape, -1))
        if first.damage_steps():
            sent = zip(trials, traces, strict=True)
            traces = np.stack([binding.to_domain(trial.damaged(binding.from_domain(trace))) for trial, trace in sent])
        noisy = binding.unbound(traces[:, None], keys).reshape(len(books), -1, first.setup.M, first.book.N)
        truth = values.reshape(noisy.shape[:-1])
        right = np.stack([grade_each(*each) for each in zip(books, noisy, truth, strict=True)])
        return np.count_nonzero(right.reshape(values.shape), axis=1) / first.setup.M

    is_shared = all(trial.book is first.book for trial in trials)
    own = [first.book] if is_shared else [trial.book for trial in trials]
    return list(np.stack([rates_on(own), *(rates_on([book]) for book in others)], axis=1).tolist())


def finish(work: Generator[None, None, _T]) -> _T:
    """The result of work that comes in pieces."""
    while True:
        try:
            next(work)
        except StopIteration as end:
            return end.value
