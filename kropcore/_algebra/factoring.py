"""Which vector of each group has gone into a binding: a resonator network (Frady, Kent, Olshausen and Sommer 2020).

It keeps an estimate of each factor, a mix of that group's vectors. In turn, each is renewed from what is left of x
once the other estimates are unbound. Only the phases of spectra are used, so unbinding is exact. Not from the paper.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import fft

from .. import _random
from .._checks import Array
from .spectra import phases

_ROUNDS = 100
_ATTEMPTS = 10
_SPREADS = 3  # by which a cosine must pass what chance gives, and lead its rivals
_HEAVY_TAILS = 1.5  # on top of that. Among golay's rows, a few wrong bindings are far more alike than Gaussians allow.
_EXACT = 0.999
_TIE = 1e-6
_UNEVEN = 3  # times the spread of cosines between vectors with flat spectra


class Factoring(NamedTuple):
    """What `Vocabulary.factor` has found."""

    names: tuple[str, ...]
    """One from each group."""
    cosine: float
    """Of their binding with x."""
    verified: bool
    """Whether that is far above what the best of so many wrong combinations would reach."""


class Resonator:
    """For a vector x of length 1, and groups of such vectors, (count, N) each. An answer has a place in each group."""

    def __init__(self, x: Array, groups: Sequence[Array]) -> None:
        self._N = len(x)
        self._x = fft.fft(x)
        self._groups = [fft.fft(group) for group in groups]

    def search(self, seed: int) -> tuple[tuple[int, ...], float, str | None]:
        """The best answer that it meets, its cosine, and why it cannot be trusted, if it cannot."""
        cosines: dict[tuple[int, ...], float] = {}
        for answer in self._guesses(seed):
            if answer not in cosines:
                cosines[answer] = self._cosine(answer)
                if cosines[answer] > _EXACT:  # any lower, and a better answer may be yet to come
                    break
        best = max(cosines, key=cosines.__getitem__)
        return best, cosines[best], self._doubt(best, cosines[best])

    def _guesses(self, seed: int) -> Iterator[tuple[int, ...]]:
        """One after each round. A network that has not settled starts again from a random mix."""
        rng = _random.stable(seed, "factor")
        half = slice(self._N // 2 + 1)  # the other bins mirror these
        x, groups = phases(self._x[half]), [phases(group[:, half]) for group in self._groups]
        for attempt in range(_ATTEMPTS):
            mixes = [rng.standard_normal(len(group)) if attempt else np.ones(len(group)) for group in groups]
            estimates = [phases(mix @ group) for mix, group in zip(mixes, groups, strict=True)]
            for _ in range(_ROUNDS):
                answer = []
                for place, group in enumerate(groups):
                    others = math.prod(estimates[:place] + estimates[place + 1 :])
                    scores = (group @ (x.conj() * others)).real
                    estimates[place] = phases(scores @ group)
                    answer.append(int(np.abs(scores).argmax()))  # two estimates may both have settled negated
                yield tuple(answer)

    def _binding(self, answer: tuple[int, ...], without: tuple[int, ...] = ()) -> Array:
        factors = [self._groups[place][row] for place, row in enumerate(answer) if place not in without]
        return np.asarray(math.prod(factors, start=np.ones(self._N)))

    def _cosine(self, answer: tuple[int, ...]) -> float:
        binding = self._binding(answer)
        length = np.linalg.norm(binding) * math.sqrt(self._N)
        return float(np.clip(np.vdot(self._x, binding).real / length, -1, 1)) if length else 0.0

    def _spread(self, answer: tuple[int, ...]) -> float:
        """That of x's cosine with bindings that have this one's magnitudes, and phases by chance."""
        power = np.abs(self._binding(answer)) ** 2
        uneven = math.sqrt(np.abs(self._x) ** 2 @ power / (power.sum() or 1) / self._N)
        return max(uneven, self._N**-0.5)

    def _best_rival(self, answer: tuple[int, ...]) -> float:
        """The highest cosine of the other bindings that differ from this one in one group, or in two."""
        best = -1.0
        places = range(len(answer))
        for pair in combinations(places, min(len(answer), 2)):
            first, second = self._groups[pair[0]], self._groups[pair[-1]] if len(pair) > 1 else np.ones((1, self._N))
            rest = first * self._binding(answer, pair)
            dots = ((rest * self._x.conj()) @ second.T).real
            lengths = np.sqrt(np.abs(rest) ** 2 @ (np.abs(second) ** 2).T * self._N)
            cosines = dots / np.where(lengths, lengths, 1)
            own = [self._groups[place][answer[place]] for place in pair]
            for ours in (own, own[::-1]):  # the same two vectors in each other's groups are no other answer
                is_own = [(group == vector).all(axis=1) for group, vector in zip((first, second), ours, strict=False)]
                cosines[np.ix_(*is_own)] = -1
            best = max(best, float(cosines.max()))
        return best

    def _doubt(self, answer: tuple[int, ...], cosine: float) -> str | None:
        spread, log_count = self._spread(answer), sum(math.log(len(group)) for group in self._groups)
        chance = _HEAVY_TAILS * spread * (math.sqrt(2 * log_count) + _SPREADS)  # which no wrong one is likely to reach
        if cosine <= chance and spread > _UNEVEN * self._N**-0.5:
            return (
                "These vectors have uneven spectra, as krop's rows do, so many wrong combinations look like x. Use the "
                "golay codebook, or roles."
            )
        if cosine <= chance:
            return (
                f"A wrong combination could reach {min(chance, 1):.2f}. Either x is no such binding, or it is too "
                "noisy, or there are too many combinations for this N."
            )
        noise = spread * math.sqrt(1 - cosine**2)
        if cosine - self._best_rival(answer) <= _SPREADS * noise + _TIE:
            return "Another combination fits x about as well."
        return None
