"""Time in Mutable: each overwrite takes four frames, one for each of its phases."""

from collections.abc import Callable, Sequence

from ..._state import PHASES, Settings, Visitor
from ..._widgets import Player
from ..._work import Clock

_FRAMES_PER_STEP = len(PHASES)
_MOST_STOPS = 400


class PhasePlayer(Player):
    """With no `phase`, step 0 is the start of the first overwrite and any other step is the end of that one."""

    def __init__(self, settings: Settings, clock: Clock, ready: Callable[[], bool]) -> None:
        super().__init__(settings, clock, "step", 1.5, lambda: _FRAMES_PER_STEP * settings.steps - 1, ready)

    @property
    def now(self) -> int:
        s = self._settings
        phase = s.phase or PHASES[-1 if s.step else 0]
        return self.frame(min(max(s.step, 1), s.steps), phase)

    @property
    def step(self) -> int:
        """The overwrite on show, from 1."""
        return self.now // _FRAMES_PER_STEP + 1

    @property
    def phase(self) -> str:
        return PHASES[self.now % _FRAMES_PER_STEP]

    @property
    def done(self) -> int:
        """The number of overwrites that are complete."""
        return (self.now + 1) // _FRAMES_PER_STEP

    @staticmethod
    def frame(step: int, phase: str) -> int:
        return _FRAMES_PER_STEP * (step - 1) + PHASES.index(phase)

    def _move(self, frame: int) -> None:
        step, place = divmod(frame, _FRAMES_PER_STEP)
        Visitor.of(self._settings).restore(
            {"step": step + 1, "phase": PHASES[place]} if frame else {"step": 0, "phase": None}
        )

    def _stops(self) -> Sequence[int]:
        """A long run is scrubbed by whole overwrites."""
        frames = range(self._last() + 1)
        return frames if len(frames) <= _MOST_STOPS else [0, *frames[_FRAMES_PER_STEP - 1 :: _FRAMES_PER_STEP]]

    def _spell(self, frame: int) -> str:
        return f"Step {frame // _FRAMES_PER_STEP + 1}, {PHASES[frame % _FRAMES_PER_STEP]}"
