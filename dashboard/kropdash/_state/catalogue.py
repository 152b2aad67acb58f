"""What settings can name. The views fill in their part when they are imported, so that nothing here imports them."""

from collections.abc import Iterable, Sequence
from typing import Any, Protocol

from kropcore.experiments import OPTIONS

CONTROLS = (
    "K",
    "M",
    "codebook",
    "seed",
    "schedule",
    "trials",
    "steps",
    "strategy",
    "scale",
    "row",
    "pin",
    "edit",
    "upload",
    "damage",
    "beyond",
    *OPTIONS,
)


class Page(Protocol):
    """A page of the tour, as far as the settings are concerned."""

    def settings(self, revealed: int) -> dict[str, Any]: ...


VIEWS: list[str] = []
PAGES: list[Page] = []


def declare(views: Iterable[str], pages: Sequence[Page]) -> None:
    VIEWS[:] = views
    PAGES[:] = pages


def hideable() -> tuple[str, ...]:
    """`codebook` and `steps` each name a control and a view: the bare name is the control."""
    bare = [view for view in VIEWS if view not in CONTROLS]
    return (*CONTROLS, *bare, *(f"{view}-view" for view in VIEWS))


def hides_view(hide: Sequence[str], view: str) -> bool:
    return f"{view}-view" in hide or (view in hide and view not in CONTROLS)
