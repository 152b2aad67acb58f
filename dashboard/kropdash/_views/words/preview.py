"""How a table was read: its first rows, and menus that change it."""

from collections.abc import Callable
from typing import Any

from markupsafe import Markup

from kropcore.support import Argument, Findings, Message, Options, spell_separator

from ..._phrases import shorten
from ..._widgets import Ui, inputs, tag

_ROWS = 5
_MOST_COLUMNS = 40
_HEADER_CHOICES: dict[bool | None, str] = {True: "the first row", False: "none: it is a pair"}
_SEPARATORS = (",", ";", "\t", "|", ":", " - ", " – ", " — ", "=", " -> ", " => ", " → ", " ")
_ENCODINGS = {
    "utf-8": "Unicode",
    "utf-16-le": "Unicode",
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "koi8_r": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "mac_roman": "old Mac",
    "cp850": "DOS Western",
    "cp437": "DOS US",
    "cp866": "DOS Cyrillic",
    "shift_jis": "Japanese",
    "gbk": "Chinese",
    "big5": "Traditional Chinese",
    "euc_kr": "Korean",
}
_MENUS = {
    "columns": "the Keys and Values menus",
    "header": "the Header menu",
    "separator": "the Separator menu",
    "encoding": "the Encoding menu",
}

Change = Callable[..., None]
"""It gets the options that are to change, as keywords."""


def preview(ui: Ui, options: Options, found: Findings, pasted: bool, change: Change) -> Markup:
    def menu(name: str, guess: str | None, labels: dict[Any, str], **more: Any) -> Markup:
        """Its first entry leaves that option to the reader, and names the reader's `guess` while that holds."""
        now = getattr(options, name)
        labels = {None: guess if guess and now is None else "automatic"} | labels
        return inputs.menu(ui, name, name.capitalize(), labels, now, lambda chosen: change(**{name: chosen}, **more))

    menus = []
    if found.first_rows:
        menus.append(menu("header", "the first row (found)" if found.names else "none found", _HEADER_CHOICES))
        menus += [_column_menu(ui, found, role, change) for role in (0, 1)]
    if found.encoding:
        guess = found.separator and f"{spell_separator(found.separator)} (found)"
        menus.append(menu("separator", guess, {each: spell_separator(each) for each in _SEPARATORS}, columns=None))
    if (found.encoding or options.encoding) and not pasted:
        guess = found.encoding and f"{found.encoding} (found)"
        menus.append(menu("encoding", guess, {name: f"{name} ({use})" for name, use in _ENCODINGS.items()}))
    return tag(".preview.stack", found.first_rows and _table(found), tag(".menus", menus))


def _width(found: Findings) -> int:
    return min(max(row.filled[-1] + 1 for row in found.first_rows), _MOST_COLUMNS)


def _table(found: Findings) -> Markup:
    columns = range(_width(found))
    roles = dict(zip(found.columns or (), ("keys", "values"), strict=False))
    rows = [tag("tr", tag("td"), [tag("th", roles.get(column, column), scope="col") for column in columns])]
    for place, row in enumerate(found.first_rows[: found.titles + _ROWS]):
        kind = "title" if place < found.titles else "header" if row == found.header else ""
        cells = [
            tag("td.used" if column in roles and not kind else "td", shorten(row.cell(column), 30))
            for column in columns
        ]
        rows.append(tag("tr", tag("th", kind or row.line, scope="row"), cells))
    return tag(".sheet", tag("table", rows), tabindex=0, role="group", aria_label="The first rows, as they were read")


def _column_menu(ui: Ui, found: Findings, role: int, change: Change) -> Markup:
    """`role` is 0 for the keys and 1 for the values."""
    labels: dict[Any, str] = {} if found.columns else {None: "choose…"}
    for column in range(_width(found)):
        name = found.names[column] if column < len(found.names) else ""
        labels[column] = f"{column}: {shorten(name, 20)}" if name else f"column {column}"

    def choose(column: int | None) -> None:
        if column is None:
            return
        now = found.columns or (0, 1)
        other = now[role] if now[1 - role] == column else now[1 - role]  # taking the other's column swaps them
        change(columns=(other, column) if role else (column, other))

    name, label = (("key-column", "Keys"), ("value-column", "Values"))[role]
    return inputs.menu(ui, name, label, labels, found.columns and found.columns[role], choose)


def _as_a_menu(argument: Argument) -> str:
    menu = _MENUS[argument.name]
    if argument.value is None:
        return menu
    if argument.name == "columns":
        return "{} to {} and {}".format(menu, *argument.value)
    if argument.name == "header":
        return f"{menu} to “{_HEADER_CHOICES[argument.value]}”"
    return f"{menu} to {spell_separator(argument.value)}"


def for_the_page(message: str) -> str:
    """The table reader's messages name its arguments. On the page, they name the menus."""
    return message.spell(_as_a_menu) if isinstance(message, Message) else message
