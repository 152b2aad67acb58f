"""Settings as arguments of the engine's experiments. Defaults are left out, so that equal work is shared."""

from typing import Any

import kropcore as kc
from kropcore.experiments import OPTIONS

from .limits import MAX_EXPERIMENT_K
from .settings import Settings

ANGLES = ("schedule", "angle", "thetas")
"""The settings that decide krop's angles, beside K and the seed."""
TRIAL_OPTIONS = (*OPTIONS, "noise", "bits")
"""Those that make a trial differ from the paper's."""


def angle_arguments(settings: Settings, codebook: str = "krop") -> dict[str, Any]:
    if not kc.CODEBOOKS[codebook].takes_angles:
        return {}
    return {
        "uniform": {},
        "constant": {"schedule": "constant", "angle": settings.angle},
        "random": {"schedule": "random"},
        "custom": {"thetas": settings.thetas} if settings.thetas else {},
    }[settings.schedule]


def fixed_angles(settings: Settings) -> tuple[Any, ...]:
    """The present angles, for a pin. They repeat or cut to any K exactly as the schedule itself would be remade."""
    fixed: dict[str, Any] = {"uniform": ("uniform",), "constant": (settings.angle,), "custom": settings.thetas}
    return fixed.get(settings.schedule) or tuple(settings.angles(MAX_EXPERIMENT_K))


def pin_arguments(angles: tuple[Any, ...]) -> dict[str, Any]:
    return {"thetas": angles} if angles and angles != ("uniform",) else {}


def pinned_arguments(settings: Settings) -> dict[str, Any]:
    codebook, read, *angles = settings.pinned
    reading = {"read": read} if read != OPTIONS["read"][0] else {}
    return {"codebook": codebook} | reading | pin_arguments(tuple(angles) * kc.CODEBOOKS[codebook].takes_angles)


def changed_options(settings: Settings, *names: str) -> dict[str, Any]:
    """Those of the options of `capacity`, or of the ones named, that differ from the paper's."""
    chosen = {name: getattr(settings, name) for name in names or TRIAL_OPTIONS}
    return {name: value for name, value in chosen.items() if value != Settings.param[name].default}


def trial_options(settings: Settings) -> dict[str, Any]:
    """The same, as `capacity` takes them. With nothing to match, matched weights are equal ones."""
    options = changed_options(settings)
    if settings.weights == "matched" and not (settings.noise or settings.bits):
        del options["weights"]
    return options
