"""The served page: one visitor's dashboard, tied to the address bar."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from importlib.resources import files
from typing import Any
from urllib.parse import urlencode

import bokeh
import jinja2
import panel as pn
from bokeh.events import ConnectionLost
from markupsafe import Markup
from panel.io.resources import LOCAL_DIST

from .._state import Classroom, Draft, Seat, link, tab_storage, work
from .._views import Course, our_course, report_goals, with_lessons
from .._widgets import SCRIPT, STYLE, Ui, tag, warnings
from .._work import POOL, Alarm, Clock, served_document
from .class_bar import class_bar, former_teachers_bar
from .dashboard import Dashboard

_FOLDER = files("kropdash._shell")
_TEMPLATE = jinja2.Template(_FOLDER.joinpath("served.html").read_text("utf-8"))
_RECONNECT_SCRIPT = _FOLDER.joinpath("reconnect.js").read_text("utf-8")
_BUILD = hashlib.sha256(
    f"{bokeh.__version__} {pn.__version__} {_RECONNECT_SCRIPT} {SCRIPT} {STYLE}".encode()
).hexdigest()[:12]
"""A page whose server comes back with other scripts must load them."""
_FOLLOWING_SECONDS = 0.05  # a dragged slider's places within that time become one
_OLD_KEY = "This teacher's link is not the one that krop printed when it last started, so this page cannot lead."
_NO_ROOM = "The link has no room for “{}”, so it leaves that out. This tab keeps it."
_HAS_TAUGHT = "has taught"  # in `Visitor.kept`
_MOST_LETTERS = 200  # of what a browser says about itself


@dataclass(frozen=True)
class Site:
    """What all pages of one server share."""

    course: Course = field(default_factory=our_course)
    classroom: Classroom | None = None
    shared_address: str | None = None
    """Links that are copied on the server's own machine lead here, so that they work for a class."""


def _requested_query() -> str:
    arguments = pn.state.session_args or {}
    return urlencode([(key, value) for key, values in arguments.items() for value in values])


class Page(Dashboard):
    """As the link `query` spells it."""

    def __init__(self, query: str, site: Site, **more: Any) -> None:
        values, notes = link.decode(query, site.course)
        settings = with_lessons(site.course, None, values)
        super().__init__(settings, **more, draft=Draft(work.new_origin(), values["edits"]))
        self._site = site
        self._notes = notes
        self._linked_values = values
        self._handed_back: dict[str, str] = {}
        self._class_bar: Callable[[Ui], Any] = lambda ui: None
        self._class_clock = Clock()
        self._watch(link.KEYS, self._notes.clear)
        self._watch(["kept", "seat"], partial(report_goals, self._visitor))

    def close(self) -> None:
        self._class_clock.close()
        super().close()
        self._leave_class()

    def _render(self, ui: Ui) -> Markup:
        ui.on_page = True
        ui.act("kept", self._receive_kept)
        ui.act("address", self._arrive)
        ui.act("class", self._join_class)
        ui.parts |= {f"kept {name}": text for name, text in tab_storage.to_texts(self._visitor).items()}
        address = link.address(self.settings)
        return tag(
            ".page",
            self._class_bar(ui),
            self._layout(ui, self._notes + [_NO_ROOM.format(key) for key in address.left_out]),
            data_query=address.query,
            data_rest=address.rest,
            data_origin=self._visitor.draft.origin,
            data_title=f"{self._subject.key.capitalize()} · krop",
            data_shared=self._site.shared_address,
            data_class=self._site.classroom is not None,
        )

    def _receive_kept(self, text: dict[str, str]) -> None:
        """The tab has had another session before. It hands back what it kept, and then says where it is."""
        self._handed_back[text["name"]] = text["text"]

    def _arrive(self, entry: dict[str, str]) -> None:
        """At an entry of the tab's history. One that has no origin yet is a link that has just been followed."""
        tab_storage.from_texts(self._visitor, self._handed_back)
        self._handed_back = {}
        values, notes = link.decode(entry["query"], self._site.course)
        work.arrive(self._visitor, values, entry["origin"] or work.new_origin())
        self._linked_values = values
        self._notes[:] = notes

    def _join_class(self, browser: dict[str, Any]) -> None:
        """After `_arrive`. js/classroom.js says who is there, and how they came."""
        if not (classroom := self._site.classroom):
            return
        self._leave_class()
        token, key, address = (str(browser[name])[:_MOST_LETTERS] for name in ("token", "key", "address"))
        opens = classroom.is_key(key)
        if not opens and _HAS_TAUGHT in self._visitor.kept:  # they are no student
            self._class_bar = lambda ui: former_teachers_bar()
            return
        self._visitor.keep(_HAS_TAUGHT, opens)
        self._class_clock.notice_loop()
        wake = partial(Alarm(self._class_clock, self._catch_up).within, _FOLLOWING_SECONDS)
        seat = Seat(classroom, self._visitor, token, key, wake)
        notes = [_OLD_KEY] if key and not opens else []
        self._class_bar = lambda ui: [warnings(notes), class_bar(ui, seat, address)]
        seat.begin(browser["came"], self._linked_values)

    def _catch_up(self) -> None:
        if seat := self._visitor.seat:
            seat.catch_up()
            self._refresh_screen_soon()

    def _leave_class(self) -> None:
        if seat := self._visitor.seat:
            seat.close()


def _use_template(document: Any, theme: str = "light", **session: Any) -> None:
    document.template = _TEMPLATE
    session["at_root"] = document.session_context.server_context.application_context.url == "/"
    document.template_variables.update(
        krop_theme=theme, krop_reconnect_script=_RECONNECT_SCRIPT, krop_session=session | {"build": _BUILD}
    )
    # Panel sets this only as it writes a page. A session that a late socket makes would get its styles from the CDN.
    document.template_variables.setdefault("dist_url", LOCAL_DIST)


class Visit:
    """One session's page, which ends with its socket. Bokeh itself would keep it for half a minute more."""

    def __init__(self, site: Site, place: str | None = None) -> None:
        self.has_ended = False
        self._site = site
        self._place = place
        self._shown: Page | None = None

    def page(self) -> Any:
        POOL.pause_for_page()
        document = served_document()
        if document:
            document.on_event(ConnectionLost, lambda _: self.end())
            pn.state.on_session_destroyed(lambda _: self.end())
        shown = self._shown = Page(_requested_query(), self._site)
        surface = shown.__panel__()
        if document:
            _use_template(document, shown.settings.theme, place=self._place)
        else:
            self.end()
        return surface

    def end(self) -> None:
        self.has_ended = True
        shown, self._shown = self._shown, None
        if shown:
            shown.close()


def page() -> Any:
    """Make the whole dashboard for one visitor, with the state that their link asks for.

    To serve it from your own Panel server, pass the function itself: `pn.serve(kropdash.page)`. Unlike `Dashboard`, it
    takes over the page, and keeps the browser's address up to date.

    Returns
    -------
    panel.viewable.Viewable
        A new page with a state of its own.
    """
    return Visit(Site()).page()


def waiting_page(place: str) -> Any:
    """For a visitor who finds the server full. It asks again by itself."""
    _use_template(served_document(), place=place, full=True)
    return pn.Spacer()
