"""Settings that follow a widget, a Parameter or an expression."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any

import param
from param.parameterized import resolve_ref

_keeps_references = ContextVar("keeps_references", default=False)


@contextmanager
def keeping_references() -> Iterator[None]:
    """For krop's own changes, such as those of its controls. A value that a program assigns ends the reference."""
    token = _keeps_references.set(True)
    try:
        yield
    finally:
        _keeps_references.reset(token)


class _Follower(param.Parameterized):
    """On the setting itself, param would drop a reference at a control's first move, and raise on a bad value."""

    value = param.Parameter(allow_refs=True)


class References(param.Parameterized):
    refusals = param.Dict({}, doc="Why a reference's latest value was not taken, by the name of its setting.")

    def __init__(self, settings: Any) -> None:
        super().__init__()
        self._settings = settings
        self._followers: dict[str, _Follower] = {}

    def takes(self, name: str, value: Any) -> bool:
        """Whether what is assigned to that setting is a reference. If so, the setting follows it from now on."""
        is_a_reference = bool(resolve_ref(value, recursive=False))
        if name in self._followers and (is_a_reference or not _keeps_references.get()):
            follower = self._followers.pop(name)
            with param.discard_events(follower):
                follower.value = None
        if name in self.refusals:
            self.refusals = {other: why for other, why in self.refusals.items() if other != name}
        if is_a_reference:
            follower = self._followers[name] = _Follower(value=value)
            follower.param.watch(partial(self._drive, name), "value", onlychanged=False)
            self._drive(name)
        return is_a_reference

    def _drive(self, name: str, *_: Any) -> None:
        value, before = self._followers[name].value, getattr(self._settings, name)
        try:
            with keeping_references():
                setattr(self._settings, name, value)
        except ValueError as error:
            if getattr(self._settings, name) != before:  # it was taken, and the error is a watcher's
                raise
            why = f"{name} stays as it was, since its reference gave {value!r:.40}. {error}"
            self._settings.param.warning("%s", why)
            self.refusals = self.refusals | {name: why}
