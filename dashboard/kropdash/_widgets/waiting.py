"""A cell waits for the results before it makes its output, since a notebook may be saved as soon as the cell ends."""

import contextlib
from time import monotonic
from typing import Any, Protocol

from .. import _notebook
from .embeddable import Embeddable
from .html import tag

CELL_SECONDS = 30
_QUIET_SECONDS = 0.4


class Computing(Protocol):
    @property
    def progress(self) -> float: ...

    @property
    def summary(self) -> str: ...

    def wait(self, timeout: float | None = None) -> Any: ...


def _wait_in_sight(view: Computing) -> None:
    from IPython.display import display

    deadline = monotonic() + CELL_SECONDS
    note = None
    try:
        while monotonic() < deadline:
            try:
                view.wait(_QUIET_SECONDS)
                return
            except TimeoutError:
                words = f" Computing {view.progress:.0%}. Interrupt the kernel to see what there is so far."
            bar = {"text/html": tag("p", tag("progress", value=view.progress), words), "text/plain": words.strip()}
            if note:
                note.update(bar, raw=True)
            else:
                note = display(bar, raw=True, display_id=True)
    finally:
        if note:
            note.update({"text/html": "", "text/plain": ""}, raw=True)


class WaitsForResults(Embeddable):
    """Shows itself in a notebook once its view has finished."""

    def sentence_for_output(self) -> str:
        """Not for users: what a notebook's output says where it cannot be drawn."""
        view = self._view_to_wait_for()
        partial = "" if view.progress >= 1 else f"Partial: {view.progress:.0%} computed. "
        return partial + view.summary

    def _view_to_wait_for(self) -> Computing:
        raise NotImplementedError

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        """An interrupt shows what there is, and then ends the cell."""
        if _notebook.kernel():
            from IPython.display import display

            try:
                _wait_in_sight(self._view_to_wait_for())
            except KeyboardInterrupt:
                data, metadata = self._output_with_summary()
                display(data, metadata=metadata, raw=True)
                raise KeyboardInterrupt from None
        return self._output_with_summary()

    def _display_(self) -> Any:
        with contextlib.suppress(TimeoutError):
            self._view_to_wait_for().wait(CELL_SECONDS)
        return super()._display_()

    def _output_with_summary(self) -> Any:
        data, metadata = self.output()
        return data | {"text/plain": self.sentence_for_output()}, metadata
