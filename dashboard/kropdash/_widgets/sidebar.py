"""The sidebar."""

import json
import math
from collections.abc import Collection
from functools import partial
from typing import Any

from markupsafe import Markup

import kropcore as kc

from .._phrases import count
from .._state import OPTION_CONTROLS, Settings, changed_settings, limits
from . import inputs
from .html import tag, text
from .ui import Ui

# The M slider's stops: every number up to 16, then eight to each doubling.
_LOADS = [*range(1, 16), *(m << shift for shift in range(1, 7) for m in range(8, 16)), limits.MAX_M]
_MOST_FIELDS_IN_SIGHT = 6
_MOST_DECIMALS = 8
_SCHEDULES = {"uniform": "uniform (paper)", "custom": "custom (edited)"}


def sidebar(
    ui: Ui, acting: Collection[str], angles: list[float], elsewhere: Collection[str] = (), folded: bool = True
) -> Markup | None:
    """The controls of those settings that are `acting` and not hidden, less those that stand `elsewhere`."""
    shown = {name for name in acting if ui.shows(name) and name not in elsewhere}
    controls = [
        "K" in shown and K_slider(ui),
        "M" in shown and M_slider(ui),
        "codebook" in shown and codebook_menu(ui),
        "schedule" in shown and _angles(ui, angles, elsewhere, folded),
        _trials_and_seed(ui, shown),
        ui.shows("beyond") and _beyond_the_paper(ui, shown),
    ]
    return tag(".controls", controls) if any(controls) else None


def trial_controls(ui: Ui, acting: Collection[str]) -> list[Any]:
    why = "A point whose first trials all fail badly gets no more. The point at your own M gets them all."
    return [
        "trials" in acting and inputs.number(ui, "trials", "Trials"),
        "steps" in acting and inputs.number(ui, "steps", "Overwrites"),
        "early_stop" in acting and inputs.checkbox(ui, "early_stop", "Stop hopeless points early", why),
    ]


def _trials_and_seed(ui: Ui, shown: Collection[str]) -> Any:
    """They are folded away together. Where there are no trials, the seed stands by itself."""
    seed = "seed" in shown and inputs.number(ui, "seed", "Seed")
    trials = trial_controls(ui, shown) if ui.in_dashboard else []
    if not any(trials):
        return seed
    return tag("details.trials", tag("summary", "Trials and seed" if seed else "Trials"), trials, seed)


def codebook_menu(ui: Ui) -> Markup:
    labels = {name: f"{name} (not in the paper)" for name, kind in kc.CODEBOOKS.items() if not kind.from_paper}
    return inputs.select(ui, "codebook", "Codebook", labels)


def K_slider(ui: Ui) -> Markup:
    return inputs.slider(ui, "K", "K", range(1, limits.MAX_K + 1), lambda K: f"K = {K}, so N = {2**K:,}")


def angle_slider(ui: Ui) -> Markup:
    """Nothing, unless the schedule is constant."""
    s = ui.settings
    if s.schedule != "constant":
        return Markup()
    now = math.degrees(s.angle) if 0 <= s.angle <= math.tau else math.degrees(s.angle) % 360
    return inputs.slider(ui, "angle", "θ", range(361), "θ = {:.4g}°".format, round(now, 2), partial(_set_constant, s))


def M_slider(ui: Ui) -> Markup:
    slider = inputs.slider(ui, "M", "M", _LOADS, lambda M: f"M = {count(M, 'pair')}")
    return slider and tag(".load", slider, not ui.offline and inputs.number(ui, "M", "M, exactly"))


def _angles(ui: Ui, angles: list[float], elsewhere: Collection[str], folded: bool) -> list[Any]:
    s = ui.settings
    controls = [inputs.select(ui, "schedule", "θ schedule", _SCHEDULES), "angle" not in elsewhere and angle_slider(ui)]

    is_custom = s.schedule == "custom"
    degrees = [_as_typed(math.degrees(angle)) for angle in angles]
    fields = []
    for k, value in enumerate(degrees):
        act = ui.act(f"theta {k}", partial(_set_theta, s, len(angles), k))
        field = tag(
            "input", type="number", step="any", value=f"{value:.15g}", aria_label=f"θ{k} in degrees", data_act=act
        )
        fields.append(tag("label", tag("span", "θ", tag("sub", k)), field, data_key=k))
    typed = tag(".thetas", fields)
    if len(fields) > _MOST_FIELDS_IN_SIGHT:
        typed = tag("details", tag("summary", "Type the angles"), typed, open=is_custom, data_on=is_custom)
    editor = tag(
        "details.angles",
        tag("summary", "Edit the angles"),
        tag(".dial", data_widget="angles", data_degrees=json.dumps(degrees)),
        text("hint", "Drag a handle, or type degrees."),
        typed,
        open=is_custom or not folded,
        data_on=is_custom,
        data_key=f"folded {folded}",
        data_roomy=True,
    )
    return [*controls, editor]


def _set_constant(settings: Settings, degrees: float) -> None:
    settings.angle = math.radians(degrees)


def _as_typed(degrees: float) -> float:
    """An angle that was typed has few decimals, and keeps them all. One that was worked out gets one."""
    typed = round(degrees, _MOST_DECIMALS)
    return typed if math.isclose(typed, degrees, rel_tol=1e-13) else round(degrees, 1)


def _set_theta(settings: Settings, shown: int, k: int, degrees: float) -> None:
    """Custom angles beyond the `shown` ones stay, for a larger K."""
    own = settings.thetas if settings.schedule == "custom" and settings.thetas else settings.angles()
    thetas = kc.fit_angles(own, max(len(own), shown)).tolist()
    angle = math.radians(degrees)
    thetas[k] = angle if abs(angle) <= limits.MAX_ANGLE else math.radians(math.fmod(degrees, 360))
    settings.param.update(thetas=thetas, schedule="custom")


def among_menu(ui: Ui) -> Markup:
    return inputs.select(ui, "among", "Clean up among", {"rows": "all rows", "words": "stored words"})


def _beyond_the_paper(ui: Ui, shown: Collection[str]) -> Markup | None:
    controls = {name: control for name, control in OPTION_CONTROLS.items() if name in shown}
    menus = [inputs.select(ui, name, each.label, each.names, each.stops) for name, each in controls.items()]
    if "among" in shown and ui.in_dashboard:
        menus.append(among_menu(ui))
    if not menus:
        return None
    changed = len(changed_settings(ui.settings).keys() & {*controls, "among"} & set(shown))
    title = f"Beyond the paper ({changed} on)" if changed else "Beyond the paper"
    return tag("details.beyond", tag("summary", title), menus, open=bool(changed), data_on=changed, data_roomy=True)
