"""A view's results as read-only Parameters, which cost nothing until somebody reads or watches them."""

from collections.abc import Hashable, Mapping
from typing import Any

import param
from param.parameterized import batch_call_watchers, edit_constant


class Computed(param.Parameter):
    """Reading it gives its owner's `current(name)`. A value is set only to tell its watchers."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options | {"constant": True})

    def __get__(self, owner: Any, kind: Any = None) -> Any:
        return self.default if owner is None else owner.current(self.name)


class Herald:
    """Tells the watchers of an object's `Computed` parameters when these have changed."""

    def __init__(self, owner: Any, names: tuple[str, ...]) -> None:
        self._owner = owner
        self._names = names
        self._told: dict[str, Hashable] = {}

    @property
    def watched(self) -> list[str]:
        return [name for name in self._names if self._owner.param.watchers.get(name, {}).get("value")]

    def tell(self, editions: Mapping[str, Hashable]) -> None:
        """A parameter has changed if its edition has."""
        news = [name for name in self.watched if name in editions and self._told.get(name) != editions[name]]
        self._told.update({name: editions[name] for name in news})
        with batch_call_watchers(self._owner), edit_constant(self._owner):
            for name in news:
                setattr(self._owner, name, getattr(self._owner, name))
