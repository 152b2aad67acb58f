"""Cutting lines of text into cells, at a given separator or at the one that splits them most evenly."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from ...errors import FileFormatError
from .findings import Argument, Findings, Grid, Message, Row, rows_of

_NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", ":": "colons", "|": "bars"}
_OF_CSV = (",", ";", "\t")
_OTHERS = ("|", ":", " - ", " – ", " — ", " -> ", " => ", " → ", "=")
_LINES_COMPARED = 200
_LINE = re.compile(r".*\n|.+")
_BARE_COLON = re.compile(r"(?<!\d):(?!//)|:(?![\d/])")  # not that of a time or a web address
_SAMPLE = 1000


class _Fit:
    """How evenly a separator splits a text: into as many cells, as a program writes, or as many that are filled."""

    def __init__(self, text: str, separator: str, quoted: bool, header: bool) -> None:
        lengths: Counter[int] = Counter()
        widths: Counter[int] = Counter()
        has_header = False
        holes = 0
        for length, width in _shapes(text, separator, quoted):
            if header and length > 1 and not has_header:  # it may leave names out, or have some to spare
                has_header = True
            elif width > 1:
                lengths[length] += 1
                widths[width] += 1
            elif length == 1 and (widths or has_header):  # above the table, it would be a title
                holes += 1
        self.separator = separator
        self.quoted = quoted
        self.is_csv = quoted and separator in _OF_CSV
        self.score = has_header + max([0, *lengths.values(), *widths.values()]) - holes
        """The lines that it splits into the usual number of cells, less those among them that it does not split."""
        self.split = has_header + widths.total()
        """The lines that it splits at all."""
        self.width = max(widths, key=widths.__getitem__, default=1)
        """The usual number of cells that are not empty."""


def spell_separator(separator: str) -> str:
    return "spaces" if separator == " " else _NAMES.get(separator, repr(separator))


def split(text: str, separator: str | None, header: bool | None, found: Findings) -> Grid:
    """At that separator, or else at the one that fits best."""
    if separator:
        quoted = _is_quotable(separator) and not (separator == "\t" and _has_bare_quotes(text))
    else:
        separator, quoted = _best(text, header is not False, found)
    return _quoted_grid(text, separator, found) if quoted else _typed_grid(text, separator)


def _has_bare_quotes(text: str) -> bool:
    """Tabs come with quoting from a spreadsheet, and without it from Quizlet."""
    return '"' in text and "\t" in text and not all(row.cells for row in _records(text, "\t"))


def _best(text: str, header: bool, found: Findings) -> tuple[str, bool]:
    """The separator, and whether cells may be quoted."""
    fits = _fits(text, header)
    if not fits:
        return ",", True
    top = max(fit.score for fit in fits)
    tied = [fit for fit in fits if fit.score == top]
    sample = [line for line in islice(lines(text), _LINES_COMPARED) if line.strip()]
    best, rivals = _settle(tied, sample)
    rivals += [fit for fit in fits if fit.split > best.split and fit.score < top]
    if not best.quoted:
        keys = [_parts(line, best.separator, 1)[0] for line in sample[len(sample) // 2 :]]
        rivals += [fit for fit in fits if fit.is_csv and all(fit.separator in key for key in keys)]

    if rivals := [fit for fit in rivals if fit.separator != best.separator]:
        taken, other = best.separator, rivals[0].separator
        fault = f"The lines were split at {spell_separator(taken)}, but they also split at {spell_separator(other)}."
        found.doubts.append(_say_which(fault, other, taken))
    elif best.separator not in _NAMES:
        confirming = Argument("separator", best.separator)
        found.doubts.append(Message("The separator was guessed: set ", confirming, " to confirm it."))
    return best.separator, best.quoted


def _fits(text: str, header: bool) -> list[_Fit]:
    """Of every candidate that splits some line, and occurs often enough to matter."""
    candidates = [(separator, _is_quotable(separator)) for separator in (*_OF_CSV, *_OTHERS)]
    if _has_bare_quotes(text):
        candidates.append(("\t", False))
    fits: list[_Fit] = []
    for separator, quoted in candidates:
        if text.count(separator) >= max([1, *(fit.score for fit in fits)]):
            fits.append(_Fit(text, separator, quoted, header))
    return [fit for fit in fits if fit.split]


def _shapes(text: str, separator: str, quoted: bool) -> Iterator[tuple[int, int]]:
    """For each line that is not empty: how many cells it has, and how many of those are not empty."""
    if quoted:
        yield from ((len(cells) or 1, len(cells) - cells.count("")) for _, cells in _records(text, separator))
        return
    for line in filter(str.strip, lines(text)):
        cells = _parts(line, separator, 1)
        within_quotes = cells[0].count('"') % 2 and re.search(r'(^|[,;\t] *)"[^"]*$', cells[0])
        yield len(cells), 1 if within_quotes else sum(bool(cell.strip()) for cell in cells)


def _settle(tied: list[_Fit], sample: list[str]) -> tuple[_Fit, list[_Fit]]:
    """The likeliest of some that split equally well, and those that may be right instead."""
    body = sample[len(sample) // 2 :]  # past any titles
    of_csv = {fit.separator: fit for fit in tied if fit.is_csv}
    typed = [fit for fit in tied if not fit.is_csv]
    if not of_csv:
        return typed[0], [fit for fit in typed[1:] if typed[0].separator not in ("|", "\t")][:1]
    if "\t" in of_csv:
        only_pads = all(re.search(r"[,;] *\t|\t *[,;]", line) for line in body)
        if len(of_csv) == 1 or not only_pads:
            return of_csv["\t"], []  # no text holds a tab
        del of_csv["\t"]
    if len(of_csv) == 1:
        return next(iter(of_csv.values())), typed
    return _comma_or_semicolon(of_csv[","], of_csv[";"], sample, body)


def _comma_or_semicolon(comma: _Fit, semicolon: _Fit, sample: list[str], body: list[str]) -> tuple[_Fit, list[_Fit]]:
    """Commas may be only those of numbers, or of prose."""
    decimal = all(re.search(r"\d,\d", line) and not re.search(r"\D,|,\D", line) for line in body)
    prose = not any(re.search(r",\S", line) for line in body)
    spaced = {", " in line for line in sample if "," in line and ";" in line}
    if comma.width != 2 and (decimal or prose):
        return semicolon, []
    if comma.width != 2 and semicolon.width == 2:
        return semicolon, [comma]
    if comma.width == 2 and semicolon.width != 2:
        return (semicolon, []) if decimal else (comma, [semicolon])
    if comma.width == 2 and len(spaced) > 1:  # a separator would be written in one way
        return semicolon, [comma]
    fault = "Line 1 and those after it split evenly at commas and also at semicolons."
    raise FileFormatError(_say_which(fault, ";", ","))


def _say_which(fault: str, one: str, other: str) -> Message:
    return Message(fault, " Set ", Argument("separator", one), " or ", Argument("separator", other), " to say which.")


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


def _is_quotable(separator: str) -> bool:
    """Whether it is one of CSV's kind. The others stand in lists that people type, which have no quoting."""
    return len(separator) == 1 and separator not in ':="'


