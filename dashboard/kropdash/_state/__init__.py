"""One visitor's settings and work, and their spelling in a link."""

from kropcore.support import ANGLES

from . import catalogue, limits, link, tab_storage, work
from .classroom import Ballot, Classroom, Question, Tally
from .drafts import Draft, Upload
from .examples import CAPITALS, EXAMPLES, ROLES, numbered_pair
from .glossary import OUR_GLOSSARY, Glossary
from .grids import Grids
from .implications import implied
from .limits import usable_K
from .options import OPTION_CONTROLS
from .parameters import check_edits, choices, spell
from .references import keeping_references
from .seat import Seat
from .settings import PHASES, Settings, changed_settings
from .setups import PINS, angle_arguments, pin_in_effect, pinned_setup, setup_of, toggle_pin
from .visitor import Visitor
