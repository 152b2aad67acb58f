"""The small browser components that Panel lacks. Each has a script, and perhaps a stylesheet, beside this file."""

from pathlib import Path
from typing import ClassVar

import param
from panel.custom import JSComponent


def _read(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")


class AngleEditor(JSComponent):
    """A circle with a handle and a field for each of `thetas`. An edit is a message {"k": ..., "degrees": ...}."""

    thetas = param.List()
    _esm = _read("angles.js")
    _stylesheets: ClassVar = [_read("angles.css")]


class AddressBar(JSComponent):
    """Writes `query` to the address, and shows when the server is gone. Back and Forward send their query."""

    query = param.String()
    _esm = _read("address_bar.js")


class NumberField(JSComponent):
    """A whole number from `low` to `high`. (pmui's field ignores a second value typed after Enter.)"""

    value = param.Integer()
    low = param.Integer()
    high = param.Integer()
    label = param.String()
    _esm = _read("number.js")
    _stylesheets: ClassVar = [_read("number.css")]


class CopyButtons(JSComponent):
    """A click sends "link" or "python"; the answer, {"what": ..., "text": ...}, goes to the clipboard."""

    _esm = _read("copy.js")
    _stylesheets: ClassVar = [_read("form.css")]


class PairEditor(JSComponent):
    """The keys of a memory as buttons, and a form. An action is one message {"action", "key", "value"}.

    `pairs` holds [key, stored, read, right]; `asked` is the key to highlight.
    """

    pairs = param.List()
    asked = param.String()
    editable = param.Boolean(True)
    _esm = _read("pairs.js")
    _stylesheets: ClassVar = [_read("form.css")]


class TableSource(JSComponent):
    """Paste or upload. Sends {"name", "base64", "header"}, or {"name"} alone for more than `limit` bytes."""

    limit = param.Integer()
    _esm = _read("table_source.js")
    _stylesheets: ClassVar = [_read("form.css")]


class Greeter(JSComponent):
    """Sends one message once its output is ready for updates."""

    _esm = _read("greeter.js")
