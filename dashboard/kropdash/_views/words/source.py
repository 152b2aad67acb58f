"""Where Words gets a visitor's own table or saved memory, which is read in the background."""

import base64
import io
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from markupsafe import Markup

import kropcore as kc
from kropcore.support import Findings, Options, is_saved_memory, read_table

from ..._phrases import count, shorten
from ..._state import Upload, Visitor, limits, work
from ..._widgets import Refusal, Ui, inputs, tag, text, warnings
from ..._work import Plan, Results, Task
from .preview import for_the_page, preview
from .recipe import DENSE_LIMIT, load

_MOST_LISTED = 20
_NEAREST_TO_CHECKED = {"read": "joint", "among": "words"}
_EXAMPLE = "word,meaning\nchat,cat\nchien,dog"


@dataclass
class _Reading:
    """What came of an upload."""

    values: dict[str, Any] = field(default_factory=dict)
    """The settings that hold it."""
    fitting: dict[str, Any] = field(default_factory=dict)
    """Those that suit it, and that the visitor may change afterwards."""
    pairs: int = 0
    found: Findings = field(default_factory=Findings)
    error: str = ""
    """The error's own message, which may be a `Message` that names options."""


def _read(content: bytes, options: Options) -> _Reading:
    found = Findings()
    try:
        if is_saved_memory(content):
            memory = load(content)
            fitting = {"read": memory.read_method, "among": memory.among}
            return _Reading({"memory_file": content}, _NEAREST_TO_CHECKED if fitting["read"] == "checked" else fitting)
        pairs = read_table(io.BytesIO(content), options._replace(skips_bad_rows=True), limits.MAX_UPLOAD_BYTES, found)
    except kc.KropError as error:
        return _Reading(found=found, error=error.args[0])
    used = pairs[: limits.MAX_M]
    return _Reading({"memory_file": b"", "table": used}, {"M": len(used)}, len(pairs), found)


def _reading_task(upload: Upload) -> Task:
    nbytes = DENSE_LIMIT if b"{" in upload.content[:16] else 0  # it may be a saved memory
    return Task(_read, (upload.content, upload.options), nbytes=nbytes)


class Source:
    """The view runs its `plan`, and gives the results to `take`. All of its state is the visitor's `draft`."""

    def __init__(self, visitor: Visitor) -> None:
        self._visitor = visitor

    @property
    def is_pending(self) -> bool:
        """Whether the upload in use has yet to be read again, as after a reload."""
        s = self._visitor.settings
        return bool(self._visitor.draft.upload and not (s.table or s.memory_file))

    def plan(self) -> Plan:
        uploads = {"upload": self._visitor.draft.upload, "offered": self._visitor.draft.offered}
        return {name: [_reading_task(upload)] for name, upload in uploads.items() if upload}

    def take(self, results: Results) -> None:
        offered, in_use = results["offered"].one, results["upload"].one
        if offered and not offered.error:
            work.use_offer(self._visitor, offered.values, offered.fitting)
        elif in_use and self.is_pending:
            self._visitor.restore(in_use.values)

    def render(self, ui: Ui, results: Results) -> Markup:
        draft = self._visitor.draft
        latest = draft.offered or draft.upload
        reading = results["offered" if draft.offered else "upload"].one
        paste = tag("textarea", name="text", rows=3, placeholder=_EXAMPLE, **inputs.AS_TYPED)
        form = tag(
            "form.pair-form",
            tag("label.field.wide", tag("span", "Paste two columns, keys and values"), paste),
            tag("button", "Use pasted table"),
            data_act=ui.act("paste", self._paste),
        )
        chooser = tag(
            "input", type="file", data_act=ui.act("upload", self._receive), data_limit=limits.MAX_UPLOAD_BYTES
        )
        inside = tag(
            ".stack",
            form,
            tag("label", "Or choose a file (CSV, .xlsx, Markdown, Anki, a saved memory): ", chooser),
            ui.refusal("paste", "upload"),
            reading and self._how_it_was_read(ui, latest, reading),
        )
        summary = tag("summary", "Use your own table, or load a saved memory")
        return tag("details.own-table.live-only", summary, inside, open=bool(latest), data_on=bool(latest))

    def _how_it_was_read(self, ui: Ui, upload: Upload, reading: _Reading) -> list[Markup]:
        return [
            warnings(_warnings(upload.name, reading)),
            text("heading", f"{upload.name}: {count(reading.pairs, 'pair')}" if reading.pairs else ""),
            preview(ui, upload.options, reading.found, upload.pasted, partial(self._change, upload)),
        ]

    def _paste(self, form: dict[str, str]) -> None:
        if not form["text"].strip():
            raise Refusal("Paste a table into the box first.")
        self._offer("The pasted table", form["text"].encode("utf-8", "replace"), pasted=True)

    def _receive(self, file: dict[str, str]) -> None:
        content = base64.b64decode(file["base64"]) if "base64" in file else None
        self._offer(shorten(file["name"], 60), content, pasted=False)

    def _offer(self, name: str, content: bytes | None, pasted: bool) -> None:
        if content is None or len(content) > limits.MAX_UPLOAD_BYTES:
            raise Refusal(f"{name} is larger than {kc.format_bytes(limits.MAX_UPLOAD_BYTES)}. Nothing was changed.")
        work.offer(self._visitor, Upload(name, content, pasted=pasted))

    def _change(self, shown: Upload, **options: Any) -> None:
        upload = self._visitor.draft.offered or self._visitor.draft.upload or shown  # a click may have come between
        is_reread = upload.is_reread or not self._visitor.draft.offered
        work.offer(self._visitor, replace(upload, options=upload.options._replace(**options), is_reread=is_reread))


def _warnings(name: str, reading: _Reading) -> list[str]:
    lines = []
    if reading.error:
        lines.append(f"{name} could not be used. {for_the_page(reading.error)} Nothing was changed.")
    if reading.pairs > limits.MAX_M:
        lines.append(f"{name} has {reading.pairs:,} pairs; the first {limits.MAX_M:,} are used.")
    faults = [fault for _, fault in sorted(reading.found.bad_rows.items())]
    if faults and not reading.error:
        listed = f" Here are the first {_MOST_LISTED}." if len(faults) > _MOST_LISTED else ""
        lines += [f"{count(len(faults), 'row')} left out.{listed}", *map(for_the_page, faults[:_MOST_LISTED])]
    return lines + [for_the_page(doubt) for doubt in reading.found.doubts]
