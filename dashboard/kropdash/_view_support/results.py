"""A view's results as read-only Parameters, which cost nothing until somebody reads or watches them."""

from typing import Any

import param
from param.parameterized import batch_call_watchers, edit_constant


class Computed(param.Parameter):
    """Reading it gives its owner's `current(name)`. A value is set only to tell its watchers."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options | {"constant": True})

    def __get__(self, owner: Any, kind: Any = None) -> Any:
        return self.default if owner is None else owner.current(self.name)


class ChangeNotifier:
    """Tells the watchers of a view's `Computed` parameters when these have changed."""

    def __init__(self, owner: Any, names: tuple[str, ...]) -> None:
        self._owner = owner
        self._names = names
        self._notified: dict[str, Any] = {}

    @property
    def watched(self) -> list[str]:
        return [name for name in self._names if self._owner.param.watchers.get(name, {}).get("value")]

    def notify(self, data_version: Any, is_complete: bool) -> None:
        """`data` is costly to make, and has changed only if its version has.

        Its watchers keep the old rows until there are new ones.
        """
        changed = {}
        for name in self.watched:
            version = data_version if name == "data" else getattr(self._owner, name)
            if self._notified.get(name) == version:
                continue
            value = self._owner.data if name == "data" else version
            if name != "data" or is_complete or len(value):
                self._notified[name] = version
                changed[name] = value
        with batch_call_watchers(self._owner), edit_constant(self._owner):
            for name, value in changed.items():
                setattr(self._owner, name, value)
