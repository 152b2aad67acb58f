"""The capacity experiment (the paper's Fig. 2, and our variations on it)."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _memories
from .._algebra import group_size
from .._codebooks import CODEBOOKS
from . import _grid
from ._grid import BookMaker, Ints, Names
from ._stream import Stream, Work
from ._trial import OPTIONS, Trial, run_together

_POINT = {"codebook": str, "K": int, "M": int} | dict.fromkeys(OPTIONS, str)
COLUMNS = _POINT | {"trial": int, "retrieval_rate": float, "verified": bool}


def _can_group(point: dict[str, Any]) -> bool:
    ties = point["binding"] == "map" and point["keys"] == "unitary"  # keys of ±1 make even dense scores tie
    return point["read"] == "single" and not ties


def _run_point(books: _grid.Books, point: dict[str, Any], numbers: Sequence[int], damping: float | None) -> Work:
    name, K, M, *how = point.values()
    size = min(group_size(books.get(name, K, numbers[0]), M), _grid.MOST_REDRAWN) if _can_group(point) else 1
    for start in range(0, len(numbers), size):
        group = numbers[start : start + size]
        trials = [Trial(books.get(name, K, number), books.seed, M, number, *how) for number in group]
        rates, verified = (run_together(trials), False) if size > 1 else (yield from trials[0].run(damping))
        yield point | {"trial": np.array(group), "retrieval_rate": rates, "verified": verified}


def stream_capacity(
    codebook: Names = "krop",
    K: Ints = 10,
    M: Ints = 16,
    trials: Ints = 30,
    seed: int = 0,
    *,
    schedule: str | None = None,
    angle: float | None = None,
    thetas: ArrayLike | None = None,
    binding: Names = "hrr",
    keys: Names = "normal",
    values: Names = "uniform",
    read: Names = "single",
    weights: Names = "equal",
    damping: float | None = None,
    stop_below: float | None = None,
    max_bytes: int | None = None,
    make_book: BookMaker | None = None,
) -> Stream:
    """Store M random pairs, read them all, and record the share that is right: one row per trial.

    `codebook`, `K`, `M` and the `OPTIONS` take one value or a list; `trials` a count or a list of trial numbers.
    krop's angles come from `schedule` (with `angle`), made anew for each K, or from `thetas`, which
    `fit_angles` carries to each K. `damping` is that of `joint_read`, and `verified` is its
    verdict (False for single reads). With `stop_below`, once the success rate falls under it, larger M are
    not tried. `make_book` stands in for `kc.codebook`, say to cache dense ones.
    """
    books = _grid.Books(schedule, angle, thetas, seed, max_bytes, make_book)
    loads, numbers = _grid.loads(M), _grid.trial_numbers(trials)
    damping = _memories.check_damping(damping)
    floor = 0.0 if stop_below is None else _checks.number("stop_below", stop_below, 0, 1)
    if floor:
        loads.sort()

    def check(point: dict[str, Any]) -> None:
        books.check(point["codebook"], point["K"])
        limit = max(books.max_bytes, _checks.MAX_BYTES)
        _checks.fits(f"The list of M = {point['M']} values", 16 * point["M"], limit, "Try a smaller M.")
        if point["read"] == "joint":
            _memories.check_size(point["K"], point["M"], 4, books.max_bytes)

    chosen = (binding, keys, values, read, weights)
    options = [_grid.names(name, value, OPTIONS[name]) for name, value in zip(OPTIONS, chosen, strict=True)]
    grid = product(_grid.names("codebook", codebook, CODEBOOKS), _grid.levels(K), loads, *options)
    points: list[dict[str, Any]] = _grid.within_limit([dict(zip(_POINT, point, strict=True)) for point in grid], check)

    def work() -> Work:
        stopped = set()
        for point in points:
            name, K, _, *how = point.values()
            if (name, K, *how) in stopped:
                continue
            successes: Any = 0
            for rows in _run_point(books, point, numbers, damping):
                successes += np.count_nonzero(rows["retrieval_rate"] == 1) if rows else 0
                yield rows
            if successes < floor * len(numbers):
                stopped.add((name, K, *how))

    return Stream(work, COLUMNS, len(points) * len(numbers), points)


def stream_angle_sweep(
    angle: float | Iterable[float],
    K: Ints = 10,
    M: Ints = 16,
    trials: Ints = 30,
    seed: int = 0,
    *,
    binding: Names = ("hrr", "map"),
    **options: Any,
) -> Stream:
    """`capacity` of krop with every θ at each `angle` in turn, which is an extra column. Not from the paper."""
    angles = _grid.axis("angle", angle, lambda value: _checks.number("angle", value))
    streams = [stream_capacity("krop", K, M, trials, seed, angle=each, binding=binding, **options) for each in angles]

    def work() -> Work:
        for each, stream in zip(angles, streams, strict=True):
            yield from (rows and {"angle": each, **rows} for rows in stream.work())

    return Stream(work, {"angle": float} | COLUMNS, sum(stream.total for stream in streams))
