"""The one rule for the header: a line is dropped as one only on evidence."""

import re
from collections.abc import Iterable

from .findings import Grid, Options, Row

_USUAL_NAME = re.compile(
    r"(?:\W*(?:k|v|key|value|id|code|name|label|item|title|type|category|description|note|word|term|phrase|meaning"
    r"|definition|translation|question|answer|front|back|source|target|country|capital|city|col(?:umn)? ?\d|english"
    r"|french|german|spanish|italian|portuguese|dutch|russian|chinese|japanese|korean|arabic|latin)s?(?![^\W_])_?)+\W*",
    re.I,
)
_NUMBER = re.compile(r"[-+−]?\d+(?:[.,:/ -]\d+)*")  # or a date, or a time
_YEAR = re.compile(r"(?:1[5-9]|20)\d\d")
_MISSING = re.compile(r"\W*|#?n/?a|nan|none|null|unknown|missing|tbd|-?inf", re.I)
_MOST_WORDS = 4  # in the name of a column


def are_column_names(cells: Iterable[str]) -> bool:
    """Whether two of them are usual names of columns."""
    return sum(bool(_USUAL_NAME.fullmatch(cell[:80])) for cell in cells) > 1


def is_header(grid: Grid, first: Row, others: list[Row], options: Options) -> bool:
    if options.header is not None:
        return options.header
    is_chosen_by_name = any(isinstance(column, str) for column in options.columns or ())
    has_an_unnamed_index = bool(others) and not first.cells[0] and all(row.cells[0] for row in others)  # as in pandas
    if is_chosen_by_name or are_column_names(first.cells) or has_an_unnamed_index or lacks_an_index(first, others):
        return True
    return not grid.has_bullets and _alone_has_no_numbers(first, others)


def could_be_header(grid: Grid, first: Row, others: list[Row], columns: tuple[int, int]) -> bool:
    """Unless it is like the pairs below it in some way."""
    key, value = cells = [first.cell(column) for column in columns]
    if grid.has_bullets or not others or max(len(cell.split()) for cell in cells) > _MOST_WORDS:
        return False
    below = [others[0].cell(column) for column in columns]
    is_numbered_alike = any(cell != _form(cell) == _form(other) for cell, other in zip(cells, below, strict=True))
    is_from_pandas = (key, value) == ("0", "1")
    return is_from_pandas or not (is_numbered_alike or any(row.cell(columns[1]) == value for row in others))


def is_index(rows: list[Row]) -> bool:
    """Whether the first column has distinct whole numbers."""
    first = [row.cells[0] for row in rows]
    return len(set(first)) == len(first) > 0 and all(re.fullmatch(r"-?[0-9]+", cell) for cell in first)


def lacks_an_index(first: Row, others: list[Row]) -> bool:
    """R's `write.table` leaves the index out of the header altogether."""
    return all(row.filled[-1] == len(first.cells) > 1 for row in others) and is_index(others)


def _alone_has_no_numbers(first: Row, others: list[Row]) -> bool:
    """Above a column of numbers, or above three rows or more that all have digits."""
    if any(map(_NUMBER.search, first.cells)):
        return False
    columns = (
        [row.cell(column) for row in others if not _MISSING.fullmatch(row.cell(column))] for column in first.filled
    )
    has_a_column = any(cells and all(_NUMBER.fullmatch(cell.strip("$€£% ")) for cell in cells) for cells in columns)
    return has_a_column or (len(others) > 2 and all(any(map(_NUMBER.search, row.cells)) for row in others))


def _form(cell: str) -> str:
    """So "12 kg" and "3.5 kg" have one form. A year has its own, since it often names a column of figures."""
    return _NUMBER.sub(lambda number: "\1" if _YEAR.fullmatch(number[0]) else "\0", cell)
