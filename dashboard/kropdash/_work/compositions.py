"""An expression on a vocabulary that is made for it, as a task and as Python."""

from dataclasses import replace
from typing import NamedTuple

import kropcore as kc

from .calls import Call, CodebookSpec
from .outcomes import Outcome
from .tasks import Priority, Task


def names_in(text: str) -> list[str]:
    """Those that it does not define. A malformed text has none, and computing it says what is wrong."""
    try:
        return kc.probes.names_in(text)
    except kc.KropError:
        return []


class _Recipe(NamedTuple):
    book: CodebookSpec
    seed: int
    text: str
    roles: tuple[str, ...]

    def names(self) -> tuple[list[str], list[str]]:
        """The values and the roles: a name in the text is a value, unless it is listed as a role."""
        used = names_in(self.text)
        return [name for name in used if name not in self.roles], [name for name in used if name in self.roles]


def _compose(recipe: _Recipe) -> Outcome:
    values, roles = recipe.names()
    book = recipe.book.make()
    if len(values) > book.size:
        raise kc.ParameterError(
            f"There are {len(values)} values, but K = {book.K} gives only {book.size} rows for them. "
            f"Raise K to {(len(values) - 1).bit_length()} or more."
        )
    vocabulary = kc.Vocabulary(book, recipe.seed)
    vocabulary.add(*values)
    vocabulary.add_roles(*roles)
    return Outcome(kc.probes.composition(vocabulary, recipe.text))


def _guess(recipe: _Recipe) -> Outcome | None:
    try:
        return _compose(recipe)
    except kc.KropError:
        return None


class Composition(Call):
    """`kc.probes.composition` of `text`. Its code needs that of `setup` before it."""

    def __init__(self, book: CodebookSpec, seed: int, text: str, roles: tuple[str, ...]) -> None:
        super().__init__("composition")
        self._recipe = _Recipe(book, seed, text, roles)

    def tasks(self, priority: Priority = Priority.USUAL, first: int | None = None) -> list[Task]:
        book = self._recipe.book
        nbytes = book.nbytes + 4 * len(self._recipe.text) * 2**book.K  # a vector for every name
        return [Task(_compose, (self._recipe,), cost=0.01, nbytes=nbytes, priority=priority)]

    def guesses(self) -> list[Task]:
        """The same for a text that the visitor did not write, whose mistakes give None and no error."""
        return [replace(task, function=_guess) for task in self.tasks()]

    def preamble(self) -> str:
        values, roles = self._recipe.names()
        return (
            f"v = kc.Vocabulary({self._recipe.book.code()}, seed={self._recipe.seed})\n"
            f"v.add({', '.join(map(repr, values))})\n"
            f"v.add_roles({', '.join(map(repr, roles))})\n"
        )

    def code(self) -> str:
        return f"kc.probes.composition(v, {self._recipe.text!r})"
