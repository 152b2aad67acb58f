"""What every codebook offers. The public methods check their input; a subclass supplies the mathematics."""

from __future__ import annotations

import copy
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import _checks
from .._checks import Array
from .._transform import checked_backend
from ..errors import ParameterError, ReadOnlyError, ShapeError
from .candidates import Subset, Unchecked

_FILL_ENTRIES = 2**18
_FIXED = ("name", "K", "N", "size", "seed", "dtype", "thetas", "names")
_T = TypeVar("_T")
# One lock for all codebooks together, since their work arrays may belong to a class or a module.
_ONE_AT_A_TIME = threading.RLock()


def check_shape(kind: type[Codebook], N: int, size: int) -> None:
    """Refuse a length, or a number of rows, that this kind cannot have."""
    if _checks.exponent_of(N) is None and not kind.takes_N:
        is_ours = kind.__module__.startswith("kropcore.")
        why = "is a Kronecker product of 2 × 2 factors" if is_ours else "does not set takes_N = True"
        raise ParameterError(
            f"The {kind.name} codebook {why}, so its N must be a power of two, and {N:,} is not. Use 'golay', which "
            f"takes any N, or K = {N.bit_length()}."
        )
    if size < N:
        raise ParameterError(f"size = {size:,} is fewer rows than N = {N:,}; give {N:,} or more.")
    if size != N and not kind.takes_size:
        raise ParameterError(f"The {kind.name} codebook has exactly N rows; drop size= or use 'golay'.")


def _in_float64(hook: Callable[..., Array], batch: Array, *others: Any) -> Array:
    return hook(batch.astype(np.float64, copy=False), *others)


