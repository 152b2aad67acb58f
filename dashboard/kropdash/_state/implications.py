"""What follows from a change of one setting for the others."""

from collections.abc import Collection, Mapping
from typing import Any

import kropcore as kc
from kropcore.support import ANGLES

from .limits import LAST_ROUND
from .references import keeping_references

_OF_THE_JOINT_READ = frozenset(
    {"K", "M", "codebook", "seed", *ANGLES, "table", "memory_file", "edits", "zeroed", "noise"}
    | {"read", "weights", "among"}
)
"""With another value of any of these, Words decodes anew."""
_RULES: list[tuple[Collection[str], dict[str, Any]]] = [
    ({"angle"}, {"schedule": "constant"}),
    ({"trials"}, {"early_stop": 0}),
    ({"K"}, {"zoom": ()}),
    ({"stage"}, {"step": 0}),
    ({"stage", "step"}, {"phase": None}),
    ({"lab"}, {"page": 1}),
    ({"lab", "page"}, {"reveal": 0, "beat": 1}),
    (_OF_THE_JOINT_READ, {"round": LAST_ROUND}),
]
"""Some settings, and the values that follow from giving any of them."""


def implied(named: Mapping[str, Any]) -> dict[str, Any]:
    """What follows from giving those values, unless it is given with them."""
    follows = {name: value for causes, values in _RULES if named.keys() & causes for name, value in values.items()}
    if named.get("thetas") is not None and len(named["thetas"]):
        follows["schedule"] = "custom"
    return {name: value for name, value in follows.items() if name not in named}


def _is_same(old: Any, new: Any) -> bool:
    return type(old) is type(new) and isinstance(new, int | float | str | tuple | None) and old == new


class Implications:
    """It is the first watcher of every setting, so no other sees a half-made change."""

    def __init__(self, settings: Any) -> None:
        self.chosen: set[str] = set()
        """The settings that have been given a value, even if that was the default."""
        self._settings = settings
        self._restoring = False
        settings.param.watch(self._follow, list(settings.param), onlychanged=False)

    def note(self, name: str) -> None:
        if not self._restoring:
            self.chosen.add(name)

    def restore(self, values: Mapping[str, Any]) -> None:
        """Take those values as they are, so that none implies another."""
        # Setting a value that it has already changes nothing, and a class pays for it 100 times.
        new = {key: value for key, value in values.items() if not _is_same(getattr(self._settings, key), value)}
        self._restoring = True
        try:
            with keeping_references():
                self._settings.param.update(**new)
        finally:
            self._restoring = False

    def _follow(self, *events: Any) -> None:
        if self._restoring:
            self._restoring = False  # what a later watcher changes is an ordinary change
            return
        s = self._settings
        given = {event.name: event.new for event in events}
        old = {event.name: event.old for event in events if not _is_same(event.old, event.new)}
        follows = implied({name: given[name] for name in old})
        follows = {name: value for name, value in follows.items() if name not in given}  # even if it has not changed
        if "early_stop" in self.chosen:
            follows.pop("early_stop", None)
        if old.keys() & {"codebook", "strategy", "page"} and "legend" not in old:  # the chosen curve must be in sight
            follows["legend"] = tuple(choice for choice in s.legend if choice.endswith(":on"))
        if "schedule" in old and s.schedule == "custom" and not s.thetas:
            angle = s.angle if old["schedule"] == "constant" else None
            follows["thetas"] = kc.schedule(old["schedule"], s.K, angle=angle, seed=s.seed)
        self.restore(follows)
