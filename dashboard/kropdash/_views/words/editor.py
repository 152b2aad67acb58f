"""The pairs of Words as buttons, and the form that stores, asks and deletes."""

import unicodedata
from collections.abc import Callable
from itertools import count
from typing import Any

from markupsafe import Markup

from ..._phrases import shorten
from ..._state import Visitor, check_edits, work
from ..._widgets import Refusal, Ui, inputs, tag

_ABSENT_KEY = "Atlantis"
_LONGEST_SHOWN = 60  # characters of a key or a value, on its button


def _field(label: str, name: str, **more: Any) -> Markup:
    control = tag("input", type="text", name=name, **inputs.AS_TYPED, **more)
    return tag("label.field", tag("span", label), control, data_key=name)


def is_wrong(read: dict[str, Any]) -> bool:
    """A read of a saved memory is neither right nor wrong, since what was stored is not known."""
    return bool(read["stored"]) and not read["right"]


def _as_a_field_shows(key: str) -> str:
    """A text field drops line breaks, and the form drops the spaces at both ends. An accent has two spellings."""
    return unicodedata.normalize("NFC", key).replace("\r", "").replace("\n", "").strip()


def pair_buttons(reads: list[dict[str, Any]], asked: str) -> Markup:
    focus = next((i for i, read in enumerate(reads) if read["key"] == asked), 0)
    buttons = []
    for i, read in enumerate(reads):
        kind, mark = ("button.wrong", "✗ ") if is_wrong(read) else ("button", "✓ " if read["stored"] else "")
        label = f"{mark}{shorten(read['key'], _LONGEST_SHOWN)} → {shorten(read['read'], _LONGEST_SHOWN) or '?'}"
        title = f"Stored: {read['stored'][:200]}" if read["stored"] else None
        state = {"tabindex": None if i == focus else -1, "aria_pressed": read["key"] == asked}
        buttons.append(tag(kind, label, type="button", value=i, title=title, **state, data_act="ask pair", data_key=i))
    return tag(".pairs", buttons, role="toolbar", aria_label="The pairs, as they read", data_arrows=True)


def card_in_full(read: dict[str, Any]) -> Markup | None:
    """The pair that was asked for, if its button cannot show all of it."""
    texts = {"Key": read["key"], "Read as": read.get("read"), "Stored": read.get("stored")}
    shown = {label: text for label, text in texts.items() if text and (label != "Stored" or is_wrong(read))}
    if all(shorten(text, _LONGEST_SHOWN) == text for text in shown.values()):
        return None
    return tag("dl.in-full", [[tag("dt", label), tag("dd", text)] for label, text in shown.items()])


class Editor:
    """`keys` gives those that the memory holds, or None if they are not known yet."""

    def __init__(self, visitor: Visitor, keys: Callable[[], list[str] | None]) -> None:
        self._visitor = visitor
        self._settings = visitor.settings
        self._keys = keys

    def render(self, ui: Ui, keys: list[str], buttons: list[Markup | None]) -> list[Any]:
        ui.act("ask pair", lambda place: self._ask(keys[int(place)]))
        editable = ui.shows("edit")
        labels = ["Store", "Ask", "Delete"] if editable else ["Ask"]
        stores = sum(value is not None for _, value in self._settings.edits)  # one more empties the Value field
        form = tag(
            "form.pair-form",
            editable and tag("button.unseen", value="enter", tabindex=-1, aria_hidden=True),  # what Enter presses
            _field("Key", "key", required=True, value=self._settings.ask),
            editable and _field("Value", "value", data_used=stores),
            [tag("button", label, value=label) for label in labels],
            data_act=ui.act("pair", self._submit),
        )
        absent_key = next(key for key in (_ABSENT_KEY + "?" * marks for marks in count()) if key not in keys)
        ask_absent = ui.button(
            "What if the key was never stored?", lambda: self._ask(absent_key), "quiet.wonder.live-only"
        )
        return [form, ui.refusal("pair"), buttons, ask_absent]

    def _ask(self, key: str) -> None:
        self._settings.ask = key

    def _submit(self, form: dict[str, str]) -> None:
        key = self._meant(form["key"].strip())
        value = form.get("value", "").strip()
        action = form["button"]
        if action == "enter":
            action = "Store" if value else "Ask"
        if not key:
            raise Refusal("Type a key first.")
        if action != "Ask" and self._settings.edits[-1:] == ((key, value if action == "Store" else None),):
            self._ask(key if action == "Store" else "")  # it has just been done
        elif action == "Store":
            self._store(key, value)
        elif action == "Delete":
            self._delete(key)
        else:
            self._ask(key)

    def _meant(self, typed: str) -> str:
        """The key that shows so in the field. If several do, the one that was asked for comes first."""
        keys = self._keys() or []
        alike = [key for key in keys if _as_a_field_shows(key) == _as_a_field_shows(typed)]
        if self._settings.ask in alike:
            return str(self._settings.ask)
        return alike[0] if alike and typed not in alike else typed

    def _store(self, key: str, value: str) -> None:
        if not value:
            raise Refusal(f"Type a value to store under “{shorten(key, 60)}”.")
        self._edit(f"storing “{shorten(key)}”", key, value, ask=key)

    def _delete(self, key: str) -> None:
        keys = self._keys()
        if keys is not None and key not in keys:
            raise Refusal(f"“{shorten(key, 60)}” is not a key of this memory. Keys must match exactly.")
        self._edit(f"deleting “{shorten(key)}”", key, None, ask="")

    def _edit(self, name: str, key: str, value: str | None, ask: str) -> None:
        try:
            edits = check_edits((*self._settings.edits, (key, value)))
        except ValueError as error:
            raise Refusal(str(error)) from None
        work.change(self._visitor, name, {"edits": edits, "ask": ask})
