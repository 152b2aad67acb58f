"""The Tour view, its lessons and their pictures."""

from .bench import try_out
from .cards import course_as_text, undo_offer
from .course import OUR_LESSONS, Course, Folder, read_course, with_lessons
from .view import TourView
from .voting import report_goals
