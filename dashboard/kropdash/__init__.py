"""The krop dashboard. `Dashboard()` and each view show themselves in a notebook cell."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import plots
    from ._capitals import CAPITALS
    from ._controls import Controls
    from ._dashboard import Dashboard
    from ._page import page
    from ._settings import Settings
    from ._views import AnglesView, CapacityView, CodebookView, MutableView, StepsView, TimingView, TourView, WordsView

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
    "CAPITALS": "_capitals",
    "Controls": "_controls",
    "Dashboard": "_dashboard",
    "Settings": "_settings",
    "page": "_page",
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
