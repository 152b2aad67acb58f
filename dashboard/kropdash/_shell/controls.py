"""The sidebar."""

import math
from typing import Any

import panel as pn
import panel_material_ui as pmui

import kropcore as kc

from .._state.settings import MAX_K, Settings
from .._widgets.components import AngleEditor
from .._widgets.embeddable import Embeddable
from .._widgets.inputs import Inputs, button
from .._widgets.text import Text, stack

# The M slider's stops: every number up to 16, then eight to each doubling.
_LOADS = [*range(1, 16), *(m << shift for shift in range(1, 7) for m in range(8, 16)), 1024]
_WIDE: dict[str, Any] = {"sizing_mode": "stretch_width"}
# The value goes in the label, because pmui's value_label lags one change behind.
_LABELLED = _WIDE | {"show_value": False, "sx": {"& .MuiFormLabel-root": {"color": "text.primary", "fontWeight": 500}}}
_EXTRAS = {
    "read": ("Read", {"single": "single: key by key", "joint": "joint: all at once"}),
    "weights": ("Weights of the pairs", {}),
    "binding": ("Binding", {"hrr": "HRR: convolution", "map": "MAP: element-wise"}),
    "keys": ("Keys", {}),
    "values": ("Values", {"zipf": "zipf: a few are common", "same": "all the same"}),
}


class Controls(Embeddable):
    """The controls for K, M, the codebook, the seed and the angles of `settings`."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.settings = settings
        self._inputs = inputs = Inputs(settings)
        self._hints: dict[str, Text] = {}
        books = {name: f"{name} (not in the paper)" for name, kind in kc.CODEBOOKS.items() if not kind.from_paper}
        self._unused: dict[str, str] = {}
        self._layout = stack(
            self._group("K", self._K_slider()),
            self._group("M", self._M_slider()),
            self._group("codebook", inputs.select("codebook", "Codebook", books, margin=(10, 10, 2, 10), **_WIDE)),
            self._group("seed", inputs.number("seed", "Seed", None, margin=(12, 10, 2, 10), **_WIDE)),
            self._group("schedule", *self._angle_controls()),
            inputs.hideable("beyond", self._extras()),
        )

    def _explain(self, unused: dict[str, str]) -> None:
        """Say under each of these controls why it makes no difference just now."""
        self._unused = unused
        for name, hint in self._hints.items():
            hint.set(unused.get(name, ""))

    def _extras(self) -> Any:
        """Folded away, and not even built, until wanted or until one of them is in use."""
        s, inside = self.settings, stack(visible=False)

        def unfold(shown: bool) -> None:
            if shown and not inside.objects:
                menu = {"margin": (10, 10, 2, 10), **_WIDE}
                inside.objects = [
                    self._group(name, self._inputs.select(name, *_EXTRAS[name], **menu)) for name in _EXTRAS
                ]
                self._explain(self._unused)
            inside.visible, toggle.label = shown, f"{'▾' if shown else '▸'} Beyond the paper"

        toggle = button("▸ Beyond the paper", lambda: unfold(not inside.visible), variant="text", size="medium")
        self._inputs.watch(_EXTRAS, lambda: unfold(inside.visible or bool(s._options())))
        return stack(toggle, inside, margin=(0, 0, 20, 0))

    def _group(self, name: str, first: Any, *rest: Any) -> Any:
        self._hints[name] = Text("hint")
        return self._inputs.hideable(name, stack(first, self._hints[name], *rest))

    def _K_slider(self) -> Any:
        s = self.settings
        slider = pmui.IntSlider(label="K", start=1, end=MAX_K, margin=(4, 16, 0, 16), **_LABELLED)
        self._inputs.watch(["K"], lambda: slider.param.update(label=f"K = {s.K}, so N = {2**s.K:,}"))
        return self._inputs.bind("K", slider)

    def _M_slider(self) -> Any:
        s = self.settings
        slider = pmui.IntSlider(label="M", start=0, end=len(_LOADS) - 1, margin=(4, 10, 0, 16), **_LABELLED)
        slider.css_classes = ["slider-M"]

        def stop() -> int:
            return min(range(len(_LOADS)), key=lambda i: abs(_LOADS[i] - s.M))

        self._inputs.watch(["M"], lambda: slider.param.update(value=stop(), label=f"M = {s.M:,} pair{'s' * (s.M > 1)}"))
        slider.param.watch(lambda event: event.new == stop() or s.param.update(M=_LOADS[event.new]), "value")
        return pn.Row(slider, self._inputs.number("M", "M", 84, margin=(10, 10, 0, 6)), **_WIDE)

    def _angle_controls(self) -> list[Any]:
        s, inputs = self.settings, self._inputs
        names = {"uniform": "uniform (the paper's)", "custom": "custom (edited)"}
        schedule = inputs.select("schedule", "θ schedule", names, margin=(12, 10, 2, 10), **_WIDE)
        constant = pmui.FloatSlider(label="θ in degrees", start=0, end=360, step=1, margin=(4, 16), **_WIDE)
        constant.css_classes = ["control-angle"]
        editor = AngleEditor(margin=(6, 10), **_WIDE)

        def degrees() -> float:
            return round(math.degrees(s.angle) % 360 if not 0 <= s.angle <= math.tau else math.degrees(s.angle), 2)

        def show() -> None:
            editor.thetas = s.angles().tolist()
            constant.param.update(visible=s.schedule == "constant", value=degrees())

        def edit(event: Any) -> None:
            thetas, k = s.angles(), event.data["k"]
            if 0 <= k < len(thetas):
                thetas[k] = math.radians(event.data["degrees"])
                s.param.update(thetas=thetas, schedule="custom")

        inputs.watch(["K", "seed", "schedule", "angle", "thetas"], show)
        constant.param.watch(lambda e: e.new == degrees() or s.param.update(angle=math.radians(e.new)), "value")
        editor.on_msg(edit)
        return [schedule, constant, editor, Text("hint", "Drag a handle, or type an angle in degrees.")]
