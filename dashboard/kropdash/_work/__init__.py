"""Background work: tasks, the pool and cache that all visitors share, and each view's runner."""

from .calls import Call, CodebookSpec, Probe, Trials, keywords, uses_seed
from .clock import Alarm, Clock, served_document
from .compositions import Composition, names_in
from .memo import remembered
from .outcomes import Outcome, Point, points
from .pool import POOL
from .runner import Plan, Results, Runner, Values
from .store import STORE, shared_codebook, size_of
from .tasks import Priority, Steps, Task
from .trials import held_bytes, lasting_size, search_sizes, sliced
