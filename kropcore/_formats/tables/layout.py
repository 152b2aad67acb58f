"""Where in a grid the table is: its titles, its header, and the columns of the keys and the values."""

import re
from collections import Counter
from itertools import islice, pairwise

from ...errors import FileFormatError, ParameterError
from .findings import Findings, Grid, Options, Row
from .messages import Argument, Message
from .oddities import doubt_first_rows
from .separators import spell_separator
from .splitting import lines

_SAMPLE = 1000
_SHOWN = 12
_MOST_NOTES = 8
_UNNAMED = ("", "Unnamed: 0")  # the second is what pandas makes of the first


def find_layout(grid: Grid, options: Options, found: Findings) -> None:
    """Fills in `found`, from the first rows."""
    rows = []
    for row in islice(grid.rows(), _SAMPLE):
        rows.append(row)
        found.first_rows = rows[:_SHOWN]
    usual = _usual_columns(grid, rows)

    body = rows
    header_doubt = None
    if grid.names is not None:
        found.names = grid.names
    elif options.header:
        found.titles = _count_titles(grid, rows, usual)
        found.header, *body = rows[found.titles :]
        if not body:
            fault = f"{grid.unit} {found.header.line} was read as the header, and no pairs follow it."
            raise FileFormatError(Message(fault, " Set ", Argument("header", False), " if it is a pair."))
        if header_doubt := _header_doubt(grid, rows, found.titles):
            found.doubts.append(header_doubt)
        found.names = _names(grid, found.header, body, found)
    elif len(rows[0].filled) == 1 and _is_set_apart(rows, 0):
        found.titles = 1
        body = rows[1:]

    if options.columns:
        found.columns = _chosen(options.columns, grid, body, found.names)
    else:
        found.columns = _only_two(grid, body, usual, found)
    if not header_doubt:  # one doubt about the header is enough
        doubt_first_rows(grid, body, found)


def _usual_columns(grid: Grid, rows: list[Row]) -> tuple[int, ...]:
    """Those that most rows fill. In a tie the later rows count, since the first may be titles."""
    shapes = Counter(row.filled for row in reversed(rows) if len(row.filled) > 1)
    if not shapes:
        line, count = (rows[0].line, 1) if rows else (1, 0)
        fault = f"{grid.unit} {line} has {count} column(s); give two"
        if not grid.separator:
            raise FileFormatError(f"{fault}.")
        raise FileFormatError(Message(fault, ", or set ", Argument("separator"), " to what stands between them."))
    return shapes.most_common(1)[0][0]


def _count_titles(grid: Grid, rows: list[Row], usual: tuple[int, ...]) -> int:
    """Lone cells above the table are titles, but one over the values is a header with its first name blank."""
    start = next(i for i, row in enumerate(rows) if len(row.filled) > 1 or row.filled == usual[1:])
    full = next(i for i, row in enumerate(rows) if set(row.filled) >= set(usual[1:]) and i >= start)
    if full > start and _is_set_apart(rows, full - 1):
        return full
    return start + _is_prose(grid, rows[start:])


def _gaps(rows: list[Row]) -> list[bool]:
    """For each row but the last, whether an empty line follows it."""
    return [later.line > row.last_line + 1 for row, later in pairwise(rows)]


def _is_set_apart(rows: list[Row], place: int) -> bool:
    """Whether an empty line follows that row, and none follows the next two."""
    gaps = _gaps(rows[place : place + 4])
    return len(gaps) > 1 and gaps[0] and not any(gaps[1:])


def _is_prose(grid: Grid, rows: list[Row]) -> bool:
    """Whether the first row is a title like "Capitals, 2024": a space follows its separator and no other's."""
    if len(rows) < 3 or not grid.text:
        return False
    texts = list(islice(lines(grid.text), rows[2].line))
    first, *others = (f"{grid.separator} " in texts[row.line - 1] for row in rows[:3])
    if not first or any(others) or '"' in texts[rows[0].line - 1]:
        return False
    if rows[1].line == rows[0].line + 1 and len(rows[0].filled) == len(rows[1].filled):
        raise FileFormatError(
            f"Line {rows[0].line} could be a title or the header. Put an empty line after a title, or remove the space."
        )
    return True


