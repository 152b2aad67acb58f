"""A visitor's settings as the engine's description of a trial."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from kropcore.support import DEFAULTS, Setup

from . import baseline
from .limits import usable_K
from .settings import Settings

PINS = ("baseline", "pin", "pinned")
"""The settings that can ask for a pinned curve."""
_PARTIAL_PINS = {"capacity": "pin", "mutable": "pinned"}
_UNIFORM = ("uniform",)


def angle_arguments(settings: Settings) -> dict[str, Any]:
    """The keywords that give an experiment these angles."""
    if settings.schedule == "constant":
        return {"schedule": "constant", "angle": settings.angle}
    if settings.schedule == "custom":
        return _fixed_angles(settings.thetas)
    return {} if settings.schedule == DEFAULTS["schedule"] else {"schedule": settings.schedule}


def _fixed_angles(thetas: tuple[Any, ...]) -> dict[str, Any]:
    return {"schedule": "custom", "thetas": thetas} if thetas and thetas != _UNIFORM else {}


def setup_of(settings: Settings, options: Collection[str] = (), **changes: Any) -> Setup:
    """The visitor's trials, with only those `options`, and then with the `changes`.

    Its K is the largest that works. With nothing to match, matched weights are equal ones.
    """
    own = {"codebook": settings.codebook, "M": settings.M, "seed": settings.seed} | angle_arguments(settings)
    setup = Setup(**own | {name: getattr(settings, name) for name in options} | changes)
    setup = setup.with_codebook(setup.codebook)
    if setup.has_nothing_to_match:
        setup = replace(setup, weights=DEFAULTS["weights"])
    return setup if "K" in changes else replace(setup, K=usable_K(settings.K, setup.codebook))


def pin_in_effect(settings: Settings, experiment: str) -> str | None:
    """Which of `PINS` gives that experiment's view its pinned curve, if any does."""
    if experiment in baseline.curves(settings.baseline):
        return "baseline"
    partial_pin = _PARTIAL_PINS[experiment]
    return partial_pin if getattr(settings, partial_pin) else None


def pinned_setup(settings: Settings, own: Setup) -> Setup | None:
    """The curve that stands beside `own`. `baseline` holds all of its settings; `pin` and `pinned` hold a few."""
    key = pin_in_effect(settings, own.experiment)
    if key is None:
        return None
    if key == "baseline":
        return replace(baseline.curves(settings.baseline)[own.experiment], steps=own.steps)
    shared: dict[str, Any] = {"K": own.K, "M": own.M, "seed": own.seed, "steps": own.steps}
    if key == "pin":
        return Setup(**shared, **own.options, **_fixed_angles(settings.pin))
    codebook, read, *thetas = settings.pinned
    return Setup(**shared, strategy="cleanup", read=read, **_fixed_angles(tuple(thetas))).with_codebook(codebook)


def toggle_pin(settings: Settings, own: Setup) -> None:
    """Pin that curve, or let go of the one that is pinned."""
    others = [setup for setup in baseline.curves(settings.baseline).values() if setup.experiment != own.experiment]
    if pin_in_effect(settings, own.experiment):
        settings.param.update(baseline=baseline.encode(*others), **{_PARTIAL_PINS[own.experiment]: ()})
    else:
        settings.baseline = baseline.encode(*others, own)
