"""The one rule for a visitor's own work.

Uploads, edits, answers and measurements stay with the browser's tab, through a change of view or setting, a reload and
Back, until the visitor removes them. A followed link shows what it spells: an upload and edits are then set aside,
while answers and measurements stay. Whatever drops some work says so, and can be undone.

The settings hold it all: `draft` and `edits` for Words, `aside` for earlier drafts, and `kept` for the rest.
"""

import secrets
from dataclasses import replace
from typing import Any

from .._phrases import count
from .drafts import Draft, Step, Upload
from .settings import Settings

_MOST_STEPS = 30
_MOST_UPLOADED_BYTES = 3 * 2**20  # that Undo holds on to. A tab's storage takes little more.


def no_table() -> dict[str, Any]:
    """The settings that hold what was read from an upload. Words fills them in again."""
    return {"table": [], "memory_file": b""}


def draft_on_show(settings: Settings) -> Draft:
    """With its values, so that it can be put away."""
    values = {"edits": settings.edits} | ({"M": settings.M} if settings.draft.upload else {})
    draft: Draft = replace(settings.draft, values=values)
    return draft


def describe(draft: Draft) -> str:
    """The visitor's own part of it, as in "cities.csv and 3 edits". Empty if there is none."""
    edits = draft.values["edits"]
    upload = draft.upload or draft.offered
    parts = [f"“{upload.name}”"] if upload else []
    if edits and edits != draft.given_edits:
        parts.append(count(len(edits), "edit"))
    return " and ".join(parts)


def change(settings: Settings, name: str, values: dict[str, Any]) -> None:
    """Change those settings in a way that Undo takes back."""
    _take_step(settings, name, "", settings.draft, values)


def offer(settings: Settings, upload: Upload) -> None:
    """It replaces nothing until it has been read, and `use_offer` is called."""
    settings.draft = replace(settings.draft, offered=upload)


def use_offer(settings: Settings, values: dict[str, Any], fitting: dict[str, Any]) -> None:
    """`values` are the settings that hold it, and `fitting` suit it.

    Reading a table in another way keeps the edits, and keeps M unless that took all of its pairs.
    """
    new = settings.draft.offered
    draft = replace(settings.draft, upload=new, offered=None)
    if new.is_reread:
        took_all = len(settings.table) == settings.M
        _take_step(settings, "the change in how the table is read", "", draft, values | (fitting if took_all else {}))
        return
    lost = _work_in_use(settings)
    loss = lost and f"“{new.name}” has replaced {lost}."
    _take_step(settings, "the upload", loss, draft, _unchanged() | values | fitting)


def start_over(settings: Settings) -> None:
    lost = _work_in_use(settings)
    loss = lost and f"Start over has removed {lost}."
    _take_step(settings, "Start over", loss, replace(settings.draft, upload=None, offered=None), _unchanged())


def can_start_over(settings: Settings) -> bool:
    is_changed = any(getattr(settings, name) != value for name, value in _unchanged().items())
    return bool(is_changed or settings.draft.upload or settings.draft.offered)


def undo(settings: Settings) -> None:
    *steps, last = settings.draft.steps
    undone = (*settings.draft.undone, _opposite(settings, last))
    _go_to(settings, last, replace(settings.draft, steps=tuple(steps), undone=undone))


def redo(settings: Settings) -> None:
    *undone, last = settings.draft.undone
    steps = (*settings.draft.steps, _opposite(settings, last))
    _go_to(settings, last, replace(settings.draft, steps=steps, undone=tuple(undone)))


def bring_back(settings: Settings, draft: Draft) -> None:
    """One of those that are set aside. The one on show takes its place there."""
    settings.param.update(**_switch_to(settings, draft) | draft.values)


def new_origin() -> str:
    return secrets.token_hex(6)


def arrive(settings: Settings, values: dict[str, Any], origin: str) -> None:
    """Go to an address of the tab's history, which spells those `values` and stems from the link `origin`."""
    if origin == settings.draft.origin:
        settings.restore(values | {"edits": settings.edits})
        return
    fresh = Draft(origin, values["edits"], values={"edits": values["edits"]})
    draft = next((each for each in settings.aside if each.origin == origin), fresh)
    settings.restore(values | _switch_to(settings, draft) | {"edits": draft.values["edits"]})


def _unchanged() -> dict[str, Any]:
    return no_table() | {"edits": (), "ask": "", "zeroed": 0.0, "noise": 0.0}


def _work_in_use(settings: Settings) -> str:
    return describe(replace(draft_on_show(settings), offered=None, given_edits=()))


def _switch_to(settings: Settings, draft: Draft) -> dict[str, Any]:
    shown = draft_on_show(settings)
    is_in_the_link = not shown.uploads and shown.values["edits"] == draft.given_edits
    others = tuple(each for each in settings.aside if each.origin != draft.origin)
    aside = (shown, *others) if describe(shown) and not is_in_the_link else others
    return no_table() | {"draft": replace(draft, values={}), "aside": aside}


def _opposite(settings: Settings, step: Step) -> Step:
    """The way back to the present state, from where that step leads."""
    return replace(step, upload=settings.draft.upload, values={name: getattr(settings, name) for name in step.values})


def _go_to(settings: Settings, step: Step, draft: Draft) -> None:
    stale = {} if step.upload == draft.upload else no_table()
    settings.param.update(**stale | step.values, draft=replace(draft, upload=step.upload, offered=None))


def _take_step(settings: Settings, name: str, loss: str, draft: Draft, values: dict[str, Any]) -> None:
    step = _opposite(settings, Step(name, loss, None, values))
    draft = replace(draft, steps=(*draft.steps, step)[-_MOST_STEPS:], undone=())
    while len(draft.steps) > 1 and _uploaded_bytes(draft) > _MOST_UPLOADED_BYTES:
        draft = replace(draft, steps=draft.steps[1:])
    settings.param.update(**values, draft=draft)


def _uploaded_bytes(draft: Draft) -> int:
    return sum({upload.digest: len(upload.content) for upload in draft.uploads}.values())
