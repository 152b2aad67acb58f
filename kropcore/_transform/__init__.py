"""The fast Kronecker transform: its angles, and the two paths that run it. `readable` is their oracle."""

from .angles import SCHEDULES, checked_angles, factors, fit_angles, schedule
from .backends import BACKENDS, Transform, checked_backend, transform
from .blas import Rows
from .signs import flip, rudin_shapiro
from .threads import set_threads, usable_cores

__all__ = [
    "BACKENDS",
    "SCHEDULES",
    "Rows",
    "Transform",
    "checked_angles",
    "checked_backend",
    "factors",
    "fit_angles",
    "flip",
    "rudin_shapiro",
    "schedule",
    "set_threads",
    "transform",
    "usable_cores",
]
