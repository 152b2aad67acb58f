"""The fast Kronecker transform: its angles, and the two paths that run it. `readable` is their oracle."""

from .angles import SCHEDULES, checked_angles, factors, fit_angles, schedule
from .backends import BACKENDS, SpectralPath, Transform, checked_backend, row_table, spectral_path, transform
from .gaussians import complex_normal
from .scattering import Scattering
from .scratch import keep_freed_memory
from .signs import flip, rudin_shapiro
from .threads import set_threads, split, thread_count, usable_cores
