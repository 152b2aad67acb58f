"""Texts that say themselves what they are: Anki and Quizlet exports, Markdown, and CSV under a `sep=` line."""

import re
from itertools import chain, islice

from ...errors import FileFormatError
from .findings import Findings, Grid, Options, rows_of
from .marks import plain_grid, shown_by, without_emphasis
from .separators import split
from .splitting import blanked, line_at, lines

_FENCE = re.compile(r"\s*```\w*\n(.*\n)```\s*", re.S)
_SEP_LINE = re.compile(r'\n*("?)sep=(.)\1[,;\t ]*(?=\n|$)', re.I)
_HASHED_LINES = re.compile(r"(?:#.*\n?|\n)*+")
_ANKI_LINE = re.compile(r"^#(separator|html|columns|tags|deck|notetype|if matches|\w+ column):(.*)", re.I | re.M)
_ANKI_COMMENT = re.compile(r'^#.*|(?<![^\n\t,;| ])("[^"]*+(?:""[^"]*+)*+")', re.M)  # or a quoted cell, which stays
_ANKI_SEPARATORS = {"tab": "\t", "comma": ",", "semicolon": ";", "space": " ", "pipe": "|", "colon": ":"}
_MARKDOWN_RULE = re.compile(r"^(?=.*\|)[ \t|]*:?-+:?(?:[ \t]*\|[ \t]*:?-+:?)+[ \t|]*$", re.M)


def text_grid(text: str, options: Options, found: Findings) -> Grid:
    if fenced := _FENCE.fullmatch(text):  # as copied from a chat or a README
        text = blanked(text[: fenced.end(1)], fenced.start(1))
    if not text.strip():
        raise FileFormatError("The table is empty.")
    if declared := _SEP_LINE.match(text):
        if declared[2] == '"':
            raise FileFormatError("Line 1 declares '\"', which cannot separate cells.")
        declaring = options._replace(separator=options.separator or declared[2])
        return plain_grid(blanked(text, declared.end()), declaring, found)
    special = _anki(text, options, found) or _markdown(text, options, found) or _one_line_of_cards(text, options)
    return special or plain_grid(text, options, found)


def _anki(text: str, options: Options, found: Findings) -> Grid | None:
    """Lines such as `#separator:tab`, and then cards, with no header. Any other line with # first is a comment."""
    top = _HASHED_LINES.match(text)[0]  # type: ignore[index]  # it matches any text
    said = {name.lower(): value for name, value in _ANKI_LINE.findall(top)}
    if not said:
        return None

    declared = said.get("separator", "")
    word = declared.strip(" \t,;").lower()  # a spreadsheet pads these lines too
    separator = options.separator or _ANKI_SEPARATORS.get(word, declared[:1])
    grid = split(_ANKI_COMMENT.sub(r"\1", text), separator, False, found)
    own = [re.match(r"\s*(\d+)", place) for name, place in said.items() if name.endswith(" column")]
    names = said["columns"].split(grid.separator) if "columns" in said else []
    is_html = said.get("html", "").strip().lower().startswith("true")
    found.skipped = frozenset(int(place[1]) - 1 for place in own if place)
    return (grid.mapped(shown_by) if is_html else grid)._replace(names=[name.strip() for name in names])


def _markdown(text: str, options: Options, found: Findings) -> Grid | None:
    """The first table of a Markdown document."""
    rule = _MARKDOWN_RULE.search(text) if options.separator in (None, "|") and "|" in text else None
    if not rule or not rule.start():
        return None
    start = text.rfind("\n", 0, rule.start() - 1) + 1
    head = text[start : rule.start()]
    cell_is_open = text.count('"', 0, rule.start()) % 2 and re.search(r'[,;\t]"', text[: rule.start()])
    if "|" not in head or cell_is_open:
        return None

    after = re.compile(r"\n[^|\n]*(?:\n|\Z)").search(text, rule.end())
    end = after.start() if after else len(text)
    if (more := text.find("|", end)) > 0:
        line = line_at(text, more)
        found.doubts.append(f"Only the first Markdown table was read; there seems to be more at line {line}.")

    table = enumerate(map(_markdown_cells, lines(text[start:end])), line_at(text, start))
    top, _rule = islice(table, 2)
    if options.header is False:
        return Grid(rows_of(chain([top], table)), "|", names=[])
    return Grid(rows_of(table), "|", names=top[1])


def _markdown_cells(line: str) -> list[str]:
    inner = re.sub(r"^\||(?<!\\)\|$", "", line.strip())
    return [without_emphasis(cell.replace("\\|", "|").strip()) for cell in re.split(r"(?<!\\)\|", inner)]


def _one_line_of_cards(text: str, options: Options) -> Grid | None:
    """Quizlet can put semicolons between its cards, which have no header."""
    if "\n" in text.strip() or text.count(";") < 2 or ";;" in text:
        return None
    cards = [card for card in text.split(";") if card.strip()]
    for separator in [options.separator] if options.separator else ["\t", ","]:
        if len(cards) > 1 and all(separator in card for card in cards):
            rows = rows_of(enumerate((card.split(separator, 1) for card in cards), 1))
            return Grid(rows, separator, names=[], unit="Card")
    return None
