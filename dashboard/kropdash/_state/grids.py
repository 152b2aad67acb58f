"""How far the views' plots reach beyond the visitor's own K and M."""

from dataclasses import dataclass

from .limits import MAX_EXPERIMENT_K, MAX_M


@dataclass(frozen=True)
class Grids:
    """Visitors get these defaults. Tests pass smaller ones, and so run the same code on fewer points."""

    trend_K: int = 11
    """A plot against N goes at least this far, to show the trend."""
    timed_K: int = MAX_EXPERIMENT_K
    """Timing goes at least this far."""
    sweep_degrees: float = 3.75
    """Between two of the constant angles that Angles tries."""
    lifetime_steps: int = 3000
    """The most that Mutable gives a memory to wear out in, up to K = 10."""
    map_K: range = range(4, 18)
    map_M: tuple[int, ...] = tuple(2**j for j in range(MAX_M.bit_length()))
    """The rows and the columns of Sizing's map."""
    search_seconds: float = 20
    """The work that Sizing spends on its answer, before it asks whether to go on."""
    warms_up: bool = True
    """Whether a server computes the views' default states before anybody asks for them."""
