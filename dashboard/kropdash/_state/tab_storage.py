"""A visitor's work as named texts, which the browser's tab stores and hands back to each new session."""

import base64
import json
from contextlib import suppress
from dataclasses import replace
from typing import Any

from kropcore.support import Options

from . import link
from .drafts import Draft, Step, Upload
from .parameters import check_edits
from .visitor import Visitor
from .work import draft_on_show

_WORK = "work"


def to_texts(visitor: Visitor) -> dict[str, str]:
    """The most needed come first, in case the tab runs out of room. A visitor who has done nothing has none."""
    is_untouched = visitor.draft == Draft(visitor.draft.origin, visitor.draft.given_edits)
    if is_untouched and not (visitor.kept or visitor.aside or visitor.settings.edits):
        return {}
    drafts = [draft_on_show(visitor), *visitor.aside]
    work = json.dumps({"kept": visitor.kept, "drafts": drafts}, default=_spell, separators=(",", ":"))
    return {_WORK: work} | {upload.digest: upload.base64 for draft in drafts for upload in draft.uploads}


def from_texts(visitor: Visitor, texts: dict[str, str]) -> None:
    """Take that work in place of the visitor's own."""
    with suppress(KeyError, TypeError, ValueError):  # there is none, or another release of krop left it
        work = json.loads(texts[_WORK])
        shown, *aside = (_read_draft(texts, **each) for each in work["drafts"])
        drafts = {"draft": replace(shown, values={}), "aside": tuple(aside)}
        visitor.restore(shown.values | drafts | {"kept": dict(work["kept"])})


def _spell(thing: Draft | Step | Upload) -> Any:
    if isinstance(thing, Upload):
        return [thing.name, thing.digest, thing.options, thing.pasted]
    return vars(thing) | {"values": _of_a_link(thing.values)}


def _read_upload(spelled: list[Any] | None, texts: dict[str, str]) -> Upload | None:
    """None, if the tab had no room for its content."""
    if not spelled or spelled[1] not in texts:
        return None
    name, digest, (header, columns, *others), pasted = spelled
    return Upload(name, base64.b64decode(texts[digest]), Options(header, columns and tuple(columns), *others), pasted)


def _read_step(texts: dict[str, str], name: str, loss: str, upload: Any, values: dict[str, Any]) -> Step:
    return Step(name, loss, _read_upload(upload, texts), _of_a_link(values))


def _read_draft(texts: dict[str, str], origin: str, given_edits: Any, values: dict[str, Any], **more: Any) -> Draft:
    upload, offered = (_read_upload(more[name], texts) for name in ("upload", "offered"))
    steps, undone = (tuple(_read_step(texts, **step) for step in more[name]) for name in ("steps", "undone"))
    values = _of_a_link(values) | {"edits": check_edits(values["edits"])}
    return Draft(origin, check_edits(given_edits), upload, offered, steps, undone, values)


def _of_a_link(values: dict[str, Any]) -> dict[str, Any]:
    """A table is read again from its upload."""
    return {key: values[key] for key in values if key in link.KEYS}
