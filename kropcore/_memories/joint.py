"""The joint read: all M values at once, from the trace and the keys alone. It is not from the paper.

With the keys known, a trace is a sparse superposition code, and approximate message passing decodes it
(Barbier and Krzakala 2017; Rush, Greig and Venkataramanan 2017). β[m] is the belief over the rows for key m,
g[m] is that key's energy, and z is what the beliefs leave of the trace T. From β = 0 and z = T, a round is

    τ²   = ‖z‖² / N
    β[m] = softmax((g[m] β[m] + scores(unbind(z, key m))) / τ²)
    z    = T - Σ bind(key m, combine(β[m])) + z · Σ g[m] (1 - ‖β[m]‖²) / (N τ²)
"""

from collections import deque
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._algebra import BINDINGS, Binding, batches
from .._checks import Array
from .._codebooks import Codebook
from ..errors import ShapeError

READS = ("single", "joint")
ROUNDS = 400
_PATIENCE = 15  # rounds without progress before giving up
_INAUDIBLE = 0.1  # a pair whose signal-to-noise ratio is below this share of 2 ln N waits for a later round
_SETTLED = 8.0  # a pair above this multiple of it is subtracted for good
_DAMPING = 0.2


@dataclass(frozen=True)
class JointRead:
    """The answer after `rounds` rounds. Round 0 is the single reads."""

    rows: Array
    residual: float
    """The share of the trace's energy that these rows leave unexplained."""
    verified: bool
    """Whether they explain all of it, up to rounding. On a damaged trace even right rows do not."""
    rounds: int


def check_damping(damping: float | None) -> float | None:
    return None if damping is None else _checks.number("damping", damping, 0, 0.95)


def check_size(K: int, M: int, itemsize: int, max_bytes: int | None) -> None:
    """The beliefs and the keys each take M x N numbers."""
    advice = "Try fewer pairs, a smaller K, single reads or a larger max_bytes=."
    _checks.fits(f"A joint read of {M:,} pairs at K = {K}", 2 * M * 2**K * itemsize, max_bytes, advice)


def judge(trace: Array, leftover: Array, faintest: float) -> tuple[float, bool]:
    """The residual, and whether it is far less than one wrong pair of energy `faintest` would leave."""
    whole, left = float(trace @ trace), float(leftover @ leftover)
    residual = left / whole if whole else (np.inf if left else 0.0)
    return residual, left <= min(max(1e-6 * faintest, 1e-12 * whole), 1e-2 * faintest)


