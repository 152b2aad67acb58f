"""All of the views but the tour, whose exercises stand on these."""

from .._view_support.view import View
from .angles import AnglesView
from .capacity import CapacityView
from .codebook import CodebookView
from .compose.view import ComposeView
from .mutable.view import MutableView
from .overview.view import OverviewView
from .sizing.view import SizingView
from .steps import StepsView
from .timing import TimingView
from .words.view import WordsView

PLAIN_VIEWS: dict[str, type[View]] = {
    kind.__name__.removesuffix("View").lower(): kind
    for kind in (
        *(OverviewView, CodebookView, StepsView, AnglesView, TimingView),
        *(CapacityView, SizingView, MutableView, WordsView, ComposeView),
    )
}
