"""What people put around a table's cells: `#` before a comment above it, a list's bullets, and markup."""

import html
import re
from functools import cache
from typing import Any

from .findings import Findings, Grid, Options
from .header import are_column_names
from .separators import split
from .splitting import blanked, is_prose, lines

_HASHED_LINES = re.compile(r'(?:\s*+(?:#|"#[^"\n]*").*\n)*+')
_COMMENT = re.compile(r'\s*"?#++(?:[\s,;]*$| ++(?!\d* *[,;\t|])|(?<=##)\w|[^\W\d][^,;\t|]*, )')  # not "#1", nor "#"
_BULLET = re.compile(r"^[ \t]*([-*+•–]) ++(?![,;\t|:=\n])", re.M)
_COLON_IN_EMPHASIS = re.compile(r"^(\*{1,3}|_)([^*\n]+):\1(?= )", re.M)
_BREAKS = {"br", "div", "p", "li"}


def plain_grid(text: str, options: Options, found: Findings) -> Grid:
    """Of a text that declares no format, less its comments and bullets."""
    hashed = list(lines(_HASHED_LINES.match(text)[0]))  # type: ignore[index]  # it matches any text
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
    grid = split(
        _COLON_IN_EMPHASIS.sub(r"\1\2\1:", bare) if "*" in bare else bare, options.separator, options.header, found
    )
    is_typed = has_bullets or not (grid.text or grid.separator == "\t")
    return grid.mapped(without_emphasis)._replace(has_bullets=has_bullets) if is_typed else grid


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
def _markdown() -> Any:
    from markdown_it import MarkdownIt  # not at the top, where every user would pay for it

    return MarkdownIt("zero").enable("emphasis")


def without_emphasis(cell: str) -> str:
    """If that wraps the whole cell. Two underscores are more often part of a name, such as `__init__`."""
    if not cell.startswith(("*", "_")) or cell.startswith("__"):
        return cell
    first, *others = (token for token in _markdown().parseInline(cell)[0].children if token.nesting or token.content)
    is_wrapped = first.nesting == 1 and all(token.level for token in others[:-1])
    return without_emphasis(cell[len(first.markup) : -len(first.markup)]) if is_wrapped else cell


def shown_by(markup: str) -> str:
    """The text that some HTML shows."""
    import nh3  # not at the top, where every user would pay for it

    bare = nh3.clean(markup, tags=_BREAKS, attributes={"*": set()})
    return html.unescape(re.sub("<(/?).*?>", lambda tag: "" if tag[1] else "\n", bare)).strip()
