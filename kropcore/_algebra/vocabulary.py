"""Named symbols on a codebook, whose clean-up finds the name again."""

from __future__ import annotations

import copy
import difflib
import weakref
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks, _random
from .._checks import Array, listed
from .._codebooks import Codebook, Subset, unchecked
from ..errors import NotTextError, ParameterError, UnknownNameError
from . import expressions
from .chance import standing_out
from .factoring import Factoring, Resonator
from .origins import NAMES_KEPT, Origin, Origins, binding_of, fingerprint, meet, refuse_other_bindings
from .rows import WordRows
from .spectra import BINDINGS
from .symbols import Symbol, origins_of, symbols_in
from .vectors import draw, normalize

_MOST_SCORES = 2**22  # at a time
_MOST_COMPARED = 2000  # names, when looking for the one that was meant


class _Directions:
    """Named vectors of length 1 in one matrix, so that one product compares a vector with all of them."""

    def __init__(self, N: int) -> None:
        self.places: dict[str, int] = {}
        self._matrix = np.empty((0, N))

    def __getitem__(self, name: str) -> Array:
        return self._matrix[self.places[name]]

    def dot(self, vectors: Array, places: Array) -> Array:
        if 4 * len(places) > len(self.places):  # copying so many rows would take longer than multiplying by all
            return (vectors @ self._matrix[: len(self.places)].T)[:, places]
        return vectors @ self._matrix[places].T

    def put(self, name: str, direction: Array) -> None:
        """Its room doubles when it is full, so that adding n names takes a time proportional to n."""
        place = self.places.get(name, len(self.places))
        if place == len(self._matrix):
            larger = np.empty((2 * place + 1, self._matrix.shape[1]))
            larger[:place] = self._matrix
            self._matrix = larger
        self._matrix[place] = direction
        self.places[name] = place


def _list_of_names(what: str, given: Any) -> list[str]:
    names = [] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    if not names or not all(isinstance(name, str) for name in names):
        raise ParameterError(f"{what} = {given!r:.60}; give a list of at least one name.")
    return list(dict.fromkeys(names))


class _Among(NamedTuple):
    """Some names, sorted by kind. Sorting them takes far longer than a clean-up, so the last are kept."""

    names: list[str]
    value_rows: Array
    value_norms: Array
    other_places: Array
    columns: Array | slice
    """Where each name stands once the values are put before the others."""


