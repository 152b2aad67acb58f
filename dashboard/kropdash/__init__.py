"""The dashboard and its views, for a notebook or your own Panel app.

Each of these classes shows itself when it is the last line of a cell, and each can be put in any Panel layout. They
leave the app's own style and address alone.

Attributes
----------
CAPITALS : tuple of (str, str)
    The countries and capitals that the Words view opens with.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # for editors, which do not run `__getattr__`
    from . import plots as plots
    from ._exercises import check as check
    from ._shell import Controls as Controls
    from ._shell import Dashboard as Dashboard
    from ._shell import page as page
    from ._state import Settings as Settings
    from ._views import CAPITALS as CAPITALS
    from ._views.angles import AnglesView as AnglesView
    from ._views.capacity import CapacityView as CapacityView
    from ._views.codebook import CodebookView as CodebookView
    from ._views.compose.view import ComposeView as ComposeView
    from ._views.mutable.view import MutableView as MutableView
    from ._views.overview.view import OverviewView as OverviewView
    from ._views.sizing.view import SizingView as SizingView
    from ._views.steps import StepsView as StepsView
    from ._views.timing import TimingView as TimingView
    from ._views.tour.view import TourView as TourView
    from ._views.words.view import WordsView as WordsView


def _public() -> dict[str, Any]:
    from . import _exercises, _shell, _state, _views

    things: tuple[Any, ...] = (
        _exercises.check,
        _shell.Controls,
        _shell.Dashboard,
        _shell.page,
        _state.Settings,
        *_views.VIEW_CLASSES.values(),
    )
    return {thing.__name__: thing for thing in things} | {"CAPITALS": _views.CAPITALS}


def __getattr__(name: str) -> Any:
    # Panel takes seconds to import, so it waits until a view is asked for.
    if name == "plots":
        return import_module(".plots", __name__)
    if name == "__all__":
        return __dir__()
    if not name.startswith("_") and name in (public := _public()):
        return public[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*_public(), "plots"])
