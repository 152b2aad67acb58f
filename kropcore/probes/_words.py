"""Looks inside a `Memory`."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from .._algebra import unbind
from .._memories import JointRead, Memory
from ._lanes import lanes


def _marked(reads: Mapping[str, str | None], truth: Mapping[str, str | None]) -> pd.DataFrame:
    rows = [(k, truth.get(k) or "", word or "", word is not None and word == truth.get(k)) for k, word in reads.items()]
    return pd.DataFrame(rows, columns=["key", "stored", "read", "right"]).astype({"right": bool})


def recall(memory: Memory, truth: Mapping[str, str | None]) -> pd.DataFrame:
    """For each key: what `truth` has `stored`, what the memory `read`s ("" for no word), and if that is `right`."""
    if memory.read_method == "single" or not memory:
        return _marked(memory.read_all("single"), truth)
    return _round(memory, truth, deque(memory.joint_rounds(), maxlen=1)[0]).iloc[:, :4]


def _round(memory: Memory, truth: Mapping[str, str | None], answer: JointRead) -> pd.DataFrame:
    words = {row: word for word, row in memory.vocabulary.items()}
    table = _marked(dict(zip(memory, map(words.get, answer.rows.tolist()), strict=True)), truth)
    return table.assign(round=answer.rounds, residual=answer.residual, verified=answer.verified)


def stream_recovery(memory: Memory, truth: Mapping[str, str | None]) -> Iterator[pd.DataFrame]:
    """`recovery`, a round at a time."""
    return (_round(memory, truth, answer) for answer in memory.joint_rounds())


def recovery(memory: Memory, truth: Mapping[str, str | None]) -> pd.DataFrame:
    """`recall` after each `round` of a joint read, with its `residual` and whether it is `verified`."""
    return pd.concat(stream_recovery(memory, truth), ignore_index=True)


def fading(
    memory: Memory, truth: Mapping[str, str | None], zeroed: Iterable[float] = (), noise: float = 0.0
) -> pd.DataFrame:
    """The `retrieval_rate` as more of the trace is `zeroed` (by default 0, 0.1, ... 1), with added noise."""
    shares = list(zeroed) or np.linspace(0, 1, 11).tolist()
    rates = [recall(memory.damaged(share, noise), truth)["right"].mean() for share in shares]
    return pd.DataFrame({"zeroed": shares, "retrieval_rate": rates})


def read_path(memory: Memory, key: str, *, any_key: bool = False) -> pd.DataFrame:
    """One single read, as lanes key, trace, noisy, scores and clean. With `any_key`, the key need not be stored.

    `attrs` has the `key`, whether it is `known`, and `leaders`: the (row, word or None, score) of the best rows and
    best words, in order.
    """
    if key not in memory and not any_key:
        raise KeyError(key)
    book, vector = memory.book, memory.key_vector(key)
    noisy = memory.unbind(key) if key in memory else unbind(memory.trace, vector)
    scores, words = book.scores(noisy), {row: word for word, row in memory.vocabulary.items()}
    best_words = sorted(words, key=lambda row: -scores[row])[:3]
    best = best_words if memory.among == "words" else book.topk(noisy, 2)[0].tolist()
    table = lanes(key=vector, trace=memory.trace, noisy=noisy, scores=scores, clean=book.rows(best[0]))
    leaders = [(row, words.get(row), float(scores[row])) for row in dict.fromkeys(best + best_words)]
    table.attrs = {"key": key, "known": key in memory, "leaders": leaders}
    return table
