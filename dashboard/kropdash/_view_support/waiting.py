"""A cell waits for the results before it makes its output, since a notebook may be saved as soon as the cell ends."""

from time import monotonic

from .._widgets import tag
from .subject import Subject

CELL_SECONDS = 30
_QUIET_SECONDS = 0.4


def wait_in_sight(view: Subject) -> None:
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
