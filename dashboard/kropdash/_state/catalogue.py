"""What settings can name. The views fill in their part when they are imported, so that nothing here imports them."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from .glossary import Glossary
from .options import OPTION_CONTROLS

CONTROLS = (
    "K",
    "M",
    "codebook",
    "seed",
    "schedule",
    "trials",
    "early_stop",
    "steps",
    "strategy",
    "scale",
    "row",
    "pin",
    "edit",
    "upload",
    "damage",
    "among",
    "beyond",
    *OPTION_CONTROLS,
    "target",
)


class Page(Protocol):
    """A page of the tour, as far as the settings are concerned."""

    def settings(self, revealed: int) -> dict[str, Any]: ...


class Course(Protocol):
    """A folder of lessons, likewise."""

    @property
    def lessons(self) -> Sequence[Page]: ...

    @property
    def glossary(self) -> Glossary: ...

    @property
    def lab(self) -> "Course":
        """Its exercises, which have pages of their own."""


class _NoCourse:
    lessons = ()
    glossary = Glossary({})

    @property
    def lab(self) -> Course:
        return self


VIEWS: dict[str, Any] = {}
"""Their classes, by key."""
_course: Course = _NoCourse()


def declare(views: Mapping[str, Any]) -> None:
    VIEWS.update(views)


def set_default_course(chosen: Course) -> None:
    """Make it the course of all settings that are made without one."""
    global _course
    _course = chosen


def course() -> Course:
    return _course


def chapter(whole: Course, lab: int) -> Course:
    """The lessons that the setting `page` counts."""
    return whole.lab if lab else whole


def hideable() -> tuple[str, ...]:
    """`codebook` and `steps` each name a control and a view: the bare name is the control."""
    bare = [view for view in VIEWS if view not in CONTROLS]
    return (*CONTROLS, *bare, *(f"{view}-view" for view in VIEWS))


def hides_view(hide: Sequence[str], view: str) -> bool:
    return f"{view}-view" in hide or (view in hide and view not in CONTROLS)
