"""The difference between two series that met the same keys and values, trial by trial."""

import math
from collections.abc import Hashable, Mapping
from typing import TypeVar

import numpy as np
import pandas as pd
from scipy import special

from .. import _checks
from .._checks import Array
from ..errors import ParameterError
from ._setup import Setup
from ._summaries import lengths_of, require, with_defaults, without_repeats

_TRIAL = ["N", "M", "trial"]
_UNSEEN_READS = 2
_CHANCE = 0.05
FEWEST_FOR_A_LEAD = math.ceil(math.log2(2 / _CHANCE))
"""Trials that differ. With fewer, even a clean sweep could be chance."""
_Place = TypeVar("_Place", bound=Hashable)


def _series(name: str, rows: pd.DataFrame) -> pd.DataFrame:
    require(rows, "capacity", "K", "M", "trial", "retrieval_rate")
    rows = with_defaults(without_repeats(rows.assign(N=lengths_of(rows))))
    if rows.duplicated(_TRIAL).any():
        varying = [column for column in rows if column not in (*_TRIAL, "K", "retrieval_rate", "verified")]
        culprits = ", ".join(column for column in varying if rows[column].nunique(dropna=False) > 1) or "repeated rows"
        raise ParameterError(f"{name} holds more than one series ({culprits}); pick one, as with {name}.query(...).")
    reads_fail_together = [
        Setup.of_row(row).reads_fail_together for row in rows.drop_duplicates(["N", "M"]).to_dict("records")
    ]
    return rows[[*_TRIAL, "retrieval_rate"]].assign(reads_fail_together=any(reads_fail_together))


def _interval(differences: Array, unseen: float) -> tuple[float, float]:
    """Student's, with the spread of two more trials that differ by ±`unseen`.

    A few equal results do not show that all would be.
    """
    n = len(differences)
    if n == 1:
        return -1.0, 1.0
    spread = np.append(differences, [unseen, -unseen]).std(ddof=1)
    half = special.stdtrit(n - 1, 0.975) * spread / np.sqrt(n)
    return max(differences.mean() - half, -1), min(differences.mean() + half, 1)


def compare(a: pd.DataFrame, b: pd.DataFrame, of: str = "retrieval_rate") -> pd.DataFrame:
    """Measure the difference between two series of trials. This is not from the paper.

    Runs of one seed meet the same keys and values, so the difference is taken trial by trial. That shows much smaller
    differences than comparing two separate intervals would.

    Parameters
    ----------
    a, b : DataFrame
        Rows of `kc.experiments.capacity`, from the same seed. Within each, only K or N, and M, may vary. Trials that
        only one of them has are left out.
    of : {"retrieval_rate", "success"}, default "retrieval_rate"
        Whether to compare the share of pairs read right, or the share of trials with no mistake.

    Returns
    -------
    DataFrame
        One row for each `K` and `M` that they share. It has the number of `trials`, the `difference` a - b, and its 95%
        interval from `low` to `high`. Each interval stands by itself, so among many rows a few will miss. It has `N`
        too, if either table has.

    Raises
    ------
    ParameterError
        If a table holds more than one series, or the two share no trial.

    Examples
    --------
    >>> import kropcore as kc
    >>> full = kc.experiments.capacity(K=8, M=8)
    >>> one_bit = kc.experiments.capacity(K=8, M=8, bits=1)
    >>> (kc.experiments.compare(one_bit, full)["high"] < 0).item()  # one bit is clearly worse
    True
    """
    _checks.choice("measure", of, ("retrieval_rate", "success"))
    pairs = _series("a", a).merge(_series("b", b), on=_TRIAL, suffixes=("_a", "_b"))
    if pairs.empty:
        raise ParameterError("a and b share no trial; run both at the same K or N, and the same M.")
    rows = []
    for (N, M), point in pairs.groupby(["N", "M"]):
        ours, theirs = point["retrieval_rate_a"].to_numpy(), point["retrieval_rate_b"].to_numpy()
        differences = (ours == 1) - (theirs == 1).astype(float) if of == "success" else ours - theirs
        all_or_nothing = of == "success" or (point["reads_fail_together_a"] | point["reads_fail_together_b"]).any()
        low, high = _interval(differences, 1 if all_or_nothing else min(_UNSEEN_READS / M, 1))
        rows.append((_checks.exponent_of(int(N)) or np.nan, int(N), int(M), len(point), differences.mean(), low, high))
    table = pd.DataFrame(rows, columns=["K", "N", "M", "trials", "difference", "low", "high"])
    return table if "N" in a or "N" in b else table.drop(columns="N")


def clear_leads(a: Mapping[_Place, Array], b: Mapping[_Place, Array]) -> dict[_Place, bool]:
    """Where two curves differ by more than chance, and whether `a` is ahead there. Each has its trials' rates by place.

    A place gets the sign test: is one curve ahead in more of the trials than a fair coin would give it? Holm's rule
    then allows for having looked at many places, so that equal curves get any lead in at most 5% of runs. A place where
    too few trials differ could not pass whatever their signs, and does not count as a look.
    """
    tests = {}
    for place in a.keys() & b.keys():
        shared = min(len(a[place]), len(b[place]))
        signs = np.sign(a[place][:shared] - b[place][:shared])
        ahead, behind = int((signs > 0).sum()), int((signs < 0).sum())
        if ahead + behind >= FEWEST_FOR_A_LEAD:
            tests[place] = 2 * special.bdtr(min(ahead, behind), ahead + behind, 0.5), ahead > behind
    leads = {}
    for rank, place in enumerate(sorted(tests, key=tests.__getitem__)):
        chance, is_ahead = tests[place]
        if chance > _CHANCE / (len(tests) - rank):
            break
        leads[place] = bool(is_ahead)
    return leads
