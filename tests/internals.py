"""The dashboard's private names that tests need. If one moves, only this file changes."""

# ruff: noqa: F401

from kropdash._charts import CURSOR, family
from kropdash._charts.layers import restyle
from kropdash._commands import addresses, reproduce
from kropdash._commands.addresses import network_addresses
from kropdash._commands.connections import Listener
from kropdash._commands.main import main
from kropdash._exercises.judges import JUDGES
from kropdash._phrases import percent
from kropdash._plots.sizing import smallest
from kropdash._shell import Site
from kropdash._shell.served import Page
from kropdash._state import (
    EXAMPLES,
    OPTION_CONTROLS,
    PHASES,
    ROLES,
    Ballot,
    Classroom,
    Glossary,
    Grids,
    Question,
    Seat,
    Settings,
    Upload,
    Visitor,
    catalogue,
    link,
    work,
)
from kropdash._state.catalogue import CONTROLS
from kropdash._state.classroom import Place
from kropdash._state.parameters import Choice
from kropdash._state.settings import ONLY_FOR_SHOW
from kropdash._view_support import exports, layouts
from kropdash._view_support.times import threads_in_words
from kropdash._views import OUR_LESSONS, VIEW_CLASSES, View, our_course, read_course, subject_of, with_lessons
from kropdash._views.mutable.sentences import trend
from kropdash._views.mutable.story import Names
from kropdash._views.tour import scene
from kropdash._views.tour.pictures import PICTURES
from kropdash._views.tour.typed_numbers import read_number
from kropdash._views.tour.voting import _histogram
from kropdash._widgets import Refusal, Ui, markdown
from kropdash._widgets.sanitiser import sanitised
from kropdash._work import Priority, Results, Task, runner
from kropdash._work.jobs import Job, Request, Result
from kropdash._work.policy import Policy, PoolState, RepaintPacer, job_order
from kropdash._work.pool import POOL, Pool
from kropdash._work.store import STORE, Store
from kropdash._work.tasks import Stage
