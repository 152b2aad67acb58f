"""The Tour view, its lessons and their pictures."""

from .course import OUR_LESSONS, Folder, read_course, with_lessons
from .view import TourView

__all__ = ["OUR_LESSONS", "Folder", "TourView", "read_course", "with_lessons"]
