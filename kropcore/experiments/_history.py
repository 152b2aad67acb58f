"""One trial of the mutable-memory experiment, in detail."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import fft

from .. import _checks
from .._memories import STRATEGIES
from ._codebook_cache import BookMaker
from ._grid import Keywords
from ._mutable import MOST_STEPS
from ._overwrites import Overwrite, OverwriteTrial
from ._setup import DEFAULTS, checked_option, options_of
from ._stream import Stream, Work

_OPTIONS = {name: DEFAULTS[name] for name in options_of("mutable")}
_EVENT = dict.fromkeys(("step", "key", "old", "new", "subtracted"), int) | {"diverged": bool}
_VECTORS = ("before", "key_vector", "old_value", "read", "score", "taken_out", "residue", "new_value", "after")


class _Replay:
    """A trial whose arguments have been checked, to be played any number of times."""

    def __init__(self, arguments: Mapping[str, Any]) -> None:
        given = Keywords(arguments, _OPTIONS)
        self._books = given.books
        self._number = _checks.integer("trial", arguments["trial"])
        self._setup = replace(
            given.common,
            strategy=_checks.choice("strategy", arguments["strategy"], STRATEGIES),
            K=_checks.exponent_K(arguments["K"]),
            M=_checks.integer("M", arguments["M"], 1),
            **{name: checked_option(name, arguments[name]) for name in _OPTIONS},
        ).with_codebook(arguments["codebook"])
        self._setup.check(self._books.max_bytes)

    def after(self, steps: int, found: list[int] | None = None) -> Generator[None, None, OverwriteTrial]:
        memory = OverwriteTrial(self._books.get(self._setup, self._number), self._setup, self._number)
        yield from memory.fill()
        rows = iter(found or ())
        for _ in range(steps):
            yield from memory.step(next(rows, None))
            yield None
        return memory


def _event(step: int, overwrite: Overwrite, memory: OverwriteTrial) -> dict[str, int]:
    rows = {"old": overwrite.old, "new": overwrite.new, "subtracted": overwrite.subtracted}
    return {"step": step, "key": overwrite.key, **rows, "diverged": memory.diverged}


def _rows(found: Iterable[int], K: int) -> list[int]:
    return [_checks.integer("found", row, 0, 2**K - 1) for row in found]


def history(
    strategy: str = "cleanup",
    codebook: str = "krop",
    K: int = 8,
    M: int = 8,
    steps: int = 30,
    trial: int = 0,
    seed: int = 0,
    *,
    read: str = "single",
    schedule: str | None = None,
    angle: float | None = None,
    thetas: ArrayLike | None = None,
    max_bytes: int | None = None,
    make_book: BookMaker | None = None,
) -> pd.DataFrame:
    """Follow one trial of `mutable`, step by step.

    Parameters
    ----------
    strategy : {"cleanup", "sign", "none"}, default "cleanup"
        What is subtracted to erase the old value. "cleanup" takes the nearest row to its read, "sign" rounds each entry
        of the read to ±1/√N, and "none" takes the read as it is. As in the paper, "sign" always runs on the binary
        codebook, and "none" on the normal one.
    codebook : str, default "krop"
        The name of a codebook: "krop", "sylvester", "normal", "binary", "golay" or one of your own.
    K : int, default 8
        The trace has N = 2^K numbers.
    M : int, default 8
        The number of pairs stored.
    steps : int, default 30
        The number of overwrites in a trial.
    trial : int, default 0
        The number of the trial, from 0.
    seed : int, default 0
        A trial's random numbers depend only on this seed, K, M and the trial's number.
    read : {"single", "joint"}, default "single"
        "single" reads each key by itself. "joint" reads them all together, which is slower but holds more.
    schedule : {"uniform", "constant", "random"}, optional
        The rule that gives krop's angles at each K, as in `kc.schedule`. The default is the paper's, "uniform".
    angle : float, optional
        One angle for all of krop's factors, in radians. It implies the "constant" schedule.
    thetas : array_like, optional
        Your own angles for krop, in radians. They are cut short or repeated to fit each K.
    max_bytes : int, optional
        The most memory that one point may need, in bytes. The default is 2 GiB.
    make_book : callable, optional
        It is called in place of `kc.codebook`, for instance to cache dense codebooks.

    Returns
    -------
    DataFrame
        One row for each `step`. The key with the number `key` went from row `old` to row `new`, and row `subtracted`
        was taken out of the trace, or -1 if no row was. `values` and `reads` hold arrays of M: each key's true row, and
        the row that it reads as. `diverged` is as in `mutable`.

    Raises
    ------
    ParameterError
        If an argument is out of range, or two do not go together.
    """
    return stream_history(**locals()).collect()


def stream_history(
    strategy: str = "cleanup",
    codebook: str = "krop",
    K: int = 8,
    M: int = 8,
    steps: int = 30,
    trial: int = 0,
    seed: int = 0,
    *,
    read: str = "single",
    schedule: str | None = None,
    angle: float | None = None,
    thetas: ArrayLike | None = None,
    max_bytes: int | None = None,
    make_book: BookMaker | None = None,
) -> Stream:
    """Give the rows of `kc.experiments.history` as they finish. It takes the same arguments."""
    replay = _Replay(locals())
    count = _checks.integer("steps", steps, 0, MOST_STEPS) + 1

    def work() -> Work:
        memory = yield from replay.after(0)
        for step in range(count):
            overwrite = (yield from memory.step()) if step else Overwrite()
            reads = yield from memory.read_all()
            cells = np.empty((2, 1), object)
            cells[0, 0], cells[1, 0] = memory.values.astype(np.int32), reads.astype(np.int32)
            yield _event(step, overwrite, memory) | {"values": cells[0], "reads": cells[1]}

    return Stream(work, _EVENT | {"values": object, "reads": object}, count)


def residues(
    strategy: str = "cleanup",
    codebook: str = "krop",
    K: int = 8,
    M: int = 8,
    steps: int = 30,
    trial: int = 0,
    seed: int = 0,
    *,
    read: str = "single",
    schedule: str | None = None,
    angle: float | None = None,
    thetas: ArrayLike | None = None,
    max_bytes: int | None = None,
    make_book: BookMaker | None = None,
) -> pd.DataFrame:
    """Measure what imperfect subtractions leave behind in one trial of `mutable`.

    Parameters
    ----------
    strategy : {"cleanup", "sign", "none"}, default "cleanup"
        What is subtracted to erase the old value. "cleanup" takes the nearest row to its read, "sign" rounds each entry
        of the read to ±1/√N, and "none" takes the read as it is. As in the paper, "sign" always runs on the binary
        codebook, and "none" on the normal one.
    codebook : str, default "krop"
        The name of a codebook: "krop", "sylvester", "normal", "binary", "golay" or one of your own.
    K : int, default 8
        The trace has N = 2^K numbers.
    M : int, default 8
        The number of pairs stored.
    steps : int, default 30
        The number of overwrites in a trial.
    trial : int, default 0
        The number of the trial, from 0.
    seed : int, default 0
        A trial's random numbers depend only on this seed, K, M and the trial's number.
    read : {"single", "joint"}, default "single"
        "single" reads each key by itself. "joint" reads them all together, which is slower but holds more.
    schedule : {"uniform", "constant", "random"}, optional
        The rule that gives krop's angles at each K, as in `kc.schedule`. The default is the paper's, "uniform".
    angle : float, optional
        One angle for all of krop's factors, in radians. It implies the "constant" schedule.
    thetas : array_like, optional
        Your own angles for krop, in radians. They are cut short or repeated to fit each K.
    max_bytes : int, optional
        The most memory that one point may need, in bytes. The default is 2 GiB.
    make_book : callable, optional
        It is called in place of `kc.codebook`, for instance to cache dense codebooks.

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
    return stream_residues(**locals()).collect()


