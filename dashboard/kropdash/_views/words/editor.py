"""The pairs of Words as buttons, and the form that stores, asks and deletes."""

from collections.abc import Callable
from itertools import count
from typing import Any

from markupsafe import Markup

from ..._phrases import shorten
from ..._state import Settings
from ..._widgets import Ui, inputs, tag, warnings

_ABSENT_KEY = "Atlantis"


def _field(label: str, name: str, **more: Any) -> Markup:
    control = tag("input", type="text", name=name, **inputs.AS_TYPED, **more)
    return tag("label.field", tag("span", label), control, data_key=name)


def pair_buttons(reads: list[dict[str, Any]], asked: str) -> Markup:
    focus = next((i for i, read in enumerate(reads) if read["key"] == asked), 0)
    buttons = [
        tag(
            "button" if read["right"] else "button.wrong",
            f"{'✓' if read['right'] else '✗'} {read['key'][:60]} → {read['read'][:60] or '?'}",
            type="button",
            value=i,
            title=f"Stored: {read['stored'][:200]}",
            tabindex=None if i == focus else -1,
            aria_pressed=read["key"] == asked,
            data_act="ask pair",
            data_key=i,
        )
        for i, read in enumerate(reads)
    ]
    return tag(".pairs", buttons, role="toolbar", aria_label="The pairs, as they read", data_arrows=True)


class Editor:
    """`has_key` says whether the memory holds a key, or None if that is not known yet."""

    def __init__(self, settings: Settings, has_key: Callable[[str], bool | None]) -> None:
        self._settings = settings
        self._has_key = has_key
        self.message = ""

    def render(self, ui: Ui, keys: list[str], buttons: Markup) -> list[Any]:
        ui.act("ask pair", lambda place: self._ask(keys[int(place)]))
        editable = ui.shows("edit")
        labels = ["Store", "Ask", "Delete"] if editable else ["Ask"]
        form = tag(
            "form.pair-form",
            editable and tag("button.unseen", value="enter", tabindex=-1, aria_hidden=True),  # what Enter presses
            _field("Key", "key", required=True, value=self._settings.ask),
            editable and _field("Value", "value"),
            [tag("button", label, value=label) for label in labels],
            data_act=ui.act("pair", self._submit),
        )
        absent_key = next(key for key in (_ABSENT_KEY + "?" * marks for marks in count()) if key not in keys)
        ask_absent = ui.button("What if the key was never stored?", lambda: self._ask(absent_key), "quiet.wonder")
        return [form, warnings([self.message] if self.message else []), buttons, ask_absent]

    def _ask(self, key: str) -> None:
        self.message = ""
        self._settings.ask = key

    def _submit(self, form: dict[str, str]) -> None:
        key = form["key"].strip()
        value = form.get("value", "").strip()
        action = form["button"]
        if action == "enter":
            action = "Store" if value else "Ask"
        try:
            self._apply(action, key, value)
            self.message = ""
        except ValueError as error:
            self.message = str(error)

    def _apply(self, action: str, key: str, value: str) -> None:
        s = self._settings
        if not key:
            raise ValueError("Type a key first.")
        if action == "Store":
            if not value:
                raise ValueError(f"Type a value to store under “{shorten(key, 60)}”.")
            s.param.update(edits=(*s.edits, (key, value)), ask=key)
        elif action == "Delete" and self._has_key(key) is False:
            raise ValueError(f"“{shorten(key, 60)}” is not a key of this memory. Keys must match exactly.")
        elif action == "Delete":
            s.param.update(edits=(*s.edits, (key, None)), ask="")
        else:
            s.ask = key