def _header_doubt(grid: Grid, rows: list[Row], titles: int) -> str | None:
    header = rows[titles]
    taken = f"{grid.unit} {header.line} ({header}) was taken as the header"
    above = rows[titles - 1] if titles else None
    if above and above.line == header.line - 1 and (len(above.cells) > 1 or not grid.separator):
        return (
            f"{taken}, and {above} above it as a title. If that is the header, name both columns in it; if not, put an "
            "empty line under it."
        )
    if _is_set_apart(rows, titles):
        return f"{taken}, though an empty line follows it. If it is a title, remove it."
    if below := _under_notes(rows[titles:]):
        return (
            f"{taken}, but an empty line stands before {grid.unit.lower()} {below.line} ({below}). If the table begins "
            "there, remove what is above it; if not, remove the empty line."
        )
    return None


def _under_notes(rows: list[Row]) -> Row | None:
    """The row after the only empty line, if the few rows up to it are unlike the rest, as "Updated,2024" would be."""
    gaps = [place for place, is_gap in enumerate(_gaps(rows), 1) if is_gap]
    if len(gaps) != 1 or gaps[0] > min(_MOST_NOTES, len(rows) - gaps[0] - 1):
        return None
    start = gaps[0]
    upper = set(map(_digits, rows[1 : start + 1]))
    lower = set(map(_digits, rows[start + 1 :]))
    return rows[start] if len(lower) == 1 and upper != lower else None


def _digits(row: Row) -> tuple[int, ...]:
    """The columns that hold some."""
    return tuple(column for column, cell in enumerate(row.cells) if re.search(r"\d", cell))


def _is_index(body: list[Row]) -> bool:
    """Whether the first column has distinct whole numbers."""
    first = [row.cells[0] for row in body]
    return len(set(first)) == len(first) and all(re.fullmatch(r"-?[0-9]+", cell) for cell in first)


def _names(grid: Grid, header: Row, body: list[Row], found: Findings) -> list[str]:
    """R's `write.table` leaves the index out of the header altogether."""
    one_short = all(row.filled[-1] == len(header.cells) > 1 for row in body)
    if not (one_short and grid.separator and _is_index(body)):
        return header.cells
    if grid.separator == ",":  # it may as well be a comma in every value
        found.doubts.append(
            "The header has one name too few, so the first column was taken for an index. If that is wrong, put "
            "quotes around text that holds a comma."
        )
    return ["", *header.cells]


def _only_two(grid: Grid, body: list[Row], usual: tuple[int, ...], found: Findings) -> tuple[int, int]:
    names = found.names
    found.skipped = grid.ignored
    filled = {column for row in body for column in row.filled}
    named = {column for column in filled if column < len(names) and names[column]}
    columns = sorted((set(usual) & filled | named) - grid.ignored)
    if len(columns) > 2 and columns[0] == 0 and names and names[0] in _UNNAMED and _is_index(body):
        found.skipped |= {columns.pop(0)}
    if len(columns) > 2:
        raise FileFormatError(_too_many_columns(grid, columns, _listed(columns, body, names)))
    key, value = columns if len(columns) == 2 else usual[:2]  # a row that lacks one is then named
    return key, value


def _too_many_columns(grid: Grid, columns: list[int], listed: str) -> Message:
    parts: list[str | Argument] = [f"The table has {len(columns)} columns"]
    if grid.separator:
        parts += [f", split at {spell_separator(grid.separator)} (", Argument("separator"), " changes that)"]
    parts += [f": {listed}. Choose those of the keys and the values. For the first two, set "]
    return Message(*parts, Argument("columns", (columns[0], columns[1])), ".")


def _listed(columns: list[int], body: list[Row], names: list[str]) -> str:
    examples = Row(0, names) if any(names) else body[0]
    listed = ", ".join(f"{column} {examples.cell(column)[:30]!r}" for column in columns[:_SHOWN])
    return f"{listed}, …" if len(columns) > _SHOWN else listed


def _chosen(wanted: tuple[int | str, int | str], grid: Grid, body: list[Row], names: list[str]) -> tuple[int, int]:
    width = max(len(names), *(len(row.cells) for row in body))
    places = []
    for column in wanted:
        if isinstance(column, str):
            matches = [place for place, name in enumerate(names) if name == column.strip()]
            matches = matches or [place for place, name in enumerate(names) if name.lower() == column.strip().lower()]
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
