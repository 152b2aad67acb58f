"""The views. Each plans tasks from the settings and shows their results; none holds mathematics."""

from .._state import catalogue
from .angles import AnglesView
from .base import GROUPS, View
from .capacity import CapacityView
from .codebook import CodebookView
from .mutable import MutableView
from .overview import OverviewView, idle_timing
from .steps import StepsView
from .timing import TimingView
from .tour import LESSONS, TourView
from .words import CAPITALS, WordsView

VIEW_CLASSES: dict[str, type[View]] = {
    view.key: view
    for view in (
        # The one list of views. A link that hides its own view opens the first that it does not hide.
        CodebookView,
        TimingView,
        CapacityView,
        MutableView,
        WordsView,
        StepsView,
        TourView,
        AnglesView,
        OverviewView,
    )
}
catalogue.declare(VIEW_CLASSES, LESSONS)

__all__ = ["CAPITALS", "GROUPS", "LESSONS", "VIEW_CLASSES", "View", "idle_timing"]
