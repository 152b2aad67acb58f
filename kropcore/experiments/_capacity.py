"""The capacity experiment (the paper's Fig. 2, and our variations on it)."""

from collections.abc import Generator, Iterable, Sequence
from itertools import pairwise, product
from typing import Any, Unpack

import numpy as np

from .. import _checks, _memories
from .._algebra import group_size
from .._checks import Array
from .._codebooks import CODEBOOKS
from .._transform import split, thread_count
from ..errors import ParameterError
from . import _grid
from ._grid import BookOptions, Books, Ints, Names, takes_book_options
from ._stopping import is_settled, loads_between, looks
from ._stream import Columns, Stream, Work
from ._trial import ALL_OPTIONS, OPTIONS, Trial, finish, run_together

_POINT = {"codebook": str, "K": int, "M": int} | dict.fromkeys(OPTIONS, str)
_MEASURED = {"trial": int, "retrieval_rate": float, "verified": bool}
_MOST_IN_A_GROUP = 64
_WAVE_ENTRIES = 2**22  # of keys, for each thread between two yields
_LONGEST_WAVE_ENTRIES = 2**25

_Rates = Generator[Columns | None, None, list[float]]
"""Work that ends by returning the retrieval rates of its trials."""


def _can_group(point: dict[str, Any]) -> bool:
    ties = point["binding"] == "map" and point["keys"] == "unitary"  # keys of ±1 make even dense scores tie
    return point["read"] == "single" and not ties


