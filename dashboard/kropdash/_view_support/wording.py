"""Phrases that several views share."""

import math
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import pandas as pd

import kropcore as kc
from kropcore.support import Setup

from .._phrases import count, shorten
from .._plots.symbols import noise_floor
from .._state import OPTION_CONTROLS, PINS, Settings, changed_settings, limits, setup_of

TOO_LARGE_TO_ERASE = (
    "The other two ways to erase use a random codebook, whose N × N numbers are too many past K = "
    f"{limits.MAX_DENSE_K}."
)


def listed(words: list[str]) -> str:
    """As in "a, b and c"."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def degrees(angles: Iterable[float]) -> str:
    return ", ".join(f"{math.degrees(angle):.4g}°" for angle in angles)


def provisional(done: int, wanted: int) -> str:
    """What follows a sentence that rests on a point's first trials."""
    return f" Provisional, from {done} of {wanted} trials." if done < wanted else ""


def codebooks_used(strategies: Mapping[str, Setup]) -> str:
    """As in "cleanup on krop, sign on binary"."""
    return ", ".join(f"{strategy} on {setup.codebook}" for strategy, setup in strategies.items())


def option_notes(settings: Settings, setup: Setup) -> list[str]:
    options = setup.options
    notes = [f"Not the paper's set-up: {', '.join(map(setup.describe, options))}."] if options else []
    if settings.weights == "matched" and "weights" not in options:
        notes.append("Matched weights need a noise to match. Until you set noise or bits, they are equal.")
    elif settings.weights == "matched" and settings.read == "single":
        notes.append("Matched weights are planned for the joint read. Single reads lose the faint pairs.")
    return notes


def successes_of_trials(point: Mapping[str, Any]) -> str:
    """In how many trials every pair was right."""
    return f"{round(point['success_rate'] * point['trials']):,} of {point['trials']:,}"


def angle_caption(settings: Settings) -> str:
    if settings.schedule == "custom":
        total = len(settings.thetas)
        return f"Against N, a smaller K takes the first of your {total} angles and a larger K repeats them in turn."
    return f"Against N, the {settings.schedule} schedule is made anew for each K."


def nearest(rows: pd.DataFrame, part: int, N: int) -> str:
    """What one part of a `kc.probes.composition` is like."""
    ranked = rows[rows["part"] == min(part, rows["part"].max())]
    best = ranked.iloc[0]
    subject = f"“{shorten(best['text'].partition(' = ')[0], 50)}”"
    floor = f"the noise floor of {noise_floor(N):.2f}"
    if best["cosine"] <= noise_floor(N):
        return f"{subject} is like no symbol: it is a new vector, and every similarity is under {floor}."
    name = f"the role {best['name']}" if best["role"] else best["name"]
    words = f"{subject} is nearest to {name}, with a similarity of {best['cosine']:.2f}"
    if len(ranked) > 1 and ranked["cosine"].iloc[1] > noise_floor(N):
        return f"{words}; next is {ranked['name'].iloc[1]}, with {ranked['cosine'].iloc[1]:.2f}."
    return f"{words}; the rest are under {floor}."


def conditions(settings: Settings, acting: Collection[str], K: int) -> dict[str, str]:
    """For a picture that is seen away from its controls: the main settings, and every other that is not the default.

    They are in words, by name. `K` is the one in use.
    """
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