def stream_residues(
    strategy: str = "cleanup",
    codebook: str = "krop",
    K: int = 8,
    M: int = 8,
    steps: int = 30,
    trial: int = 0,
    seed: int = 0,
    *,
    read: str = "single",
    schedule: str | None = None,
    angle: float | None = None,
    thetas: ArrayLike | None = None,
    max_bytes: int | None = None,
    make_book: BookMaker | None = None,
) -> Stream:
    """Give the rows of `kc.experiments.residues` as they finish. It takes the same arguments."""
    replay = _Replay(locals())
    count = _checks.integer("steps", steps, 0, MOST_STEPS) + 1

    def work() -> Work:
        memory = yield from replay.after(0)
        left = np.zeros(2**K // 2 + 1, complex)
        for step in range(count):
            overwrite = (yield from memory.step()) if step else Overwrite()
            if overwrite.erased is not None:
                missed = memory.book.rows(overwrite.old) - overwrite.erased.astype(np.float64)
                left += memory.key_spectrum(overwrite.key) * fft.rfft(missed)
            residue = np.linalg.norm(fft.irfft(left, 2**K))
            yield {"strategy": strategy} | _event(step, overwrite, memory) | {"residue": residue}

    return Stream(work, {"strategy": str} | _EVENT | {"residue": float}, count)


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
    read: str = "single",
    schedule: str | None = None,
    angle: float | None = None,
    thetas: ArrayLike | None = None,
    max_bytes: int | None = None,
    make_book: BookMaker | None = None,
) -> pd.DataFrame:
    """Score every row of the codebook for one key, at one step of a trial of `mutable`.

    Parameters
    ----------
    strategy : {"cleanup", "sign", "none"}, default "cleanup"
        What is subtracted to erase the old value. "cleanup" takes the nearest row to its read, "sign" rounds each entry
        of the read to ±1/√N, and "none" takes the read as it is. As in the paper, "sign" always runs on the binary
        codebook, and "none" on the normal one.
    codebook : str, default "krop"
        The name of a codebook: "krop", "sylvester", "normal", "binary", "golay" or one of your own.
    K : int, default 8
        The trace has N = 2^K numbers.
    M : int, default 8
        The number of pairs stored.
    step : int, default 0
        The number of overwrites before the read.
    key : int, default 0
        The number of the key to read, from 0 to M - 1.
    trial : int, default 0
        The number of the trial, from 0.
    seed : int, default 0
        A trial's random numbers depend only on this seed, K, M and the trial's number.
    found : iterable of int, optional
        The column `subtracted` of `history`, from step 1 on. It spares a joint read its work on earlier steps.
    read : {"single", "joint"}, default "single"
        "single" reads each key by itself. "joint" reads them all together, which is slower but holds more.
    schedule : {"uniform", "constant", "random"}, optional
        The rule that gives krop's angles at each K, as in `kc.schedule`. The default is the paper's, "uniform".
    angle : float, optional
        One angle for all of krop's factors, in radians. It implies the "constant" schedule.
    thetas : array_like, optional
        Your own angles for krop, in radians. They are cut short or repeated to fit each K.
    max_bytes : int, optional
        The most memory that one point may need, in bytes. The default is 2 GiB.
    make_book : callable, optional
        It is called in place of `kc.codebook`, for instance to cache dense codebooks.

    Returns
    -------
    DataFrame
        The `score` of each `row`, and whether it is the one `stored`.

    Raises
    ------
    ParameterError
        If an argument is out of range, or two do not go together.
    """
    return stream_read_scores(**locals()).collect()


