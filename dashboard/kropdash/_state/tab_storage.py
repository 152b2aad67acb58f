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
    drafts = [draft_on_show(visitor), *visitor.aside]
    if not (visitor.kept or visitor.aside or visitor.settings.edits or visitor.draft != _untouched(visitor.draft)):
        return {}
    work = json.dumps({"kept": visitor.kept, "drafts": list(map(_spell_draft, drafts))}, separators=(",", ":"))
    return {_WORK: work} | {upload.digest: upload.base64 for draft in drafts for upload in draft.uploads}


def from_texts(visitor: Visitor, texts: dict[str, str]) -> None:
    """Take that work in place of the visitor's own."""
    with suppress(KeyError, TypeError, ValueError):  # there is none, or another release of krop left it
        work = json.loads(texts[_WORK])
        shown, *aside = (_read_draft(each, texts) for each in work["drafts"])
        drafts = {"draft": replace(shown, values={}), "aside": tuple(aside)}
        visitor.restore(shown.values | drafts | {"kept": dict(work["kept"])})


def _untouched(draft: Draft) -> Draft:
    return Draft(draft.origin, draft.given_edits)


def _spell_upload(upload: Upload | None) -> list[Any] | None:
    return [upload.name, upload.digest, upload.options, upload.pasted] if upload else None


def _read_upload(spelled: list[Any] | None, texts: dict[str, str]) -> Upload | None:
    """None, if the tab had no room for its content."""
    if not spelled or spelled[1] not in texts:
        return None
    name, digest, (header, columns, *others), pasted = spelled
    return Upload(name, base64.b64decode(texts[digest]), Options(header, columns and tuple(columns), *others), pasted)


def _spell_step(step: Step) -> list[Any]:
    return [step.name, step.loss, _spell_upload(step.upload), _of_a_link(step.values)]


def _read_step(spelled: list[Any], texts: dict[str, str]) -> Step:
    name, loss, upload, values = spelled
    return Step(name, loss, _read_upload(upload, texts), _of_a_link(values))


def _spell_draft(draft: Draft) -> dict[str, Any]:
    uploads = {"upload": _spell_upload(draft.upload), "offered": _spell_upload(draft.offered)}
    steps = {"steps": list(map(_spell_step, draft.steps)), "undone": list(map(_spell_step, draft.undone))}
    return {"origin": draft.origin, "given": draft.given_edits, "values": draft.values, **uploads, **steps}


def _read_draft(spelled: dict[str, Any], texts: dict[str, str]) -> Draft:
    upload, offered = (_read_upload(spelled[name], texts) for name in ("upload", "offered"))
    steps, undone = (tuple(_read_step(step, texts) for step in spelled[name]) for name in ("steps", "undone"))
    values = _of_a_link(spelled["values"]) | {"edits": check_edits(spelled["values"]["edits"])}
    return Draft(spelled["origin"], check_edits(spelled["given"]), upload, offered, steps, undone, values)


def _of_a_link(values: dict[str, Any]) -> dict[str, Any]:
    """A table is read again from its upload."""
    return {key: values[key] for key in values if key in link.KEYS}
