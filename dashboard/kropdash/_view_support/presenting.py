"""A view on a projector: the few controls that stay, and what a clicker's two buttons do."""

from collections.abc import Callable, Collection
from functools import partial
from typing import Any

from markupsafe import Markup

from .._state import Settings, limits
from .._widgets import K_slider, M_slider, Ui, tag

FORWARD_KEYS = "ArrowRight ArrowDown PageDown"
BACK_KEYS = "ArrowLeft ArrowUp PageUp"


def step_size(settings: Settings, acting: Collection[str], direction: int) -> None:
    """Double or halve M, or N in a view that has no M. What is hidden stays as it is."""
    free = set(acting) - set(settings.hide)
    if "M" in free:
        settings.M = min(max(round(settings.M * 2**direction), 1), limits.MAX_M)
    elif "K" in free:
        settings.K = min(max(settings.K + direction, 1), limits.MAX_K)


def start_button(ui: Ui) -> Markup:
    return ui.button("Present", partial(setattr, ui.settings, "present", 1), "quiet")


def leave_button(ui: Ui, label: str = "Stop presenting") -> Markup:
    leave = partial(setattr, ui.settings, "present", 0)
    return ui.button("✕", leave, "quiet", "leave", aria_label=label, title=f"{label} (Esc)", data_keys="Escape")


def controls(ui: Ui, acting: Collection[str], own: Any, step: Callable[[int], None]) -> Markup:
    clicker = [
        ui.button(sign, partial(step, direction), name=f"click {direction}", aria_label=label, data_keys=keys)
        for sign, direction, label, keys in (("←", -1, "Previous", BACK_KEYS), ("→", 1, "Next", FORWARD_KEYS))
    ]
    sliders = ["K" in acting and K_slider(ui), "M" in acting and M_slider(ui)]
    return tag(".presenter-controls", sliders, own, tag(".clicker", clicker, leave_button(ui)))
