"""What theory predicts for single reads, and how large a memory must be. This is not from the paper.

The stored row scores 1 and every other row 0, each plus Gaussian noise of variance σ² = (M + 1)/N. A read is right if
no other row overtakes the stored one, which has the probability p = ∫ φ(x) Φ(x + 1/σ)^(size-1) dx. Here φ and Φ are the
density and the distribution function of a standard Gaussian (Frady, Kleyko and Sommer 2018). The prediction holds for
the normal, binary and golay codebooks. krop and sylvester do worse than it says.
"""

import difflib
from collections.abc import Generator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from . import _checks
from ._codebooks import CODEBOOKS
from ._memories import check_bits, check_noise, noise_power
from .errors import LimitError, ParameterError, UnknownNameError
from .experiments._capacity import GRID_RULES, stream_capacity
from .experiments._codebook_cache import CodebookCache
from .experiments._margins import error_rate
from .experiments._runner import PointRun
from .experiments._setup import DEFAULTS, Setup
from .experiments._trial import finish

__all__ = ["Advice", "applies", "required_K", "retrieval_rate", "shannon_limit", "success_rate"]

_X, _DX = np.linspace(-12, 12, 961, retstep=True)
_NEAR_MISS = 0.75  # the share of two names' letters that match
_SECONDS_A_NUMBER = 5e-9  # to store or read one pair, from benchmarks/reads.py
_LONG_SECONDS = 600
_READS_A_TRIAL = 30
_UNITS = {"days": 86400, "hours": 3600, "minutes": 60, "s": 1}


def _noise_power(noise: float | None, bits: int | None) -> float:
    return noise_power(None if noise is None else check_noise(noise), None if bits is None else check_bits(bits))


def _rows(N: int, size: int | None) -> int:
    return N if size is None else _checks.integer("size", size, 2)


def retrieval_rate(
    K: int | None = None,
    M: int | None = None,
    *,
    noise: float | None = None,
    bits: int | None = None,
    N: int | None = None,
    size: int | None = None,
) -> float:
    """Predict the share of single reads that are right.

    Parameters
    ----------
    K : int, optional
        A vector has N = 2^K numbers. K can be from 1 to 26.
    M : int
        The number of pairs stored. It must be given; its default of None only lets `N` take the place of `K`.
    noise : float, optional
        Before the read, the trace gets Gaussian noise of this many times its own length.
    bits : int, optional
        Each entry of the trace is rounded to this many bits, from 1 to 16, after any noise.
    N : int, optional
        The length of the vectors, in place of K. It need not be a power of two.
    size : int, optional
        The number of rows that a read chooses among. The default is N.

    Returns
    -------
    float
        The retrieval rate, from 0 to 1.

    Raises
    ------
    ParameterError
        If an argument is out of range.

    Examples
    --------
    >>> import kropcore as kc
    >>> round(kc.theory.retrieval_rate(K=10, M=32), 2)
    0.99
    """
    N, M = _checks.length(K, N), _checks.integer("M", M, 1)
    variance = M + 1 + M * _noise_power(noise, bits)
    wrong = -np.expm1((_rows(N, size) - 1) * special.log_ndtr(_X + np.sqrt(N / variance)))
    return max(0.0, 1 - float(wrong @ np.exp(-(_X**2) / 2) * _DX / np.sqrt(2 * np.pi)))


def success_rate(
    K: int | None = None,
    M: int | None = None,
    *,
    noise: float | None = None,
    bits: int | None = None,
    N: int | None = None,
    size: int | None = None,
) -> float:
    """Predict the share of memories in which all M single reads are right.

    Parameters
    ----------
    K, M, noise, bits, N, size
        As in `kc.theory.retrieval_rate`.

    Returns
    -------
    float
        The retrieval rate to the power M.

    Raises
    ------
    ParameterError
        If an argument is out of range.
    """
    return float(retrieval_rate(K, M, noise=noise, bits=bits, N=N, size=size) ** _checks.integer("M", M, 1))


