"""The difference between two series that met the same keys and values, trial by trial."""

import numpy as np
import pandas as pd
from scipy import special

from .. import _checks
from .._checks import Array
from ..errors import ParameterError
from ._summaries import require

_TRIAL = ["K", "M", "trial"]
_UNSEEN_READS = 2


def _series(name: str, rows: pd.DataFrame) -> pd.DataFrame:
    require(rows, "capacity", *_TRIAL, "retrieval_rate")
    if rows.duplicated(_TRIAL).any():
        varying = [column for column in rows if column not in (*_TRIAL, "retrieval_rate", "verified")]
        culprits = ", ".join(column for column in varying if rows[column].nunique() > 1) or "repeated rows"
        raise ParameterError(f"{name} holds more than one series ({culprits}); pick one, as with {name}.query(...).")
    jointly = rows["read"] == "joint" if "read" in rows else False
    return rows[[*_TRIAL, "retrieval_rate"]].assign(jointly=jointly)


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
    """The `difference` a - b in "retrieval_rate" or "success", with its 95% interval, at each K and M that they share.

    `a` and `b` are rows of `capacity`, of one series each and of one seed. Only the trials that both have are used.
    Not from the paper.
    """
    _checks.choice("measure", of, ("retrieval_rate", "success"))
    pairs = _series("a", a).merge(_series("b", b), on=_TRIAL, suffixes=("_a", "_b"))
    if pairs.empty:
        raise ParameterError("a and b share no trial; run both at the same K and M.")
    rows = []
    for (K, M), point in pairs.groupby(["K", "M"]):
        ours, theirs = point["retrieval_rate_a"].to_numpy(), point["retrieval_rate_b"].to_numpy()
        differences = (ours == 1) - (theirs == 1).astype(float) if of == "success" else ours - theirs
        all_or_nothing = of == "success" or (point["jointly_a"] | point["jointly_b"]).any()
        low, high = _interval(differences, 1 if all_or_nothing else min(_UNSEEN_READS / M, 1))
        rows.append((int(K), int(M), len(point), differences.mean(), low, high))
    return pd.DataFrame(rows, columns=["K", "M", "trials", "difference", "low", "high"])
