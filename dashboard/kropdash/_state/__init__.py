"""One visitor's settings, and their spelling in a link."""

from . import catalogue, limits, link
from .arguments import (
    ANGLES,
    TRIAL_OPTIONS,
    angle_arguments,
    changed_options,
    fixed_angles,
    pin_arguments,
    pinned_arguments,
    trial_options,
)
from .examples import EXAMPLES, ROLES
from .glossary import Glossary
from .ignoring import ignored
from .limits import usable_K
from .parameters import choices, spell
from .settings import PHASES, Settings

__all__ = [
    "ANGLES",
    "EXAMPLES",
    "PHASES",
    "ROLES",
    "TRIAL_OPTIONS",
    "Glossary",
    "Settings",
    "angle_arguments",
    "catalogue",
    "changed_options",
    "choices",
    "fixed_angles",
    "ignored",
    "limits",
    "link",
    "pin_arguments",
    "pinned_arguments",
    "spell",
    "trial_options",
    "usable_K",
]
