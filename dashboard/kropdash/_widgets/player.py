"""Play, pause, step, scrub and reset for a whole-number setting."""

from collections.abc import Callable, Sequence

from markupsafe import Markup

from .._state import Settings
from .._work import Alarm, Clock
from . import inputs
from .html import tag
from .ui import Ui

_LONG_RUN = 400  # steps; more are played faster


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
        """The arrow keys step too, and P plays."""
        return tag(
            ".player",
            ui.button("Pause" if self._timer.is_set else "Play", self._toggle, "primary", name="play", data_keys="p"),
            ui.button("Back", lambda: self.advance(-1), name="step back", data_keys="ArrowLeft"),
            ui.button("Step", lambda: self.advance(1), data_keys="ArrowRight"),
            ui.button("Reset", lambda: self.go(0)),
            inputs.slider(ui, self._name, self._name.capitalize(), self._stops(), self._spell, self.now, self.go),
            data_playing=self._timer.is_set,
        )

    def render_briefly(self, ui: Ui, play: str, pause: str, label: str) -> Markup:
        """Only a button and the slider, under these labels."""
        return tag(
            ".player",
            ui.button(pause if self._timer.is_set else play, self._toggle, name="play"),
            inputs.slider(ui, self._name, label, self._stops(), lambda stop: f"{label} {stop}", self.now, self.go),
            data_playing=self._timer.is_set,
        )

    def play(self) -> None:
        seconds = self._seconds if self._last() <= _LONG_RUN else self._seconds / 4
        self._timer.within(seconds)

    def pause(self) -> None:
        self._timer.cancel()

    def go(self, step: int) -> None:
        self.pause()
        self._move(min(max(step, 0), self._last()))

    def advance(self, direction: int) -> None:
        self.go(self.now + direction)

    def _move(self, step: int) -> None:
        setattr(self._settings, self._name, step)

    def _stops(self) -> Sequence[int]:
        return range(max(self._last(), 1) + 1)

    def _spell(self, step: int) -> str:
        return f"{self._name.capitalize()} {step}"

    def _toggle(self) -> None:
        if self._timer.is_set:
            self.pause()
            return
        if self.now == self._last():
            self.go(0)
        self.play()

    def _tick(self) -> None:
        if self._clock.has_lost_browser:
            return
        if self._ready():
            self._move(min(self.now + 1, self._last()))
        if self.now < self._last():
            self.play()