class Codebook(ABC):
    """A matrix V with one row for each value that a memory can hold. Make one with `kc.codebook`.

    Results have the codebook's `dtype`. No method changes the codebook, so threads can share one.

    Parameters
    ----------
    K, thetas, seed, dtype, max_bytes, backend, size, N
        As in `kc.codebook`, which passes them on.

    Attributes
    ----------
    N : int
        How many numbers a row has.
    K : int or None
        The exponent in N = 2^K. It is None if N is no power of two.
    size : int
        The number of rows, which is N unless more were asked for.
    names : tuple of str
        The name of each row, if `kc.codebook_from` was given some. Otherwise it is empty.
    dtype : numpy.dtype
        float64 or float32.
    seed : int
        The seed that it was made with.
    backend : str
        How its transform is run: "numba" or "blas".

    Notes
    -----
    To add a kind of codebook, write a subclass and decorate it with `kc.register`. Give it a `name` and `nbytes`, and
    define the five methods below. They get arrays that have been checked, and must return new arrays of `self.dtype`.

    - `_build(thetas)` prepares the codebook from `self.K`, `self.N` and `self.seed`. `thetas` is None, unless the class
      sets `takes_angles` and the user gave some.
    - `_rows(index)` gets B row indices, and returns those rows with shape (B, N).
    - `_entries(rows, cols)` gets two flat arrays of indices, and returns that part of V with shape (len(rows),
      len(cols)).
    - `_scores(u)` gets shape (..., N), and returns the dot products with every row, with shape (..., size).
    - `_combine(weights)` gets shape (..., size), and returns the weighted sum of the rows, with shape (..., N).

    `kc.check_codebook` tests that they agree with each other.
    """

    name: ClassVar[str]
    """The name under which `kc.codebook` makes it."""
    dense: ClassVar[bool] = False
    """Whether it stores its whole matrix. The limits on dense codebooks then apply."""
    takes_angles: ClassVar[bool] = False
    """Whether the user can choose its angles."""
    takes_size: ClassVar[bool] = False
    """Whether it can have more rows than N."""
    takes_N: ClassVar[bool] = False
    """Whether N can be any length. `self.K` is then None, unless N is a power of two. It is not inherited."""
    from_paper: ClassVar[bool] = True
    """Whether the paper describes it. If not, the dashboard says so."""
    follows_theory: ClassVar[bool] = False
    """Whether `kc.theory` predicts its rates."""
    thread_safe: ClassVar[bool] = False
    """Whether several threads may run its methods at once. If not, they take turns. It is not inherited."""
    _checks_as_it_goes: ClassVar[bool] = False
    """Whether `_scores`, `_combine` and the two `_best` refuse NaN and infinity themselves."""
    thetas: Array | None = None
    """The K angles in radians, if it is made of rotations, and otherwise None."""
    names: tuple[str, ...] = ()
    """The name of each row, if `kc.codebook_from` was given some. Otherwise it is empty."""
    _is_built = False

    def __setattr__(self, name: str, value: Any) -> None:
        if name in _FIXED and self._is_built and not np.array_equal(value, getattr(self, name)):
            raise ReadOnlyError(f"A codebook's {name} cannot change. Make a new one with kc.codebook.")
        super().__setattr__(name, value)

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.thread_safe = vars(cls).get("thread_safe", False)
        cls.takes_N = vars(cls).get("takes_N", False)

    def __init__(
        self,
        K: int | None = None,
        *,
        thetas: ArrayLike | None = None,
        seed: int = 0,
        dtype: DTypeLike = np.float64,
        max_bytes: int | None = None,
        backend: str | None = None,
        size: int | None = None,
        N: int | None = None,
    ) -> None:
        N = _checks.length(K, N)
        size = N if size is None else _checks.integer("size", size, 1)
        self._set_up(N, size, seed, dtype, backend, max_bytes)
        if thetas is not None and not self.takes_angles:
            raise ParameterError(f"The {self.name} codebook takes no angles; drop thetas= or use 'krop'.")
        check_shape(type(self), N, size)
        if self.dense:
            self._check_dense_size(self._max_bytes)
        self._call(self._build, thetas)
        self._is_built = True

    def _set_up(
        self, N: int, size: int, seed: int, dtype: DTypeLike, backend: str | None, max_bytes: int | None
    ) -> None:
        self.K: Any = _checks.exponent_of(N)
        self.N = N
        self.size = size
        self._shape = (N,)
        self.seed = _checks.seed(seed)
        self.dtype = _checks.float_dtype(dtype)
        self.backend = checked_backend(backend)
        self._max_bytes = _checks.byte_limit(max_bytes)

    def __repr__(self) -> str:
        rows = "" if self.size == self.N else f"{self.size:,} rows, "
        length = f"N={self.N}" if self.K is None else f"K={self.K}"
        return f"<{self.name} codebook: {length}, {rows}{self.dtype}, {_checks.format_bytes(self.nbytes)}>"

    @property
    @abstractmethod
    def nbytes(self) -> int:
        """The bytes that define the codebook, without any work space."""

    def rows(self, i: ArrayLike) -> Array:
        """Make the rows at some indices. Each takes O(N) time.

        Parameters
        ----------
        i : int or array_like of int, shape (...)
            The indices, from 0 to `size` - 1.

        Returns
        -------
        ndarray, shape (..., N)
            The rows.

        Raises
        ------
        ParameterError
            If an index is out of range, or the result would be past the memory limit.
        """
        if type(i) is int and 0 <= i < self.size:
            return self._call(self._row, i)
        index = _checks.indices("i", i, self.size)
        self._check_result(index.size, self.N)
        return self._call(self._rows, index.reshape(-1)).reshape(*index.shape, self.N)

    def entries(self, rows: ArrayLike, cols: ArrayLike) -> Array:
        """Look at a part of the matrix, without building whole rows.

        Parameters
        ----------
        rows, cols : array_like of int
            Flat lists of the indices of the rows and of the columns.

        Returns
        -------
        ndarray, shape (len(rows), len(cols))
            The entries at which they cross.

        Raises
        ------
        ParameterError
            If an index is out of range, or a list is not flat.
        """
        down = np.atleast_1d(_checks.indices("rows", rows, self.size))
        across = np.atleast_1d(_checks.indices("cols", cols, self.N))
        if down.ndim > 1 or across.ndim > 1:
            raise ShapeError(f"rows and cols have shapes {down.shape} and {across.shape}; give flat lists.")
        self._check_result(len(down), len(across))
        return self._call(self._entries, down, across)

    def scores(self, u: ArrayLike) -> Array:
        """Score a vector against every row, by the dot product. This is V u.

        Parameters
        ----------
        u : array_like, shape (..., N)
            A noisy vector, or a batch of them.

        Returns
        -------
        ndarray, shape (..., size)
            The score of each row.

        Raises
        ------
        ShapeError, NonFiniteError
            If `u` has the wrong length, or holds NaN or infinity.
        """
        u = self._vectors("u", u)
        if self.size != self.N:
            self._check_result(u.size // self.N, self.size)
        return self._call(self._scores, u)

    def combine(self, weights: ArrayLike) -> Array:
        """Add up the rows, each times a weight. This is Vᵀ w.

        Parameters
        ----------
        weights : array_like, shape (..., size)
            One weight for each row.

        Returns
        -------
        ndarray, shape (..., N)
            The weighted sum.

        Raises
        ------
        ShapeError, NonFiniteError
            If `weights` has the wrong length, or holds NaN or infinity.
        """
        return self._call(self._combine, self._vectors("weights", weights, self.size))

    def cleanup(self, u: ArrayLike, among: Iterable[int] | None = None) -> Any:
        """Find the row that has the highest score with a vector.

        Parameters
        ----------
        u : array_like, shape (..., N)
            A noisy vector, or a batch of them.
        among : iterable of int, optional
            The indices of the only rows that may win. By default any row may.

        Returns
        -------
        int or ndarray of int, shape (...)
            The index of the best row. One vector gives an int.

        Raises
        ------
        ShapeError, NonFiniteError
            If `u` has the wrong length, or holds NaN or infinity.

        Examples
        --------
        >>> import kropcore as kc
        >>> book = kc.codebook("krop", K=10)
        >>> book.cleanup(book.rows(7) + 3 * kc.random_vectors(1, book.N, seed=0)[0])
        7
        """
        u = self._vectors("u", u)
        if among is not None:
            found = Subset(unchecked(self), among).cleanup(_checks.finite("u", u).reshape(-1, self.N))
            return int(found[0]) if u.ndim == 1 else found.reshape(u.shape[:-1])
        if u.ndim == 1:  # `_call` would be a twentieth of the time at K = 12
            return self._best(u) if self.thread_safe else self._call(self._best, u)
        return self._call(self._best_each, u.reshape(-1, self.N)).reshape(u.shape[:-1])

    def topk(self, u: ArrayLike, k: int) -> tuple[Array, Array]:
        """Find the k rows that have the highest scores with a vector.

        Parameters
        ----------
        u : array_like, shape (..., N)
            A noisy vector, or a batch of them.
        k : int
            How many rows to find, from 1 to `size`.

        Returns
        -------
        indices : ndarray of int, shape (..., k)
            The rows, best first.
        scores : ndarray, shape (..., k)
            Their scores.

        Raises
        ------
        ParameterError
            If `k` is out of range, or `u` has the wrong length or is not finite.
        """
        k = _checks.integer("k", k, 1, self.size)
        scores = self.scores(u)
        index = np.argpartition(scores, -k, axis=-1)[..., -k:]
        # Among equal scores, cleanup's choice comes first.
        winner = scores.argmax(axis=-1, keepdims=True)
        index[..., :1] = np.where((index == winner).any(axis=-1, keepdims=True), index[..., :1], winner)
        top = np.take_along_axis(scores, index, -1)
        order = np.lexsort((index, -top), axis=-1)
        return np.take_along_axis(index, order, -1), np.take_along_axis(top, order, -1)

    def soft_cleanup(self, u: ArrayLike, temperature: float = 1.0) -> Array:
        """Clean up in a way that has a gradient: mix the rows by the softmax of their scores.

        The paper suggests this as future work. On krop, sylvester and golay it takes O(N log N) time.

        Parameters
        ----------
        u : array_like, shape (..., N)
            A noisy vector, or a batch of them.
        temperature : float, default 1.0
            Above 0. The lower it is, the more the best row alone counts.

        Returns
        -------
        ndarray, shape (..., N)
            Vᵀ softmax(V u / temperature).

        Raises
        ------
        ParameterError
            If the temperature is not above 0, or `u` has the wrong length or is not finite.
        """
        return self._call(self._combine, self._attention(u, temperature).astype(self.dtype, copy=False))

    def soft_cleanup_vjp(self, u: ArrayLike, temperature: float, cotangent: ArrayLike) -> Array:
        """Carry a gradient back through `soft_cleanup`.

        Parameters
        ----------
        u : array_like, shape (..., N)
            A noisy vector, or a batch of them.
        temperature : float
            Above 0. The lower it is, the more the best row alone counts.
        cotangent : array_like, with the shape of `u`
            The gradient of your loss with respect to the result of `soft_cleanup`.

        Returns
        -------
        ndarray, with the shape of `u`
            The gradient of that loss with respect to `u`.

        Raises
        ------
        ParameterError
            If the temperature is not above 0, or the two shapes differ.
        """
        p, pull = self._attention(u, temperature), self.scores(_checks.vectors("cotangent", cotangent, self.N))
        if pull.shape != p.shape:
            raise ShapeError(f"cotangent has shape {np.shape(cotangent)}; give it the shape of u, {np.shape(u)}.")
        with np.errstate(over="ignore"):
            slopes = p * (pull - (p * pull).sum(axis=-1, keepdims=True)) / float(temperature)
        return self.combine(_checks.finite("The gradient at this temperature", slopes))

    def matrix(self, max_bytes: int | None = None) -> Array:
        """Build the whole matrix V as a new array.

        Parameters
        ----------
        max_bytes : int, optional
            The most memory that it may take, in bytes. The default is the codebook's own limit, usually 2 GiB.

        Returns
        -------
        ndarray, shape (size, N)
            The matrix.

        Raises
        ------
        LimitError
            If it would take more than that.
        """
        self._check_dense_size(self._max_bytes if max_bytes is None else max_bytes)
        out = np.empty((self.size, self.N), self.dtype)
        for block in self._row_blocks():
            out[block] = self._call(self._rows, np.arange(block.start, block.stop))
        return out

    def _call(self, hook: Callable[..., _T], *arguments: Any) -> _T:
        """Every way into the hooks leads through here."""
        if self.thread_safe:
            return hook(*arguments)
        with _ONE_AT_A_TIME:
            return copy.copy(hook(*arguments))  # it may be the work array itself, which the next thread overwrites

    def _attention(self, u: ArrayLike, temperature: float) -> Array:
        """softmax(V u / temperature), in double precision so that no positive temperature rounds to 0."""
        if (temperature := _checks.number("temperature", temperature)) <= 0:
            raise ParameterError(f"temperature = {temperature:g} must be above 0; for the limit at 0, use cleanup.")
        scores = self.scores(u).astype(np.float64, copy=False)
        with np.errstate(over="ignore", under="ignore"):
            p = np.exp((scores - scores.max(axis=-1, keepdims=True)) / temperature)
        return p / p.sum(axis=-1, keepdims=True)

    def _row_blocks(self) -> list[slice]:
        """Runs of rows in which to fill a dense matrix, so that it is never in memory twice."""
        step = min(max(1, _FILL_ENTRIES // self.N), self.N)
        return [slice(start, min(start + step, self.size)) for start in range(0, self.size, step)]

    def _vectors(self, name: str, value: ArrayLike, length: int | None = None) -> Array:
        if not length and type(value) is np.ndarray and value.dtype is self.dtype and value.shape == self._shape:
            array = value
        else:
            array = _checks.shaped(name, value, length or self.N)
        if array.dtype is not self.dtype and array.dtype != self.dtype:
            with np.errstate(over="ignore"):
                return _checks.finite(f"{name} (as {self.dtype})", array.astype(self.dtype, order="C"))
        array = np.ascontiguousarray(array)
        return array if self._checks_as_it_goes else _checks.finite(name, array)

    def _check_dense_size(self, max_bytes: int) -> None:
        _checks.fits(
            f"The dense {self.name} matrix" + ("" if self.K is None else f" at K = {self.K}"),
            self.size * self.N * self.dtype.itemsize,
            max_bytes,
            "Try a smaller K, a larger max_bytes=, or the krop or golay codebook's cleanup, which needs no matrix.",
        )

    def _check_result(self, height: int, width: int) -> None:
        limit = max(self._max_bytes, _checks.MAX_BYTES)
        advice = "Ask for fewer rows at a time, or give the codebook a larger max_bytes=."
        _checks.fits(f"A {height} x {width} result", height * width * self.dtype.itemsize, limit, advice)

    # The methods below get checked, C-contiguous arrays of the right dtype, and return new arrays.

    @abstractmethod
    def _build(self, thetas: ArrayLike | None) -> None: ...

    @abstractmethod
    def _rows(self, index: Array) -> Array: ...

    @abstractmethod
    def _entries(self, rows: Array, cols: Array) -> Array: ...

    @abstractmethod
    def _scores(self, u: Array) -> Array: ...

    @abstractmethod
    def _combine(self, weights: Array) -> Array: ...

    def _row(self, i: int) -> Array:
        return self._rows(np.array([i]))[0]

    def _norms(self, index: Array) -> Array:
        parts = np.array_split(index, 1 + len(index) * self.N // _FILL_ENTRIES)
        return np.concatenate([np.linalg.norm(self._rows(part), axis=1) for part in parts])

    def _best(self, u: Array) -> int:
        return int(self._scores(u).argmax())

    def _best_each(self, batch: Array) -> Array:
        return self._scores(batch).argmax(axis=1)

    def _grade(self, batch: Array, truth: Array, suspects: Array | None) -> Array:
        """Whether each vector cleans up to its row of `truth`. Where one does not, `suspects` are likely winners."""
        return self._best_each(batch) == truth


def unchecked(book: Codebook) -> Unchecked:
    """Its mathematics without the checks, for the engine's inner loops. As a method, users would see it."""
    on_vectors: Any = book._scores, book._combine, book._best_each, book._grade  # noqa: SLF001
    if book.dtype == _checks.FLOAT64:  # trials are in float32, whatever their `make_book` gives
        on_vectors = [partial(_in_float64, hook) for hook in on_vectors]
    hooks: Any = book._rows, book._norms, *on_vectors  # noqa: SLF001
    if not book.thread_safe:
        hooks = [partial(book._call, hook) for hook in hooks]  # noqa: SLF001
    return Unchecked._make([*hooks, book.size, book.N, book.dense])
