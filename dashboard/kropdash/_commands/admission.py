"""Who gets a page: those who ask under one of the server's own names, while there is room."""

import gc
import itertools
import re
import threading
from collections.abc import Collection
from typing import Any
from urllib.parse import unquote

import panel as pn
from bokeh.server.util import match_host
from tornado.httputil import HTTPServerRequest
from tornado.routing import Matcher, Rule
from tornado.web import ErrorHandler, RequestHandler

from .._shell import Site, Visit, waiting_page

COOKIE = "krop-place"
_PLACE = "_place"
_VISITS_BETWEEN_COLLECTIONS = 40


class VisitorLimit:
    """Counts the open pages. Each holds a named place, which _shell/reconnect.js asks for again on reconnecting."""

    def __init__(self, limit: int, site: Site) -> None:
        self._site = site
        self._limit = limit
        self._visits: dict[str, Visit] = {}
        self._admitted = itertools.count(1)
        self._lock = threading.RLock()  # Bokeh may build several pages at once, in threads

    def admit(self) -> Any:
        """The page of the visitor who is asking."""
        # A closed page holds its results until garbage is collected, which Panel puts off while visitors come and go.
        if next(self._admitted) % _VISITS_BETWEEN_COLLECTIONS == 0:
            gc.collect()
        named = pn.state.session_args.get(_PLACE)
        place = named[0].decode(errors="replace") if named else pn.state.curdoc.session_context.id
        own = {place, pn.state.cookies.get(COOKIE)}
        with self._lock:
            replaced = [self._visits.pop(name) for name in own & self._visits.keys()]
            if not self.has_room(place):
                return waiting_page(place)
            visit = self._visits[place] = Visit(self._site, place)
        try:
            return visit.page()
        finally:
            for earlier in replaced:  # only now, so that work which both want carries on
                earlier.end()

    def has_room(self, place: str) -> bool:
        with self._lock:
            self._visits = {name: visit for name, visit in self._visits.items() if not visit.has_ended}
            return place in self._visits or len(self._visits) < self._limit

    def leave(self, place: str) -> None:
        if visit := self._visits.get(place):
            visit.end()


class _PlaceHandler(RequestHandler):
    """GET asks whether there is room, which costs far less than a page. POST gives up a place."""

    def initialize(self, visitor_limit: VisitorLimit) -> None:
        self._visitor_limit = visitor_limit

    def get(self) -> None:
        self.write({"full": not self._visitor_limit.has_room(self.get_argument(_PLACE, ""))})

    def post(self) -> None:
        self._visitor_limit.leave(self.get_argument(_PLACE, ""))


class _ForeignHost(Matcher):
    """Any name can be made to lead to this machine, and a foreign page under that name could then read ours."""

    def __init__(self, origins: Collection[str]) -> None:
        self._names = {origin.partition(":")[0] for origin in origins}

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        return None if any(match_host(request.host_name, name) for name in self._names) else {}


class _OutsideStaticFiles(Matcher):
    """Bokeh refuses a path that leaves its folders, but in a way that some versions of Tornado take for a crash."""

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        path = unquote(request.path)
        return {} if path.startswith("/static/") and re.search(r"\.\.|//|[\\\0]", path) else None


class _Refusal(RequestHandler):
    def prepare(self) -> None:
        self.set_status(403)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.set_header("X-Content-Type-Options", "nosniff")
        self.finish(
            f"krop was not started for the name {self.request.host_name}. If that name is yours, start krop with "
            f"--allow-websocket-origin {self.request.host}\n"
        )


def routes(visitor_limit: VisitorLimit, origins: Collection[str]) -> list[Any]:
    return [
        Rule(_ForeignHost(origins), _Refusal),
        Rule(_OutsideStaticFiles(), ErrorHandler, {"status_code": 404}),
        ("/place", _PlaceHandler, {"visitor_limit": visitor_limit}),
    ]
