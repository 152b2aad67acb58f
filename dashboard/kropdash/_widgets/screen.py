"""The one Panel component behind anything on show, and the messages that it exchanges with js/messages.js.

A screen is some named parts, all text: the HTML, each plot's data, and the empty figures. Every update has a version,
and holds the parts that have changed `since` another. A browser starts from the component's `snapshot`, and says:

    hello   the version that it has; it gets all that is newer. Nothing is sent before a hello, since a notebook loses
            what reaches an output that is not yet drawn.
    ping    likewise, but it gets an update with nothing new, which shows whether it has missed one
    act     a control's action, with a number. They count once and in order, and updates acknowledge them.

A hello or a ping names the last action `sent`. If that has not come, the answer asks for the missing ones `again`.
"""

import itertools
import json
from base64 import b64encode
from collections.abc import Callable
from typing import Any, ClassVar

import param
from bokeh.document import Document
from markupsafe import Markup
from panel.custom import JSComponent
from panel.io.state import set_curdoc

from .. import _notebook
from .._state import Settings
from .._work import Alarm, Clock
from .assets import SCRIPT, STYLE
from .ui import Action, Download, Refusal, Reply, Ui

_PIECE_LENGTH = 2**16
_SERIALS = itertools.count()  # so that equal messages are still changes
_NO_PAGE = Document()


class Surface(JSComponent):
    snapshot = param.Dict()
    latest_message = param.String(doc="The latest message, in a host that loses events.")

    _esm = SCRIPT
    _stylesheets: ClassVar = [STYLE]

    def send(self, message: dict[str, Any]) -> None:
        # From within its own page, Panel writes around the document's lock, and 1.9 can then leave a message queued
        # for good. From anywhere else, it sends in a callback that holds the lock.
        with set_curdoc(_NO_PAGE):
            self._send_msg(message)

    def send_from_notebook(self, message: dict[str, Any]) -> None:
        if not _notebook.loses_events():
            self.send(message)
            return
        self.latest_message = json.dumps([next(_SERIALS), message], separators=(",", ":"))
        with param.discard_events(self):  # or else the next output would carry it
            self.latest_message = ""

    def send_in_pieces(self, message: dict[str, Any]) -> None:
        """A browser hears nothing of a message until it is whole, and would take a slow line for a dead one."""
        text = json.dumps(message, separators=(",", ":"))
        if len(text) <= _PIECE_LENGTH:
            self.send(message)
            return
        for start in range(0, len(text), _PIECE_LENGTH):
            self.send({"piece": text[start : start + _PIECE_LENGTH], "start": start, "length": len(text)})


class Screen:
    """It shows what `render` gives. `attend` is called when a browser begins to watch, and must refresh it."""

    _surface_class = Surface

    def __init__(
        self,
        settings: Settings,
        render: Callable[[Ui], Markup],
        attend: Callable[[], None],
        is_settling: Callable[[], bool],
    ) -> None:
        self._settings = settings
        self._render = render
        self._attend = attend
        self._is_settling = is_settling
        self._clock = Clock()
        self._alarm = Alarm(self._clock, self._on_alarm)
        self._closed = False
        self._actions: dict[str, Action] = {}
        self._refusals: dict[str, str] = {}
        self._parts: dict[str, str] = {}
        self._changed_in: dict[str, int] = {}
        self._version = 0
        self._sent: int | None = None
        self._received: dict[str, int] = {}
        self._acks: dict[str, int] = {}
        """By browser, the last of the actions heard whose effect the parts show."""
        self._pending_downloads: dict[tuple[str, str], Callable[[], Reply]] = {}
        self.surface = self._surface_class(sizing_mode="stretch_width", margin=0)
        self.surface.on_msg(self._on_message)
        self._send = self.surface.send_in_pieces if self._clock.document else self.surface.send_from_notebook

    def refresh(self) -> None:
        self._alarm.cancel()
        replies = {asked: promise() for asked, promise in self._pending_downloads.items()}
        ui = Ui(self._settings)
        ui.refusals = self._refusals
        html = self._render(ui)
        self._actions = ui.actions
        self._take(ui.parts | {"html": str(html)})
        has_acks = self._acks != self._received
        self._acks = dict(self._received)
        if self._sent is not None and (self._sent < self._version or has_acks):
            self._send_since(self._sent)
        for (client, act), reply in replies.items():  # a picture is drawn from the parts, so they go first
            self._answer(client, act, reply)

    def refresh_soon(self) -> None:
        self._alarm.within(0)

    def close(self) -> None:
        self._closed = True
        self._clock.close()

    def _on_alarm(self) -> None:
        if not self._is_settling():  # or else the old picture stays for a moment, until the new one is ready
            self.refresh()

    def _take(self, parts: dict[str, str]) -> None:
        if parts == self._parts:
            return
        self._version += 1
        kept = {name: self._changed_in[name] for name, part in parts.items() if self._parts.get(name) == part}
        self._changed_in = dict.fromkeys(parts, self._version) | kept
        self._parts = parts
        with param.discard_events(self.surface):  # only for outputs to come: those on show get what has changed
            self.surface.snapshot = {"version": self._version, "parts": parts}

    def _parts_since(self, version: int) -> dict[str, str | None]:
        return {name: part if self._changed_in[name] > version else None for name, part in self._parts.items()}

    def _send_since(self, version: int) -> None:
        parts = self._parts_since(version)
        self._send({"since": version, "version": self._version, "parts": parts, "acks": self._acks})
        self._sent = self._version

    def _on_message(self, event: Any) -> None:
        if self._closed:
            return
        message = event.data
        self._clock.notice_loop()
        client = message["client"]
        is_new_client = client not in self._received
        received = self._received.setdefault(client, message["acked"])  # it may have begun with another session
        if "act" in message:
            if message["number"] == received + 1:
                self._act(client, message["act"], message.get("value"))
            return
        if "hello" in message or is_new_client or self._sent is None:
            self._alarm.cancel()  # if it was set before an event loop ran, it would never fire
            self._attend()
        self._send_since(message.get("hello", self._version))
        if message["sent"] > received:
            self._send({"to": client, "again": received})

    def _act(self, client: str, act: str, value: Any) -> None:
        self._received[client] += 1
        self.refresh_soon()
        self._refusals = {}
        if action := self._actions.get(act):  # its control may just have gone
            try:
                self._answer(client, act, action(value))
            except Refusal as refusal:
                self._refusals = {act: str(refusal)}

    def _answer(self, client: str, act: str, reply: Reply) -> None:
        self._pending_downloads.pop((client, act), None)
        if isinstance(reply, Download):
            content = b64encode(reply.content).decode()
            self._send({"to": client, "filename": reply.filename, "base64": content, "plot": reply.plot})
        elif callable(reply):
            self._pending_downloads[client, act] = reply
