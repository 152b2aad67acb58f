"""From a text to its grid, by what surrounds the cells.

Anki and Quizlet exports, Markdown, and CSV under a `sep=` line say themselves what they are. Any other text may have
comments above it, bullets and markup.
"""

import html
import re
from functools import cache
from itertools import chain, islice
from typing import Any

from ...errors import FileFormatError
from .findings import Findings, Grid, Options, rows_of
from .layout import are_column_names
from .splitting import blanked, is_prose, line_at, lines, split

_FENCE = re.compile(r"\s*```\w*\n(.*\n)```\s*", re.S)
_SEP_LINE = re.compile(r'\n*("?)sep=(.)\1[,;\t ]*(?=\n|$)', re.I)
_HASHED_LINES = re.compile(r"(?:#.*\n?|\n)*+")
_ANKI_LINE = re.compile(r"^#(separator|html|columns|tags|deck|notetype|if matches|\w+ column):(.*)", re.I | re.M)
_ANKI_COMMENT = re.compile(r'^#.*|(?<![^\n\t,;| ])("[^"]*+(?:""[^"]*+)*+")', re.M)  # or a quoted cell, which stays
_ANKI_SEPARATORS = {"tab": "\t", "comma": ",", "semicolon": ";", "space": " ", "pipe": "|", "colon": ":"}
_MARKDOWN_RULE = re.compile(r"^(?=.*\|)[ \t|]*:?-+:?(?:[ \t]*\|[ \t]*:?-+:?)+[ \t|]*$", re.M)
_POSSIBLE_COMMENTS = re.compile(r'(?:\s*+(?:#|"#[^"\n]*").*\n)*+')
_COMMENT = re.compile(r'\s*"?#++(?:[\s,;]*$| ++(?!\d* *[,;\t|])|(?<=##)\w|[^\W\d][^,;\t|]*, )')  # not "#1", nor "#"
_BULLET = re.compile(r"^[ \t]*([-*+•–]) ++(?![,;\t|:=\n])", re.M)
_COLON_IN_EMPHASIS = re.compile(r"^(\*{1,3}|_)([^*\n]+):\1(?= )", re.M)
_BREAKS = {"br", "div", "p", "li"}


def text_grid(text: str, options: Options, found: Findings) -> Grid:
    if fenced := _FENCE.fullmatch(text):  # as copied from a chat or a README
        text = blanked(text[: fenced.end(1)], fenced.start(1))
    if not text.strip():
        raise FileFormatError("The table is empty.")
    if declared := _SEP_LINE.match(text):
        if declared[2] == '"':
            raise FileFormatError("Line 1 declares '\"', which cannot separate cells.")
        declaring = options._replace(separator=options.separator or declared[2])
        return _plain_grid(blanked(text, declared.end()), declaring, found)
    special = _anki(text, options, found) or _markdown(text, options, found) or _one_line_of_cards(text, options)
    return special or _plain_grid(text, options, found)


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
    return (grid.mapped(_shown_by) if is_html else grid)._replace(names=[name.strip() for name in names])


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
    return [_without_emphasis(cell.replace("\\|", "|").strip()) for cell in re.split(r"(?<!\\)\|", inner)]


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


def _plain_grid(text: str, options: Options, found: Findings) -> Grid:
    """Of a text that declares no format, less its comments and bullets."""
    hashed = list(lines(_POSSIBLE_COMMENTS.match(text)[0]))  # type: ignore[index]  # it matches any text
    count = max((number for number, line in enumerate(hashed, 1) if _COMMENT.match(line)), default=0)
    if not text[sum(map(len, hashed[:count])) :].strip():
        count = 0
    if count and _ends_in_a_row(text, hashed[:count], options):
        count -= 1
    return _split_list(blanked(text, sum(map(len, hashed[:count]))), options, found)


def _ends_in_a_row(text: str, comments: list[str], options: Options) -> bool:
    """Whether the last one stands right above the table and splits as that does, like the "# x,y" that NumPy writes."""
    table = _split_list(blanked(text, sum(map(len, comments))), options, Findings())
    first = next(table.rows, None)
    if not (first and table.separator and first.line == len(comments) + 1) or are_column_names(first.cells):
        return False
    cells = re.sub('"[^"]*"', "quoted", comments[-1]).split(table.separator)
    is_as_wide = sum(bool(cell.strip()) for cell in cells) == len(first.filled) > 1
    return is_as_wide and not is_prose(text, table.separator, len(comments), [first.line])


def _split_list(text: str, options: Options, found: Findings) -> Grid:
    has_bullets = _has_bullets(text)
    bare = _BULLET.sub("", text) if has_bullets else text
    bare = _COLON_IN_EMPHASIS.sub(r"\1\2\1:", bare) if "*" in bare else bare
    grid = split(bare, options.separator, options.header, found)
    is_typed = has_bullets or not (grid.text or grid.separator == "\t")
    return grid.mapped(_without_emphasis)._replace(has_bullets=has_bullets) if is_typed else grid


def _has_bullets(text: str) -> bool:
    """Whether every line has the same one. A heading may stand above them, but not the header of a CSV file."""
    bullets = set()
    for place, line in enumerate(filter(str.strip, lines(text))):
        if bullet := _BULLET.match(line):
            bullets.add(bullet[1])
        elif place or re.search("[,;\t|]", line):
            return False
    return len(bullets) == 1


@cache
def _parser() -> Any:
    from markdown_it import MarkdownIt  # not at the top, where every user would pay for it

    return MarkdownIt("zero").enable("emphasis")


def _without_emphasis(cell: str) -> str:
    """If that wraps the whole cell. Two underscores are more often part of a name, such as `__init__`."""
    if not cell.startswith(("*", "_")) or cell.startswith("__"):
        return cell
    first, *others = (token for token in _parser().parseInline(cell)[0].children if token.nesting or token.content)
    is_wrapped = first.nesting == 1 and all(token.level for token in others[:-1])
    return _without_emphasis(cell[len(first.markup) : -len(first.markup)]) if is_wrapped else cell


def _shown_by(markup: str) -> str:
    """The text that some HTML shows."""
    import nh3  # not at the top, where every user would pay for it

    bare = nh3.clean(markup, tags=_BREAKS, attributes={"*": set()})
    return html.unescape(re.sub("<(/?).*?>", lambda tag: "" if tag[1] else "\n", bare)).strip()
