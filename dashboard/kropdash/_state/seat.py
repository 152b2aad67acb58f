"""One visitor in a class: a teacher's settings go to the classroom, and a following student's come from it."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from . import link, work
from .classroom import Classroom, Place
from .visitor import Visitor

_EACH_ONES_OWN = {"theme": "light", "present": 0}
_TURNING = {"view", "lab", "page", "beat", "reveal"}
"""In the tour, a follower may change all other settings, since they are those of the lesson's own controls."""
_LEFT = "left the lead"  # in `Visitor.kept`, with the name of that lead


@lru_cache(maxsize=4)
def _values_at(place: Place) -> dict[str, Any]:
    """A whole class asks for the same."""
    return {key: value for key, value in link.decode(place.query)[0].items() if key not in _EACH_ONES_OWN}


class Seat:
    """`wake` is called, from any thread, when there is something new. The page then calls `catch_up`."""

    def __init__(self, classroom: Classroom, visitor: Visitor, token: str, key: str, wake: Callable[[], None]):
        self.classroom = classroom
        self.member = classroom.enter(token, key, wake)
        self._visitor = visitor
        self._is_catching_up = False
        self._taken: tuple[str, Place | None] | None = None
        """The lead and the place that a follower took last."""
        self._watching = visitor.watching([*link.KEYS, "draft"], self._on_change, precedence=2)
        visitor.seat = self

    def begin(self, came: str, linked: dict[str, Any]) -> None:
        """`came` is as js/classroom.js says, and `linked` are the values that the page's link spells."""
        has_no_place_in_mind = came == "by the address" or (came == "again" and self.classroom.teachers_pages > 1)
        if self.is_leading and not has_no_place_in_mind:
            self._take(linked, self._visitor.draft.origin)  # an answer that this tab once gave has revealed itself
            self.lead()
        elif came == "by the address":
            self.rejoin()
        elif came == "by another link" or (came == "by a first link" and linked["reveal"]):
            self.go_own_way()
        self.catch_up()

    def close(self) -> None:
        self._watching.close()
        self._visitor.seat = None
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
        return self.is_led and self._visitor.kept.get(_LEFT) != self.classroom.lead

    def lead(self) -> None:
        self.classroom.move(self.member, self._own_place())

    def stop_leading(self) -> None:
        self.classroom.move(self.member, None)

    def go_own_way(self) -> None:
        if self.is_following:
            self._visitor.keep(_LEFT, self.classroom.lead)

    def rejoin(self) -> None:
        self._visitor.keep(_LEFT, "")
        self._taken = None
        self.catch_up()

    def catch_up(self) -> None:
        """Take the class's place if it is new, as a teacher's further tabs do too.

        The visitor's own upload and edits are set aside, as by a followed link.
        """
        draft, place = self._visitor.draft, self.classroom.place
        latest = (self.classroom.lead, place) if self.is_following else None
        is_known = latest and latest == self._taken
        self._taken = latest
        if not place or is_known:
            return
        if self.is_following or (self.is_leading and place.query != self._own_place().query):
            values = _values_at(place)
            has_other_words = self._visitor.settings.edits != values["edits"] or draft.upload or draft.offered
            self._take(values, work.new_origin() if has_other_words else draft.origin)

    def _own_place(self) -> Place:
        address = link.address(self._visitor.settings, None, **_EACH_ONES_OWN)
        has_upload = self._visitor.settings.view == "words" and bool(self._visitor.draft.upload)
        return Place("&".join(filter(None, [address.query, address.rest])), has_upload)

    def _take(self, values: dict[str, Any], origin: str) -> None:
        self._is_catching_up = True
        try:
            work.arrive(self._visitor, values, origin)
        finally:
            self._is_catching_up = False

    def _on_change(self, *events: Any) -> None:
        changed = {event.name for event in events if event.old is not event.new} - _EACH_ONES_OWN.keys()
        if self._is_catching_up or not changed:
            return
        if self.is_leading:
            self.lead()
        elif self._visitor.settings.view != "tour" or changed & _TURNING:
            self.go_own_way()