def _groups_in_a_wave(point: dict[str, Any], entries: int) -> int:
    """How many groups of trials, of that many key entries each, run side by side. A dense matrix has BLAS's threads."""
    is_plain = point["read"] == "single" and not CODEBOOKS[point["codebook"]].dense
    if thread_count() == 1 or not is_plain or entries > _LONGEST_WAVE_ENTRIES:
        return 1
    return thread_count() * max(_WAVE_ENTRIES // entries, 1)


def _run_group(trials: list[Trial], damping: float | None) -> Generator[None, None, tuple[Array, bool]]:
    if len(trials) > 1:
        return run_together(trials), False
    rate, verified = yield from trials[0].run(damping)
    return np.array([rate]), verified


def _run_side_by_side(groups: list[list[Trial]], entries: int) -> Array:
    rates: list[Any] = [None] * len(groups)

    def run(places: slice) -> None:
        rates[places] = [finish(_run_group(group, None))[0] for group in groups[places]]

    split(run, len(groups), entries)
    return np.concatenate(rates)


def _run_trials(books: Books, point: dict[str, Any], numbers: Sequence[int], damping: float | None) -> _Rates:
    name, K, M = point["codebook"], point["K"], point["M"]
    how = {option: value for option, value in point.items() if option not in ("codebook", "K")}
    size = min(group_size(books.get(name, K, numbers[0]), M), _MOST_IN_A_GROUP) if _can_group(point) else 1
    entries = size * M * 2**K
    wave = size * _groups_in_a_wave(point, entries)
    done: list[float] = []
    for start in range(0, len(numbers), wave):
        now = numbers[start : start + wave]
        trials = [Trial(books.get(name, K, number), books.seed, number=number, **how) for number in now]
        if len(trials) > size:
            groups = [trials[first : first + size] for first in range(0, len(trials), size)]
            rates, verified = _run_side_by_side(groups, entries), False
        else:
            rates, verified = yield from _run_group(trials, damping)
        done += rates.tolist()
        yield point | {"trial": np.array(now), "retrieval_rate": rates, "verified": verified}
    return done


def _run_until_settled(books: Books, point: dict[str, Any], numbers: Sequence[int], damping: float | None) -> _Rates:
    rates: list[float] = []
    for start, stop in pairwise([0, *looks(len(numbers))]):
        if rates and is_settled(rates, point["M"], point["read"]):
            break
        rates += yield from _run_trials(books, point, numbers[start:stop], damping)
    return rates


def _may_stop(early_stop: bool | Ints, loads: list[int]) -> list[int]:
    if isinstance(early_stop, Iterable):
        return [_checks.integer("M in early_stop", M, 1) for M in early_stop]
    return loads if early_stop else []


@takes_book_options
def stream_capacity(
    codebook: Names = "krop",
    K: Ints = 10,
    M: Ints = 16,
    trials: Ints = 30,
    seed: int = 0,
    *,
    binding: Names = "hrr",
    keys: Names = "normal",
    values: Names = "uniform",
    read: Names = "single",
    weights: Names = "equal",
    noise: float | Iterable[float] | None = None,
    bits: Ints | None = None,
    damping: float | None = None,
    stop_below: float | None = None,
    early_stop: bool | Iterable[int] = False,
    fill_in: int = 0,
    **options: Unpack[BookOptions],
) -> Stream:
    """Store M random pairs, read them all, and record the share that is right: one row per trial.

    `codebook`, `K`, `M` and the `OPTIONS` take one value or a list; `trials` a count or a list of trial numbers.
    krop's angles come from `schedule` (with `angle`), made anew for each K, or from `thetas`, which
    `fit_angles` carries to each K. `damping` is that of `joint_read`, and `verified` is its
    verdict (False for single reads). With `stop_below`, once the success rate falls under it, larger M are
    not tried. With `early_stop`, True or the values of M that may, a point far past the transition gets only its
    first trials. `fill_in` then tries that many more M, between the two at which the success rate first falls under a
    half. `make_book` stands in for `kc.codebook`, say to cache dense ones.

    `noise` and `bits`, each one value or a list, are columns if they are given, and are not from the paper. Before the
    read, the trace gets Gaussian noise of `noise` times its length, and then each entry is rounded to one of 2^bits
    levels. `weights="matched"` plans the pairs' weights for that, to be read jointly.
    """
    books = Books(seed, options)
    loads, numbers = _grid.loads(M), _grid.trial_numbers(trials)
    damping = _memories.check_damping(damping)
    may_stop = _may_stop(early_stop, loads)
    fill_in = _checks.integer("fill_in", fill_in)
    floor = 0.0 if stop_below is None else _checks.number("stop_below", stop_below, 0, 1)
    if floor:
        loads.sort()

    def check(point: dict[str, Any]) -> None:
        books.check(point["codebook"], point["K"])
        limit = max(books.max_bytes, _checks.MAX_BYTES)
        _checks.fits(f"The list of M = {point['M']} values", 16 * point["M"], limit, "Try a smaller M.")
        if point["read"] == "joint":
            _memories.check_size(point["K"], point["M"], 4, books.max_bytes)
        if point["weights"] == "matched" and not (point.get("noise") or point.get("bits")):
            raise ParameterError("weights='matched' plans for a noise; give noise= above 0, or bits=.")

    chosen = (binding, keys, values, read, weights)
    choices: list[list[Any]] = [
        _grid.names(name, value, ALL_OPTIONS[name]) for name, value in zip(OPTIONS, chosen, strict=True)
    ]
    coordinates = dict(_POINT)
    if noise is not None:
        coordinates["noise"] = float
        choices.append(_grid.axis("noise", noise, _memories.check_noise))
    if bits is not None:
        coordinates["bits"] = int
        choices.append(_grid.axis("bits", bits, _memories.check_bits))
    grid = product(_grid.names("codebook", codebook, CODEBOOKS), _grid.levels(K), loads, *choices)
    points = _grid.within_limit([dict(zip(coordinates, point, strict=True)) for point in grid], check)

    def work() -> Work:
        curves: dict[tuple[tuple[str, Any], ...], dict[int, float]] = {}
        for point in points:
            success = curves.setdefault(tuple(item for item in point.items() if item[0] != "M"), {})
            if min(success.values(), default=1) >= floor:
                run = _run_until_settled if point["M"] in may_stop else _run_trials
                rates = yield from run(books, point, numbers, damping)
                success[point["M"]] = rates.count(1) / len(rates)
        for series, success in curves.items():
            for M in loads_between(success, fill_in):
                run = _run_until_settled if may_stop else _run_trials
                yield from run(books, dict(series) | {"M": M}, numbers, damping)

    added = fill_in * sum(point["M"] == min(loads) for point in points)
    return Stream(work, coordinates | _MEASURED, (len(points) + added) * len(numbers), points)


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

    return Stream(work, {"angle": float} | dict(streams[0].dtypes), sum(stream.total for stream in streams))
