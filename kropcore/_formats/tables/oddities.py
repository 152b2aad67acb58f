"""Rows that may not be what they were taken for. They are read as they stand, and a doubt names them."""

import re
from collections.abc import Iterable

from .findings import Findings, Grid, Row
from .messages import Argument, Message

_COLUMN_NAMES = {
    *("key", "value", "word", "meaning", "term", "definition", "translation", "question", "answer", "front", "back"),
    *("k", "v", "name", "id", "code", "country", "capital", "english", "french", "german", "spanish"),
}
_NUMBER = re.compile(r"[-+−]?\d+(?:[.,:/ -]\d+)*")  # or a date, or a time
_YEAR = re.compile(r"(?:1[5-9]|20)\d\d")
_MISSING = re.compile(r"\W*|#?n/?a|nan|none|null|unknown|missing|tbd|-?inf", re.I)
_UNIT = re.compile(r"\(.+\)|\[.+\]")
_TOTAL = re.compile(r"\W*(?:(?:grand |sub-?)?total[es]?|sum|summe|gesamt|итого|合計|合计)(?:\W*| \(.*\))", re.I)
_UNNAMED_BY_PANDAS = ["0", "1"]


def are_column_names(cells: Iterable[str]) -> bool:
    """Whether two of them are usual names of columns."""
    return sum(map(_is_column_name, cells)) > 1


def doubt_first_rows(grid: Grid, body: list[Row], found: Findings) -> None:
    """The header may be a pair, and the first pair may belong to the header."""
    header = found.header
    if not header or not found.columns:
        return
    names = Row(header.line, found.names)
    if _is_like_a_pair(grid, names, body, found.columns):
        fault = f"{grid.unit} {header.line} ({header}) was taken as the header, but it looks like the rows below."
        found.doubts.append(Message(fault, " Set ", Argument("header", False), " if it is a pair."))
    elif _is_like_a_header(names, body, found.columns):
        found.doubts.append(
            f"{grid.unit} {body[0].line} ({body[0]}) was read as a pair, but it looks like a second row of the header. "
            "If it is one, remove it."
        )


def doubt_last_row(grid: Grid, row: Row, pair: tuple[str, str], found: Findings) -> None:
    """A total has a number, which sets it apart from the word "total" in a list of words."""
    has_label = _TOTAL.fullmatch(pair[0]) or _TOTAL.fullmatch(row.cells[row.filled[0]])
    if has_label and any(map(_NUMBER.search, row.cells)):
        found.doubts.append(
            f"{grid.unit} {row.line} ({row}) was read as a pair, but it looks like a total. If it is one, remove it."
        )


def _is_column_name(cell: str) -> bool:
    return cell.lower().removesuffix("s") in _COLUMN_NAMES


def _column(rows: list[Row], column: int) -> list[str]:
    """Its cells, less those that stand for a missing value."""
    return [row.cell(column) for row in rows if not _MISSING.fullmatch(row.cell(column))]


def _form(cell: str) -> str:
    """The text with 0 for each number, so that "12 kg" and "3.5 kg" have one form."""
    return _NUMBER.sub("0", cell)


def _is_like_a_pair(grid: Grid, header: Row, body: list[Row], columns: tuple[int, int]) -> bool:
    """Words above words are no evidence, since most headers are just that."""
    key, value = cells = [header.cell(column) for column in columns]
    if not (key and value) or cells == _UNNAMED_BY_PANDAS or are_column_names(cells):
        return False
    if grid.has_bullets:
        return True
    if _is_column_name(key) or _is_column_name(value):
        return False
    keys, values = (_column(body, column) for column in columns)
    return _is_numbered_alike(key, keys) or _is_numbered_alike(value, values) or value in values


def _is_numbered_alike(cell: str, below: list[str]) -> bool:
    if not below or not _NUMBER.search(cell):
        return False
    if _YEAR.search(cell) and not all(map(_YEAR.search, below)):  # a year or a date often names a column of figures
        return False
    return set(map(_form, below)) == {_form(cell)}


def _is_like_a_header(header: Row, body: list[Row], columns: tuple[int, int]) -> bool:
    first, *others = body
    cells = [first.cell(column) for column in columns]
    if not others or not all(cells):
        return False
    if are_column_names(cells):
        return True
    key, value = columns
    is_spanned = header.cell(key) == header.cell(value) != ""  # one name over both, as pandas writes two levels
    return is_spanned or any(_stands_out(first.cell(column), _column(others, column)) for column in columns)


def _stands_out(cell: str, below: list[str]) -> bool:
    """Whether it is a unit in brackets above none, or text above nothing but numbers."""
    if len(below) < 2 or _MISSING.fullmatch(cell):
        return False
    if _UNIT.fullmatch(cell) and re.search(r"[^\W\d]", cell):
        return not any(map(_UNIT.fullmatch, below))
    return not _NUMBER.search(cell) and all(map(_NUMBER.fullmatch, below))
