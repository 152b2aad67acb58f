"""Play, pause, step, scrub and reset for a whole-number setting."""

from collections.abc import Callable

import panel_material_ui as pmui

from .._work.clock import Alarm
from .._work.runner import Runner
from .inputs import Inputs, button
from .text import flow


class Player:
    """Drives the setting `name` from 0 to `last()`. While playing, it waits until `ready()` to move on."""

    def __init__(
        self,
        inputs: Inputs,
        runner: Runner,
        name: str,
        last: Callable[[], int],
        ready: Callable[[], bool],
        seconds: float,
    ) -> None:
        self._settings, self._runner, self._name = inputs.settings, runner, name
        self._last, self._ready, self._seconds = last, ready, seconds
        self._timer: Alarm | None = None
        self._syncing = False
        self._play = button("Play", self._toggle, variant="contained", width=92)
        self._slider = pmui.IntSlider(
            label=name.capitalize(), start=0, end=1, css_classes=[f"control-{name}"], margin=(0, 16)
        )
        self._slider.param.update(sizing_mode="stretch_width", styles={"flex": "1 1 200px"})
        self._slider.param.watch(lambda event: None if self._syncing else self._go(event.new), "value")
        self.layout = flow(
            self._play,
            button("Back", lambda: self._go(self.now - 1)),
            button("Step", lambda: self._go(self.now + 1)),
            button("Reset", lambda: self._go(0)),
            self._slider,
            align="center",
            gap="0",
            margin=(0, 6),
        )

    @property
    def now(self) -> int:
        return int(min(getattr(self._settings, self._name), self._last()))

    def sync(self) -> None:
        self._syncing = True
        self._slider.param.update(end=max(self._last(), 1), value=self.now)
        self._syncing = False

    def pause(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
            self._play.label = "Play"

    def _go(self, step: int) -> None:
        self.pause()
        setattr(self._settings, self._name, min(max(step, 0), self._last()))

    def _toggle(self) -> None:
        if self._timer:
            self.pause()
            return
        if self.now == self._last():
            self._go(0)
        self.play()

    def play(self) -> None:
        self._play.label = "Pause"
        self._wait()

    def _wait(self) -> None:
        seconds = self._seconds if self._last() <= 100 else self._seconds / 4
        self._timer = self._runner.clock.later(seconds, self._tick)

    def _tick(self) -> None:
        if self._runner.clock.unattended:
            return
        if self._ready():
            setattr(self._settings, self._name, min(self.now + 1, self._last()))
        if self.now < self._last():
            self._wait()
        else:
            self.pause()
