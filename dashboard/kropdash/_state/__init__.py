"""One visitor's settings, and their spelling in a link."""

from . import catalogue, limits, link
from .arguments import ANGLES, angle_arguments, changed_options
from .examples import EXAMPLES, ROLES
from .glossary import Glossary
from .limits import usable_K
from .parameters import choices, spell
from .settings import Settings

__all__ = [
    "ANGLES",
    "EXAMPLES",
    "ROLES",
    "Glossary",
    "Settings",
    "angle_arguments",
    "catalogue",
    "changed_options",
    "choices",
    "limits",
    "link",
    "spell",
    "usable_K",
]