class Decoder:
    """`keys` are in the binding's domain, at the codebook's precision. `trace` is a plain vector."""

    def __init__(self, book: Codebook, binding: Binding, trace: Array, keys: Array) -> None:
        self._book, self._binding, self._keys = book, binding, keys
        self._trace, self._gain = trace.astype(np.float64), binding.gain(keys)
        self._rows = np.zeros(len(keys), np.intp)
        self._leftover = self._trace - self._bound(np.arange(len(keys)), self._rows)

    def run(self, rounds: int, damping: float | None) -> Iterator[JointRead | None]:
        """Yields the answer after each round, and None between short pieces of work."""
        book, everyone = self._book, np.arange(len(self._keys))
        if damping is None:
            damping = 0.0 if book.follows_theory else _DAMPING
        threshold = 2 * np.log(book.N)
        beliefs = np.zeros((len(everyone), book.N), book.dtype)
        unsettled, remainder, z = np.ones(len(everyone), bool), self._trace.copy(), self._trace
        best = answer = yield from self._read_singly()
        yield answer
        least, progressed = np.inf, 0
        while not answer.verified and answer.rounds < rounds and answer.rounds - progressed < _PATIENCE:
            noise = max(float(z @ z) / book.N, 1e-6 * float(self._gain.min()), 1e-30)
            if noise < 0.98 * least:
                least, progressed = noise, answer.rounds
            loudness = self._gain / (noise * threshold)
            heard = everyone[unsettled & (loudness >= min(_INAUDIBLE, 0.1 * loudness[unsettled].max(initial=0)))]
            rows, doubt, spectrum = self._rows.copy(), 0.0, self._binding.enter(z)
            explained = np.zeros_like(spectrum)
            for part in batches(book, len(heard)):
                who = heard[part]
                beliefs[who] = belief = self._believe(who, beliefs[who], spectrum, noise, damping)
                rows[who] = belief.argmax(axis=1)
                doubt += float(self._gain[who] @ (1 - np.einsum("ij,ij->i", belief, belief)))
                explained += self._binding.bound_sum(self._keys[who], book.unchecked.combine(belief))
                yield None
            if not len(heard):
                break
            z = remainder - self._binding.leave(explained) + z * (doubt / (book.N * noise))
            sure = heard[(loudness[heard] > _SETTLED) & (beliefs[heard, rows[heard]] > 1 - 1e-6)]
            remainder -= self._bound(sure, rows[sure])
            unsettled[sure] = False
            answer = self._adopt(rows, answer.rounds + 1)
            yield answer
            best = min(best, answer, key=lambda each: each.residual)
        if best.residual < answer.residual:  # message passing can run away on uneven codebooks
            yield replace(best, rounds=answer.rounds + 1)

    def _believe(self, who: Array, old: Array, z: Array, noise: float, damping: float) -> Array:
        logits = self._book.unchecked.scores(self._binding.unbound(z, self._keys[who]))
        logits += self._gain[who, None] * old
        logits -= logits.max(axis=1, keepdims=True)
        logits /= noise
        np.maximum(logits, -40, out=logits)  # lower would give denormal numbers, which are slow
        belief = np.exp(logits, out=logits)
        belief /= belief.sum(axis=1, keepdims=True)
        return belief + damping * (old - belief) if damping else belief

    def _read_singly(self) -> Generator[None, None, JointRead]:
        rows, trace = np.empty_like(self._rows), self._binding.enter(self._trace)
        for part in batches(self._book, len(rows)):
            rows[part] = self._book.unchecked.cleanup(self._binding.unbound(trace, self._keys[part]))
            yield None
        return self._adopt(rows, 0)

    def _bound(self, who: Array, rows: Array) -> Array:
        """Σ bind(key, row), added up in double precision."""
        total = np.zeros(self._book.N)
        for part in batches(self._book, len(who)):
            vectors = self._book.unchecked.rows(rows[part]).astype(np.float64)
            total += self._binding.leave(self._binding.bound_sum(self._keys[who[part]], vectors))
        return total

    def _adopt(self, rows: Array, rounds: int) -> JointRead:
        changed = np.flatnonzero(rows != self._rows)
        self._leftover += self._bound(changed, self._rows[changed]) - self._bound(changed, rows[changed])
        self._rows = rows
        return JointRead(rows, *judge(self._trace, self._leftover, float(self._gain.min())), rounds)


def joint_rounds(
    book: Codebook,
    trace: ArrayLike,
    keys: ArrayLike,
    *,
    rounds: int = ROUNDS,
    damping: float | None = None,
    max_bytes: int | None = None,
) -> Iterator[JointRead]:
    """`joint_read`, giving the answer after every round."""
    trace, keys = _checks.vectors("trace", trace, book.N), _checks.vectors("keys", keys, book.N)
    if trace.ndim != 1 or keys.ndim != 2 or not len(keys):
        raise ShapeError(f"trace has shape {trace.shape} and keys {keys.shape}; give (N,) and (M, N), M ≥ 1.")
    options = _checks.integer("rounds", rounds), check_damping(damping)
    check_size(book.K, len(keys), book.dtype.itemsize, max_bytes)
    hrr = BINDINGS["hrr"]
    return filter(None, Decoder(book, hrr, trace, hrr.enter(keys.astype(book.dtype, copy=False))).run(*options))


def joint_read(
    book: Codebook,
    trace: ArrayLike,
    keys: ArrayLike,
    *,
    rounds: int = ROUNDS,
    damping: float | None = None,
    max_bytes: int | None = None,
) -> JointRead:
    """The row bound to each of the (M, N) `keys` in an HRR `trace`. A pair's weight goes on its key.

    It stops once the answer is verified, when it stalls, or after `rounds`. `damping` keeps that share of the
    old beliefs in each round. By default it is 0.2 for krop and sylvester, which need it, and 0 for the rest.
    """
    every = joint_rounds(book, trace, keys, rounds=rounds, damping=damping, max_bytes=max_bytes)
    return deque(every, maxlen=1)[0]
