"""The paper's claims, each judged against the rows of its three experiments.

The claims are in our words. Where the paper gives no number, the threshold is ours, and the evidence states it.

Attributes
----------
FIG3 : tuple
    The (K, M) of each of the two panels of the paper's Fig. 3.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from . import experiments
from ._codebooks import codebook

__all__ = ["FIG3", "judge"]

FIG3 = ((8, 8), (11, 32))
"""The (K, M) of each of the two panels of the paper's Fig. 3."""

Claim = tuple[str, list[bool], str]
"""What the paper says, whether it held in each case checked, and the numbers."""


def _slope(series: pd.Series) -> float:
    """The exponent of N, for values indexed by K."""
    return float(np.polyfit(series.index.to_numpy(float), np.log2(series.to_numpy(float)), 1)[0])


def _listed(series: pd.Series, form: str) -> str:
    return ", ".join(f"{value:{form}} at K = {K}" for K, value in series.items()) or "no such K was run"


def _timing(rows: pd.DataFrame) -> Iterator[Claim]:
    agreed = f"{rows['agrees'].sum():,} of {len(rows):,} clean-ups agreed."
    yield "Algorithm 2 finds the same row as direct multiplication.", list(rows.groupby("K")["agrees"].all()), agreed
    seconds = experiments.times(rows).pivot(index="K", columns="method", values="seconds")
    gain = (seconds["direct"] / seconds["plain"]).dropna()
    past = gain[gain.index > 10]
    yield (
        "Past K = 10, Algorithm 2 is considerably faster than direct multiplication.",
        list(past >= 2),
        f"Plain's speed-up (2 or more counts): {_listed(past, '.1f')}.",
    )
    plain, direct = (_slope(seconds[method].dropna().tail(4)) for method in ("plain", "direct"))
    yield (
        "Its time grows as N log N, and direct's as N^2.",
        [plain <= 1.3, direct >= 1.7],
        f"Over the four largest sizes, plain grows as N^{plain:.2f} (up to 1.3 counts) and direct as N^{direct:.2f} "
        "(from 1.7).",
    )
    yield (
        "It scales better by several orders of magnitude.",
        [gain.iloc[-1] >= 10, gain.iloc[-1] >= 100],
        f"At K = {gain.index[-1]}, plain is {gain.iloc[-1]:,.0f} times faster than direct (100 counts; 10 in part).",
    )
    stored = pd.Series({K: codebook("krop", K).nbytes for K in seconds.index})
    yield (
        "The codebook takes O(log N) space.",
        list(stored <= 8 * stored.index),
        f"Bytes: {_listed(stored.tail(2), ',')}.",
    )


def _capacity(held: pd.DataFrame) -> Iterator[Claim]:
    large = held[held.index >= 8]
    random = large[["normal", "binary"]].max(axis=1).dropna()
    shortfall = random / large["krop"][random.index].clip(lower=0.5)
    yield (
        "krop holds as many pairs as the normal and binary codebooks, within a factor of 2.",
        list(shortfall <= 2),
        f"The better of the two holds this many times as many: {_listed(shortfall, '.3g')}.",
    )
    lead = large["krop"] / large["sylvester"].clip(lower=1)
    yield (
        "Sylvester's codebook holds far fewer.",
        list(lead >= 4),
        f"krop holds at least this many times as many (4 counts): {_listed(lead, '.3g')}.",
    )
    krop = large["krop"][large["krop"] > 0]
    if len(krop) > 1:
        slope, constant = _slope(krop), float(np.median(krop.index - np.log2(krop)))
        yield (
            "Capacity is about linear in N, with about 2^7 numbers for each pair.",
            [0.75 <= slope <= 1.25, abs(constant - 7) <= 1],
            f"From K = 8, krop's grows as N^{slope:.2f} (0.75 to 1.25 counts), at 2^{constant:.1f} numbers a pair.",
        )


def _mutable(rows: pd.DataFrame, held: pd.Series) -> Iterator[Claim]:
    curves = rows.groupby(["strategy", "K", "M", "step"])["retrieval_rate"].mean()
    panels = [(K, M) for K, M in FIG3 if ("cleanup", K, M, 0) in curves.index]

    def ends(strategy: str) -> tuple[np.ndarray, str]:
        pairs = np.array([curves[strategy, K, M].iloc[[0, -1]] for K, M in panels]).reshape(-1, 2)
        told = (f"{a:.2f} to {b:.2f} at K = {K}, M = {M}" for (a, b), (K, M) in zip(pairs, panels, strict=True))
        return pairs, f"From the first step to the last: {'; '.join(told)}"

    pairs, text = ends("cleanup")
    yield (
        "Overwriting with krop's clean-up is relatively stable, even where retrieval is imperfect.",
        list(pairs[:, 0] - pairs[:, 1] <= 0.05),
        f"{text} (a fall of up to 0.05 counts).",
    )
    pairs, text = ends("sign")
    yield "Sign-based overwriting degrades quickly.", list(pairs[:, 1] <= pairs[:, 0] / 2), f"{text} (halving counts)."
    pairs, text = ends("none")
    yield "Overwriting with no clean-up hardly works.", list(pairs[:, 1] <= 0.1), f"{text} (0.1 or less counts)."
    means = experiments.mutable_rates(rows, per_step=False).pivot(
        index=["K", "M"], columns="strategy", values="retrieval_rate"
    )
    roomy = means[[held.get(K, 0) >= M for K, M in means.index]].dropna()
    wins = roomy["cleanup"] >= roomy[["sign", "none"]].max(axis=1)
    yield (
        "krop's overwriting is the most reliable wherever its capacity reaches M.",
        list(wins),
        f"It has the highest mean rate at {wins.sum()} of {len(wins)} such points.",
    )


def judge(timing: pd.DataFrame, capacity: pd.DataFrame, mutable: pd.DataFrame) -> pd.DataFrame:
    """Judge each of the paper's claims. The command `krop reproduce` runs the experiments and calls this.

    Parameters
    ----------
    timing : DataFrame
        Rows of `kc.experiments.timing`, with the methods "direct" and "plain".
    capacity : DataFrame
        Rows of `kc.experiments.capacity`, for krop, sylvester, normal and binary.
    mutable : DataFrame
        Rows of `kc.experiments.mutable`, for all three strategies.

    Returns
    -------
    DataFrame
        One row for each `claim`, with its `verdict` and the `evidence`. A verdict is "holds", "holds in part", "does
        not hold" or "not tested".
    """
    held = experiments.capacity_curve(capacity).pivot(index="K", columns="codebook", values="capacity")
    rows = []
    for claim, cases, evidence in (*_timing(timing), *_capacity(held), *_mutable(mutable, held["krop"])):
        verdict = "holds" if all(cases) else "holds in part" if any(cases) else "does not hold"
        rows.append((claim, verdict if cases else "not tested", evidence))
    return pd.DataFrame(rows, columns=["claim", "verdict", "evidence"])
