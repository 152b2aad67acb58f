"""The krop dashboard. `Dashboard()` and each view show themselves in a notebook cell."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import plots
    from ._shell.controls import Controls
    from ._shell.dashboard import Dashboard
    from ._shell.page import page
    from ._state.settings import Settings
    from ._views import AnglesView, CapacityView, CodebookView, MutableView, StepsView, TimingView, TourView, WordsView
    from ._views.words.capitals import CAPITALS

__all__ = [
    "CAPITALS",
    "AnglesView",
    "CapacityView",
    "CodebookView",
    "Controls",
    "Dashboard",
    "MutableView",
    "Settings",
    "StepsView",
    "TimingView",
    "TourView",
    "WordsView",
    "page",
    "plots",
]

_HOMES = {
    "CAPITALS": "_views.words.capitals",
    "Controls": "_shell.controls",
    "Dashboard": "_shell.dashboard",
    "Settings": "_state.settings",
    "page": "_shell.page",
}


def __getattr__(name: str) -> Any:
    # Panel takes seconds to import and restyles the process, so it waits until a view is asked for.
    if name == "plots":
        return import_module(".plots", __name__)
    if name in __all__:
        return getattr(import_module(f".{_HOMES.get(name, '_views')}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
