"""What a view asks the pool to compute."""

from collections.abc import Callable, Generator, Hashable
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any


class Stage(IntEnum):
    """How far a task has got. All of a request's tasks get past the first before any goes on."""

    ROUGH = 0
    TRANSITION = 1
    REST = 2
    SEARCH = 3
    """Last, since it finds most of its trials cached by the others."""


Steps = Generator[tuple[float, Any] | Stage, None, None]
"""A long task yields (share done, result so far or None) between slices. The last result is its value.

It yields a `Stage` to go back in line. It must then hold no memory to speak of.
"""


class Priority(IntEnum):
    """When a task runs, among those of its request that are at the same stage."""

    FIRST = 0
    EARLY = 1
    USUAL = 2
    LATE = 3
    """After those above, whatever their stage."""
    IDLE = 4
    """Only while nobody waits for anything else."""


@dataclass(frozen=True)
class Task:
    """A call of a pure function, plain or yielding `Steps`. Nobody may change what it returns."""

    function: Callable[..., Any]
    args: tuple[Hashable, ...]
    cost: float = field(default=0, compare=False)
    """Rough seconds: within a turn cheap tasks go first, and progress is weighted by it."""
    nbytes: int = field(default=0, compare=False)
    """The memory that it holds while it runs."""
    priority: Priority = field(default=Priority.USUAL, compare=False)
    alone: bool = field(default=False, compare=False)
    """Whether the rest of its request must not run beside it."""

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Every paint looks up every task, and the arguments of one may be a dozen setups."""
        return hash((self.function, self.args))
