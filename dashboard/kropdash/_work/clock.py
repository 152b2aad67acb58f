"""Running a callback later, at a place where it may change a view.

From 3.10 on, Bokeh builds pages and runs their callbacks in worker threads, which have no event loop. So a served
page's loop is reached through its document, and everything here can be called from any thread.
"""

import asyncio
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import panel as pn
from panel.io.state import set_curdoc

from .._state import keeping_references


def served_document() -> Any:
    """The document of the visitor whose page is being built or updated; None in a notebook or a script."""
    document = pn.state.curdoc
    return document if document and document.session_context else None


class Clock:
    """Fires alarms under a served page's lock, or on a notebook's event loop. In a plain script they never fire."""

    def __init__(self) -> None:
        self.document = served_document()
        self._loop: asyncio.AbstractEventLoop | None = None
        self._closed = False
        self._had_browser = False
        self.notice_loop()

    def notice_loop(self) -> None:
        """Follow the loop of the calling thread's page or notebook. A view may have been made before there was one."""
        if self._closed:
            return
        if document := served_document():
            loop = document.session_context.server_context.application_context.io_loop
            self._loop = getattr(loop, "asyncio_loop", loop)  # Tornado's wrapper, or asyncio's own
        elif not self.document:
            with suppress(RuntimeError):
                self._loop = asyncio.get_running_loop()

    @property
    def has_lost_browser(self) -> bool:
        """Whether a served page has lost its browser. Bokeh ends the session of a closed tab only some time later."""
        if self.document is None:
            return False
        session = getattr(self.document.session_context, "session", None)
        connected = session is not None and session.connection_count > 0
        self._had_browser |= connected
        return self._had_browser and not connected

    def later(self, seconds: float, callback: Callable[[], None]) -> None:
        if loop := self._loop:
            with suppress(RuntimeError):  # the loop has closed
                loop.call_soon_threadsafe(loop.call_later, seconds, self._fire, callback)

    def close(self) -> None:
        self._closed = True
        self._loop = self.document = None

    def _fire(self, callback: Callable[[], None]) -> None:
        document = self.document

        async def locked() -> None:  # Bokeh runs a coroutine on the loop, and not in a thread
            if not self._closed:
                with set_curdoc(document):
                    callback()

        if document and document.session_context:
            document.add_next_tick_callback(locked)
        elif not document and not self._closed:
            callback()


class Alarm:
    """Calls `callback` through a clock: once, at the earliest of the times that it has been set for."""

    def __init__(self, clock: Clock, callback: Callable[[], None]) -> None:
        self._clock = clock
        self._callback = callback
        self._lock = threading.Lock()
        self._due: float | None = None

    @property
    def is_set(self) -> bool:
        return self._due is not None

    def within(self, seconds: float) -> None:
        due = time.monotonic() + seconds
        with self._lock:
            if self._due is None or due < self._due:
                self._due = due
                self._clock.later(seconds, partial(self._fire, due))

    def cancel(self) -> None:
        with self._lock:
            self._due = None

    def _fire(self, due: float) -> None:
        with self._lock:
            if due != self._due:  # it has been cancelled, or set anew
                return
            self._due = None
        with keeping_references():
            self._callback()
