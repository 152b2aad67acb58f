"""Marks that people put at the start of a line: `#` before a comment above the table, and a list's bullets."""

import re
from collections.abc import Callable
from itertools import islice

from .findings import Findings, Grid, Row
from .oddities import are_column_names
from .splitting import blanked, is_quotable, lines, parts, records

Split = Callable[[str, Findings], Grid]

_HASHED_LINES = re.compile(r'(?:\s*+(?:#|"#[^"\n]*").*\n)*+')
_COMMENT = re.compile(r'\s*"?#++(?:[\s,;]*$| ++(?!\d* *[,;\t|])|(?<=##)\w)')  # not "#1", nor "#" as a cell
_HASHED_WORD = re.compile(r'\s*"?#[^\W\d]')
_BULLET = re.compile(r"[ \t]*([-*+•–]) ++(?![,;\t|:=\n])")
_MOST_WORDS_IN_A_NAME = 2


def split_unmarked(text: str, split: Split, header: bool, found: Findings) -> Grid:
    """The grid that `split` makes of the text, less its comments and bullets."""
    comments = _comments(text)
    end = sum(map(len, comments))
    if comments and _ends_in_a_row(comments, _split_list(blanked(text, end), split, Findings()), header, found):
        end -= len(comments[-1])
    table = blanked(text, end)
    _doubt_hashed_words(table, found)
    return _split_list(table, split, found)


def _hashed_lines(text: str) -> tuple[list[str], str]:
    """The lines at the top that begin with `#`, with the empty ones among them, and the first line below those."""
    block = _HASHED_LINES.match(text)
    assert block
    below = (line for line in lines(text, block.end()) if line.strip())
    return list(lines(block[0])), next(below, "")


def _comments(text: str) -> list[str]:
    """The lines at the top, down to the last comment. There are none unless a table follows."""
    hashed, below = _hashed_lines(text)
    count = 0
    for number, line in enumerate(hashed, 1):
        is_prose = _HASHED_WORD.match(line) and ", " in line and below and ", " not in below
        if _COMMENT.match(line) or is_prose:
            count = number
    has_table = count < len(hashed) or (below and not _COMMENT.match(below))
    return hashed[:count] if has_table else []


def _ends_in_a_row(comments: list[str], table: Grid, header: bool, found: Findings) -> bool:
    """Whether the last comment belongs to the table, as the header "# x,y" that NumPy writes does."""
    first = next(table.rows(), None)
    if not first or not table.separator or first.line != len(comments) + 1:
        return False
    last = _as_row(comments, len(comments), table.separator)
    is_as_wide = len(last.filled) in (len(first.filled), len(first.cells))
    if not is_as_wide or len(last.filled) < 2 or are_column_names(first.cells):
        return False
    if are_column_names(last.cells):
        return header

    named = f"Line {last.line} ({last})"
    if _is_prose(comments[-1], table, first):
        if header and all(len(cell.split()) <= _MOST_WORDS_IN_A_NAME for cell in last.cells):
            found.doubts.append(f"{named} was taken for a comment. If it is the header, remove its #.")
        return False
    if len(comments) > 1 and not _is_prose(comments[-2], table, first):
        above = _as_row(comments, len(comments) - 1, table.separator)
        if len(above.filled) > 1:
            found.doubts.append(f"{named} was taken for a comment. If it belongs to the table, remove its #.")
            return False
    if not header:
        found.doubts.append(f"{named} was read as a pair. If it is a comment, put an empty line under it.")
    return True


def _as_row(comments: list[str], line: int, separator: str) -> Row:
    text = re.sub("#+", "", comments[line - 1], count=1)
    record = next(records(text, separator), None) if is_quotable(separator) else None
    cells = record.cells if isinstance(record, Row) else parts(text, separator)
    return Row(line, [cell.strip() for cell in cells])


def _is_prose(comment: str, table: Grid, first: Row) -> bool:
    """Whether a space follows its separator, but not that of the table's first row."""
    spaced = f"{table.separator} "
    first_line = next(islice(lines(table.text), first.line - 1, None), None)
    unquoted = re.sub('^"[^"]*"', "", comment)
    return first_line is not None and spaced in unquoted and spaced not in first_line


def _doubt_hashed_words(table: str, found: Findings) -> None:
    """One such line may be a header, and if more follow further down, they are data such as colours."""
    hashed, _ = _hashed_lines(table)
    words = [number for number, line in enumerate(hashed, 1) if _HASHED_WORD.match(line) and "," in line]
    below = table[sum(map(len, hashed)) :] if len(words) > 1 else ""
    if below.strip() and "#" not in below:
        found.doubts.append(
            f"Lines {words[0]} to {words[-1]} begin with #, and were read as part of the table. If they are comments, "
            "put a space after each #."
        )


def _split_list(text: str, split: Split, found: Findings) -> Grid:
    if not _has_bullets(text):
        return split(text, found)
    bare = re.sub(f"^{_BULLET.pattern}", "", text, flags=re.M)
    return split(bare, found)._replace(has_bullets=True)


def _has_bullets(text: str) -> bool:
    """Whether every line has the same one. A heading may stand above them, but not the header of a CSV file."""
    bullets = set()
    for place, line in enumerate(filter(str.strip, lines(text))):
        if bullet := _BULLET.match(line):
            bullets.add(bullet[1])
        elif place or re.search("[,;\t|]", line):
            return False
    return len(bullets) == 1
