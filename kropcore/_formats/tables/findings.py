"""What the steps of reading a table hand to one another."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, Self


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

    @property
    def last_line(self) -> int:
        return self.line + sum(cell.count("\n") for cell in self.cells)

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def __str__(self) -> str:
        return ", ".join(repr(self.cells[column][:30]) for column in self.filled[:4])


class Grid(NamedTuple):
    """A file's cells. They are made anew for each pass, since holding them would take far more than the pairs."""

    rows: Callable[[], Iterator[Row]]
    separator: str | None = None
    text: str = ""
    """What was split, if that was by CSV's rules."""
    names: list[str] | None = None
    """If the format itself says where the pairs begin: the columns' names, if any. Every row is then a pair."""
    ignored: frozenset[int] = frozenset()
    """Columns that the format marks as its own."""
    unit: str = "Line"
    has_bullets: bool = False
    """Whether the rows were the items of a list."""

    def mapped(self, change: Callable[[str], str]) -> Self:
        """With each cell changed."""

        def rows() -> Iterator[Row]:
            return (Row(row.line, cells) for row in self.rows() if any(cells := list(map(change, row.cells))))

        return self._replace(rows=rows)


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
