"""The tour's hold on the settings: a page applies its preset, and leaving the tour undoes that."""

from collections.abc import Sequence
from typing import Any

from .catalogue import Page


class Presets:
    def __init__(self, pages: Sequence[Page]) -> None:
        self.pages = pages
        self._before: dict[str, Any] = {}

    def of(self, page: int, reveal: int) -> dict[str, Any]:
        """The preset of the page of that number, or of the nearest that there is."""
        if not self.pages:
            return {}
        return self.pages[min(max(page, 1), len(self.pages)) - 1].settings(reveal)

    def enter(self, settings: Any) -> None:
        self._before = {key: getattr(settings, key) for key in self._keys()}

    def leave(self, settings: Any) -> dict[str, Any]:
        """The values from before the tour, since a lesson's tiny K would make nonsense of the next view."""
        return self._before or {key: type(settings).param[key].default for key in self._keys()}

    def _keys(self) -> set[str]:
        return {key for page in self.pages for key in page.settings(1)}
