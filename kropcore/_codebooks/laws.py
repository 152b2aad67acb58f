"""The laws that a codebook's methods must keep among themselves, tested against its own rows."""

import contextlib
from collections.abc import Iterator
from numbers import Real
from typing import Any

import numpy as np

from .._checks import Array
from ..errors import KropError, ParameterError
from .base import Codebook, unchecked
from .dense import Given

_MOST_ENTRIES = 2**22  # of the rows that are looked at
_TOLERANCES = {"float32": 1e-3, "float64": 1e-8}  # of the largest number expected
_SHORTEST_OF_LENGTH_1 = 32  # a shorter random row can have any length


class _BrokenLawError(Exception):
    pass


def check_codebook(codebook: type[Codebook] | Codebook) -> None:
    """Test that a codebook's methods agree with each other. Call it once on a class that you have written.

    It compares `_entries`, `_scores`, `_combine` and the clean-up with what `_rows` gives. It also checks the shape and
    type of each result, that rows have about length 1, that no method changes its input, and that equal seeds give
    equal rows. Of a large codebook, it looks at a sample of the rows.

    Parameters
    ----------
    codebook : type or Codebook
        A subclass of `Codebook`, which is tried at several sizes and in both precisions, or one instance of it.

    Returns
    -------
    None
        It returns only if every law holds.

    Raises
    ------
    ParameterError
        If a law is broken. The message names it.

    Examples
    --------
    >>> import kropcore as kc
    >>> kc.check_codebook(kc.CODEBOOKS["golay"])
    """
    if isinstance(codebook, Codebook):
        _check(codebook)
        return
    if not (isinstance(codebook, type) and issubclass(codebook, Codebook)):
        raise ParameterError(f"check_codebook takes a subclass of kc.Codebook, or an instance, got {codebook!r:.80}.")

    refusals = []
    for arguments in (trials := list(_arguments_to_try(codebook))):
        where = f"{codebook.__name__} with {', '.join(f'{name}={value!r}' for name, value in arguments.items())}"
        with _law(where, "it can be built"):
            try:
                book, twin = codebook(**arguments), codebook(**arguments)
            except KropError as refusal:  # a class may refuse some sizes
                refusals.append(refusal)
                continue
        _check(book)
        with _law(where, "equal seeds give equal rows"):
            _agree(twin.matrix(), book.matrix(), book)
    if len(refusals) == len(trials):
        raise refusals[0]


def _arguments_to_try(kind: type[Codebook]) -> Iterator[dict[str, Any]]:
    for dtype in _TOLERANCES:
        yield from ({"K": K, "dtype": dtype} for K in (6, 3, 9))
        if kind.takes_angles:
            yield {"K": 4, "dtype": dtype, "thetas": [0.3, 0, 2, 1.1]}
        if kind.takes_size:
            yield {"K": 5, "dtype": dtype, "size": 100}
        if kind.takes_N:
            yield from ({"K": None, "dtype": dtype, "N": N} for N in (48, 37))


@contextlib.contextmanager
def _law(where: str, law: str) -> Iterator[None]:
    try:
        yield
    except _BrokenLawError as fault:
        raise ParameterError(f"{where} breaks the law that {law}: {fault}.") from None
    except Exception as error:  # the user's own code can raise anything
        raise ParameterError(f"{where} breaks the law that {law}: it raised {error!r:.200}.") from error


def _agree(found: Any, expected: Array, book: Codebook, columns: Any = slice(None)) -> None:
    if not isinstance(found, np.ndarray) or found.dtype != book.dtype:
        raise _BrokenLawError(f"it gave {getattr(found, 'dtype', type(found).__name__)}, and not self.dtype")
    if found[..., columns].shape != expected.shape:
        raise _BrokenLawError(f"it gave the shape {found.shape}")
    error = float(np.abs(found[..., columns] - expected).max())
    if not error <= _TOLERANCES[book.dtype.name] * np.abs(expected).max():
        raise _BrokenLawError(f"it is off by as much as {error:.2g}")


def _check(book: Codebook) -> None:
    where = f"{type(book).__name__} with N = {book.N:,}, {book.size:,} rows and {book.dtype}"
    rng = np.random.default_rng(0)
    index = rng.choice(book.size, min(max(_MOST_ENTRIES // book.N, 2), book.size), replace=False)
    with _law(where, "`_rows` gives finite rows, with shape (len(index), N), in any order"):
        rows = book.rows(index).copy()
        _agree(unchecked(book).rows(index[::-1].copy()), rows[::-1], book)
        _agree(book.rows(int(index[0])), rows[0], book)
    with _law(where, "rows have about length 1"):
        lengths = np.linalg.norm(rows, axis=1)
        is_uneven = np.abs(lengths - 1).mean() > 0.05 + book.N**-0.5  # a random row is off by half of the second
        if is_uneven and book.N >= _SHORTEST_OF_LENGTH_1 and not isinstance(book, Given):
            raise _BrokenLawError(f"their lengths run from {lengths.min():.3g} to {lengths.max():.3g}")
    with _law(where, "`nbytes` is a number, or a property that gives one"):
        if not isinstance(book.nbytes, Real):
            raise _BrokenLawError(f"it is a {type(book.nbytes).__name__}")
    with _law(where, "`_entries` gives the entries of `_rows`"):
        cols = rng.choice(book.N, min(book.N - 1, 100) or 1, replace=False)
        _agree(book.entries(index, cols), rows[:, cols], book)

    for batch in ((), (2, 3)):
        u = rng.normal(size=(*batch, book.N)).astype(book.dtype)
        weights = np.zeros((*batch, book.size), book.dtype)
        weights[..., index] = rng.normal(size=(*batch, len(index)))
        given = u.copy(), weights.copy()
        with _law(where, "`_scores` gives the dot products with `_rows`, along the last axis"):
            scores = book.scores(given[0])
            if np.shape(scores) != weights.shape:
                raise _BrokenLawError(f"it gave the shape {np.shape(scores)}, and not {weights.shape}")
            _agree(scores, u @ rows.T, book, index)
        with _law(where, "`_combine` gives the weighted sum of `_rows`, along the last axis"):
            combined = book.combine(given[1])
            _agree(combined, weights[..., index] @ rows, book)
        with _law(where, "`_scores` and `_combine` leave their input as it is"):
            _agree(given[0], u, book)
            _agree(given[1], weights, book)
        with _law(where, "a thread-safe class returns new arrays"):
            book.scores(-u), book.combine(-weights)
            _agree(scores, u @ rows.T, book, index)
            _agree(combined, weights[..., index] @ rows, book)
        with _law(where, "a clean-up gives the row with the highest score"):
            winners = np.asarray(book.cleanup(u))[..., None]
            _agree(np.take_along_axis(scores, winners, -1), scores.max(axis=-1, keepdims=True), book)
