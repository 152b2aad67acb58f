"""Which settings change results, so that a view can name those that it uses and those that it ignores."""

from . import link
from .parameters import spell
from .settings import Settings

ONLY_FOR_SHOW = (
    *("view", "theme", "hide", "present", "question", "lab", "page", "beat", "reveal", "scale", "unit"),
    *("step", "phase", "key", "row", "zoom", "ask", "round", "stage", "part", "legend", "search"),
)
"""They pick what is on show, how it looks, or how long to look for it. Every other key changes some view's results."""
_OF_A_SCHEDULE = ("angle", "thetas")
_LONGEST = 20


def changed_settings(settings: Settings) -> dict[str, str]:
    """Those that change results and differ from their defaults, each in words: with its value, if that is short."""
    changed = {}
    for key in link.KEYS:
        value = getattr(settings, key)
        if value != Settings.param[key].default and key not in (*ONLY_FOR_SHOW, *_OF_A_SCHEDULE):
            changed[key] = f"{key} = {spell(value)}" if len(spell(value)) <= _LONGEST else key
    return changed
