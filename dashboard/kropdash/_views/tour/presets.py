"""The tour's hold on the settings: a page applies its preset, and leaving the page undoes that."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..._state import Settings, Visitor, implied, link
from .course import Course, Folder, course_of, our_course, read_course

_BEFORE = "before the tour"  # in `Visitor.kept`
_PLACE = {"lab", "page", "reveal"}


def with_lessons(lessons: Folder | Course | None, settings: Settings | None, values: Mapping[str, Any]) -> Settings:
    """`settings`, or new ones with those values, whose tour has those lessons. By default it keeps any that it has."""
    settings = settings or Settings(**{key: value for key, value in values.items() if key in link.KEYS})
    visitor = Visitor.of(settings)
    if visitor.course and lessons is None:
        return settings
    course = our_course() if lessons is None else lessons if isinstance(lessons, Course) else read_course(lessons)
    if not visitor.course:
        _Presets(visitor)
    visitor.course = course
    visitor.restore(course.opening(link.values_of(settings), visitor.implications.chosen))
    return settings


def with_schedule(keys: Iterable[str]) -> set[str]:
    """Giving angles selects a schedule."""
    return {*keys, "schedule"} if {*keys} & {"angle", "thetas"} else {*keys}


class _Presets:
    """It watches before any view does, and after the settings have made a change whole."""

    def __init__(self, visitor: Visitor) -> None:
        self._visitor = visitor
        self._seen = link.values_of(visitor.settings)
        visitor.before_restoring = self._seen.update
        visitor.settings.param.watch(self._follow, list(link.KEYS))

    def _follow(self, *_: Any) -> None:
        visitor, course = self._visitor, course_of(self._visitor)
        old, now = dict(self._seen), link.values_of(visitor.settings)
        self._seen.update(now)
        changed = {key for key in now if now[key] != old[key]}
        is_entering = "view" in changed and now["view"] == "tour"
        is_leaving = "view" in changed and old["view"] == "tour"
        if not (is_entering or is_leaving or changed & _PLACE):
            return
        all_keys = with_schedule(course.preset_keys)
        before = visitor.kept.get(_BEFORE, {})  # nothing, if the visitor came straight into the tour
        # A lesson's tiny K would make nonsense of the next view.
        undone = set() if is_entering else all_keys if is_leaving else with_schedule(course.preset(old))
        applied = course.preset(now) if is_entering or changed & _PLACE else {}
        if is_entering or is_leaving:
            visitor.keep(_BEFORE, {key: now[key] for key in sorted(all_keys)} if is_entering else None)
        earlier = {key: before.get(key, Settings.param[key].default) for key in undone - changed}
        visitor.restore(earlier | implied(applied) | applied)
