"""The views and the controls that settings can name."""

from collections.abc import Sequence

from .options import OPTION_CONTROLS

VIEWS = {
    "codebook": "Codebook",
    "timing": "Timing",
    "capacity": "Capacity",
    "mutable": "Mutable",
    "words": "Your data",
    "steps": "Codebook",
    "tour": "Tour",
    "angles": "Codebook",
    "overview": "Overview",
    "compose": "Your data",
    "sizing": "Capacity",
}
"""Each view's tab. A link that hides its own view opens the first that it does not hide."""
TABS = tuple(dict.fromkeys(["Overview", "Tour", *VIEWS.values()]))
CONTROLS = (
    "K",
    "M",
    "codebook",
    "seed",
    "schedule",
    "trials",
    "early_stop",
    "steps",
    "strategy",
    "scale",
    "row",
    "pin",
    "edit",
    "upload",
    "damage",
    "among",
    "beyond",
    *OPTION_CONTROLS,
    "target",
)
HIDEABLE = (*CONTROLS, *(view for view in VIEWS if view not in CONTROLS), *(f"{view}-view" for view in VIEWS))
"""`codebook` and `steps` each name a control and a view: the bare name is the control."""


def hides_view(hide: Sequence[str], view: str) -> bool:
    return f"{view}-view" in hide or (view in hide and view not in CONTROLS)
