"""The views. Each plans tasks from the settings and shows their results; none holds mathematics."""

from .._state import CAPITALS, catalogue
from .._view_support.times import idle_timing
from .._view_support.view import View
from .angles import AnglesView
from .capacity import CapacityView
from .codebook import CodebookView
from .compose import ComposeView
from .mutable import MutableView
from .overview import OverviewView
from .sizing import SizingView
from .steps import StepsView
from .timing import TimingView
from .tour import (
    OUR_LESSONS,
    Course,
    Folder,
    TourView,
    course_as_text,
    read_course,
    report_goals,
    try_out,
    undo_offer,
    with_lessons,
)
from .words import WordsView

VIEW_CLASSES: dict[str, type[View]] = {
    view.key: view
    for view in (
        # The one list of views. A link that hides its own view opens the first that it does not hide.
        # Views that share a tab stand under it in this order.
        CodebookView,
        TimingView,
        CapacityView,
        MutableView,
        WordsView,
        StepsView,
        TourView,
        AnglesView,
        OverviewView,
        ComposeView,
        SizingView,
    )
}
catalogue.declare(VIEW_CLASSES)
catalogue.set_default_course(read_course(OUR_LESSONS))
