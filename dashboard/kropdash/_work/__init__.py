"""Background work: tasks, the pool and cache that all visitors share, and each view's runner."""

from .calls import Book, Call, Probe, keywords, uses_seed
from .clock import Alarm, Clock, served_document
from .compositions import Composition
from .memo import remembered
from .outcomes import Outcome, Point, points
from .pool import POOL
from .runner import Plan, Results, Runner, Values
from .store import STORE, size_of
from .tasks import Steps, Task, Turn

__all__ = [
    "POOL",
    "STORE",
    "Alarm",
    "Book",
    "Call",
    "Clock",
    "Composition",
    "Outcome",
    "Plan",
    "Point",
    "Probe",
    "Results",
    "Runner",
    "Steps",
    "Task",
    "Turn",
    "Values",
    "keywords",
    "points",
    "remembered",
    "served_document",
    "size_of",
    "uses_seed",
]
