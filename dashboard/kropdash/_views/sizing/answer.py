"""What the cells of the visitor's M show, in words."""

import bisect
from functools import cached_property

import kropcore as kc
from kropcore.support import Setup, Verdict, fewest_trials

from ..._phrases import count
from ..._plots.sizing import judged
from ..._state import usable_K
from ..._view_support.wording import successes_of_trials
from ..._work import Point

_MOST_TRIALS_NAMED = 10**9
_LENGTHS = range(2, 2**26 + 1)


def _size(K: int) -> str:
    return f"N = {2**K:,}"


class Answer:
    """`column` has a cell for each K of the map, from the least."""

    def __init__(self, column: list[Point], setup: Setup, target: float) -> None:
        self._setup = setup
        self._target = target
        self._wanted = f"{100 * target:g}%"
        self._cells = [cell for cell in column if cell["K"] == usable_K(cell["K"], setup.codebook)]
        verdicts = [judged(cell, target) for cell in self._cells]
        self._missed = [
            cell["K"] for cell, verdict in zip(self._cells, verdicts, strict=True) if verdict is Verdict.MISSED
        ]
        self.enough = self._cells[verdicts.index(Verdict.MET)] if Verdict.MET in verdicts else None
        """The first cell that is shown to reach the target."""
        self._first_not_missed = next((cell for cell in self._cells if cell["K"] not in self._missed), None)

    @property
    def can_go_on(self) -> bool:
        """Whether more trials could give a better answer."""
        return self._first_not_missed is not self.enough and self._target < 1

    @property
    def words(self) -> str:
        """Empty until there is a trial."""
        if not any(cell["trials"] for cell in self._cells):
            return ""
        question = f"For {count(self._setup.M, 'pair')} at {self._wanted},"
        sentences = self._shown(self.enough) if self.enough else self._not_shown()
        return " ".join([question, *sentences])

    def _shown(self, enough: Point) -> list[str]:
        K, name, undecided = enough["K"], self._setup.codebook, self._first_not_missed
        size = f"{_size(K)} (K = {K})"
        evidence = (
            f"Every pair was right in {successes_of_trials(enough)} trials, which shows that rate with 95% confidence."
        )
        again = [f"The larger {_size(each)} misses it again." for each in self._missed if each > K][:1]
        if undecided is enough or undecided is None:
            bound = " at most" if enough is self._cells[0] else ""
            return [f"{name} needs {size}{bound}.", evidence, *again]
        too_small = f", and {_size(undecided['K'] - 1)} is too small" if undecided["K"] - 1 in self._missed else ""
        return [f"{size} is enough for {name}{too_small}.", evidence, self._undecided(undecided), *again]

    def _not_shown(self) -> list[str]:
        name, undecided = self._setup.codebook, self._first_not_missed
        if undecided is None:
            return [f"{name} misses it at every N up to {2 ** self._missed[-1]:,}.", *self._theory()]
        if undecided["K"] - 1 in self._missed:
            bound = f"{name} needs more than {_size(undecided['K'] - 1)}, and no N is shown to be enough."
        else:
            bound = f"no N is shown to be enough for {name}."
        return [bound, self._undecided(undecided), *self._theory()]

    def _undecided(self, cell: Point) -> str:
        if not cell["trials"]:
            return f"{_size(cell['K'])} has had no trial yet."
        words = f"{_size(cell['K'])} is undecided, with every pair right in {successes_of_trials(cell)} trials"
        if self._target == 1:
            return f"{words}; no number of trials can show 100%."
        fewest = fewest_trials(self._target, _MOST_TRIALS_NAMED)
        if fewest and cell["trials"] < fewest:
            return f"{words}; showing {self._wanted} takes at least {fewest:,}."
        return f"{words}."

    def _theory(self) -> list[str]:
        setup = self._setup
        if options := [setup.describe(name) for name in setup.beyond_theory if name != "codebook"]:
            return [f"Theory does not cover your settings ({', '.join(options)}), so it gives no N."]
        N = self._least_predicted_N
        if N is None:
            return []
        whose = "a random codebook" if setup.beyond_theory else "it"
        K = (N - 1).bit_length()
        return [f"Theory predicts that {whose} needs {_size(K)}.", *self.between_powers(K)]

    @cached_property
    def _least_predicted_N(self) -> int | None:
        """None for a target of 100%, which theory meets only by rounding."""

        def is_enough(N: int) -> bool:
            return kc.theory.success_rate(N=N, M=self._setup.M, **self._setup.theory_options) >= self._target

        place = bisect.bisect_left(_LENGTHS, True, key=is_enough)
        return _LENGTHS[place] if place < len(_LENGTHS) and self._target < 1 else None

    def between_powers(self, K: int) -> list[str]:
        """The N that would do, if it lies just under 2^K and the codebook can have it."""
        setup = self._setup
        if setup.beyond_theory or not kc.CODEBOOKS[setup.codebook].takes_N:
            return []
        N = self._least_predicted_N
        if N is None or not 2 ** (K - 1) < N < 2**K:
            return []
        return [f"In Python, N need not be a power of two, and theory predicts that N = {N:,} would do."]
