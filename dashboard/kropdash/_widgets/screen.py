"""The one Panel component behind anything on show, and its conversation with the browser.

A screen is some named parts, all text: the HTML, each plot's data, and the empty figures. Every update has a version.
A browser starts from the component's `snapshot` and says hello with that version; from then on it gets the parts that
have changed. Nothing is sent before a hello, since a notebook loses what reaches an output that is not yet drawn.
"""

from collections.abc import Callable
from typing import Any, ClassVar, Protocol

import param
from markupsafe import Markup
from panel.custom import JSComponent

from .._state import Settings
from .._work import Alarm, Clock
from .assets import SCRIPT, STYLE
from .replies import Clipboard, Download, Reply
from .ui import Action, Ui


class Surface(JSComponent):
    snapshot = param.Dict()

    _esm = SCRIPT
    _stylesheets: ClassVar = [STYLE]

    def send(self, message: dict[str, Any]) -> None:
        self._send_msg(message)


class Content(Protocol):
    settings: Settings

    @property
    def settling(self) -> bool: ...

    def render(self, ui: Ui) -> Markup: ...

    def attend(self) -> None: ...


class Screen:
    def __init__(self, content: Content) -> None:
        self._content = content
        self._clock = Clock()
        self._alarm: Alarm | None = None
        self._actions: dict[str, Action] = {}
        self._parts: dict[str, str] = {}
        self._changed_in: dict[str, int] = {}
        self._version = 0
        self._sent: int | None = None
        self._acks: dict[str, int] = {}
        self._promised: dict[tuple[str, str], Callable[[], Download | None]] = {}
        self.surface = Surface(sizing_mode="stretch_width", margin=0)
        self.surface.on_msg(self._on_message)

    def refresh(self) -> None:
        if self._alarm:
            self._alarm.cancel()
        self._alarm = None
        ui = Ui(self._content.settings)
        html = self._content.render(ui)
        self._actions = ui.actions
        self._take(ui.parts | {"html": str(html)})
        if self._sent is not None and (self._sent < self._version or self._acks):
            self._send_since(self._sent)
        for (client, act), promise in list(self._promised.items()):
            if download := promise():
                self._answer(client, act, download)

    def refresh_soon(self) -> None:
        self._alarm = self._alarm or self._clock.later(0, self._on_alarm)

    def close(self) -> None:
        self._clock.close()

    def _on_alarm(self) -> None:
        self._alarm = None
        if not self._content.settling:  # or else the old picture stays for a moment, until the new one is ready
            self.refresh()

    def _take(self, parts: dict[str, str]) -> None:
        changed = [name for name, part in parts.items() if self._parts.get(name) != part]
        if not changed:
            return
        self._version += 1
        self._changed_in = {name: self._version if name in changed else self._changed_in[name] for name in parts}
        self._parts = parts
        with param.discard_events(self.surface):  # only for outputs to come: those on show get what has changed
            self.surface.snapshot = {"version": self._version, "parts": parts}

    def _send_since(self, version: int) -> None:
        parts = {name: part if self._changed_in[name] > version else None for name, part in self._parts.items()}
        self.surface.send({"since": version, "version": self._version, "parts": parts, "acks": self._acks})
        self._sent = self._version
        self._acks = {}

    def _on_message(self, event: Any) -> None:
        message = event.data
        self._clock.notice_loop()
        if "hello" in message:
            self._alarm = None
            self._content.attend()
            self._send_since(message["hello"])
            return
        client, act = message["client"], message["act"]
        self._acks[client] = message["number"]
        self.refresh_soon()
        if action := self._actions.get(act):  # its control may just have gone
            self._answer(client, act, action(message.get("value")))

    def _answer(self, client: str, act: str, reply: Reply) -> None:
        self._promised.pop((client, act), None)
        if isinstance(reply, Download | Clipboard):
            self.surface.send({"to": client, "act": act} | reply.message())
        elif callable(reply):
            self._promised[client, act] = reply
