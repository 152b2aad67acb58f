"""Where in a grid the table is: its titles, its header, and the columns of the keys and the values.

A line is dropped as the header only on evidence.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ...errors import FileFormatError, ParameterError
from .findings import Argument, Findings, Grid, Message, Options, Row
from .splitting import is_prose, spell_separator

_SAMPLE = 1000
_SHOWN = 12
_MOST_TITLES = 8
_UNNAMED = ("", "Unnamed: 0")  # the second is what pandas makes of the first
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


def rows_of_pairs(grid: Grid, options: Options, found: Findings) -> Iterator[Row]:
    """Those below any titles and header. It fills in `found`, from the first rows."""
    found.first_rows.extend(islice(grid.rows, _SHOWN))  # these stay, even if a later one is at fault
    rows = [*found.first_rows, *islice(grid.rows, _SAMPLE - _SHOWN)]
    usual = _usual_columns(grid, rows)

    found.titles = _count_titles(grid, rows, usual) if grid.names is None else 0
    body = first, *others = rows[found.titles :]
    if grid.names is not None:
        found.names = grid.names
    elif _is_header(grid, first, others, options):
        if not others:
            fault = f"{grid.unit} {first.line} was read as the header, and no pairs follow it."
            raise FileFormatError(Message(fault, " Set ", Argument("header", False), " if it is a pair."))
        body, found.header, found.names = others, first, _names(grid, first, others, found)
    _doubt_titles(grid, rows, found)

    chosen = options.columns and _chosen(options.columns, grid, body, found.names)
    found.columns = chosen or _only_two(grid, body, usual, found)
    is_open = options.header is None and grid.names is None and not found.header
    if is_open and _could_be_header(grid, first, others, found.columns):
        kept = f"{grid.unit} {first.line} ({first}) was read as a pair."
        found.doubts.append(Message(kept, " If it is the header, set ", Argument("header", True), "."))
    return chain(body, grid.rows)


def _usual_columns(grid: Grid, rows: list[Row]) -> tuple[int, ...]:
    """Those that most rows fill. In a tie the later rows count, since the first may be titles."""
    shapes = Counter(row.filled for row in reversed(rows) if len(row.filled) > 1)
    if not shapes:
        line, count = (rows[0].line, 1) if rows else (1, 0)
        fault = f"{grid.unit} {line} has {count} column(s); give two"
        advice = (", or set ", Argument("separator"), " to what stands between them") if grid.separator else ()
        raise FileFormatError(Message(fault, *advice, "."))
    return shapes.most_common(1)[0][0]


def _count_titles(grid: Grid, rows: list[Row], usual: tuple[int, ...]) -> int:
    """Lone cells above the table are titles, but one over the values is a header with its first name blank.

    A row of more cells is a title only above an empty line, and if it is unlike the table or a usual header follows.
    """
    start = next(i for i, row in enumerate(rows) if len(row.filled) > 1 or row.filled == usual[1:])
    for end in range(start + 1, min(start + _MOST_TITLES, len(rows) - 1)):
        if rows[end].is_apart_from(rows[end - 1]) and not are_column_names(rows[start].cells):
            is_unlike = (
                not set(rows[i].filled) >= set(usual[1:]) or _is_prose(grid, rows, i) for i in range(start, end)
            )
            if are_column_names(rows[end].cells) or all(is_unlike):
                return end
    return start


def _is_prose(grid: Grid, rows: list[Row], place: int) -> bool:
    later = [row.line for row in rows[place + 1 : place + 3]]
    return bool(grid.text and grid.separator and is_prose(grid.text, grid.separator, rows[place].line, later))


def _doubt_titles(grid: Grid, rows: list[Row], found: Findings) -> None:
    """Name one that may as well be a pair, or a key without its value."""
    is_set_apart = grid.has_bullets or rows[found.titles].is_apart_from(rows[found.titles - 1])
    for place, row in enumerate(rows[: found.titles]):
        is_lone = len(row.filled) == 1
        is_sure = (is_lone or _is_prose(grid, rows, place)) if found.header else (is_lone and is_set_apart)
        if not is_sure:
            found.doubts.append(
                f"{grid.unit} {row.line} ({row}) was taken for a title. If it is a pair, write it as the others are, "
                "with no empty line under it."
            )
            return


def _names(grid: Grid, header: Row, body: list[Row], found: Findings) -> list[str]:
    if not (grid.separator and _lacks_an_index(header, body)):
        return header.cells
    if grid.separator == ",":  # it may as well be a comma in every value
        found.doubts.append(
            "The header has one name too few, so the first column was taken for an index. If that is wrong, put "
            "quotes around text that holds a comma."
        )
    return ["", *header.cells]


def _only_two(grid: Grid, body: list[Row], usual: tuple[int, ...], found: Findings) -> tuple[int, int]:
    names = found.names
    filled = {column for row in body for column in row.filled}
    named = {column for column in filled if column < len(names) and names[column]}
    columns = sorted((set(usual) & filled | named) - found.skipped)
    if len(columns) > 2 and columns[0] == 0 and names and names[0] in _UNNAMED and _is_index(body):
        found.skipped |= {columns.pop(0)}
    if len(columns) > 2:
        parts: list[str | Argument] = [f"The table has {len(columns)} columns"]
        if grid.separator:
            parts += [f", split at {spell_separator(grid.separator)} (", Argument("separator"), " changes that)"]
        parts += [f": {_listed(columns, body, names)}. Choose those of the keys and the values. For the first two, "]
        raise FileFormatError(Message(*parts, "set ", Argument("columns", (columns[0], columns[1])), "."))
    key, value = columns if len(columns) == 2 else usual[:2]  # a row that lacks one is then named
    return key, value


def _listed(columns: list[int], body: list[Row], names: list[str]) -> str:
    examples = Row(0, names) if any(names) else body[0]
    listed = ", ".join(f"{column} {examples.cell(column)[:30]!r}" for column in columns[:_SHOWN])
    return f"{listed}, …" if len(columns) > _SHOWN else listed


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).lower().strip("# ")


def _chosen(wanted: tuple[int | str, int | str], grid: Grid, body: list[Row], names: list[str]) -> tuple[int, int]:
    width = max(len(names), *(len(row.cells) for row in body))
    places = []
    for column in wanted:
        if isinstance(column, str):
            matches = [place for place, name in enumerate(names) if name == column.strip()]
            matches = matches or [place for place, name in enumerate(names) if _folded(name) == _folded(column)]
        else:
            matches = [column] if column < width else []
        if len(matches) != 1:
            split = f", split at {spell_separator(grid.separator)}," if grid.separator else ""
            fault = (
                f"The column {column!r:.60} was asked for, but the table{split} has {len(matches) or 'no'} such "
                f"column(s): {_listed(list(range(width)), body, names)}."
            )
            advice = " Set ", Argument("columns"), " to names from the header, or to places counted from 0."
            raise FileFormatError(Message(fault, *advice))
        places += matches
    if places[0] == places[1]:
        raise ParameterError(f"columns = {wanted!r:.80} names one column twice; give the keys' and the values'.")
    return places[0], places[1]


def are_column_names(cells: Iterable[str]) -> bool:
    """Whether two of them are usual names of columns."""
    return sum(bool(_USUAL_NAME.fullmatch(cell[:80])) for cell in cells) > 1


def _is_header(grid: Grid, first: Row, others: list[Row], options: Options) -> bool:
    if options.header is not None:
        return options.header
    is_chosen_by_name = any(isinstance(column, str) for column in options.columns or ())
    has_an_unnamed_index = bool(others) and not first.cells[0] and all(row.cells[0] for row in others)  # as in pandas
    if is_chosen_by_name or are_column_names(first.cells) or has_an_unnamed_index or _lacks_an_index(first, others):
        return True
    return not grid.has_bullets and _alone_has_no_numbers(first, others)


def _could_be_header(grid: Grid, first: Row, others: list[Row], columns: tuple[int, int]) -> bool:
    """Unless it is like the pairs below it in some way."""
    key, value = cells = [first.cell(column) for column in columns]
    if grid.has_bullets or not others or max(len(cell.split()) for cell in cells) > _MOST_WORDS:
        return False
    below = [others[0].cell(column) for column in columns]
    is_numbered_alike = any(cell != _form(cell) == _form(other) for cell, other in zip(cells, below, strict=True))
    is_from_pandas = (key, value) == ("0", "1")
    return is_from_pandas or not (is_numbered_alike or any(row.cell(columns[1]) == value for row in others))


def _is_index(rows: list[Row]) -> bool:
    """Whether the first column has distinct whole numbers."""
    first = [row.cells[0] for row in rows]
    return len(set(first)) == len(first) > 0 and all(re.fullmatch(r"-?[0-9]+", cell) for cell in first)


def _lacks_an_index(first: Row, others: list[Row]) -> bool:
    """R's `write.table` leaves the index out of the header altogether."""
    return all(row.filled[-1] == len(first.cells) > 1 for row in others) and _is_index(others)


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
