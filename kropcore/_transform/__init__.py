"""The fast Kronecker transform: its angles, and the two paths that run it. `readable` is their oracle."""

from .angles import SCHEDULES, checked_angles, factors, fit_angles, schedule
from .backends import BACKENDS, SpectralPath, Transform, checked_backend, row_table, spectral_path, transform
from .gaussians import complex_normal
from .scattering import scatter
from .scratch import keep_freed_memory
from .signs import flip, rudin_shapiro
from .threads import set_threads, split, thread_count, usable_cores

__all__ = [
    "BACKENDS",
    "SCHEDULES",
    "SpectralPath",
    "Transform",
    "checked_angles",
    "checked_backend",
    "complex_normal",
    "factors",
    "fit_angles",
    "flip",
    "keep_freed_memory",
    "row_table",
    "rudin_shapiro",
    "scatter",
    "schedule",
    "set_threads",
    "spectral_path",
    "split",
    "thread_count",
    "transform",
    "usable_cores",
]