def shannon_limit(
    K: int | None = None,
    *,
    noise: float | None = None,
    bits: int | None = None,
    N: int | None = None,
    size: int | None = None,
) -> float:
    """Give the most pairs that any code could hold in a noisy or rounded trace.

    A pair takes K bits, or log₂ `size`. Each of the N entries can carry ½ log₂(1 + 1/noise²) bits, or `bits` if that is
    less.

    Parameters
    ----------
    K, noise, bits, N, size
        As in `kc.theory.retrieval_rate`.

    Returns
    -------
    float
        The number of pairs. It is infinite if neither `noise` nor `bits` is given.

    Raises
    ------
    ParameterError
        If an argument is out of range.

    Examples
    --------
    >>> import kropcore as kc
    >>> round(kc.theory.shannon_limit(10, noise=0.1))
    341
    """
    power = _noise_power(noise, None)
    each = min(np.log2(1 + 1 / power) / 2 if power else np.inf, np.inf if bits is None else check_bits(bits))
    N = _checks.length(K, N)
    return float(each * N / np.log2(_rows(N, size)))


def applies(codebook: str, **options: Any) -> bool:
    """Say whether the predictions hold for a codebook and some options.

    Parameters
    ----------
    codebook : str
        The name of a codebook.
    **options
        Keywords of `kc.experiments.capacity`, with one value each. Any that is no setting of a trial is ignored.

    Returns
    -------
    bool
        True for the normal, binary and golay codebooks, if no option but `noise` and `bits` has been changed.

    Raises
    ------
    UnknownNameError
        If no codebook has that name, or a keyword looks like a misspelt setting.
    """
    _checks.choice("codebook", codebook, CODEBOOKS)
    for name in options:
        close = difflib.get_close_matches(name.lower(), DEFAULTS, n=1, cutoff=_NEAR_MISS)
        if close and name not in DEFAULTS:
            raise UnknownNameError(f"{name!r} is no setting of a trial. Did you mean {close[0]!r}?")
    return not Setup.of_row(options | {"codebook": codebook}).beyond_theory


class Advice(NamedTuple):
    """The size that `required_K` has found.

    Attributes
    ----------
    K : int
        The memory needs N = 2^K numbers.
    success_rate : float
        The share of memories of that size in which every pair reads right, and that last any `overwrites`.
    method : str
        Where that rate comes from: "theory", "measured", or with `overwrites` "extrapolated" from measured reads.
    """

    K: int
    success_rate: float
    method: str


def required_K(
    M: int,
    codebook: str = "krop",
    success: float = 0.99,
    *,
    overwrites: int = 0,
    trials: int = 1000,
    max_K: int = 16,
    **options: Any,
) -> Advice:
    """Find the smallest memory that reads all of M pairs right often enough.

    It uses theory where that `applies`, and otherwise it runs trials at each K in turn.

    An overwrite subtracts a wrong row as often as a single read is wrong. If that share is p, the first mistake comes
    after about ln 2 / p overwrites, and none comes in a share (1 - p)^overwrites of memories. Where p is too small to
    count, it is extrapolated from how narrowly the closest reads are won, and then taken ten times as large.

    Parameters
    ----------
    M : int
        The number of pairs stored.
    codebook : str, default "krop"
        The name of a codebook.
    success : float, default 0.99
        The share of memories in which every pair must read right, from 0 to 1.
    overwrites : int, default 0
        How many overwrites those memories must also last with no wrong subtraction, under the paper's clean-up.
    trials : int, default 1000
        The number of trials at each K, where trials are needed. With `overwrites`, each stands for 30 reads.
    max_K : int, default 16
        The largest K at which to run trials.
    **options
        Keywords of `kc.experiments.capacity` with one value each, such as `bits=4` or `read="joint"`. A `size` is the
        fewest rows that the codebook needs. `early_stop`, `stop_below` and `fill_in` change nothing here.

    Returns
    -------
    Advice
        `K`, the `success_rate` there, and its `method`. A measured rate is an estimate, so the true one may be lower.

    Raises
    ------
    LimitError
        If no K is large enough.
    ParameterError
        If M, the codebook or an option has several values.

    Warns
    -----
    UserWarning
        If filling the memory would take over ten minutes. The message has a rough estimate of that, and of one read.

    Examples
    --------
    >>> import kropcore as kc
    >>> kc.theory.required_K(M=32, codebook="golay").K
    11
    """
    success, trials = _checks.number("success", success, 0, 1), _checks.integer("trials", trials, 1)
    options = {name: value for name, value in options.items() if name not in GRID_RULES}
    if options.get("N") is not None:
        raise ParameterError("required_K finds the size itself; drop N=, or ask success_rate about that N.")
    setup = stream_capacity(codebook, 1, M, trials, **options).only_setup("required_K sizes one memory")
    books = CodebookCache(options.get("make_book"), options.get("max_bytes"))
    overwrites = _checks.integer("overwrites", overwrites)
    advice = finish(search_K(setup, success, overwrites, trials, _checks.exponent_K(max_K), books))
    _warn_if_slow(advice.K, setup.M)
    return advice


