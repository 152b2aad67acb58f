"""From a file to its pairs."""

import heapq
import re
import statistics
import warnings
from array import array
from collections.abc import Iterator, Sequence
from typing import Any
from unicodedata import normalize

import numpy as np

from ... import _checks
from ...errors import AmbiguousTableWarning, FileFormatError, ParameterError
from .. import files
from ..memories import is_saved_memory
from ..text import decode_text
from .dialects import text_grid
from .findings import Argument, Findings, Grid, Message, Options, Row
from .layout import rows_of_pairs
from .splitting import line_at
from .workbooks import workbook_grid

_NAMED = 5
_Pair = tuple[str, str]


def read_pairs(
    path: files.Source,
    header: bool | None = None,
    *,
    columns: Sequence[int | str] | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    on_bad_rows: str = "error",
    max_bytes: int = 50 * 2**20,
) -> list[tuple[str, str]]:
    """Read a table of key-value pairs from a CSV file, a workbook, a Markdown table, a list or flash cards.

    Every cell stays text, less the spaces around it, and with its accents composed. The manual's page on formats has
    the rules for each kind of file.

    Parameters
    ----------
    path : str, path-like or binary file
        The file to read.
    header : bool, optional
        Whether the first row of the table names its columns. By default it is kept as a pair, unless there is evidence
        that it is a header. Title lines may stand above that row.
    columns : (key, value), optional
        Which two columns to read, if there are more. Give each by its name in the header, or by its place from 0.
    separator : str, optional
        The text that stands between two cells. By default it is found from the file.
    encoding : str, optional
        The name of the text's encoding, such as "cp1251". By default it is found from the file.
    on_bad_rows : {"error", "skip"}, default "error"
        What to do about a row that repeats a key, or has a cell too few or too many.
    max_bytes : int, default 50 MiB
        The largest file to accept, in bytes. A workbook is measured once it is unpacked.

    Returns
    -------
    list of (str, str)
        The pairs, in the order of the file.

    Raises
    ------
    FileFormatError
        If the file is not such a table, or has a bad row. The message names the line.
    LimitError
        If the file is larger than `max_bytes`.

    Warns
    -----
    AmbiguousTableWarning
        If something had to be guessed, or if rows were skipped. The message says which argument settles it.

    Examples
    --------
    >>> import io, kropcore as kc
    >>> kc.read_pairs(io.BytesIO(b"name;number;city\\nBond;007;London\\n"), columns=("name", "number"))
    [('Bond', '007')]
    """
    skips = _checks.choice("on_bad_rows", on_bad_rows, ("error", "skip")) == "skip"
    if not (encoding is None or (isinstance(encoding, str) and encoding)):
        raise ParameterError(f"encoding = {encoding!r:.60}; give a name, such as 'utf-8' or 'cp1251'.")
    if not (separator is None or (isinstance(separator, str) and re.fullmatch('[^\r\n"]+', separator))):
        raise ParameterError(f"separator = {separator!r:.60}; give the text between two cells, such as ';' or ' - '.")
    header = None if header is None else bool(header)
    options = Options(header, _check_columns(columns), separator, encoding, skips)
    found = Findings()
    try:
        return read_table(path, options, _checks.byte_limit(max_bytes), found)
    finally:  # a wrong guess may be the cause of an error
        if first := " ".join(fault for _, fault in heapq.nsmallest(_NAMED, found.bad_rows.items())):
            found.doubts.append(f"Skipped {len(found.bad_rows):,} bad row(s). {first}")
        for doubt in found.doubts:
            warnings.warn(doubt, AmbiguousTableWarning, stacklevel=2)


def read_table(source: files.Source, options: Options, limit: int, found: Findings) -> list[tuple[str, str]]:
    """As `read_pairs`, but it tells `found` how it went about it, and warns of nothing."""
    raw = files.read_bytes(source, limit)
    grid = workbook_grid(raw, limit, found) or text_grid(_text(raw, options, found), options, found)
    found.separator = grid.separator
    rows = _above_the_footer(rows_of_pairs(grid, options, found), grid, found)
    pairs = _without_repeats(*_pairs(rows, grid, options, found), grid, options, found)
    if not pairs and found.bad_rows:
        raise FileFormatError(Message("No row is a pair. ", min(found.bad_rows.items())[1]))
    return pairs


def _reject(line: int, fault: str, options: Options, found: Findings) -> None:
    if not options.skips_bad_rows:
        raise FileFormatError(f"{fault} To leave such rows out, set on_bad_rows='skip'.")
    found.bad_rows[line] = fault