def stream_read_scores(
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
    read: str = "single",
    schedule: str | None = None,
    angle: float | None = None,
    thetas: ArrayLike | None = None,
    max_bytes: int | None = None,
    make_book: BookMaker | None = None,
) -> Stream:
    """Give the rows of `kc.experiments.read_scores` as they finish. It takes the same arguments."""
    replay = _Replay(locals())
    step, key = _checks.integer("step", step), _checks.integer("key", key, 0, M - 1)
    known = _rows(found, K)

    def work() -> Work:
        memory = yield from replay.after(step, known)
        rows = np.arange(2**K)
        yield {"row": rows, "score": memory.scores(key), "stored": rows == memory.values[key]}

    return Stream(work, {"row": int, "score": float, "stored": bool}, 2**K)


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
    read: str = "single",
    schedule: str | None = None,
    angle: float | None = None,
    thetas: ArrayLike | None = None,
    max_bytes: int | None = None,
    make_book: BookMaker | None = None,
) -> pd.DataFrame:
    """Give the vectors of one overwrite in a trial of `mutable`, through its four phases.

    1. Read: unbinding the trace `before` by `key_vector` gives `read`, a noisy copy of `old_value`.
    2. Clean: the read has a `score` on each row of the codebook, and the strategy turns the read into `taken_out`.
    3. Subtract: `residue` is `old_value` less `taken_out`. It stays in the trace, bound to the key.
    4. Add: `new_value` is bound to the key and added, which gives the trace `after`.

    Parameters
    ----------
    strategy : {"cleanup", "sign", "none"}, default "cleanup"
        What is subtracted to erase the old value. "cleanup" takes the nearest row to its read, "sign" rounds each entry
        of the read to ±1/√N, and "none" takes the read as it is. As in the paper, "sign" always runs on the binary
        codebook, and "none" on the normal one.
    codebook : str, default "krop"
        The name of a codebook: "krop", "sylvester", "normal", "binary", "golay" or one of your own.
    K : int, default 8
        The trace has N = 2^K numbers.
    M : int, default 8
        The number of pairs stored.
    step : int, default 1
        Which overwrite to show, from 1.
    trial : int, default 0
        The number of the trial, from 0.
    seed : int, default 0
        A trial's random numbers depend only on this seed, K, M and the trial's number.
    found : iterable of int, optional
        The column `subtracted` of `history`, from step 1 on. It spares a joint read its work on earlier steps.
    read : {"single", "joint"}, default "single"
        "single" reads each key by itself. "joint" reads them all together, which is slower but holds more.
    schedule : {"uniform", "constant", "random"}, optional
        The rule that gives krop's angles at each K, as in `kc.schedule`. The default is the paper's, "uniform".
    angle : float, optional
        One angle for all of krop's factors, in radians. It implies the "constant" schedule.
    thetas : array_like, optional
        Your own angles for krop, in radians. They are cut short or repeated to fit each K.
    max_bytes : int, optional
        The most memory that one point may need, in bytes. The default is 2 GiB.
    make_book : callable, optional
        It is called in place of `kc.codebook`, for instance to cache dense codebooks.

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
    return stream_overwrite_phases(**locals()).collect()


def stream_overwrite_phases(
    strategy: str = "cleanup",
    codebook: str = "krop",
    K: int = 8,
    M: int = 8,
    step: int = 1,
    trial: int = 0,
    seed: int = 0,
    *,
    found: Iterable[int] = (),
    read: str = "single",
    schedule: str | None = None,
    angle: float | None = None,
    thetas: ArrayLike | None = None,
    max_bytes: int | None = None,
    make_book: BookMaker | None = None,
) -> Stream:
    """Give the rows of `kc.experiments.overwrite_phases` as they finish. It takes the same arguments."""
    replay = _Replay(locals())
    step = _checks.integer("step", step, 1, MOST_STEPS)
    known = _rows(found, K)

    def work() -> Work:
        memory = yield from replay.after(step - 1, known)
        before = memory.trace
        overwrite = yield from memory.step(known[step - 1] if step <= len(known) else None)
        book = memory.book
        vectors = dict.fromkeys(_VECTORS, np.zeros(book.N)) | {
            "before": before,
            "key_vector": fft.irfft(memory.key_spectrum(overwrite.key).astype(complex), book.N),
            "old_value": book.rows(overwrite.old),
            "new_value": book.rows(overwrite.new),
            "after": memory.trace,
        }
        if overwrite.read is not None and overwrite.erased is not None:
            vectors["read"] = overwrite.read
            vectors["score"] = book.unchecked.scores(overwrite.read)
            vectors["taken_out"] = overwrite.erased
            vectors["residue"] = vectors["old_value"] - overwrite.erased.astype(np.float64)
        yield _event(step, overwrite, memory) | vectors

    return Stream(work, _EVENT | dict.fromkeys(_VECTORS, float), 2**K)