class Vocabulary(Mapping[str, Symbol]):
    """Named symbols on a codebook, for building records, sequences and analogies. This is not from the paper.

    It maps each name to a `Symbol`. A *value* is a row of the codebook, so a clean-up finds its name quickly. A *role*
    is a key to bind values to. It is a unitary vector, because a codebook's row makes a bad key.

    Parameters
    ----------
    book : Codebook
        A codebook, as `kc.codebook` makes it. If its rows have names, those are the vocabulary's values.
    seed : int, default 0
        It decides which row each value gets, and the vector of each role.

    Raises
    ------
    ParameterError
        If symbols meet that come from two vocabularies with the same codebook and seed, in which different names have
        the same row.

    Examples
    --------
    >>> import kropcore as kc
    >>> v = kc.Vocabulary(kc.codebook("golay", K=10))
    >>> v.add("USA", "Mexico", "Dollar", "Peso")
    >>> v.add_roles("Country", "Currency")
    >>> usa = v["Country"] * v["USA"] + v["Currency"] * v["Dollar"]
    >>> mexico = v.parse("Country * Mexico + Currency * Peso")
    >>> v.cleanup(v["Dollar"] * ~usa * mexico)
    'Peso'
    """

    def __init__(self, book: Codebook, seed: int = 0) -> None:
        if not isinstance(book, Codebook):
            raise ParameterError(f"book must be a codebook, got {book!r}; try kc.codebook('golay', K=10).")
        self.book = book
        self.seed = _checks.seed(seed)
        self._kinds = dict.fromkeys(book.names, "value")
        self._defined: dict[str, Symbol] = {}
        self._others = _Directions(book.N)  # of the roles and the defined names
        self._values = WordRows(book, self.seed)
        self._norms = np.empty(0)
        self._names: list[str] = []  # of the values, kept like their norms
        self._last_among: tuple[list[str], _Among] | None = None

    def __repr__(self) -> str:
        values = len(self._values.by_word)
        defined = f", {len(self._defined):,} defined" if self._defined else ""
        return f"<Vocabulary: {values:,} values and {len(self.roles):,} roles{defined}, {self.book.name} codebook>"

    def __copy__(self) -> Self:
        """With names of its own, on the same codebook."""
        return copy.deepcopy(self, {id(self.book): self.book})

    def __len__(self) -> int:
        return len(self._kinds)

    def __iter__(self) -> Iterator[str]:
        return iter(self._kinds)

    def __contains__(self, name: object) -> bool:
        return name in self._kinds

    def __getitem__(self, name: str) -> Symbol:
        """It is made when asked for, so a million names need no million vectors."""
        if name in self._defined:
            return self._defined[name]
        if self._kinds[name] == "role":
            return Symbol(draw(_random.stable(self.seed, "role", name), 1, self.book.N, is_unitary=True)[0], name)
        return Symbol(self.book.rows(self._values.by_word[name]), name, self._origins)

    @property
    def roles(self) -> tuple[str, ...]:
        """The names of the roles, in the order in which they were added."""
        return tuple(name for name, kind in self._kinds.items() if kind == "role")

    def add(self, *names: str) -> None:
        """Add values. Each new name takes a row of the codebook. If any name is refused, none is added.

        Parameters
        ----------
        *names : str
            The names. Those that are values already are passed over.

        Raises
        ------
        VocabularyFullError
            If the codebook has too few rows left.
        ParameterError
            If a name is already a role or a defined name.
        """
        new = self._new(names, "value")
        self._values.assign(self._values.rows_for(new))
        self._kinds |= dict.fromkeys(new, "value")

    def add_roles(self, *names: str) -> None:
        """Add roles. Each gets a unitary vector that depends only on its name, the seed and N.

        Parameters
        ----------
        *names : str
            The names. Those that are roles already are passed over.

        Raises
        ------
        ParameterError
            If a name is already a value or a defined name.
        """
        for name in self._new(names, "role"):
            self._kinds[name] = "role"
            self._others.put(name, np.asarray(self[name]))

    def define(self, name: str, value: str | ArrayLike) -> Symbol:
        """Give a name to any vector, so that `parse` and `cleanup` know it. The name can be defined again later.

        Parameters
        ----------
        name : str
            The name.
        value : str, Symbol or array_like of shape (N,)
            The vector, or an expression for `parse`.

        Returns
        -------
        Symbol
            The vector under its new name.

        Raises
        ------
        ParameterError
            If the name is already a value or a role.
        """
        self._new((name,), "defined name")
        symbol = self.parse(value) if isinstance(value, str) else self.symbol(value)
        self._defined[name] = Symbol(symbol, name, meet([origins_of(symbol), self._origins]))
        self._others.put(name, normalize(np.asarray(symbol)))
        self._kinds[name] = "defined name"
        return self._defined[name]

    def symbol(self, vector: ArrayLike) -> Symbol:
        """Turn plain numbers into a symbol, so that the operators bind and bundle.

        Parameters
        ----------
        vector : array_like, shape (N,)
            The numbers, which are copied.

        Returns
        -------
        Symbol
            A symbol with no name.

        Raises
        ------
        ShapeError
            If the vector does not have N numbers.
        """
        return Symbol(_checks.vectors("vector", vector, self.book.N), origins=origins_of(vector))

    def parse(self, expression: str) -> Symbol:
        """Compute a symbol from a text such as `"Country * Peru + Capital * Lima"`. The text is never run as code.

        Parameters
        ----------
        expression : str
            Names, numbers, brackets and the operators `+ - * ⊛ ~ **`. A name consists of letters, digits and
            underscores, and does not begin with a digit. The text can have 2,000 characters and be nested 32 levels
            deep.

        Returns
        -------
        Symbol
            The value of the expression.

        Raises
        ------
        UnknownNameError
            If a name has not been added.
        ParameterError
            If the text is malformed. The message says where.
        """
        tree = expressions.parse(expression)
        if both := next((number for number in expressions.factors_in(tree) if number in self), None):
            raise ParameterError(
                f"{both!r:.40} is a name here, but a text takes it for a number. For the symbol, index the vocabulary "
                "with it; for the number, put a 0 before it."
            )
        return expressions.evaluate(tree, self._known)

    def similarities(self, symbol: ArrayLike, among: Iterable[str] | None = None) -> pd.Series:
        """List how similar a vector is to each name.

        Parameters
        ----------
        symbol : Symbol or array_like, shape (N,)
            The vector.
        among : iterable of str, optional
            The names to compare it with, which may include roles. The default is every value and defined name.

        Returns
        -------
        pandas.Series
            The cosines by name, the highest first.

        Raises
        ------
        UnknownNameError
            If a name in `among` has not been added.
        """
        names, cosines = self._cosines(self._directions(self.symbol(symbol))[None], among)
        found = pd.Series(cosines[0], names, name="cosine")
        return (found.drop(list(self.roles)) if among is None else found).sort_values(ascending=False, kind="stable")

    def cleanup(self, symbol: ArrayLike, threshold: float | None = None, among: Iterable[str] | None = None) -> Any:
        """Find the name that a vector is most similar to, of those that stand out from chance.

        Parameters
        ----------
        symbol : Symbol or array_like, shape (..., N)
            One vector, or a batch of them.
        threshold : float, optional
            The least cosine that counts as a match, in place of the test against chance. That test takes noise for a
            name about once in 50,000 times.
        among : iterable of str, optional
            The only names that may win. By default any may, including the roles.

        Returns
        -------
        str, None or list
            The name, or a list for a batch. It is None if no name matches.

        Raises
        ------
        UnknownNameError
            If a name in `among` has not been added.
        """
        floor = None if threshold is None else _checks.number("threshold", threshold)
        symbol = listed(symbol)
        directions = self._directions(symbol)
        binding = BINDINGS[binding_of(origins_of(*symbols_in(symbol)))]
        batch = directions.reshape(-1, self.book.N)
        among = listed(among)
        found = np.full(len(batch), None, object)
        step = max(_MOST_SCORES // self.book.size, 1)
        for start in range(0, len(batch), step):
            names, cosines = self._cosines(batch[start : start + step], among)
            for place, row in enumerate(cosines, start):
                if not (len(row) and batch[place].any()):
                    continue
                if floor is None:
                    found[place] = standing_out(batch[place], names, row, self._direction_of, binding)
                elif row.max() >= floor:
                    found[place] = names[row.argmax()]
        return found.reshape(directions.shape[:-1]).tolist()

    def factor(self, x: ArrayLike, groups: Iterable[Iterable[str]], seed: int = 0) -> Factoring:
        """Find one name in each group such that their binding is `x`, without trying every combination.

        It runs a resonator network (Frady, Kent, Olshausen and Sommer 2020), and then checks the answer against `x`. It
        needs vectors with nearly flat spectra. Roles have those, and so do the rows of golay and of the random
        codebooks, but not the rows of krop.

        Parameters
        ----------
        x : Symbol or array_like, shape (N,)
            An HRR binding of one name from each group. It may have noise.
        groups : list of lists of str
            The names that each factor may have.
        seed : int, default 0
            The seed of the random starts, which are needed when the first start does not settle.

        Returns
        -------
        names : tuple of str
            One name from each group. This and the next two are the fields of a named tuple.
        cosine : float
            The similarity of their binding to `x`.
        verified : bool
            Whether that is far above what the best wrong combination would reach.

        Raises
        ------
        UnknownNameError
            If a name has not been added.

        Warns
        -----
        AlgebraWarning
            If the answer is not verified. The message says why.

        Examples
        --------
        >>> import kropcore as kc
        >>> v = kc.Vocabulary(kc.codebook("golay", K=10))
        >>> v.add("red", "green", "round", "long")
        >>> v.factor(v["green"] * v["round"], [["red", "green"], ["round", "long"]]).names
        ('green', 'round')
        """
        lists = [_list_of_names("A group", group) for group in groups] if isinstance(groups, Iterable) else []
        if not lists:
            raise ParameterError(f"groups = {groups!r:.60}; give a list of at least one list of names.")
        symbol = self.symbol(x)
        refuse_other_bindings(origins_of(symbol))
        largest = max(map(len, lists))
        needed = 64 * self.book.N * sum(map(len, lists)) + 32 * largest**2
        _checks.fits("Factoring among so many names", needed, None, "Try smaller groups.")
        vectors = [normalize(np.array([self._known(name) for name in names])) for names in lists]
        places, cosine, doubt = Resonator(self._directions(symbol), vectors).search(_checks.seed(seed))
        if doubt:
            _checks.warn_caller(
                f"The factors found have a cosine of {cosine:.2f} with x, and are not verified. {doubt}"
            )
        return Factoring(tuple(names[place] for names, place in zip(lists, places, strict=True)), cosine, not doubt)

    def _direction_of(self, name: str) -> Array:
        return self._others[name] if name in self._others.places else normalize(np.asarray(self[name]))

    def _new(self, names: tuple[str, ...], kind: str) -> list[str]:
        for name in names:
            if not isinstance(name, str):
                raise NotTextError(
                    f"A name must be a string, got {type(name).__name__}; for a list, write add(*names)."
                )
            if self._kinds.get(name, kind) != kind:
                raise ParameterError(f"{name!r:.60} is already a {self._kinds[name]}; choose another name.")
        return [str(name) for name in dict.fromkeys(names) if name not in self._kinds]

    def _known(self, name: str) -> Symbol:
        if name in self:
            return self[name]
        close = difflib.get_close_matches(name[:60], list(self), n=1) if len(self) <= _MOST_COMPARED else []
        hint = f"Did you mean {close[0]!r}?" if close else "Add it first, with add or add_roles."
        raise UnknownNameError(f"Unknown name {name!r:.60}. {hint}")

    @cached_property
    def _fingerprint(self) -> tuple[float, ...]:
        return fingerprint(self.book)

    @property
    def _origins(self) -> Origins:
        order = self.book.N, self.book.size, 0 if self.book.names else self.seed
        first_names = tuple(islice(self._values.by_word, NAMES_KEPT))
        return frozenset([Origin(order, self._fingerprint, first_names, weakref.ref(self._values))])

    def _directions(self, symbols: Any) -> Array:
        meet([origins_of(*symbols_in(symbols)), self._origins])
        return normalize(_checks.vectors("symbol", symbols, self.book.N).astype(np.float64))

    def _cosines(self, directions: Array, among: Iterable[str] | None) -> tuple[list[str], Array]:
        """The candidates, and each direction's cosine with each."""
        chosen = self._all_names() if among is None else self._sorted_by_kind(among)
        cosines = np.empty((len(directions), 0))
        if len(chosen.value_rows):
            scores = Subset(unchecked(self.book), chosen.value_rows).scores(directions.astype(self.book.dtype))
            cosines = scores / np.where(chosen.value_norms, chosen.value_norms, 1)
        if len(chosen.other_places):
            cosines = np.hstack([cosines, self._others.dot(directions, chosen.other_places)])[:, chosen.columns]
        return chosen.names, np.clip(cosines, -1, 1)

    def _all_names(self) -> _Among:
        rows, others = self._values.rows, list(self._others.places)
        if len(self._names) < len(rows):
            self._norms = np.append(self._norms, unchecked(self.book).norms(rows[len(self._norms) :]))
            self._names = list(self._values.by_word)
        names = self._names + others if others else self._names
        return _Among(names, rows, self._norms, np.arange(len(others)), slice(None))

    def _sorted_by_kind(self, among: Iterable[str]) -> _Among:
        given: Any = among if isinstance(among, list | str) or not isinstance(among, Iterable) else list(among)
        if (last := self._last_among) and last[0] == given:
            return last[1]
        names = _list_of_names("among", given)
        rows = np.array([self._values.by_word.get(name, -1) for name in names])
        values, others = np.flatnonzero(rows >= 0), np.flatnonzero(rows < 0)
        for name in (names[column] for column in others if names[column] not in self):
            self._known(name)
        places = np.array([self._others.places[names[column]] for column in others], np.intp)
        norms = unchecked(self.book).norms(rows[values]) if len(values) else np.empty(0)
        chosen = _Among(names, rows[values], norms, places, np.argsort(np.append(values, others), kind="stable"))
        self._last_among = list(given), chosen
        return chosen
