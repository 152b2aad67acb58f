"""One trial of the mutable-memory experiment, in detail."""

from collections.abc import Iterable
from typing import Any

from ._replay import Replay
from ._stream import Stream, experiment


@experiment
def history(
    strategy: str = "cleanup",
    codebook: str = "krop",
    K: int = 8,
    M: int = 8,
    steps: int = 30,
    trial: int = 0,
    seed: int = 0,
    **options: Any,
) -> Stream:
    """Follow one trial of `mutable`, step by step.

    Parameters
    ----------
    strategy, codebook, K, M, seed
        As in `kc.experiments.mutable`, with one value each.
    steps : int, default 30
        The number of overwrites in a trial.
    trial : int, default 0
        The number of the trial, from 0.
    **options
        Other keywords of `kc.experiments.mutable`, such as `read` or `angle`.

    Returns
    -------
    DataFrame
        One row for each `step`. The key with the number `key` went from row `old` to row `new`, and row `subtracted`
        was taken out of the trace, or -1 if no row was. `values` and `reads` hold arrays of M: each key's true row, and
        the row that it reads as. So do `scores` and `rivals`, which are as in `margins`. `diverged` is as in `mutable`.

    Raises
    ------
    ParameterError
        If an argument is out of range, or two do not go together.
    """
    return Replay(trial, strategy=strategy, codebook=codebook, K=K, M=M, seed=seed, **options).history(steps)


@experiment
def residues(
    strategy: str = "cleanup",
    codebook: str = "krop",
    K: int = 8,
    M: int = 8,
    steps: int = 30,
    trial: int = 0,
    seed: int = 0,
    **options: Any,
) -> Stream:
    """Measure what imperfect subtractions leave behind in one trial of `mutable`.

    Parameters
    ----------
    strategy, codebook, K, M, seed
        As in `kc.experiments.mutable`, with one value each.
    steps : int, default 30
        The number of overwrites in a trial.
    trial : int, default 0
        The number of the trial, from 0.
    **options
        Other keywords of `kc.experiments.mutable`, such as `read` or `angle`.

    Returns
    -------
    DataFrame
        One row for each `step`. `residue` is the distance from the trace that a perfect memory would hold, where one
        pair has a length of about 1. It also has `strategy`, and `key`, `old`, `new`, `subtracted` and `diverged` as in
        `history`.

    Raises
    ------
    ParameterError
        If an argument is out of range, or two do not go together.
    """
    return Replay(trial, strategy=strategy, codebook=codebook, K=K, M=M, seed=seed, **options).residues(steps)


@experiment
def read_scores(
    strategy: str = "cleanup",
    codebook: str = "krop",
    K: int = 8,
    M: int = 8,
    step: int = 0,
    key: int = 0,
    trial: int = 0,
    seed: int = 0,
    *,
    found: Iterable[int] = (),
    **options: Any,
) -> Stream:
    """Score every row of the codebook for one key, at one step of a trial of `mutable`.

    Parameters
    ----------
    strategy, codebook, K, M, seed
        As in `kc.experiments.mutable`, with one value each.
    step : int, default 0
        The number of overwrites before the read.
    key : int, default 0
        The number of the key to read, from 0 to M - 1.
    trial : int, default 0
        The number of the trial, from 0.
    found : iterable of int, optional
        The column `subtracted` of `history`, from step 1 on. It spares a joint read its work on earlier steps.
    **options
        Other keywords of `kc.experiments.mutable`, such as `read` or `angle`.

    Returns
    -------
    DataFrame
        The `score` of each `row`, and whether it is the one `stored`.

    Raises
    ------
    ParameterError
        If an argument is out of range, or two do not go together.
    """
    return Replay(trial, found, strategy=strategy, codebook=codebook, K=K, M=M, seed=seed, **options).scores(step, key)


@experiment
def overwrite_phases(
    strategy: str = "cleanup",
    codebook: str = "krop",
    K: int = 8,
    M: int = 8,
    step: int = 1,
    trial: int = 0,
    seed: int = 0,
    *,
    found: Iterable[int] = (),
    **options: Any,
) -> Stream:
    """Give the vectors of one overwrite in a trial of `mutable`, through its four phases.

    1. Read: unbinding the trace `before` by `key_vector` gives `read`, a noisy copy of `old_value`.
    2. Clean: the read has a `score` on each row of the codebook, and the strategy turns the read into `taken_out`.
    3. Subtract: `residue` is `old_value` less `taken_out`. It stays in the trace, bound to the key.
    4. Add: `new_value` is bound to the key and added, which gives the trace `after`.

    Parameters
    ----------
    strategy, codebook, K, M, seed
        As in `kc.experiments.mutable`, with one value each.
    step : int, default 1
        Which overwrite to show, from 1.
    trial : int, default 0
        The number of the trial, from 0.
    found : iterable of int, optional
        The column `subtracted` of `history`, from step 1 on. It spares a joint read its work on earlier steps.
    **options
        Other keywords of `kc.experiments.mutable`, such as `read` or `angle`.

    Returns
    -------
    DataFrame
        N rows, with a column for each vector named above. Each row repeats `step`, `key`, `old`, `new`, `subtracted`
        and `diverged` of `history`. Once the trace has diverged nothing is read or taken out, and those columns are 0.

    Raises
    ------
    ParameterError
        If an argument is out of range, or two do not go together.
    """
    return Replay(trial, found, strategy=strategy, codebook=codebook, K=K, M=M, seed=seed, **options).phases(step)


stream_history = history.stream
"""Give the rows of `kc.experiments.history` as they finish. It takes the same arguments."""
stream_residues = residues.stream
"""Give the rows of `kc.experiments.residues` as they finish. It takes the same arguments."""
stream_read_scores = read_scores.stream
"""Give the rows of `kc.experiments.read_scores` as they finish. It takes the same arguments."""
stream_overwrite_phases = overwrite_phases.stream
"""Give the rows of `kc.experiments.overwrite_phases` as they finish. It takes the same arguments."""
