"""Play, pause, step, scrub and reset for a whole-number setting."""

from collections.abc import Callable

from markupsafe import Markup

from .._state import Settings
from .._work import Alarm, Clock
from . import inputs
from .html import tag
from .ui import Ui


class Player:
    """Drives the setting `name` from 0 to `last()`. While playing, it waits until `ready()` to move on."""

    def __init__(
        self,
        settings: Settings,
        clock: Clock,
        name: str,
        seconds: float,
        last: Callable[[], int],
        ready: Callable[[], bool] = lambda: True,
    ) -> None:
        self._settings = settings
        self._clock = clock
        self._name = name
        self._seconds = seconds
        self._last = last
        self._ready = ready
        self._timer = Alarm(clock, self._tick)

    @property
    def now(self) -> int:
        return int(min(getattr(self._settings, self._name), self._last()))

    def render(self, ui: Ui) -> Markup:
        label = self._name.capitalize()
        stops = range(max(self._last(), 1) + 1)
        return tag(
            ".player",
            ui.button("Pause" if self._timer.is_set else "Play", self._toggle, "primary", name="play"),
            ui.button("Back", lambda: self.go(self.now - 1), name="step back"),
            ui.button("Step", lambda: self.go(self.now + 1)),
            ui.button("Reset", lambda: self.go(0)),
            inputs.slider(ui, self._name, label, stops, f"{label} {{}}".format, self.now, self.go),
        )

    def render_briefly(self, ui: Ui, play: str, pause: str, label: str) -> Markup:
        """Only a button and the slider, under these labels."""
        stops = range(max(self._last(), 1) + 1)
        return tag(
            ".player",
            ui.button(pause if self._timer.is_set else play, self._toggle, name="play"),
            inputs.slider(ui, self._name, label, stops, lambda stop: f"{label} {stop}", self.now, self.go),
        )

    def play(self) -> None:
        seconds = self._seconds if self._last() <= 100 else self._seconds / 4
        self._timer.within(seconds)

    def pause(self) -> None:
        self._timer.cancel()

    def go(self, step: int) -> None:
        self.pause()
        setattr(self._settings, self._name, min(max(step, 0), self._last()))

    def _toggle(self) -> None:
        if self._timer.is_set:
            self.pause()
            return
        if self.now == self._last():
            self.go(0)
        self.play()

    def _tick(self) -> None:
        if self._clock.unattended:
            return
        if self._ready():
            setattr(self._settings, self._name, min(self.now + 1, self._last()))
        if self.now < self._last():
            self.play()
