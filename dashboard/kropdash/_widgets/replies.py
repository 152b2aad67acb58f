"""What a control's action can hand to the visitor who used it."""

import base64
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias


class Refusal(ValueError):
    """An action raises this to say why it did nothing. The words stay, at `Ui.refusal`, until the next action."""


class Download(NamedTuple):
    filename: str
    content: bytes
    plot: str = ""
    """The name of a plot, which the browser draws in place of the content."""

    def message(self) -> dict[str, Any]:
        return {"filename": self.filename, "base64": base64.b64encode(self.content).decode(), "plot": self.plot}


Reply: TypeAlias = Download | Callable[[], Download | None] | None
"""A function stands for a reply that is not ready. It is asked again after every update."""
