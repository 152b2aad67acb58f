"""The first facts about high-dimensional vectors, each as a small experiment."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from .. import _checks, _random
from .._algebra import batches, bind, unbind
from .._checks import Array
from .._codebooks import Codebook
from ..errors import ParameterError
from ._codebook import lanes


def _draw(K: int, seed: int, *name: int | str) -> Array:
    return _draw_at(2 ** _checks.exponent_K(K), seed, *name)


def _draw_at(N: int, seed: int, *name: int | str) -> Array:
    return _random.fast(_checks.seed(seed), "basics", *name).standard_normal(N) / N**0.5


def cosine(a: Array, b: Array) -> float:
    """Measure the similarity of two vectors. Unlike `kc.cosine`, it takes no batch and checks nothing.

    Parameters
    ----------
    a, b : ndarray, shape (N,)
        The vectors.

    Returns
    -------
    float
        Their cosine, or 0 if either is all zeros.
    """
    return float(a @ b / (np.linalg.norm(a) * np.linalg.norm(b) or 1))


def dot_products(K: int, seed: int = 0, pairs: int = 500) -> pd.DataFrame:
    """Measure how similar random vectors are to each other.

    Parameters
    ----------
    K : int
        A vector has N = 2^K numbers. K can be from 1 to 26.
    seed : int, default 0
        The seed of the random numbers, from 0 to 2^64 - 1. Equal seeds give equal results.
    pairs : int, default 500
        How many pairs of vectors to draw.

    Returns
    -------
    DataFrame
        One row for each pair, with its cosine as `similarity`.
    """
    count = _checks.integer("pairs", pairs, 1)
    return pd.DataFrame({"similarity": [cosine(_draw(K, seed, "a", i), _draw(K, seed, "b", i)) for i in range(count)]})


def binding(K: int, seed: int = 0) -> pd.DataFrame:
    """Bind one random key to a random value, and unbind it again.

    Parameters
    ----------
    K, seed
        As in `dot_products`.

    Returns
    -------
    DataFrame
        The `envelope` of four vectors, which the column `lane` names: "key", "value", "bound" and "unbound".
        `similarity` is each one's cosine with the value.
    """
    key, value = _draw(K, seed, "a", 0), _draw(K, seed, "b", 0)
    vectors = {"key": key, "value": value, "bound": bind(key, value), "unbound": unbind(bind(key, value), key)}
    table = lanes(**vectors)
    return table.assign(similarity=table["lane"].map({name: cosine(v, value) for name, v in vectors.items()}))


def shifts(K: int = 3, seed: int = 0) -> pd.DataFrame:
    """Work one binding by hand, as a sum of shifted copies of the value. The vectors are rounded to one decimal.

    Parameters
    ----------
    K : int, default 3
        The vectors have N = 2^K numbers. K can be from 1 to 6.
    seed : int, default 0
        The seed of the random numbers, from 0 to 2^64 - 1. Equal seeds give equal results.

    Returns
    -------
    DataFrame
        One row for each `shift` and `position`. It has the key's `weight` for that shift, the shifted `copy` of the
        value, and the `sum` of weight × copy so far. The last sum is the bound pair.
    """
    K = _checks.integer("K", K, 1, 6)
    key = _draw(K, seed, "key").round(1)
    value = _draw(K, seed, "value").round(1)
    copies = np.stack([np.roll(value, shift) for shift in range(2**K)])
    shift, position = np.indices(copies.shape).reshape(2, -1)
    sums = np.cumsum(key[:, None] * copies, axis=0)
    columns = {"shift": shift, "position": position, "weight": key[shift], "copy": copies.ravel(), "sum": sums.ravel()}
    return pd.DataFrame(columns)


def unshifts(K: int = 3, seed: int = 0) -> pd.DataFrame:
    """Work the unbinding of the pair of `shifts` by hand, to show where the value and the noise come from.

    Parameters
    ----------
    K, seed
        As in `shifts`.

    Returns
    -------
    DataFrame
        One row for each `shift` to the left and each `position`, with the key's `weight` and the `value`. The shifted
        pair times the weight is split in two: `aligned` is the value times the weight squared, and `scattered` is the
        rest, which is noise.
    """
    rows = shifts(K, seed)
    weights, copies, sums = (rows[name].to_numpy().reshape(2**K, -1) for name in ("weight", "copy", "sum"))
    terms = weights * np.stack([np.roll(sums[-1], -shift) for shift in range(2**K)])
    aligned = weights**2 * copies[0]
    parts = {"value": np.tile(copies[0], 2**K), "aligned": aligned.ravel(), "scattered": (terms - aligned).ravel()}
    return rows[["shift", "position", "weight"]].assign(**parts)


def bundling(K: int, M: int, seed: int = 0, strangers: int = 16) -> pd.DataFrame:
    """Add up random vectors, and score the sum against its members and against other vectors.

    Parameters
    ----------
    K, seed
        As in `dot_products`.
    M : int
        The number of vectors in the sum.
    strangers : int, default 16
        The number of other random vectors to score.

    Returns
    -------
    DataFrame
        One row for each vector: its dot product with the sum as `score`, and whether it is a `member`.
    """
    M, strangers = _checks.integer("M", M, 1), _checks.integer("strangers", strangers)
    total = sum(_draw(K, seed, "a", m) for m in range(M))
    scores = [_draw(K, seed, "a", m) @ total for m in range(M + strangers)]
    return pd.DataFrame({"score": scores, "member": np.arange(M + strangers) < M})


def noisy_read(book: Codebook, M: int, seed: int = 0) -> pd.DataFrame:
    """Store M random pairs, and read the first of them.

    Parameters
    ----------
    book : Codebook
        A codebook, as `kc.codebook` makes it.
    M : int
        The number of pairs stored.
    seed : int, default 0
        The seed of the random numbers, from 0 to 2^64 - 1. Equal seeds give equal results.

    Returns
    -------
    DataFrame
        N rows. `value` and `read` hold the stored vector and the noisy one. `score` is that of the codebook's row with
        the same number, and `stored` marks the right row.

    Raises
    ------
    ParameterError
        If the codebook has fewer than N rows.
    """
    if book.size < book.N:
        raise ParameterError(f"This needs a codebook of at least N = {book.N:,} rows, and it has {book.size:,}.")
    values = _random.fast(_checks.seed(seed), "basics").integers(book.N, size=_checks.integer("M", M, 1))
    trace = np.zeros(book.N)
    for part in batches(book, M):
        trace += bind([_draw_at(book.N, seed, "a", m) for m in range(M)[part]], book.rows(values[part])).sum(axis=0)
    read, stored = unbind(trace, _draw_at(book.N, seed, "a", 0)), np.arange(book.N) == values[0]
    return pd.DataFrame(
        {"value": book.rows(values[0]), "read": read, "score": book.scores(read)[: book.N], "stored": stored}
    )


def multiplications(K: Iterable[int]) -> pd.DataFrame:
    """Count the multiplications in one clean-up: N² for the direct method, and 2NK for krop.

    Parameters
    ----------
    K : iterable of int
        The sizes to count for, where N = 2^K.

    Returns
    -------
    DataFrame
        The `count` for each `method` and `K`.
    """
    sizes = [_checks.exponent_K(k) for k in K]
    rows = [("direct", k, 4**k) for k in sizes] + [("krop", k, 2 * k * 2**k) for k in sizes]
    return pd.DataFrame(rows, columns=["method", "K", "count"])
