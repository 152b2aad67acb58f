"""Time in Mutable: each overwrite has four beats, which are its phases."""

from collections.abc import Callable, Sequence

from ..._state import PHASES, Settings
from ..._widgets import Player
from ..._work import Clock

_EACH = len(PHASES)
_MOST_STOPS = 400


class Beats(Player):
    """With no `phase`, step 0 is the start of the first overwrite and any other step is the end of that one."""

    def __init__(self, settings: Settings, clock: Clock, ready: Callable[[], bool]) -> None:
        super().__init__(settings, clock, "step", 1.5, lambda: _EACH * settings.steps - 1, ready)

    @property
    def now(self) -> int:
        s = self._settings
        phase = s.phase or PHASES[-1 if s.step else 0]
        return self.beat(min(max(s.step, 1), s.steps), phase)

    @property
    def step(self) -> int:
        """The overwrite on show, from 1."""
        return self.now // _EACH + 1

    @property
    def phase(self) -> str:
        return PHASES[self.now % _EACH]

    @property
    def done(self) -> int:
        """The number of overwrites that are complete."""
        return (self.now + 1) // _EACH

    @staticmethod
    def beat(step: int, phase: str) -> int:
        return _EACH * (step - 1) + PHASES.index(phase)

    def _move(self, beat: int) -> None:
        step, place = divmod(beat, _EACH)
        self._settings.restore({"step": step + 1, "phase": PHASES[place]} if beat else {"step": 0, "phase": None})

    def _stops(self) -> Sequence[int]:
        """A long run is scrubbed by whole overwrites."""
        beats = range(self._last() + 1)
        return beats if len(beats) <= _MOST_STOPS else [0, *beats[_EACH - 1 :: _EACH]]

    def _spell(self, beat: int) -> str:
        return f"Step {beat // _EACH + 1}, {PHASES[beat % _EACH]}"
