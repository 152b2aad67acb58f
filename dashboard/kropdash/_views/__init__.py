"""The views. Each plans tasks from the settings and shows their results; none holds mathematics."""

from .._state import CAPITALS, catalogue
from .._view_support.view import View, subject_of
from .plain import PLAIN_VIEWS
from .tour.bench import try_out
from .tour.cards import course_as_text, undo_offer
from .tour.course import OUR_LESSONS, Course, Folder, our_course, read_course
from .tour.presets import with_lessons
from .tour.view import Tour, TourView
from .tour.voting import report_goals

VIEW_CLASSES = {key: (PLAIN_VIEWS | {"tour": TourView})[key] for key in catalogue.VIEWS}
