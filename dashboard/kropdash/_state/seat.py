"""One visitor in a class: a teacher's settings go to the classroom, and a following student's come from it."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from . import link, work
from .classroom import Classroom, Place
from .settings import Settings

_EACH_ONES_OWN = {"theme": "light", "present": 0}
_LEFT = "left the lead"  # in `Settings.kept`, with the name of that lead


@lru_cache(maxsize=4)
def _values_at(place: Place) -> dict[str, Any]:
    """A whole class asks for the same."""
    return {key: value for key, value in link.decode(place.query)[0].items() if key not in _EACH_ONES_OWN}


class Seat:
    """`wake` is called, from any thread, when there is something new. The page then calls `catch_up`."""

    def __init__(self, classroom: Classroom, settings: Settings, token: str, key: str, wake: Callable[[], None]):
        self.classroom = classroom
        self.member = classroom.enter(token, key, wake)
        self._settings = settings
        self._is_catching_up = False
        self._watcher = settings.param.watch(self._on_change, [*link.KEYS, "draft"], precedence=2)
        settings.seat = self
        if self.is_leading:
            self.lead()

    def close(self) -> None:
        self._settings.param.unwatch(self._watcher)
        self.classroom.leave(self.member)

    @property
    def is_leading(self) -> bool:
        return self.member.is_teacher and self.classroom.place is not None

    @property
    def is_led(self) -> bool:
        """Whether this is a student of a class that is being led, following or not."""
        return not self.member.is_teacher and self.classroom.place is not None

    @property
    def is_following(self) -> bool:
        return self.is_led and self._settings.kept.get(_LEFT) != self.classroom.lead

    def lead(self) -> None:
        s = self._settings
        address = link.address(s, None, **_EACH_ONES_OWN)
        query = "&".join(filter(None, [address.query, address.rest]))
        self.classroom.move(self.member, Place(query, s.view == "words" and bool(s.draft.upload)))

    def stop_leading(self) -> None:
        self.classroom.move(self.member, None)

    def go_own_way(self) -> None:
        if self.is_following:
            self._settings.keep(_LEFT, self.classroom.lead)

    def rejoin(self) -> None:
        self._settings.keep(_LEFT, "")
        self.catch_up()

    def catch_up(self) -> None:
        """Take the teacher's latest place. The student's own upload and edits are set aside, as by a followed link."""
        s, place = self._settings, self.classroom.place
        if not (place and self.is_following):
            return
        values = _values_at(place)
        has_other_words = s.edits != values["edits"] or s.draft.upload or s.draft.offered
        self._is_catching_up = True
        try:
            work.arrive(s, values, work.new_origin() if has_other_words else s.draft.origin)
        finally:
            self._is_catching_up = False

    def _on_change(self, *events: Any) -> None:
        if self.is_leading:
            self.lead()
        elif not self._is_catching_up and any(event.name not in _EACH_ONES_OWN for event in events):
            self.go_own_way()
