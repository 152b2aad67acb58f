"""Which series of a view's plots are on show. The setting `legend` has the visitor's choices."""

from collections.abc import Collection
from typing import Any

from .._charts import family
from .._state import Settings


class Legend:
    """A choice holds for a series' whole family, in every plot of the view. Those in `off` start out of sight."""

    def __init__(self, settings: Settings, view: str = "", off: Collection[str] = ()) -> None:
        self._settings = settings
        self._view = view
        self._off_at_first = {family(series) for series in off}

    @property
    def off(self) -> list[str]:
        """The families that are out of sight."""
        choices = [choice.split(":") for choice in self._settings.legend]
        chosen = {name: state for view, name, state in choices if view == self._view}
        states = dict.fromkeys(self._off_at_first, "off") | chosen
        return sorted(name for name, state in states.items() if state == "off")

    def choose(self, click: dict[str, Any]) -> None:
        """`click` has a `series`, and whether it is to be `on`."""
        name = family(click["series"])
        start = f"{self._view}:{name}:"
        choices = [choice for choice in self._settings.legend if not choice.startswith(start)]
        if click["on"] == (name in self._off_at_first):
            choices.append(start + ("on" if click["on"] else "off"))
        self._settings.legend = choices
