"""Phrases that several views share."""

import math
from collections.abc import Collection, Iterable

from markupsafe import Markup

from .._state import Settings, limits, link, spell
from .._widgets import tag


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def degrees(angles: Iterable[float]) -> str:
    return ", ".join(f"{math.degrees(angle):.4g}°" for angle in angles)


def K_note(asked: int, used: int, codebook: str, limit: int = limits.MAX_EXPERIMENT_K) -> list[str]:
    if used == asked:
        return []
    why = "This view goes" if used == limit else f"The {codebook} codebook stores all N² entries, so here it goes"
    return [f"{why} up to K = {used}, which is shown in place of K = {asked}."]


def angle_caption(settings: Settings) -> str:
    if settings.schedule == "custom":
        total = len(settings.thetas)
        return f"Against N, a smaller K takes the first of your {total} angles and a larger K repeats them in turn."
    return f"Against N, the {settings.schedule} schedule is made anew for each K."


def settings_list(settings: Settings, acting: Collection[str]) -> Markup:
    """The settings behind a saved page."""
    values = {key: spell(value) for key, value in link.values_of(settings).items() if key in acting}
    for key in ("angle", "thetas", "round"):
        values.pop(key, None)
    if "schedule" in values:
        values["θ"] = degrees(settings.angles())
    return tag("p.settings", [tag("span", f"{key} = {value}") for key, value in values.items() if value])
