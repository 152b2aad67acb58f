"""The views. Each plans tasks from the settings and draws their results; none holds mathematics."""

from .angles import AnglesView
from .base import View
from .capacity import CapacityView
from .codebook import CodebookView
from .mutable import MutableView
from .steps import StepsView
from .timing import TimingView
from .tour.view import TourView
from .words.view import WordsView

VIEW_CLASSES: dict[str, type[View]] = {
    view._key: view
    for view in (CodebookView, TimingView, CapacityView, MutableView, WordsView, StepsView, TourView, AnglesView)
}
