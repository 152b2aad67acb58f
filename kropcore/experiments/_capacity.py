"""The capacity experiment (the paper's Fig. 2, and our variations on it)."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import Any

from .. import _checks, _memories
from . import _grid
from ._codebook_cache import BookMaker, CodebookCache
from ._grid import DefaultK, Ints, Names, OptionAxes, Shapes, Thetas
from ._runner import FillIn, TrialStream, Unit
from ._setup import Setup
from ._stream import experiment

DEFAULT_K = DefaultK(10)
GRID_RULES = ("stop_below", "early_stop", "fill_in")
"""The keywords that decide which trials are run, and change none."""


def _may_stop(early_stop: bool | Ints, loads: list[int]) -> set[int]:
    if isinstance(early_stop, Iterable):
        return {_checks.integer("M in early_stop", M, 1) for M in early_stop}
    return set(loads) if early_stop else set()


def _grouped(setups: list[Setup], key: Callable[[Setup], Hashable]) -> list[list[Setup]]:
    groups: dict[Hashable, list[Setup]] = {}
    for setup in setups:
        groups.setdefault(key(setup), []).append(setup)
    return list(groups.values())


@experiment
def capacity(
    codebook: Names = "krop",
    K: Ints = DEFAULT_K,
    M: Ints = 16,
    trials: Ints = 30,
    seed: int = 0,
    *,
    N: Ints | None = None,
    size: int | Iterable[int | None] | None = None,
    damping: float | None = None,
    stop_below: float | None = None,
    early_stop: bool | Iterable[int] = False,
    fill_in: int = 0,
    binding: Names = "hrr",
    keys: Names = "normal",
    values: Names = "uniform",
    read: Names = "single",
    weights: Names = "equal",
    noise: float | Iterable[float | None] | None = None,
    bits: int | Iterable[int | None] | None = None,
    schedule: Names | None = None,
    angle: float | Iterable[float] | None = None,
    thetas: Thetas | None = None,
    max_bytes: int | None = None,
    make_book: BookMaker | None = None,
) -> TrialStream:
    """Measure how many pairs a memory holds: store M random pairs, read them all, and record the share that is right.

    This is the experiment of the paper's Fig. 2. Every argument that takes a list is an axis of a grid, and each
    combination is run. The default of each option is the paper's choice. In an option's list, None stands for that
    default, so `bits=[None, 4]` compares full precision with 4 bits.

    Parameters
    ----------
    codebook : str or a list, default "krop"
        The name of a codebook: "krop", "sylvester", "normal", "binary", "golay" or one of your own.
    K : int or a list, default 10
        The trace has N = 2^K numbers.
    M : int or a list, default 16
        The number of pairs stored.
    trials : int or a list, default 30
        How many trials each point gets. A list gives the numbers of the trials to run.
    seed : int, default 0
        A trial's random numbers depend only on this seed, K, M and the trial's number.
    N : int or a list, optional
        The length of the vectors, in place of K. For golay and the random codebooks it need not be a power of two.
    size : int or a list, optional
        The number of rows in the codebook, which is N by default and never fewer. Values are drawn from all of them.
    damping : float, optional
        The share of its old beliefs that the joint read keeps in each round, from 0 to 0.95. By default it is 0 for
        normal, binary and golay, and 0.2 for other codebooks, on which the read would otherwise swing.
    stop_below : float, optional
        Once the success rate of a codebook at some K falls under this, its larger M are not tried.
    early_stop : bool or a list of M, default False
        Whether a point whose first trials all fail badly gets no more. A list names the M that may stop so.
    fill_in : int, default 0
        How many more values of M to try, between the two at which the success rate first falls under a half.
    binding : {"hrr", "map"} or a list, default "hrr"
        How a key is bound to a value. "hrr" is circular convolution, as in the paper, and "map" multiplies entry by
        entry.
    keys : {"normal", "unitary"} or a list, default "normal"
        "normal" keys have Gaussian entries. Unbinding by a "unitary" key is exact, if there is only one pair.
    values : {"uniform", "zipf", "same"} or a list, default "uniform"
        How the stored rows are drawn: evenly for "uniform", with a few common ones for "zipf", and one row for all keys
        for "same".
    read : {"single", "joint"} or a list, default "single"
        "single" reads each key by itself. "joint" reads them all together, which is slower but holds more.
    weights : {"equal", "tapered", "matched"} or a list, default "equal"
        How strongly each pair is stored. "tapered" makes each fainter than the last, and "matched" plans the weights
        for the given noise and bits. Both are meant for the joint read.
    noise : float or a list, optional
        Before the read, the trace gets Gaussian noise of this many times its own length.
    bits : int or a list, optional
        Each entry of the trace is rounded to this many bits, from 1 to 16, after any noise.
    schedule : {"uniform", "constant", "random"} or a list, optional
        The rule that gives krop's angles at each K, as in `kc.schedule`. The default is the paper's, "uniform".
    angle : float or a list, optional
        One angle for all of krop's factors, in radians. It implies the "constant" schedule.
    thetas : array_like or dict, optional
        Your own angles for krop, in radians. They are cut short or repeated to fit each K. A dict has several such
        lists by name, and the column `angles` then has those names.
    max_bytes : int, optional
        The most memory that one point may need, in bytes. The default is 2 GiB.
    make_book : callable, optional
        It is called in place of `kc.codebook`, for instance to cache dense codebooks.

    Returns
    -------
    DataFrame
        One row for each trial. `retrieval_rate` is the share of its pairs that were read right, and `trial` is its
        number. `verified` says whether a joint read's answer explained the trace. The other columns hold its settings:
        `codebook`, `K`, `M`, `binding`, `keys`, `values`, `read`, `weights` and `angles`, and any other option that was
        given. So `N` and `size` are columns only if they were given, and `K` is NaN where N is no power of two. Full
        precision is NaN in `bits`. Pass the table to `kc.experiments.rates` for one row for each point.

    Raises
    ------
    ParameterError
        If an argument is out of range, or two do not go together.
    LimitError
        If every point needs more than `max_bytes`.

    Warns
    -----
    SkippedPointWarning
        If some points need more than `max_bytes`, and are left out.

    Examples
    --------
    >>> import kropcore as kc
    >>> rows = kc.experiments.capacity("golay", K=8, M=[4, 32], trials=20)
    >>> kc.experiments.rates(rows)[["M", "trials", "success_rate"]]
        M  trials  success_rate
    0   4      20           1.0
    1  32      20           0.0
    """
    books = CodebookCache(make_book, max_bytes)
    damage = _grid.if_given(noise=noise, bits=bits)
    options = OptionAxes(binding=binding, keys=keys, values=values, read=read, weights=weights, **damage)
    loads, numbers = _grid.loads(M), _grid.trial_numbers(trials)
    damping = _memories.check_damping(damping)
    by_angles = [replace(setup, damping=damping) for setup in _grid.setups_by_angles(seed, schedule, angle, thetas)]
    may_stop = _may_stop(early_stop, loads)
    fill_in = _checks.integer("fill_in", fill_in)
    floor = 0.0 if stop_below is None else _checks.number("stop_below", stop_below, 0, 1)
    kinds = _grid.on_each_codebook(by_angles, codebook)
    shapes = Shapes(K, N, size)
    setups = options.grid(kinds, shapes, sorted(loads) if floor else loads, books.max_bytes)

    def unit(points: list[Setup]) -> Unit:
        return Unit(tuple(points), numbers, frozenset(may_stop & {point.M for point in points}), floor)

    groups = [[setup] for setup in setups]
    if floor:
        groups = _grouped(setups, lambda setup: (setup.codebook, setup.cell("angles"), setup.N))
    units = [unit(group) for group in groups]
    if fill_in:
        for series in _grouped(setups, lambda setup: replace(setup, M=1)):
            search = unit(sorted(series, key=lambda setup: setup.M))
            units += [replace(search, fill_in=FillIn(place, fill_in, bool(may_stop))) for place in range(fill_in)]
    columns = {"codebook": str, **shapes.columns, "M": int} | options.columns | {"angles": str}
    return TrialStream(columns if damping is None else columns | {"damping": float}, units, books)


stream_capacity = capacity.stream
"""Give the rows of `kc.experiments.capacity` as they finish. It takes the same arguments."""


@experiment
def angle_sweep(
    angle: float | Iterable[float],
    K: Ints = DEFAULT_K,
    M: Ints = 16,
    trials: Ints = 30,
    seed: int = 0,
    *,
    binding: Names = ("hrr", "map"),
    **options: Any,
) -> TrialStream:
    """Run `capacity` on krop codebooks in which all K angles are equal. This is not from the paper.

    Parameters
    ----------
    angle : float or a list
        The angles to try, in radians.
    K, M, trials, seed, binding
        As in `kc.experiments.capacity`, except that both bindings are run by default.
    **options
        Other keywords of `kc.experiments.capacity`.

    Returns
    -------
    DataFrame
        The rows of `capacity`, with the further column `angle`.

    Raises
    ------
    ParameterError
        If an argument is out of range, or two do not go together.
    """
    plan = stream_capacity("krop", K, M, trials, seed, angle=angle, binding=binding, **options)
    return TrialStream({"angle": float} | plan.columns, plan.units, plan.books)


stream_angle_sweep = angle_sweep.stream
"""Give the rows of `kc.experiments.angle_sweep` as they finish. It takes the same arguments."""
