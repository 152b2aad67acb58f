"""What the steps of reading a table hand to one another, and to the user."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self


class Options(NamedTuple):
    """What the user has said about a table. None leaves it to be found out."""

    header: bool | None = None
    columns: tuple[int | str, int | str] | None = None
    separator: str | None = None
    encoding: str | None = None
    skips_bad_rows: bool = False


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Without the spaces around them. At least one is not empty."""

    @property
    def filled(self) -> tuple[int, ...]:
        return tuple(column for column, cell in enumerate(self.cells) if cell)

    def is_apart_from(self, above: "Row") -> bool:
        """Whether an empty line is between them."""
        return self.line > above.line + sum(cell.count("\n") for cell in above.cells) + 1

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def __str__(self) -> str:
        return ", ".join(repr(self.cells[column][:30]) for column in self.filled[:4])


def rows_of(lines: Iterable[tuple[int, Iterable[str]]]) -> Iterator[Row]:
    """From each line's number and cells. Empty lines are passed over."""
    return (Row(line, stripped) for line, cells in lines if any(stripped := [cell.strip() for cell in cells]))


class Grid(NamedTuple):
    """A file's cells. They are made as they are read, since holding them would take far more than the pairs."""

    rows: Iterator[Row]
    separator: str | None = None
    text: str = ""
    """What was split, if that was by CSV's rules."""
    names: list[str] | None = None
    """If the format itself says where the pairs begin: the columns' names, if any. Every row is then a pair."""
    unit: str = "Line"
    has_bullets: bool = False
    """Whether the rows were the items of a list."""

    def mapped(self, change: Callable[[str], str]) -> Self:
        """With each cell changed."""
        return self._replace(rows=rows_of((row.line, map(change, row.cells)) for row in self.rows))


@dataclass
class Findings:
    """How a table was read. It is filled in step by step, so it is of use after an error too."""

    doubts: list[str] = field(default_factory=list)
    """Each guess that may be wrong, with what settles it."""
    bad_rows: dict[int, str] = field(default_factory=dict)
    """What is wrong with each row that was skipped, by its line."""
    encoding: str | None = None
    separator: str | None = None
    first_rows: list[Row] = field(default_factory=list)
    titles: int = 0
    """How many of the first rows stand above the table."""
    header: Row | None = None
    names: list[str] = field(default_factory=list)
    columns: tuple[int, int] | None = None
    skipped: frozenset[int] = frozenset()
    """Columns that need no choosing: an index, or the format's own."""


class Argument(NamedTuple):
    """An argument of `read_pairs`, with the value to give it if the message knows one."""

    name: str
    value: Any = None

    def __str__(self) -> str:
        return f"{self.name}=" if self.value is None else f"{self.name}={self.value!r}"


class Message(str):
    """A text that names arguments as a program writes them. The dashboard spells them as its menus instead."""

    parts: list[str | Argument]

    def __new__(cls, *parts: str | Argument) -> Self:
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = [each for part in parts for each in (part.parts if isinstance(part, Message) else [part])]
        return message

    def spell(self, spell_argument: Callable[[Argument], str]) -> str:
        return "".join(spell_argument(part) if isinstance(part, Argument) else part for part in self.parts)
