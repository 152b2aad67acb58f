"""Which settings change results, so that a view can say when it ignores one."""

from collections.abc import Collection

from . import link
from .parameters import spell
from .settings import Settings

ONLY_FOR_SHOW = (
    *("view", "theme", "hide", "present", "question", "page", "beat", "reveal", "scale", "unit"),
    *("step", "phase", "key", "row", "zoom", "ask", "round", "stage", "part"),
)
"""They pick what is on show, or how it looks. Every other key changes some view's results."""
_OF_A_SCHEDULE = ("angle", "thetas")
_LONGEST = 20


def ignored(settings: Settings, acting: Collection[str]) -> list[str]:
    """Those that differ from their defaults and are not `acting`, each with its value if that is short."""
    changed = {key for key in link.KEYS if getattr(settings, key) != Settings.param[key].default}
    if "trials" in acting or "trials" in changed:  # all of the trials are run, or none
        changed.discard("early_stop")
    changed -= {*ONLY_FOR_SHOW, *_OF_A_SCHEDULE, *acting}
    values = {key: spell(getattr(settings, key)) for key in link.KEYS if key in changed}
    return [f"{key} = {value}" if len(value) <= _LONGEST else key for key, value in values.items()]
