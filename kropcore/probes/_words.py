"""Looks inside a `Memory`."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from .._algebra import unbind
from .._memories import JointRead, Memory
from ..errors import UnreadableError
from ._codebook import lanes


def _marked(reads: Mapping[str, str | None], truth: Mapping[str, str | None]) -> pd.DataFrame:
    rows = [(k, truth.get(k) or "", word or "", word is not None and word == truth.get(k)) for k, word in reads.items()]
    return pd.DataFrame(rows, columns=["key", "stored", "read", "right"]).astype({"right": bool})


def _word_if_readable(memory: Memory, key: str) -> str | None:
    try:
        return memory[key]
    except UnreadableError:
        return None


def recall(memory: Memory, truth: Mapping[str, str | None]) -> pd.DataFrame:
    """Read every key of a memory, and mark the answers.

    Parameters
    ----------
    memory : Memory
        The memory to look into. It is not changed.
    truth : mapping of str to str
        The value that each key should have.

    Returns
    -------
    DataFrame
        One row for each `key`: what was `stored`, what it is `read` as, and whether that is `right`. A row that no word
        owns reads as "", and so does a key that a checked memory cannot read for certain.
    """
    if memory.read_method == "checked":
        return _marked({key: _word_if_readable(memory, key) for key in memory}, truth)
    if memory.read_method == "single" or not memory:
        return _marked(memory.read_all("single"), truth)
    return _round(memory, truth, deque(memory.joint_rounds(), maxlen=1)[0]).iloc[:, :4]


def _round(memory: Memory, truth: Mapping[str, str | None], answer: JointRead) -> pd.DataFrame:
    words = {row: word for word, row in memory.vocabulary.items()}
    table = _marked(dict(zip(memory, map(words.get, answer.rows.tolist()), strict=True)), truth)
    return table.assign(round=answer.rounds, residual=answer.residual, verified=answer.verified)


def stream_recovery(memory: Memory, truth: Mapping[str, str | None]) -> Iterator[pd.DataFrame]:
    """Give the rows of `recovery`, one round at a time.

    Parameters
    ----------
    memory, truth
        As in `recall`.

    Returns
    -------
    iterator of DataFrame
        The rows of each round.
    """
    return (_round(memory, truth, answer) for answer in memory.joint_rounds())


def recovery(memory: Memory, truth: Mapping[str, str | None]) -> pd.DataFrame:
    """Run a joint read, and mark its answers after every round.

    Parameters
    ----------
    memory, truth
        As in `recall`.

    Returns
    -------
    DataFrame
        The columns of `recall` for each `round`, with its `residual` and whether it is `verified`.
    """
    return pd.concat(stream_recovery(memory, truth), ignore_index=True)


def fading(
    memory: Memory, truth: Mapping[str, str | None], zeroed: Iterable[float] = (), noise: float = 0.0
) -> pd.DataFrame:
    """Measure how reads fail as more and more of the trace is erased.

    Parameters
    ----------
    memory, truth
        As in `recall`.
    zeroed : iterable of float, optional
        The shares of the trace to set to 0. The default is 0, 0.1, … 1.
    noise : float, default 0.0
        Before the read, the trace gets Gaussian noise of this many times its own length.

    Returns
    -------
    DataFrame
        The `retrieval_rate` at each share `zeroed`.
    """
    shares = list(zeroed) or np.linspace(0, 1, 11).tolist()
    rates = [recall(memory.damaged(share, noise), truth)["right"].mean() for share in shares]
    return pd.DataFrame({"zeroed": shares, "retrieval_rate": rates})


def read_path(memory: Memory, key: str, *, any_key: bool = False) -> pd.DataFrame:
    """Follow one single read from the key to the clean row.

    Parameters
    ----------
    memory : Memory
        The memory to look into. It is not changed.
    key : str
        The key to read.
    any_key : bool, default False
        Whether to allow a key that is not stored.

    Returns
    -------
    DataFrame
        The `envelope` of five vectors, which the column `lane` names: "key", "trace", "noisy", "scores" and "clean".
        Its `attrs` hold the `key`, whether it is `known`, and `leaders`, which lists the row, the word and the score of
        the best rows and the best words.

    Raises
    ------
    KeyError
        If the key is not stored, and `any_key` is not set.
    """
    if key not in memory and not any_key:
        raise KeyError(key)
    book, vector = memory.book, memory.key_vector(key)
    noisy = memory.unbind(key) if key in memory else unbind(memory.trace, vector, memory.binding)
    scores, words = book.scores(noisy), {row: word for word, row in memory.vocabulary.items()}
    best_words = sorted(words, key=lambda row: -scores[row])[:3]
    best = best_words if memory.among == "words" else book.topk(noisy, 2)[0].tolist()
    table = lanes(key=vector, trace=memory.trace, noisy=noisy, scores=scores, clean=book.rows(best[0]))
    leaders = [(row, words.get(row), float(scores[row])) for row in dict.fromkeys(best + best_words)]
    table.attrs = {"key": key, "known": key in memory, "leaders": leaders}
    return table
