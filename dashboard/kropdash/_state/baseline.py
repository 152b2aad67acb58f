"""A pinned curve in a link: its codebook, and then each setting that is not the default.

    baseline=golay,K:8,read:joint,bits:4
    baseline=krop,thetas:0.3:1.1,strategy:cleanup

One with a strategy is Mutable's, and one without is Capacity's. If both are pinned, one follows the other.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import kropcore as kc
from kropcore.support import DEFAULTS, OPTIONS, Setup, options_of

from . import limits
from .options import OPTION_CONTROLS
from .parameters import check_angles

_READERS: dict[str, Callable[[str], Any]] = {
    "K": int,
    "M": int,
    "seed": int,
    "schedule": str,
    "angle": float,
    "thetas": lambda text: check_angles(tuple(text.split(":"))),
    "strategy": str,
    **{name: OPTIONS[name].kind for name in OPTION_CONTROLS},
}
_FORM = "Give baseline as a codebook and then settings, such as golay,K:8,bits:4."


@lru_cache(maxsize=256)
def _decode(items: tuple[str, ...]) -> Setup:
    """It has no steps. A `ValueError` says what is wrong with it."""
    codebook, *settings = items
    try:
        given = {name: _READERS[name](text) for name, _, text in (each.partition(":") for each in settings)}
    except (KeyError, ValueError):
        raise ValueError(_FORM) from None
    experiment = "mutable" if "strategy" in given else "capacity"
    for name in given.keys() & OPTIONS.keys() - options_of(experiment).keys():
        raise ValueError(f"A curve with a strategy has no {name}.")
    arguments = {"codebook": codebook, "K": DEFAULTS["K"], "M": DEFAULTS["M"]} | given
    plan = getattr(kc.experiments, f"stream_{experiment}")(**arguments)  # the engine checks them
    setup: Setup = replace(plan.portions[0].typical, steps=0)
    highest: dict[str, float] = {"K": limits.usable_K(limits.MAX_K, setup.codebook), "M": limits.MAX_M}
    highest |= {name: control.bounds[1] for name, control in OPTION_CONTROLS.items() if control.bounds}
    for name, high in highest.items():
        if (getattr(setup, name) or 0) > high:
            raise ValueError(f"Its {name} must be at most {high:,}.")
    return setup


def curves(items: tuple[str, ...]) -> dict[str, Setup]:
    """Each pinned curve, by its experiment."""
    starts = [place for place, item in enumerate(items) if place == 0 or item in kc.CODEBOOKS]
    setups = [_decode(items[start:end]) for start, end in pairwise([*starts, len(items)])]
    return {setup.experiment: setup for setup in setups}


def encode(*setups: Setup) -> tuple[str, ...]:
    items = []
    for setup in setups:
        items.append(setup.codebook)
        for name, value in setup.arguments.items():
            if name in _READERS and value != DEFAULTS[name]:
                values = value if isinstance(value, tuple) else [value]
                items.append(":".join(map(str, [name, *values])))
    return tuple(items)


def check_baseline(items: tuple[Any, ...]) -> tuple[str, ...]:
    return encode(*curves(tuple(map(str, items))).values())
