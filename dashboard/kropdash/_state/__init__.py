"""One visitor's settings, and their spelling in a link."""

from kropcore.support import ANGLES

from . import catalogue, limits, link, tab_storage, work
from .capitals import CAPITALS, numbered_pair
from .changes import changed_settings
from .classroom import Ballot, Classroom, Question, Tally
from .drafts import Draft, Upload
from .examples import EXAMPLES, ROLES
from .glossary import Glossary
from .grids import Grids
from .limits import usable_K
from .options import OPTION_CONTROLS
from .parameters import check_edits, choices, spell
from .seat import Seat
from .settings import PHASES, Settings
from .setups import PINS, angle_arguments, pin_in_effect, pinned_setup, setup_of, toggle_pin
