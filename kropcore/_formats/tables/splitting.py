"""Cutting lines of text into cells, at a known separator."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from ...errors import FileFormatError
from .findings import Findings, Grid, Row, rows_of

_LINE = re.compile(r".*\n|.+")
_BARE_COLON = re.compile(r"(?<!\d):(?!//)|:(?![\d/])")  # not that of a time or a web address
_SAMPLE = 1000


def lines(text: str) -> Iterator[str]:
    return map(re.Match.group, _LINE.finditer(text))


def line_at(text: str, place: int) -> int:
    return text.count("\n", 0, place) + 1


def blanked(text: str, end: int) -> str:
    """Without its start, but with the same line numbers."""
    return "\n" * text.count("\n", 0, end) + text[end:]


def is_prose(text: str, separator: str, line: int, others: list[int]) -> bool:
    """Whether a space follows the separator on that line, as in "Capitals, 2024", and on none of the later `others`."""
    texts = list(islice(lines(text), others[-1]))
    own, *later = (f"{separator} " in re.sub('"[^"]*"', "", texts[number - 1]) for number in (line, *others))
    return own and not any(later)


def is_quotable(separator: str) -> bool:
    """Whether it is one of CSV's kind. The others stand in lists that people type, which have no quoting."""
    return len(separator) == 1 and separator not in ':="'


def records(text: str, separator: str, strict: bool = False) -> Iterator[Row]:
    """The rows by CSV's rules. One that breaks them is an error if this is `strict`, and otherwise has no cells."""
    reader = csv.reader(lines(_unpadded(text, separator)), delimiter=separator, skipinitialspace=True, strict=True)
    while True:
        line = reader.line_num + 1
        try:
            if any(cells := [cell.strip() for cell in next(reader)]):
                yield Row(line, cells)
        except StopIteration:
            return
        except csv.Error as error:
            if strict:
                raise FileFormatError(_fault(line, error)) from None
            yield Row(line, [])


def _unpadded(text: str, separator: str) -> str:
    """Without the blanks around quoted cells. The csv module passes over spaces before a cell, and nothing else."""
    between = re.escape(separator)
    blank = rf"[^\S\n{between}]"
    if '"' not in text or not re.search(rf'"(?:{blank}++(?:{between}|$)|(?<={blank}")(?<! "))', text, re.M):
        return text
    # Every quoted cell is matched, padded or not, so that no match begins inside one.
    cell = rf'(?<![^\n{between}]){blank}*+(?P<quoted>"[^"]*+(?:""[^"]*+)*+")(?P<end>{blank}*+(?={between}|$))?'
    return re.sub(cell, lambda match: match[0] if match["end"] is None else match["quoted"], text, flags=re.M)


def _fault(line: int, error: csv.Error) -> str:
    if "field limit" in str(error):
        return (
            f"Line {line} has a cell of more than {csv.field_size_limit():,} characters, which is the limit, or a "
            "quote that is never closed."
        )
    return f"Line {line} has a quote that is not closed right before a separator ({error})."


def quoted_grid(text: str, separator: str, found: Findings) -> Grid:
    between = re.escape(separator)
    ditto = r'\t"[^"\n\t]*\n[^"\t]*\t' if separator == "\t" else rf'{between} *" *\n[^"]*{between} *" *$'
    if quote := re.search(ditto, text, re.M):
        found.doubts.append(
            f"The quote on line {line_at(text, quote.start())} joins the next line to its cell. If it is plain text, "
            "such as a ditto mark, write the cell out without it."
        )
    return Grid(records(text, separator, strict=True), separator, text)


def parts(line: str, separator: str, most: int = 0) -> list[str]:
    """A typed line, cut at up to `most` places; 0 is no limit."""
    if separator == ":" and ": " in line:
        separator = ": "
    elif separator == ":":
        return _BARE_COLON.split(line, maxsplit=most)
    return line.split(separator, most or -1)


def typed_grid(text: str, separator: str) -> Grid:
    """Unless every line has as many separators, only the first counts: the others are part of the value."""
    widths = {len(parts(line, separator)) for line in islice(lines(text), _SAMPLE)}
    most = 0 if separator == "\t" or (len(widths - {1}) == 1 and max(widths) > 2) else 1

    def cells(line: str) -> list[str]:
        cut = parts(line, separator, most)
        return cut if len(cut) > 1 else line.split(separator, 1)  # it may be a colon between digits after all

    return Grid(rows_of(enumerate(map(cells, lines(text)), 1)), separator)