def _records(text: str, separator: str, strict: bool = False) -> Iterator[Row]:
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


def _quoted_grid(text: str, separator: str, found: Findings) -> Grid:
    between = re.escape(separator)
    ditto = r'\t"[^"\n\t]*\n[^"\t]*\t' if separator == "\t" else rf'{between} *" *\n[^"]*{between} *" *$'
    if quote := re.search(ditto, text, re.M):
        found.doubts.append(
            f"The quote on line {line_at(text, quote.start())} joins the next line to its cell. If it is plain text, "
            "such as a ditto mark, write the cell out without it."
        )
    return Grid(_records(text, separator, strict=True), separator, text)


def _parts(line: str, separator: str, most: int = 0) -> list[str]:
    """A typed line, cut at up to `most` places; 0 is no limit."""
    if separator == ":" and ": " in line:
        separator = ": "
    elif separator == ":":
        return _BARE_COLON.split(line, maxsplit=most)
    return line.split(separator, most or -1)


def _typed_grid(text: str, separator: str) -> Grid:
    """Unless every line has as many separators, only the first counts: the others are part of the value."""
    widths = {len(_parts(line, separator)) for line in islice(lines(text), _SAMPLE)}
    most = 0 if separator == "\t" or (len(widths - {1}) == 1 and max(widths) > 2) else 1

    def cells(line: str) -> list[str]:
        cut = _parts(line, separator, most)
        return cut if len(cut) > 1 else line.split(separator, 1)  # it may be a colon between digits after all

    return Grid(rows_of(enumerate(map(cells, lines(text)), 1)), separator)
