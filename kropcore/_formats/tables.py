"""Reading a two-column table as people and spreadsheets save it."""

import codecs
import csv
import io
import re
from typing import NamedTuple

from .. import _checks
from ..errors import FileFormatError
from . import files

_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs"}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ADVICE = "Save the table as CSV UTF-8."


class _Row(NamedTuple):
    line: int
    cells: dict[int, str]
    """The cells that are not empty, by column."""


class _Misfit(Exception):
    """The text is no table of pairs under one delimiter. `paired` rows did have two cells."""

    def __init__(self, line: int, problem: str, paired: int) -> None:
        super().__init__(f"Line {line} {problem}")
        self.paired = paired


def _newlines(text: str) -> str:
    return re.sub(r"\r*\n|\r", "\n", text)


def _decode(raw: bytes) -> str:
    """By the byte-order mark, then as strict UTF-8, then as Windows-1252. Guessing misreads short files."""
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise FileFormatError(f"This is a workbook or an archive, not text. {_ADVICE}")
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if encoding is None:
        loose = raw.decode("utf-8", "surrogateescape")
        bad = len(re.findall("[\udc80-\udcff]", loose))
        # Mostly UTF-8 with a few stray bytes is a damaged file: Windows-1252 would garble all of it.
        encoding = "cp1252" if bad and len(re.findall("[^\0-\x7f]", loose)) < 2 * bad else "utf-8"
    try:
        text = _newlines(raw.decode(encoding)).rstrip("\x1a").lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = _newlines(raw[: error.start].decode(encoding, "replace")).count("\n") + 1
        raise FileFormatError(f"Line {line} has bytes that are not {encoding} text. {_ADVICE}") from None
    if encoding == "cp1252" and (foreign := re.search(r"[^\0-\x7f]{4}", text)):  # no Western word looks so
        line = text.count("\n", 0, foreign.start()) + 1
        raise FileFormatError(f"Line {line} is neither UTF-8 nor, by its looks, Windows-1252. {_ADVICE}")
    if control := re.search("[\0-\x08\x0e-\x1f]", text):
        line = text.count("\n", 0, control.start()) + 1
        raise FileFormatError(
            f"Line {line} holds control characters: binary data, or UTF-16 with no byte-order mark. {_ADVICE}"
        )
    return text


def _rows(text: str, delimiter: str) -> list[_Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, line = list[_Row](), 1
    try:
        for record in reader:
            if cells := {column: cell.strip() for column, cell in enumerate(record) if cell.strip()}:
                rows.append(_Row(line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        problem = f"has a quote that is not closed right before a separator, or too long a cell ({error})."
        raise _Misfit(line, problem, sum(len(row.cells) == 2 for row in rows)) from None
    return rows


def _table(text: str, delimiter: str, header: bool) -> list[_Row]:
    """The rows from the header on, all in the same two columns."""
    rows = _rows(text, delimiter)
    paired = [row for row in rows if len(row.cells) == 2]
    if not paired:
        widest = max(rows, key=lambda row: len(row.cells), default=_Row(1, {}))
        problem = f"has {len(widest.cells)} column(s); give two, separated by a comma, semicolon or tab."
        raise _Misfit(widest.line, problem, -(len(widest.cells) < 2))
    columns = list(paired[len(paired) // 2].cells)
    if header:
        # Lone cells above the table are titles, but one over the values is a header with its first name blank.
        start = next(i for i, row in enumerate(rows) if len(row.cells) > 1 or list(row.cells) == columns[1:])
        rows = rows[start + _is_prose(text, rows[start:], delimiter) :]
    for row in rows[header:]:
        if list(row.cells) != columns:
            shown = ", ".join(repr(cell[:30]) for cell in list(row.cells.values())[:4])
            problem = (
                f"has {len(row.cells)} cells ({shown}); give two, and put quotes around text that holds {delimiter!r}."
                if len(row.cells) > 2
                else f"({shown}) lacks a key or a value, or has one in the wrong column."
            )
            raise _Misfit(row.line, problem, len(paired))
    return rows


def _is_prose(text: str, rows: list[_Row], delimiter: str) -> bool:
    """Whether the first row is a title like "Capitals, 2024": a space follows its separator and no other's."""
    if len(rows) < 3:
        return False
    lines = text.split("\n", rows[2].line)
    first, *others = (f"{delimiter} " in lines[row.line - 1] for row in rows[:3])
    quoted = '"' in lines[rows[0].line - 1]
    if first and not quoted and not any(others):
        if rows[1].line == rows[0].line + 1 and len(rows[0].cells) == 2:
            problem = "could be a title or the header. Put an empty line after a title, or remove the space."
            raise _Misfit(rows[0].line, problem, len(rows))
        return True
    return False


def _best_table(text: str, header: bool) -> list[_Row]:
    delimiters = list(_DELIMITERS)
    if declared := re.match(r'\n*("?)sep=(.)\1[,;\t ]*(?=\n|$)', text, re.IGNORECASE):
        delimiters, text = [declared[2]], "\n" * declared[0].count("\n") + text[declared.end() :]
    tables, misfits = {}, []
    for delimiter in delimiters:
        try:
            tables[delimiter] = _table(text, delimiter, header)
        except _Misfit as misfit:
            misfits.append(misfit)
        except ValueError:
            raise FileFormatError(f"Line 1 declares {delimiter!r}, which cannot separate cells.") from None
    ranked = sorted(tables, key=lambda delimiter: -len(tables[delimiter]))
    nearest = max(misfits, key=lambda misfit: misfit.paired, default=None)
    if nearest and (not ranked or nearest.paired > len(tables[ranked[0]])):
        raise FileFormatError(str(nearest))
    best = tables[ranked[0]]
    if len(ranked) > 1 and len(tables[ranked[1]]) == len(best):
        raise FileFormatError(
            f"Line {best[0].line} and those after it split in two at {_DELIMITERS[ranked[0]]} and also at "
            f"{_DELIMITERS[ranked[1]]}. Say which with a first line such as sep=;"
        )
    return best


def read_pairs(path: files.Source, header: bool = True, *, max_bytes: int = 50 * 2**20) -> list[tuple[str, str]]:
    """The (key, value) pairs in a two-column text table, from a path or a binary file.

    Every cell stays text, less the spaces around it. With `header`, the first row of the table names the
    columns, and title lines may stand above it. A repeated key, or anything ambiguous, is a `FileFormatError`
    that names the line.

    >>> read_pairs(io.BytesIO(b"Agents\\nname;number\\nBond;007\\n"))
    [('Bond', '007')]
    """
    text = _decode(files.read_bytes(path, _checks.byte_limit(max_bytes)))
    if not text.strip():
        raise FileFormatError("The table is empty.")
    rows = _best_table(text, bool(header))
    if header and len(rows) == 1:
        raise FileFormatError(f"Line {rows[0].line} was read as the header, and no pairs follow it.")
    pairs, lines = [], dict[str, int]()
    for row in rows[bool(header) :]:
        key, value = row.cells.values()
        if header and row.cells == rows[0].cells:
            raise FileFormatError(f"Line {row.line} repeats the header of line {rows[0].line}; remove it.")
        if lines.setdefault(key, row.line) != row.line:
            raise FileFormatError(f"Line {row.line} repeats the key {key[:60]!r} of line {lines[key]}; keep one.")
        pairs.append((key, value))
    return pairs
