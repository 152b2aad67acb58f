"""The settings behind a view's results, in words, for a picture or a page that is seen away from its controls."""

from collections.abc import Collection

import kropcore as kc

from .._phrases import count
from .._state import OPTION_CONTROLS, PINS, Settings, changed_settings, setup_of
from .wording import degrees


def conditions(settings: Settings, acting: Collection[str], K: int) -> dict[str, str]:
    """The main settings, and every other that is not the default, by name. `K` is the one in use."""
    setup = setup_of(settings, [name for name in OPTION_CONTROLS if name in acting], codebook="krop", K=K)
    angles = f"θ = {degrees(settings.angles(K))}" if settings.schedule == "custom" else setup.describe("schedule")
    has_own_angles = "codebook" not in acting or kc.CODEBOOKS[settings.codebook].takes_angles
    main = {
        "codebook": f"{settings.codebook} codebook",
        "schedule": angles if has_own_angles else f"krop with {angles}",
        "K": f"K = {K}",
        "M": f"M = {settings.M}",
        "trials": count(settings.trials, "trial"),
        "seed": f"seed = {settings.seed}",
    }
    named_elsewhere = {*main, *OPTION_CONTROLS, *PINS, "early_stop"}  # a pinned curve and a stopped point are marked
    others = {name: words for name, words in changed_settings(settings).items() if name not in named_elsewhere}
    found = main | {name: setup.describe(name) for name in setup.options} | others
    return {name: words for name, words in found.items() if name in acting}
