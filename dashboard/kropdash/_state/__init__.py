"""One visitor's settings, and their spelling in a link."""

from kropcore.support import ANGLES

from . import catalogue, limits, link
from .capitals import CAPITALS
from .changes import changed_settings
from .examples import EXAMPLES, ROLES
from .glossary import Glossary
from .grids import Grids
from .limits import usable_K
from .options import OPTION_CONTROLS
from .parameters import choices, spell
from .settings import PHASES, Settings
from .setups import PINS, angle_arguments, pin_in_effect, pinned_setup, setup_of, toggle_pin

__all__ = [
    "ANGLES",
    "CAPITALS",
    "EXAMPLES",
    "OPTION_CONTROLS",
    "PHASES",
    "PINS",
    "ROLES",
    "Glossary",
    "Grids",
    "Settings",
    "angle_arguments",
    "catalogue",
    "changed_settings",
    "choices",
    "limits",
    "link",
    "pin_in_effect",
    "pinned_setup",
    "setup_of",
    "spell",
    "toggle_pin",
    "usable_K",
]
