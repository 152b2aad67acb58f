"""The one rule for a visitor's own work.

Uploads, edits, answers and measurements stay with the browser's tab, through a change of view or setting, a reload and
Back, until the visitor removes them. A followed link shows what it spells: an upload and edits are then set aside,
while answers and measurements stay. Whatever drops some work says so, and can be undone.

Words has the `draft` of the `Visitor` and the setting `edits`. `aside` has earlier drafts, and `kept` the rest.
"""

import secrets
from dataclasses import replace
from typing import Any

from .._phrases import count
from .drafts import Draft, Step, Upload
from .visitor import Visitor

_MOST_STEPS = 30
_MOST_UPLOADED_BYTES = 3 * 2**20  # that Undo holds on to. A tab's storage takes little more.


def no_table() -> dict[str, Any]:
    """The settings that hold what was read from an upload. Words fills them in again."""
    return {"table": [], "memory_file": b""}


def draft_on_show(visitor: Visitor) -> Draft:
    """With its values, so that it can be put away."""
    values = {"edits": visitor.settings.edits} | ({"M": visitor.settings.M} if visitor.draft.upload else {})
    draft: Draft = replace(visitor.draft, values=values)
    return draft


def describe(draft: Draft) -> str:
    """The visitor's own part of it, as in "cities.csv and 3 edits". Empty if there is none."""
    edits = draft.values["edits"]
    upload = draft.upload or draft.offered
    parts = [f"“{upload.name}”"] if upload else []
    if edits and edits != draft.given_edits:
        parts.append(count(len(edits), "edit"))
    return " and ".join(parts)


def change(visitor: Visitor, name: str, values: dict[str, Any]) -> None:
    """Change those settings in a way that Undo takes back."""
    _take_step(visitor, name, "", visitor.draft, values)


def offer(visitor: Visitor, upload: Upload) -> None:
    """It replaces nothing until it has been read, and `use_offer` is called."""
    visitor.draft = replace(visitor.draft, offered=upload)


def use_offer(visitor: Visitor, values: dict[str, Any], fitting: dict[str, Any]) -> None:
    """`values` are the settings that hold it, and `fitting` suit it.

    Reading a table in another way keeps the edits, and keeps M unless that took all of its pairs.
    """
    new = visitor.draft.offered
    draft = replace(visitor.draft, upload=new, offered=None)
    if new.is_reread:
        took_all = len(visitor.settings.table) == visitor.settings.M
        _take_step(visitor, "the change in how the table is read", "", draft, values | (fitting if took_all else {}))
        return
    lost = _work_in_use(visitor)
    loss = lost and f"“{new.name}” has replaced {lost}."
    _take_step(visitor, "the upload", loss, draft, _unchanged() | values | fitting)


def start_over(visitor: Visitor) -> None:
    lost = _work_in_use(visitor)
    loss = lost and f"Start over has removed {lost}."
    _take_step(visitor, "Start over", loss, replace(visitor.draft, upload=None, offered=None), _unchanged())


def can_start_over(visitor: Visitor) -> bool:
    is_changed = any(visitor.get(name) != value for name, value in _unchanged().items())
    return bool(is_changed or visitor.draft.upload or visitor.draft.offered)


def undo(visitor: Visitor) -> None:
    *steps, last = visitor.draft.steps
    undone = (*visitor.draft.undone, _opposite(visitor, last))
    _go_to(visitor, last, replace(visitor.draft, steps=tuple(steps), undone=undone))


def redo(visitor: Visitor) -> None:
    *undone, last = visitor.draft.undone
    steps = (*visitor.draft.steps, _opposite(visitor, last))
    _go_to(visitor, last, replace(visitor.draft, steps=steps, undone=tuple(undone)))


def bring_back(visitor: Visitor, draft: Draft) -> None:
    """One of those that are set aside. The one on show takes its place there."""
    visitor.update(**_switch_to(visitor, draft) | draft.values)


def new_origin() -> str:
    return secrets.token_hex(6)


def arrive(visitor: Visitor, values: dict[str, Any], origin: str) -> None:
    """Go to an address of the tab's history, which spells those `values` and stems from the link `origin`."""
    if origin == visitor.draft.origin:
        visitor.restore(values | {"edits": visitor.settings.edits})
        return
    fresh = Draft(origin, values["edits"], values={"edits": values["edits"]})
    draft = next((each for each in visitor.aside if each.origin == origin), fresh)
    visitor.restore(values | _switch_to(visitor, draft) | {"edits": draft.values["edits"]})


def _unchanged() -> dict[str, Any]:
    return no_table() | {"edits": (), "ask": "", "zeroed": 0.0, "noise": 0.0}


def _work_in_use(visitor: Visitor) -> str:
    return describe(replace(draft_on_show(visitor), offered=None, given_edits=()))


def _switch_to(visitor: Visitor, draft: Draft) -> dict[str, Any]:
    shown = draft_on_show(visitor)
    is_in_the_link = not shown.uploads and shown.values["edits"] == draft.given_edits
    others = tuple(each for each in visitor.aside if each.origin != draft.origin)
    aside = (shown, *others) if describe(shown) and not is_in_the_link else others
    return no_table() | {"draft": replace(draft, values={}), "aside": aside}


def _opposite(visitor: Visitor, step: Step) -> Step:
    """The way back to the present state, from where that step leads."""
    return replace(step, upload=visitor.draft.upload, values={name: visitor.get(name) for name in step.values})


def _go_to(visitor: Visitor, step: Step, draft: Draft) -> None:
    stale = {} if step.upload == draft.upload else no_table()
    visitor.update(**stale | step.values, draft=replace(draft, upload=step.upload, offered=None))


def _take_step(visitor: Visitor, name: str, loss: str, draft: Draft, values: dict[str, Any]) -> None:
    step = _opposite(visitor, Step(name, loss, None, values))
    draft = replace(draft, steps=(*draft.steps, step)[-_MOST_STEPS:], undone=())
    while len(draft.steps) > 1 and _uploaded_bytes(draft) > _MOST_UPLOADED_BYTES:
        draft = replace(draft, steps=draft.steps[1:])
    visitor.update(**values, draft=draft)


def _uploaded_bytes(draft: Draft) -> int:
    return sum({upload.digest: len(upload.content) for upload in draft.uploads}.values())
