"""The Tour view, its lessons and their pictures."""

from .lessons import LESSONS
from .view import TourView

__all__ = ["LESSONS", "TourView"]
