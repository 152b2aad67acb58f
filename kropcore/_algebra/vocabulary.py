"""Named symbols on a codebook, whose clean-up finds the name again."""

import copy
import difflib
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks, _random
from .._checks import Array
from .._codebooks import Codebook, Subset
from ..errors import NotTextError, ParameterError, UnknownNameError
from . import expressions
from .binding import listed
from .directions import Directions
from .factoring import Factoring, Resonator
from .origins import Origin, Origins, fingerprint, meet, warn_if_map_bound
from .rows import WordRows
from .symbols import Symbol, origins_of
from .vectors import draw, normalize

_MOST_SCORES = 2**22  # at a time
_MOST_COMPARED = 2000  # names, when looking for the one that was meant


def _list_of_names(what: str, given: Any) -> list[str]:
    names = [] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    if not names or not all(isinstance(name, str) for name in names):
        raise ParameterError(f"{what} = {given!r:.60}; give a list of at least one name.")
    return list(dict.fromkeys(names))


class Vocabulary(Mapping[str, Symbol]):
    """Values, each a row of `book`, and roles to bind them to. Not from the paper.

    A role is a unitary vector, because a codebook's row makes a bad key. A clean-up names it only `among` chosen
    names.

    >>> import kropcore as kc
    >>> v = Vocabulary(kc.codebook("golay", K=10))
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
        self._kinds: dict[str, str] = {}
        self._defined: dict[str, Symbol] = {}
        self._defined_directions = Directions(book.N)
        self._values = WordRows(book.size, self.seed)
        self._norms = np.empty(0)
        self._names: list[str] = []  # of the values, kept like their norms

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
            return Symbol(draw(_random.frozen(self.seed, "role", name), 1, self.book.N, is_unitary=True)[0], name)
        return Symbol(self.book.rows(self._values.by_word[name]), name, self._origins)

    @property
    def roles(self) -> tuple[str, ...]:
        return tuple(name for name, kind in self._kinds.items() if kind == "role")

    def add(self, *names: str) -> None:
        """Give each new name a row of the codebook. If any is refused, none is added."""
        new = self._new(names, "value")
        if new:
            self._values.check_room(new[-1], len(new) - 1)
        for name in new:
            self._values.add(name)
            self._kinds[name] = "value"

    def add_roles(self, *names: str) -> None:
        """Give each new name a unitary vector, which depends on the name, the seed and N alone."""
        self._kinds |= dict.fromkeys(self._new(names, "role"), "role")

    def define(self, name: str, value: str | ArrayLike) -> Symbol:
        """Name an expression's value, a symbol or any vector, for `parse` and `cleanup`. It can be defined anew."""
        self._new((name,), "defined name")
        symbol = self.parse(value) if isinstance(value, str) else self.symbol(value)
        self._defined[name] = Symbol(symbol, name, meet([symbol.origins, self._origins]))
        self._defined_directions.put(name, normalize(symbol))
        self._kinds[name] = "defined name"
        return self._defined[name]

    def symbol(self, vector: ArrayLike) -> Symbol:
        """A copy of any vector of N numbers, with the operators."""
        return Symbol(_checks.vectors("vector", vector, self.book.N), origins=origins_of(vector))

    def parse(self, expression: str) -> Symbol:
        """The value of a text of names, numbers, brackets and + - * ~ **. Up to 2,000 characters, and 32 deep."""
        tree = expressions.parse(expression)
        if both := next((number for number in expressions.factors_in(tree) if number in self), None):
            raise ParameterError(
                f"{both!r:.40} is a name here, but a text takes it for a number. For the symbol, index the vocabulary "
                "with it; for the number, put a 0 before it."
            )
        return expressions.evaluate(tree, self._known)

    def similarities(self, symbol: ArrayLike, among: Iterable[str] | None = None) -> pd.Series:
        """The cosine with each value and defined name, or with those `among`, by name, the best first."""
        names, cosines = self._cosines(self._directions(self.symbol(symbol))[None], among)
        return pd.Series(cosines[0], names, name="cosine").sort_values(ascending=False, kind="stable")

    def cleanup(self, symbol: ArrayLike, threshold: float | None = None, among: Iterable[str] | None = None) -> Any:
        """The nearest value or defined name, or the nearest of those `among`. A batch gives a list.

        It is None for a zero vector, or if the cosine is below `threshold`. By default there is none, since a right
        answer can have a cosine of only 0.1.
        """
        floor = -np.inf if threshold is None else _checks.number("threshold", threshold)
        directions = self._directions(listed(symbol))
        batch = directions.reshape(-1, self.book.N)
        among = listed(among)
        found = np.full(len(batch), None, object)
        step = max(_MOST_SCORES // self.book.size, 1)
        for start in range(0, len(batch), step):
            names, cosines = self._cosines(batch[start : start + step], among)
            for place, row in enumerate(cosines, start):
                if len(row) and batch[place].any() and row.max() >= floor:
                    found[place] = names[row.argmax()]
        return found.reshape(directions.shape[:-1]).tolist()

    def factor(self, x: ArrayLike, groups: Iterable[Iterable[str]], seed: int = 0) -> Factoring:
        """Find one name in each group, such that their binding is x, without trying every combination.

        It runs a resonator network (Frady, Kent, Olshausen and Sommer 2020), and then checks the answer. It needs
        vectors with nearly flat spectra: roles, or rows of golay or of a random codebook, but not of krop.

        Parameters
        ----------
        x : Symbol or array_like, shape (N,)
            An HRR binding of one name from each group. It may have noise.
        groups : list of lists of str
            The names that each factor may have.
        seed : int, default 0
            For the random starts, which it needs when the first does not settle.

        Returns
        -------
        Factoring
            `names` has one name from each group, and `cosine` is that of their binding with x. `verified` says
            whether that is far above what the best wrong combination would reach.

        Warns
        -----
        AlgebraWarning
            If the answer is not verified. It says why.

        Examples
        --------
        >>> import kropcore as kc
        >>> v = Vocabulary(kc.codebook("golay", K=10))
        >>> v.add("red", "green", "round", "long")
        >>> v.factor(v["green"] * v["round"], [["red", "green"], ["round", "long"]]).names
        ('green', 'round')
        """
        lists = [_list_of_names("A group", group) for group in groups] if isinstance(groups, Iterable) else []
        if not lists:
            raise ParameterError(f"groups = {groups!r:.60}; give a list of at least one list of names.")
        symbol = self.symbol(x)
        warn_if_map_bound(symbol.origins)
        largest = max(map(len, lists))
        needed = 64 * self.book.N * sum(map(len, lists)) + 32 * largest**2
        _checks.fits("Factoring among so many names", needed, None, "Try smaller groups.")
        vectors = [normalize([self._known(name) for name in names]) for names in lists]
        places, cosine, doubt = Resonator(self._directions(symbol), vectors).search(_checks.seed(seed))
        if doubt:
            _checks.warn_caller(
                f"The factors found have a cosine of {cosine:.2f} with x, and are not verified. {doubt}"
            )
        return Factoring(tuple(names[place] for names, place in zip(lists, places, strict=True)), cosine, not doubt)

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
    def _origins(self) -> Origins:
        order = self.book.N, self.book.size, self.seed
        return frozenset([Origin(order, fingerprint(self.book), self._values)])

    def _directions(self, symbols: Any) -> Array:
        meet([origins_of(*symbols) if isinstance(symbols, list | tuple) else origins_of(symbols), self._origins])
        return normalize(_checks.vectors("symbol", symbols, self.book.N).astype(np.float64))

    def _cosines(self, directions: Array, among: Iterable[str] | None) -> tuple[list[str], Array]:
        """The candidates, and each direction's cosine with each."""
        if among is None:
            if len(self._names) != len(self._values.by_word):
                self._names = list(self._values.by_word)
            others = list(self._defined)
            cosines = np.hstack([self._with_values(directions), self._with_defined(directions)])
            return self._names + others if others else self._names, cosines
        names = _list_of_names("among", among)
        return names, self._with_names(directions, names)

    def _with_names(self, directions: Array, names: list[str]) -> Array:
        places = self._defined_directions.places
        defined = [column for column, name in enumerate(names) if name in places]
        cosines = np.empty((len(directions), len(names)))
        rows = [places[names[column]] for column in defined]
        if 4 * len(rows) > len(places):  # copying so many rows would take longer than multiplying by all
            cosines[:, defined] = self._with_defined(directions)[:, rows]
        else:
            cosines[:, defined] = directions @ self._defined_directions.matrix[rows].T
        for column, name in enumerate(names):
            if name not in places:
                cosines[:, column] = directions @ normalize(self._known(name))
        return np.clip(cosines, -1, 1)

    def _with_defined(self, directions: Array) -> Array:
        return np.clip(directions @ self._defined_directions.matrix.T, -1, 1)

    def _with_values(self, directions: Array) -> Array:
        rows = self._values.rows
        if not len(rows):
            return np.empty((len(directions), 0))
        if len(self._norms) < len(rows):
            self._norms = np.append(self._norms, self.book.unchecked.norms(rows[len(self._norms) :]))
        scores = Subset(self.book.unchecked, rows).scores(directions.astype(self.book.dtype))
        return np.clip(scores / np.where(self._norms, self._norms, 1), -1, 1)