def _above_the_footer(rows: Iterator[Row], grid: Grid, found: Findings) -> Iterator[Row]:
    """A footer is a few lone cells at the very end, under an empty line."""
    held: list[Row] = []
    last = None
    for row in rows:
        is_lone = len(row.cells) - row.cells.count("") == 1
        if is_lone and last and len(held) < _NAMED and (held or row.is_apart_from(last)):
            held.append(row)
            continue
        yield from held
        held.clear()
        yield row
        last = row
    for row in held:
        found.doubts.append(f"{grid.unit} {row.line} ({row}) was taken for a footer. If it is a key, give it a value.")


def _check_columns(columns: Any) -> tuple[int | str, int | str] | None:
    if columns is None:
        return None
    if not isinstance(columns, list | tuple | range | np.ndarray) or np.shape(np.array(columns, object)) != (2,):
        raise ParameterError(f"columns = {columns!r:.80}; give two, such as columns=('word', 'meaning') or (0, 2).")
    key, value = (each if isinstance(each, str) else _checks.integer("A place in columns", each) for each in columns)
    return key, value


def _text(raw: bytes, options: Options, found: Findings) -> str:
    if is_saved_memory(raw):
        raise FileFormatError("This looks like a saved memory, not a table; open it with Memory.load.")
    try:
        text, found.encoding, is_a_guess = decode_text(raw.rstrip(b"\x1a"), options.encoding)  # DOS ends a file so
    except FileFormatError as error:
        advice = "Try another encoding." if options.encoding else "So it is no table, such as a CSV file or a workbook."
        raise FileFormatError(f"{error} {advice}") from None
    if is_a_guess:
        guess = f"The file is not Unicode, and was read as {found.encoding}. If some letters look wrong, set "
        found.doubts.append(Message(guess, Argument("encoding"), ", or save the table as CSV UTF-8."))
    if control := re.search("[\0-\x08\x0e-\x1f]", text):
        line = line_at(text, control.start())
        raise FileFormatError(f"Line {line} holds control characters, when it is read as {found.encoding}.")
    return text


def _pairs(rows: Iterator[Row], grid: Grid, options: Options, found: Findings) -> tuple[list[_Pair], Sequence[int]]:
    """The pairs, and the line of each."""
    assert found.columns
    key, value = found.columns
    width = len(found.names) or statistics.mode(len(row.cells) for row in found.first_rows)
    watches_width = bool(options.columns and grid.separator)
    names = (found.header.cell(key), found.header.cell(value)) if found.header else None

    pairs, lines = [], array("I")
    for row in rows:
        pair = row.cell(key), row.cell(value)
        count = len(row.cells) - row.cells.count("")
        if options.columns and not any(pair):
            continue
        fault: str | None = None
        if count > 2 and not options.columns and set(row.filled) - found.skipped - {key, value}:
            quotes = f", or put quotes around text that holds {grid.separator!r}" if grid.text else ""
            cells = f"{grid.unit} {row.line} has {count} cells ({row})"
            fault = Message(cells, "; set ", Argument("columns"), f" to choose two{quotes}.")
        elif not all(pair):
            fault = f"{grid.unit} {row.line} ({row}) lacks a key or a value, or has one in the wrong column."
        elif pair == names and found.header and row.filled == found.header.filled:
            fault = f"{grid.unit} {row.line} repeats the header of line {found.header.line}; remove it."
        if fault:
            _reject(row.line, fault, options, found)
            continue
        if watches_width and any(row.cells[width:]):
            watches_width = False  # one doubt is enough
            found.doubts.append(
                f"Line {row.line} ({row}) has more cells than the others. If a cell holds {grid.separator!r}, put "
                "quotes around it."
            )
        pairs.append((normalize("NFC", pair[0]), normalize("NFC", pair[1])))
        lines.append(row.line)
    return pairs, lines


def _without_repeats(
    pairs: list[_Pair], lines: Sequence[int], grid: Grid, options: Options, found: Findings
) -> list[_Pair]:
    """By sorting the keys' hashes, since a set of the keys would take several times the file's size."""
    hashes = np.fromiter((hash(key) for key, _ in pairs), np.int64, len(pairs))
    hashes.sort()
    repeated = set(hashes[1:][hashes[1:] == hashes[:-1]].tolist())
    if not repeated:
        return pairs
    seen: dict[str, int] = {}
    kept = []
    for pair, line in zip(pairs, lines, strict=True):
        key = pair[0]
        if hash(key) in repeated and seen.setdefault(key, line) != line:
            where = f"{grid.unit.lower()} {seen[key]}"
            _reject(line, f"{grid.unit} {line} repeats the key {key[:60]!r} of {where}; keep one.", options, found)
        else:
            kept.append(pair)
    return kept
