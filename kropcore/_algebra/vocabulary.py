"""Named symbols on a codebook, whose clean-up finds the name again."""

import difflib
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks, _random
from .._checks import Array
from .._codebooks import Codebook, Subset
from ..errors import NotTextError, ParameterError, UnknownNameError
from . import expressions
from .rows import WordRows
from .symbols import Symbol
from .vectors import draw, normalize

_MOST_COMPARED = 2000  # names, when looking for the one that was meant


class Vocabulary(Mapping[str, Symbol]):
    """Values, each a row of `book`, and roles to bind them to. Not from the paper.

    A role is a unitary vector, because a codebook's row makes a bad key. It is never the answer of a clean-up.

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
        self._is_role: dict[str, bool] = {}
        self._values = WordRows(book.size, self.seed)
        self._norms = np.empty(0)

    def __repr__(self) -> str:
        values = len(self._values.by_word)
        return f"<Vocabulary: {values:,} values and {len(self) - values:,} roles, {self.book.name} codebook>"

    def __len__(self) -> int:
        return len(self._is_role)

    def __iter__(self) -> Iterator[str]:
        return iter(self._is_role)

    def __contains__(self, name: object) -> bool:
        return name in self._is_role

    def __getitem__(self, name: str) -> Symbol:
        """It is made when asked for, so a million names need no million vectors."""
        if self._is_role[name]:
            return Symbol(draw(_random.frozen(self.seed, "role", name), 1, self.book.N, unitary=True)[0], name)
        return Symbol(self.book.rows(self._values.by_word[name]), name)

    @property
    def roles(self) -> tuple[str, ...]:
        return tuple(name for name, is_role in self._is_role.items() if is_role)

    def add(self, *names: str) -> None:
        """Give each new name a row of the codebook. If any is refused, none is added."""
        new = self._new(names, role=False)
        if new:
            self._values.check_room(new[-1], len(new) - 1)
        for name in new:
            self._values.add(name)
            self._is_role[name] = False

    def add_roles(self, *names: str) -> None:
        """Give each new name a unitary vector, which depends on the name, the seed and N alone."""
        self._is_role |= dict.fromkeys(self._new(names, role=True), True)

    def symbol(self, vector: ArrayLike) -> Symbol:
        """A copy of any vector of N numbers, with the operators."""
        return Symbol(_checks.vectors("vector", vector, self.book.N))

    def parse(self, expression: str) -> Symbol:
        """The value of a text of names, numbers, brackets and + - * ~ **. Up to 2,000 characters, and 32 deep."""
        tree = expressions.parse(expression)
        if both := next((number for number in expressions.factors_in(tree) if number in self), None):
            raise ParameterError(
                f"{both!r:.40} is a name here, but a text takes it for a number. For the symbol, index the vocabulary "
                "with it; for the number, put a 0 before it."
            )
        return expressions.evaluate(tree, self._known)

    def similarities(self, symbol: ArrayLike) -> pd.Series:
        """The cosine with each value, by name, the best first."""
        cosines = pd.Series(self._cosines(self._direction(symbol)), list(self._values.by_word), name="cosine")
        return cosines.sort_values(ascending=False, kind="stable")

    def cleanup(self, symbol: ArrayLike, threshold: float | None = None) -> str | None:
        """The name of the nearest value. None for a zero vector, or if the cosine is below `threshold`.

        By default there is no threshold, since a right answer can have a cosine of only 0.1.
        """
        floor = -np.inf if threshold is None else _checks.number("threshold", threshold)
        direction = self._direction(symbol)
        cosines = self._cosines(direction)
        if not (len(cosines) and direction.any()) or cosines.max() < floor:
            return None
        return self._values.by_row[int(self._values.rows[cosines.argmax()])]

    def _new(self, names: tuple[str, ...], role: bool) -> list[str]:
        for name in names:
            if not isinstance(name, str):
                raise NotTextError(
                    f"A name must be a string, got {type(name).__name__}; for a list, write add(*names)."
                )
            if self._is_role.get(name, role) != role:
                raise ParameterError(f"{name!r:.60} is already a {'value' if role else 'role'}; choose another name.")
        return [str(name) for name in dict.fromkeys(names) if name not in self._is_role]

    def _known(self, name: str) -> Symbol:
        if name in self:
            return self[name]
        close = difflib.get_close_matches(name[:60], list(self), n=1) if len(self) <= _MOST_COMPARED else []
        hint = f"Did you mean {close[0]!r}?" if close else "Add it first, with add or add_roles."
        raise UnknownNameError(f"Unknown name {name!r:.60}. {hint}")

    def _direction(self, symbol: ArrayLike) -> Array:
        return normalize(self.symbol(symbol))

    def _cosines(self, direction: Array) -> Array:
        rows = self._values.rows
        if not len(rows):
            return np.empty(0)
        if len(self._norms) < len(rows):
            self._norms = np.append(self._norms, self.book.unchecked.norms(rows[len(self._norms) :]))
        scores = Subset(self.book, rows).scores(direction[None].astype(self.book.dtype))[0]
        return np.clip(scores / np.where(self._norms, self._norms, 1), -1, 1)
