"""The joint read: all M values at once, from the trace and the keys alone. It is not from the paper.

With the keys known, a trace is a sparse superposition code, and approximate message passing decodes it
(Barbier and Krzakala 2017; Rush, Greig and Venkataramanan 2017). β[m] is the belief over the rows for key m,
g[m] is that key's energy, and z is what the beliefs leave of the trace T. From β = 0 and z = T, a round is

    τ²   = ‖z‖² / N
    β[m] = softmax((g[m] β[m] + scores(unbind(z, key m))) / τ²)
    z    = T - Σ bind(key m, combine(β[m])) + z · Σ g[m] (1 - ‖β[m]‖²) / (N τ²)

T is first divided by its scale, which scale.py estimates.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._algebra import HRR, Binding, batches
from .._checks import Array
from .._codebooks import Codebook, Subset, unchecked
from ..errors import ShapeError
from .scale import ScaleEstimator, judge, judge_scaled, scale_by_energy

READS = ("single", "joint")
ROUNDS = 400
_PATIENCE = 15  # rounds without progress before giving up
_WEAKEST_SNR = 0.1  # a pair whose signal-to-noise ratio is below this share of 2 ln N waits for a later round
_SETTLED = 8.0  # a pair above this multiple of it is subtracted for good
_DAMPING = 0.2


@dataclass(frozen=True)
class JointRead:
    """The answer of a joint read after some number of rounds.

    Attributes
    ----------
    rows : ndarray of int, shape (M,)
        The row that was found for each key.
    residual : float
        The share of the trace's energy that these rows leave unexplained.
    verified : bool
        Whether they explain all of it, up to rounding. On a damaged trace even the right rows do not.
    rounds : int
        The number of rounds so far. Round 0 is the single reads.
    scale : float
        The factor on the trace that these rows fit best. It is 0.5 if the trace has been halved.
    """

    rows: Array
    residual: float
    verified: bool
    rounds: int
    scale: float = 1.0


def check_damping(damping: float | None) -> float | None:
    return None if damping is None else _checks.number("damping", damping, 0, 0.95)


def check_size(N: int, M: int, itemsize: int, max_bytes: int | None, rows: int | None = None) -> None:
    """The keys take M x N numbers, and the beliefs M x `rows`, which is N by default."""
    advice = "Try fewer pairs, a smaller K, single reads or a larger max_bytes=."
    _checks.fits(f"A joint read of {M:,} pairs in {N:,} numbers", M * (N + (rows or N)) * itemsize, max_bytes, advice)


class Decoder:
    """`keys` are in the binding's domain, at the codebook's precision. `trace` is a plain vector.

    Its scale is 1, unless it is `scaled`. The answers are any rows, or those of `among`.
    """

    def __init__(
        self,
        book: Codebook,
        binding: Binding,
        trace: Array,
        keys: Array,
        *,
        scaled: bool = False,
        among: Subset | None = None,
    ) -> None:
        self._book = book
        self._binding = binding.at(book.N)
        self._keys = keys
        self._gain = self._binding.gain(keys)
        self._among = among
        self._candidates = among or unchecked(book)
        self._scale_estimator = ScaleEstimator() if scaled else None
        self._first_scale = scale_by_energy(trace.astype(np.float64), self._gain) if scaled else 1.0
        self._trace = trace.astype(np.float64) / self._first_scale
        self._rows = np.zeros(len(keys), np.intp)
        self._leftover = self._trace - self._bound(np.arange(len(keys)), self._rows)

    def run(self, rounds: int, damping: float | None) -> Iterator[JointRead | None]:
        """Yields the answer after each round, and None between short pieces of work."""
        book = self._book
        all_keys = np.arange(len(self._keys))
        if damping is None:
            damping = 0.0 if book.follows_theory else _DAMPING
        count = len(self._among.index) if self._among else book.size
        threshold = 2 * np.log(max(count, book.N))
        beliefs = np.zeros((len(all_keys), count), book.dtype)
        unsettled = np.ones(len(all_keys), bool)
        z = unscaled = self._trace
        remainder = unscaled.copy()  # less the settled pairs
        best = answer = yield from self._read_singly()
        yield answer

        least = np.inf
        progressed = 0
        while not answer.verified and answer.rounds < rounds and answer.rounds - progressed < _PATIENCE:
            noise = max(float(z @ z) / book.N, 1e-6 * float(self._gain.min()), 1e-30)
            if noise < 0.98 * least:
                least = noise
                progressed = answer.rounds
            snr = self._gain / (noise * threshold)
            active = all_keys[unsettled & (snr >= min(_WEAKEST_SNR, 0.1 * snr[unsettled].max(initial=0)))]
            if not len(active):
                break
            explained, uncertain_energy = yield from self._update(beliefs, active, z, noise, damping)

            if self._scale_estimator:
                settled = unscaled - remainder
                self._scale_estimator.add(float(z @ settled), float(settled @ settled))
                change = unscaled / self._scale_estimator.factor(noise) - unscaled
                unscaled = unscaled + change
                remainder += change
            z = remainder - explained + z * (uncertain_energy / (book.N * noise))

            rows = self._rows.copy()
            places = beliefs.argmax(axis=1)[active]
            rows[active] = self._among.index[places] if self._among else places
            sure = active[(snr[active] > _SETTLED) & (beliefs[active, places] > 1 - 1e-6)]
            remainder -= self._bound(sure, rows[sure])
            unsettled[sure] = False
            answer = self._adopt(rows, answer.rounds + 1)
            yield answer
            best = min(best, answer, key=lambda each: each.residual)
        if best.residual < answer.residual:  # message passing can run away on uneven codebooks
            yield replace(best, rounds=answer.rounds + 1)

    def _update(
        self, beliefs: Array, active: Array, z: Array, noise: float, damping: float
    ) -> Generator[None, None, tuple[Array, float]]:
        """Renew the beliefs of the `active` keys. Returns the trace that they would make, and its uncertainty."""
        spectrum = self._binding.to_domain(z)
        explained = np.zeros_like(spectrum)
        uncertain_energy = 0.0
        for part in batches(self._book, len(active)):
            who = active[part]
            beliefs[who] = belief = self._believe(who, beliefs[who], spectrum, noise, damping)
            uncertain_energy += float(self._gain[who] @ (1 - np.einsum("ij,ij->i", belief, belief)))
            explained += self._binding.bound_sum(self._keys[who], self._candidates.combine(belief))
            yield None
        return self._binding.from_domain(explained), uncertain_energy

    def _believe(self, who: Array, old: Array, z: Array, noise: float, damping: float) -> Array:
        scores = self._candidates.scores(self._binding.unbound(z, self._keys[who]))
        scores += self._gain[who, None] * old
        logits = scores - scores.max(axis=1, keepdims=True)
        logits /= noise
        np.maximum(logits, -40, out=logits)  # lower would give denormal numbers, which are slow
        belief = np.exp(logits, out=logits)
        belief /= belief.sum(axis=1, keepdims=True)
        if self._scale_estimator:
            energy = float(self._gain[who].sum())
            self._scale_estimator.add(float(np.vdot(belief, scores)) - energy, energy)
        return belief + damping * (old - belief) if damping else belief

    def _read_singly(self) -> Generator[None, None, JointRead]:
        rows, trace = np.empty_like(self._rows), self._binding.to_domain(self._trace)
        for part in batches(self._book, len(rows)):
            rows[part] = self._candidates.cleanup(self._binding.unbound(trace, self._keys[part]))
            yield None
        return self._adopt(rows, 0)

    def _bound(self, who: Array, rows: Array) -> Array:
        """Σ bind(key, row), added up in double precision."""
        total = np.zeros(self._book.N)
        for part in batches(self._book, len(who)):
            vectors = unchecked(self._book).rows(rows[part]).astype(np.float64)
            total += self._binding.from_domain(self._binding.bound_sum(self._keys[who[part]], vectors))
        return total

    def _adopt(self, rows: Array, rounds: int) -> JointRead:
        changed = np.flatnonzero(rows != self._rows)
        self._leftover += self._bound(changed, self._rows[changed]) - self._bound(changed, rows[changed])
        self._rows = rows
        faintest = float(self._gain.min())
        if self._scale_estimator:
            verdict = judge_scaled(self._trace, self._trace - self._leftover, faintest)
        else:
            verdict = judge(self._trace, self._leftover, faintest)
        return JointRead(rows, verdict.residual, verdict.verified, rounds, verdict.scale * self._first_scale)


def joint_rounds(
    book: Codebook,
    trace: ArrayLike,
    keys: ArrayLike,
    *,
    rounds: int = ROUNDS,
    damping: float | None = None,
    max_bytes: int | None = None,
    among: Iterable[int] | None = None,
) -> Iterator[JointRead]:
    """Run `kc.joint_read`, and give its answer after every round.

    Parameters
    ----------
    book, trace, keys, rounds, damping, max_bytes, among
        As in `kc.joint_read`.

    Returns
    -------
    iterator of JointRead
        The single reads first, and then the answer of each round.

    Raises
    ------
    ShapeError, LimitError
        As in `kc.joint_read`.
    """
    return rounds_under(HRR, book, trace, keys, rounds=rounds, damping=damping, max_bytes=max_bytes, among=among)


def rounds_under(
    binding: Binding,
    book: Codebook,
    trace: ArrayLike,
    keys: ArrayLike,
    *,
    rounds: int = ROUNDS,
    damping: float | None = None,
    max_bytes: int | None = None,
    among: Iterable[int] | None = None,
) -> Iterator[JointRead]:
    """`joint_rounds` under any binding."""
    trace, keys = _checks.vectors("trace", trace, book.N), _checks.vectors("keys", keys, book.N)
    if trace.ndim != 1 or keys.ndim != 2 or not len(keys):
        raise ShapeError(f"trace has shape {trace.shape} and keys {keys.shape}; give (N,) and (M, N), M ≥ 1.")
    options = _checks.integer("rounds", rounds), check_damping(damping)
    subset = None
    if among is not None:
        distinct = dict.fromkeys(Subset(unchecked(book), among).index.tolist())
        subset = Subset(unchecked(book), distinct)
    check_size(book.N, len(keys), book.dtype.itemsize, max_bytes, len(subset.index) if subset else book.size)
    transformed = binding.to_domain(keys.astype(book.dtype, copy=False))
    return filter(None, Decoder(book, binding, trace, transformed, scaled=True, among=subset).run(*options))


def joint_read(
    book: Codebook,
    trace: ArrayLike,
    keys: ArrayLike,
    *,
    rounds: int = ROUNDS,
    damping: float | None = None,
    max_bytes: int | None = None,
    among: Iterable[int] | None = None,
) -> JointRead:
    """Read all of the keys of a trace together, which recovers many more pairs than reading them one by one.

    Each round subtracts what is believed about every pair, which leaves less noise for the next round. It stops once
    the answer is verified or it stalls. This is not from the paper.

    Parameters
    ----------
    book : Codebook
        A codebook, as `kc.codebook` makes it.
    trace : array_like, shape (N,)
        The sum of the pairs, each bound by HRR.
    keys : array_like, shape (M, N)
        Every key in the trace. If a pair has a weight, multiply its key by it.
    rounds : int, default 400
        The most rounds to run.
    damping : float, optional
        The share of its old beliefs that the joint read keeps in each round, from 0 to 0.95. By default it is 0 for
        normal, binary and golay, and 0.2 for other codebooks, on which the read would otherwise swing.
    max_bytes : int, optional
        The most memory that a matrix may take, in bytes. The default is 2 GiB.
    among : iterable of int, optional
        The indices of the only rows that can be answers. By default any row can.

    Returns
    -------
    JointRead
        The row found for each key, and whether those rows explain the trace.

    Raises
    ------
    ShapeError
        If the trace is not one vector, or the keys are not a table of at least one row.
    LimitError
        If its tables, of M × N and M × `book.size` numbers, take more than `max_bytes`.

    Notes
    -----
    The trace may have been scaled or normalised. The read guesses the factor from the trace's energy, and corrects it
    in each round. The factor stays at 1 unless the evidence against that passes four standard deviations.

    Examples
    --------
    >>> import kropcore as kc
    >>> book = kc.codebook("golay", K=10)
    >>> keys = kc.random_vectors(100, book.N, seed=0)
    >>> answer = kc.joint_read(book, kc.bundle(kc.bind(keys, book.rows(range(100)))), keys)
    >>> answer.verified, answer.rows[:4].tolist()
    (True, [0, 1, 2, 3])
    """
    every = joint_rounds(book, trace, keys, rounds=rounds, damping=damping, max_bytes=max_bytes, among=among)
    return deque(every, maxlen=1)[0]
