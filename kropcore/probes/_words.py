"""Looks inside a `Memory`."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from .._hrr import unbind
from .._memory import Memory
from ._lanes import lanes


def recall(memory: Memory, truth: Mapping[str, str | None]) -> pd.DataFrame:
    """For each key: what `truth` says was `stored`, what the memory `read`s ("" for no word), and if that is `right`."""
    rows = [
        (key, truth.get(key) or "", word or "", word is not None and word == truth.get(key))
        for key, word in memory.read_all().items()
    ]
    return pd.DataFrame(rows, columns=["key", "stored", "read", "right"]).astype({"right": bool})


def fading(
    memory: Memory, truth: Mapping[str, str | None], zeroed: Iterable[float] = (), noise: float = 0.0
) -> pd.DataFrame:
    """The `retrieval_rate` as more of the trace is `zeroed` (by default 0, 0.1, ... 1), under some added noise."""
    shares = list(zeroed) or np.linspace(0, 1, 11).tolist()
    rates = [recall(memory.damaged(share, noise), truth)["right"].mean() for share in shares]
    return pd.DataFrame({"zeroed": shares, "retrieval_rate": rates})


def read_path(memory: Memory, key: str) -> pd.DataFrame:
    """One read, as lanes key, trace, noisy, scores and clean.

    `attrs` has the `key`, and `leaders`: the (row, word or None, score) of the best two rows and three words, best first.
    """
    if key not in memory:
        raise KeyError(key)
    book, vector = memory.book, memory.key_vector(key)
    noisy = unbind(memory.trace, vector)
    scores, words = book.scores(noisy), {row: word for word, row in memory.vocabulary.items()}
    best, best_words = book.topk(noisy, 2)[0].tolist(), sorted(words, key=lambda row: -scores[row])[:3]
    table = lanes(key=vector, trace=memory.trace, noisy=noisy, scores=scores, clean=book.rows(best[0]))
    leaders = [(row, words.get(row), float(scores[row])) for row in dict.fromkeys(best + best_words)]
    table.attrs = {"key": key, "leaders": leaders}
    return table
