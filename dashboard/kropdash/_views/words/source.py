"""A visitor's own table or saved memory, pasted or uploaded."""

import base64
import io
from collections.abc import Callable
from typing import Any

from markupsafe import Markup

import kropcore as kc

from ..._state import Settings, limits
from ..._widgets import Ui, tag, warnings
from ..._work import Task
from ...plots import shorten
from .recipe import DENSE_LIMIT, load

_EXAMPLE = "word,meaning\nchat,cat\nchien,dog"


def _is_json(content: bytes) -> bool:
    return content.lstrip().startswith(b'{"')


def _accept(content: bytes, header: bool) -> dict[str, Any]:
    """The settings that a table or saved memory calls for, or an "error"."""
    try:
        if _is_json(content):
            return {"memory_file": content, "read": load(content).read_method}
        pairs = kc.read_pairs(io.BytesIO(content), header)
    except kc.KropError as error:
        return {"error": str(error)}
    used = pairs[: limits.MAX_M]
    return {"memory_file": b"", "table": used, "M": len(used), "rows": len(pairs)}


class Source:
    """It is read in the background: the view runs `task` after `on_upload`, and gives its result to `take`."""

    def __init__(self, settings: Settings, on_upload: Callable[[], None]) -> None:
        self._settings = settings
        self._on_upload = on_upload
        self._name = ""
        self._header = True
        self.task: Task | None = None
        self.message = ""

    def render(self, ui: Ui) -> Markup:
        paste = tag("textarea", name="text", rows=4, placeholder=_EXAMPLE)
        form = tag(
            "form.pair-form",
            tag("label.field.wide", tag("span", "Paste two columns, keys and values"), paste),
            tag("button", "Use pasted table"),
            data_act=ui.act(
                "paste", lambda form: self._read("The pasted table", form["text"].encode("utf-8", "replace"))
            ),
        )
        header = tag("input", type="checkbox", checked=self._header, data_act=ui.act("header", self._set_header))
        chooser = tag("input", type="file", data_act=ui.act("upload", self.receive), data_limit=limits.MAX_UPLOAD_BYTES)
        inside = tag(
            ".stack",
            tag("label", header, " The first row is a header"),
            form,
            tag("label", "Or choose a table or a saved memory: ", chooser),
            warnings([self.message] if self.message else []),
        )
        return tag("details.own-table.live-only", tag("summary", "Use your own table, or load a saved memory"), inside)

    def receive(self, upload: dict[str, str]) -> None:
        content = base64.b64decode(upload["base64"]) if "base64" in upload else None
        self._read(shorten(upload["name"], 60), content)

    def take(self, outcome: dict[str, Any]) -> None:
        self.task = None
        if "error" in outcome:
            self.message = f"{self._name} could not be used. {outcome['error']} Nothing was changed."
            return
        values = dict(outcome)
        rows = values.pop("rows", 0)
        cut = f"{self._name} has {rows:,} pairs; the first {limits.MAX_M:,} are used."
        self.message = cut if rows > limits.MAX_M else ""
        self._settings.param.update(edits=(), ask="", zeroed=0.0, noise=0.0, **values)

    def _set_header(self, header: bool) -> None:
        self._header = bool(header)

    def _read(self, name: str, content: bytes | None) -> None:
        if content is None or len(content) > limits.MAX_UPLOAD_BYTES:
            self.message = f"{name} is larger than {kc.format_bytes(limits.MAX_UPLOAD_BYTES)}. Nothing was changed."
            return
        self._name = name
        self.task = Task(_accept, (content, self._header), nbytes=DENSE_LIMIT * _is_json(content))
        self._on_upload()
