"""What a memory knows of its trace beyond the numbers. All of it is forgotten when they are changed from outside."""

from dataclasses import dataclass
from typing import NamedTuple

from .._checks import Array


class Answer(NamedTuple):
    """What a joint read found."""

    rows: dict[str, int]
    verified: bool
    scale: float


@dataclass
class Knowledge:
    scale: float | None = None
    """The factor on all pairs."""
    is_intact: bool = False
    """Whether writes alone show that the trace is the sum of one pair for each key. A read never changes this."""
    holders: dict[int, int] | None = None
    """How many keys hold each row."""
    power: Array | None = None
    """As in `load.is_safe_by_power`. It is kept only while the pairs are too many to be safe by their count."""
    checked: Answer | None = None
    """It has only the rows that are certain. If it is verified, it is carried through writes."""
    joint: tuple[str, Answer] | None = None
    """That of `read="joint"`, after the `among` that it was found with."""

    @property
    def is_verified(self) -> bool:
        return self.checked is not None and self.checked.verified

    @property
    def is_undamaged(self) -> bool:
        return self.is_intact or self.is_verified
