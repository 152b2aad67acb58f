"""Work that the server does ahead of its visitors."""

import threading
from dataclasses import replace

import kropcore as kc

from .._state import Visitor, limits
from .._view_support import layouts
from .._view_support.times import IDLE_TIMING
from .._views import VIEW_CLASSES, View, subject_of
from .._widgets import Ui
from .._work import POOL, STORE, Priority, Task


def _compute(tasks: list[Task]) -> None:
    POOL.submit([replace(task, priority=Priority.IDLE) for task in tasks], lambda: None).finished.wait()


def _draw(view_class: type[View]) -> list[Task]:
    """Draw a view's default state, as far as it is computed. Returns all of its tasks."""
    view = subject_of(view_class())
    view.close()
    layouts.on_screen(view, Ui(view.settings))
    return view.runner.tasks


def _compute_defaults(plans: dict[type[View], list[Task]]) -> None:
    for view_class, tasks in plans.items():
        _compute(tasks)
        _draw(view_class)
    kc.codebook(K=limits.MAX_K, dtype="float32")  # the clean-up of long vectors is compiled apart


def warm_up() -> None:
    """Compile, take the Overview's timing while nothing else runs, and build the empty figures.

    Each view's default state is then computed in the background, whenever no visitor is waiting for anything.
    """
    if not Visitor.grids.warms_up:
        return
    for dtype in ("float32", "float64"):
        kc.codebook(dtype=dtype)
    timing = [task for call in IDLE_TIMING.values() for task in call.tasks()]
    _compute(timing)
    for task in timing:
        STORE.keep(task)
    in_order = sorted(VIEW_CLASSES, key=lambda key: key not in ("overview", "timing"))
    plans = {VIEW_CLASSES[key]: _draw(VIEW_CLASSES[key]) for key in in_order}
    threading.Thread(target=_compute_defaults, args=(plans,), name="krop-warm-up", daemon=True).start()
