"""Where Words gets a visitor's own table or saved memory."""

import base64
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from markupsafe import Markup

import kropcore as kc
from kropcore.support import Options

from ..._phrases import count, shorten
from ..._state import Settings, limits
from ..._widgets import Ui, inputs, tag, text, warnings
from ..._work import Task
from .advice import for_the_page
from .preview import preview
from .upload import NO_UPLOAD, Reading, Upload, starts_with_a_header

_MOST_LISTED = 20
_EXAMPLE = "word,meaning\nchat,cat\nchien,dog"


class Source:
    """An upload is read in the background: the view runs `task` after `on_upload`, and gives its result to `take`.

    The last one that could be used is in the settings' `kept`. The latest, usable or not, is on show.
    """

    def __init__(self, settings: Settings, on_upload: Callable[[], None]) -> None:
        self._settings = settings
        self._on_upload = on_upload
        self._upload: Upload | None = None
        self._reading: Reading | None = None
        self._is_new = False
        self._refusal = ""
        self.task: Task | None = None

    @property
    def has_upload(self) -> bool:
        """Whether there is one on show, or a refusal of one."""
        return bool(self._upload or self._refusal)

    def render(self, ui: Ui) -> Markup:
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
            warnings(self._warnings()),
            self._how_it_was_read(ui),
        )
        summary = tag("summary", "Use your own table, or load a saved memory")
        shown = self._upload is not None
        return tag("details.own-table.live-only", summary, inside, open=shown, data_on=shown)

    def recall(self) -> bool:
        """Take up the upload that the tab has kept, if there is one that this does not know."""
        if self._upload is None and (kept := Upload.from_texts(self._settings.kept)):
            self._begin(kept, is_new=False)
            return True
        return False

    def take(self, reading: Reading) -> None:
        assert self._upload
        s = self._settings
        self.task = None
        self._reading = reading
        if reading.error:
            return
        if self._is_new:
            s.param.update(edits=(), ask="", zeroed=0.0, noise=0.0, **reading.values, **reading.fitting)
            s.keep(**self._upload.to_texts())
        elif not (s.table or s.memory_file):  # after a reload, the link has the rest
            s.param.update(**reading.values)

    def forget(self) -> None:
        self._upload = self._reading = self.task = None
        self._refusal = ""
        self._settings.keep(**NO_UPLOAD)

    def _warnings(self) -> list[str]:
        lines = [self._refusal] if self._refusal else []
        if not (self._upload and self._reading):
            return lines
        name, reading = self._upload.name, self._reading
        if reading.error:
            lines.append(f"{name} could not be used. {for_the_page(reading.error)} Nothing was changed.")
        if reading.pairs > limits.MAX_M:
            lines.append(f"{name} has {reading.pairs:,} pairs; the first {limits.MAX_M:,} are used.")
        faults = [fault for _, fault in sorted(reading.found.bad_rows.items())]
        if faults and not reading.error:
            listed = f" Here are the first {_MOST_LISTED}." if len(faults) > _MOST_LISTED else ""
            lines += [f"{count(len(faults), 'row')} left out.{listed}", *map(for_the_page, faults[:_MOST_LISTED])]
        return lines + [for_the_page(doubt) for doubt in reading.found.doubts]

    def _how_it_was_read(self, ui: Ui) -> list[Markup]:
        if not (self._upload and self._reading):
            return []
        upload, reading = self._upload, self._reading
        return [
            text("heading", f"{upload.name}: {count(reading.pairs, 'pair')}" if reading.pairs else ""),
            preview(ui, upload.options, reading.found, upload.pasted, self._change),
        ]

    def _paste(self, form: dict[str, str]) -> None:
        options = Options(header=starts_with_a_header(form["text"]))
        self._offer("The pasted table", form["text"].encode("utf-8", "replace"), options, pasted=True)

    def _receive(self, file: dict[str, str]) -> None:
        content = base64.b64decode(file["base64"]) if "base64" in file else None
        self._offer(shorten(file["name"], 60), content, Options(), pasted=False)

    def _offer(self, name: str, content: bytes | None, options: Options, pasted: bool) -> None:
        if content is None or len(content) > limits.MAX_UPLOAD_BYTES:
            self._refusal = f"{name} is larger than {kc.format_bytes(limits.MAX_UPLOAD_BYTES)}. Nothing was changed."
            return
        self._reading = None
        self._begin(Upload(name, content, options, pasted), is_new=True)
        self._on_upload()

    def _change(self, **options: Any) -> None:
        assert self._upload
        self._begin(replace(self._upload, options=self._upload.options._replace(**options)), is_new=True)
        self._on_upload()

    def _begin(self, upload: Upload, is_new: bool) -> None:
        self._upload = upload
        self._is_new = is_new
        self._refusal = ""
        self.task = upload.task
