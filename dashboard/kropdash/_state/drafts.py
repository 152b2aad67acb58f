"""What a visitor has put into Words, as values that never change. work.py has the rule for keeping them."""

import hashlib
from base64 import b64encode
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from kropcore.support import Options


@dataclass(frozen=True)
class Upload:
    """A file or a pasted text, and how to read it."""

    name: str
    content: bytes
    options: Options = field(default_factory=Options)
    pasted: bool = False
    is_reread: bool = field(default=False, compare=False)
    """Whether it is the one in use with other options, and was not chosen afresh."""

    @cached_property
    def digest(self) -> str:
        """A short name for its content."""
        return hashlib.sha256(self.content).hexdigest()[:16]

    @cached_property
    def base64(self) -> str:
        return b64encode(self.content).decode()


@dataclass(frozen=True)
class Step:
    """One change in Words, with what Undo needs to take it back."""

    name: str
    """As in "Undo the upload"."""
    loss: str
    """A sentence about the work that it dropped, if it dropped any."""
    upload: Upload | None
    values: dict[str, Any]
    """The upload and the settings that it changed, as they were before."""


@dataclass(frozen=True)
class Draft:
    """One memory of the visitor's own. Each link that they follow begins another."""

    origin: str = ""
    """A name for the link that began it. The tab's history has that name with each of its addresses."""
    given_edits: tuple[tuple[str, str | None], ...] = ()
    """Those that the link came with, which are not the visitor's work."""
    upload: Upload | None = None
    offered: Upload | None = None
    """One that is still to be read, or that could not be used."""
    steps: tuple[Step, ...] = ()
    undone: tuple[Step, ...] = ()
    """Those that Undo has taken back, each with what Redo needs."""
    values: dict[str, Any] = field(default_factory=dict)
    """Its edits and its M, while it is not on show. Otherwise the settings have them."""

    @property
    def uploads(self) -> list[Upload]:
        """All that it holds, the ones in use first."""
        found = [self.upload, self.offered, *(step.upload for step in reversed(self.undone + self.steps))]
        return [upload for upload in found if upload]
