"""A view's results as read-only Parameters, which cost nothing until somebody reads or watches them."""

from typing import Any

import param
from param.parameterized import batch_call_watchers, edit_constant

from .subject import Subject

_NAMES = ("data", "summary", "progress")


class Computed(param.Parameter):
    """Reading it gives the subject's property of that name. A value is set only to tell its watchers."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options | {"constant": True})

    def __get__(self, owner: Any, kind: Any = None) -> Any:
        subject = getattr(owner, "_subject", None)  # param reads it before there is one
        return getattr(subject, self.name) if subject else self.default


class ChangeNotifier:
    """Tells the watchers of a view's `Computed` parameters when these have changed."""

    def __init__(self, owner: Any, subject: Subject) -> None:
        self._owner = owner
        self._subject = subject
        self._notified: dict[str, Any] = {}

    def notify(self) -> None:
        """`data` is costly to make, and has changed only if its version has.

        Its watchers keep the old rows until there are new ones.
        """
        watched = [name for name in _NAMES if self._owner.param.watchers.get(name, {}).get("value")]
        if not watched:
            return
        results = self._subject.runner.results()
        changed = {}
        for name in watched:
            version = (results.stamps, self._subject.state) if name == "data" else getattr(self._owner, name)
            if self._notified.get(name) == version:
                continue
            value = self._owner.data if name == "data" else version
            if name != "data" or results.complete or len(value):
                self._notified[name] = version
                changed[name] = value
        with batch_call_watchers(self._owner), edit_constant(self._owner):
            for name, value in changed.items():
                setattr(self._owner, name, value)
