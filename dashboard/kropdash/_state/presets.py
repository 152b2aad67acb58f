"""The tour's hold on the settings: a page applies its preset, and leaving the page undoes that."""

import json
from typing import Any

from .catalogue import Course

_BEFORE = "before the tour"  # in `Settings.kept`


def preset(course: Course, page: int, reveal: int) -> dict[str, Any]:
    """That of the page of that number. The summary, after the last lesson, has none."""
    return course.lessons[page - 1].settings(reveal) if page <= len(course.lessons) else {}


def _changed_by(keys: set[str]) -> set[str]:
    return keys | {"schedule"} if keys & {"angle", "thetas"} else keys


def _keys(course: Course) -> set[str]:
    return _changed_by({key for page in (*course.lessons, *course.lab.lessons) for key in page.settings(1)})


def enter_tour(settings: Any) -> None:
    settings.keep(_BEFORE, json.dumps({key: getattr(settings, key) for key in sorted(_keys(settings.course))}))


def leave_page(settings: Any, course: Course, page: int, reveal: int) -> dict[str, Any]:
    """The values that undo its preset."""
    return _before_the_tour(settings, _changed_by(set(preset(course, page, reveal))))


def leave_tour(settings: Any) -> dict[str, Any]:
    """The values from before it, since a lesson's tiny K would make nonsense of the next view."""
    values = _before_the_tour(settings, _keys(settings.course))
    settings.keep(_BEFORE, "")
    return values


def _before_the_tour(settings: Any, keys: set[str]) -> dict[str, Any]:
    """The defaults, if the visitor came straight into the tour."""
    before = json.loads(settings.kept.get(_BEFORE, "{}"))
    return {key: before.get(key, type(settings).param[key].default) for key in keys}