def search_K(
    setup: Setup, success: float, overwrites: int, trials: int, max_K: int, books: CodebookCache
) -> Generator[None, None, Advice]:
    """`required_K`, in short pieces of work."""
    if overwrites and setup.read != "single":
        raise ParameterError("Overwrites are sized for single reads. A checked Memory does not wear at any size.")
    method = "theory" if not setup.beyond_theory else "extrapolated" if overwrites else "measured"
    last = _checks.MAX_K if method == "theory" else max_K
    for K in range(1, last + 1):
        sized = replace(setup, K=K, size=setup.size if setup.rows > max(2**K, 2) else None)
        if method == "theory":
            rate = retrieval_rate(K, setup.M, size=sized.size, **setup.theory_options) ** (setup.M + overwrites)
        elif overwrites:
            sized.check(books.max_bytes)
            rate = (1 - (yield from error_rate(sized, _READS_A_TRIAL * trials, books))) ** (setup.M + overwrites)
        else:
            rate = yield from _measure(sized, success, trials, books)
        if rate >= success:
            return Advice(K, float(rate), method)
    pairs = "1 pair" if setup.M == 1 else f"{setup.M:,} pairs"
    lasting = f" and lasts {overwrites:,} overwrites" if overwrites else ""
    more = " or more trials=" if overwrites else ""  # few reads cannot show that mistakes are rare, at any K
    advice = "less noise" if method == "theory" else f"another codebook, or in Python a larger max_K={more}"
    raise LimitError(
        f"No K up to {last} reads {pairs} with {setup.codebook}{lasting} in {100 * success:.10g}% of memories. "
        f"Try fewer pairs or {advice}."
    )


def _warn_if_slow(K: int, M: int) -> None:
    seconds = _SECONDS_A_NUMBER * 2**K
    if M * seconds > _LONG_SECONDS:
        _checks.warn_caller(
            f"{M:,} pairs need K = {K}, which is slow to use. As a rough estimate, one read of a Memory takes "
            f"{_duration(seconds)}, and filling it takes {_duration(M * seconds)}. Smaller memories are faster.",
            UserWarning,
        )


def _duration(seconds: float) -> str:
    unit, length = next((each for each in _UNITS.items() if seconds >= 2 * each[1]), ("ms", 1e-3))
    return f"{seconds / length:,.0f} {unit}"


def _measure(setup: Setup, success: float, trials: int, books: CodebookCache) -> Generator[None, None, float]:
    """The success rate, or a bound on it as soon as it cannot reach `success`."""
    setup.check(books.max_bytes)
    run = PointRun(setup, range(trials), {})
    for gained in run.advance(trials, books):
        if gained and (trials - run.count + run.successes) / trials < success:
            break
        yield None
    return (trials - run.count + run.successes) / trials
