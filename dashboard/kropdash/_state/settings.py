"""One visitor's whole state. Every view reads it, every control writes it, and the link spells it."""

import json
import math
from typing import Any

import numpy as np
import param

import kropcore as kc
from kropcore.experiments import OPTIONS

from .._lessons import LESSONS

VIEWS = ("codebook", "timing", "capacity", "mutable", "words", "steps", "tour", "angles")
CONTROLS = (
    "K",
    "M",
    "codebook",
    "seed",
    "schedule",
    "trials",
    "steps",
    "strategy",
    "scale",
    "row",
    "pin",
    "edit",
    "upload",
    "damage",
    "beyond",
    *OPTIONS,
)
MAX_K, MAX_EXPERIMENT_K, MAX_DENSE_K, MAX_M, MAX_STEPS = 20, 15, 12, 1024, 1000
MAX_UPLOAD_BYTES, MAX_EDIT_BYTES = 2 * 2**20, 6000  # edits travel in the link, whose length servers limit
LAST_ROUND = 999
_MAX_ANGLE = 1000.0


class Items(param.Parameter):
    """A tuple, given as any sequence, whose items `check` accepts and converts."""

    __slots__ = ["check"]

    def __init__(self, check: Any, **options: Any) -> None:
        self.check = check
        super().__init__(default=(), **options)

    def __set__(self, owner: Any, value: Any) -> None:
        if isinstance(value, str) and value:
            try:
                value = json.loads(value) if value.startswith("[") else value.split(",")
            except (ValueError, RecursionError):
                raise ValueError("The list is cut short or mistyped.") from None
        try:
            items = self.check(tuple(() if value is None else value))
        except (TypeError, OverflowError):
            raise ValueError(f"{self.name} must be a list, with commas between its items.") from None
        super().__set__(owner, items)


def _angles(items: tuple[Any, ...]) -> tuple[float, ...]:
    angles = tuple(float(item) for item in items)
    if len(angles) > MAX_K or not all(abs(angle) <= _MAX_ANGLE for angle in angles):
        raise ValueError(f"Give up to {MAX_K} angles in radians, each within ±{_MAX_ANGLE:g}.")
    return angles


def _pin(items: tuple[Any, ...]) -> tuple[Any, ...]:
    return items if items == ("uniform",) else _angles(items)


def _zoom(items: tuple[Any, ...]) -> tuple[int, ...]:
    edges = tuple(int(item) for item in items)
    if edges and not (len(edges) == 4 and 0 <= edges[0] < edges[1] and 0 <= edges[2] < edges[3]):
        raise ValueError("Give zoom as first row, end row, first column, end column.")
    return edges


def _edits(items: tuple[Any, ...]) -> tuple[tuple[str, str | None], ...]:
    for item in items:
        pair = isinstance(item, list | tuple) and len(item) == 2
        if not (pair and isinstance(item[0], str) and isinstance(item[1], str | None)):
            raise ValueError("Give each edit as a key and its new value, or null to delete it.")
    try:
        size = len(spell(tuple(map(tuple, items))).encode())
    except UnicodeEncodeError:
        raise ValueError("An edit holds a broken character.") from None
    if size > MAX_EDIT_BYTES:
        raise ValueError("The edits no longer fit in a link. Use shorter words, or download the memory and load it.")
    return tuple(map(tuple, items))


def spell(value: Any) -> str:
    """A setting as it stands in a link."""
    if not isinstance(value, tuple):
        return str(value)
    if value and isinstance(value[0], tuple):
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return ",".join(map(str, value))


def _hide(items: tuple[Any, ...]) -> tuple[str, ...]:
    for item in items:
        if item not in HIDEABLE:
            raise ValueError(f"Cannot hide {item!r}; choose from {', '.join(HIDEABLE)}.")
    return items


# `codebook` and `steps` each name a control and a view: the bare name is the control.
HIDEABLE = (*CONTROLS, *(view for view in VIEWS if view not in CONTROLS), *(f"{view}-view" for view in VIEWS))

_PRESET_KEYS = sorted({key for lesson in LESSONS for key in lesson.settings(1)})
_LINKED = [*_PRESET_KEYS, "K", "schedule", "angle", "thetas", "zoom", "view", "page", "reveal", "stage", "step"]


class Settings(param.Parameterized):
    """The state that views share. Each parameter but the last two is also a link key; angles are radians.

    Setting `thetas` selects the `custom` schedule, and setting `angle` selects `constant`. Opening a page of
    the tour applies its preset, and leaving the tour undoes that.
    """

    view = param.Selector(objects=list(VIEWS), doc="the view on show")
    K = param.Integer(10, bounds=(1, MAX_K), doc="a vector has N = 2^K numbers")
    M = param.Integer(16, bounds=(1, MAX_M), doc="the number of pairs stored")
    codebook = param.Selector(objects=list(kc.CODEBOOKS))
    seed = param.Integer(0, bounds=(0, 2**32 - 1))
    schedule = param.Selector(objects=[*kc.SCHEDULES, "custom"])
    angle = param.Number(math.pi / 6, bounds=(-_MAX_ANGLE, _MAX_ANGLE), doc="θ of the constant schedule")
    thetas = Items(_angles, doc="the angles of the custom schedule")
    trials = param.Integer(30, bounds=(1, 200), doc="trials, or timing repeats, per point")
    steps = param.Integer(30, bounds=(1, MAX_STEPS), doc="overwrites per trial")
    step = param.Integer(0, bounds=(0, MAX_STEPS), doc="the step on show")
    strategy = param.Selector(objects=list(kc.STRATEGIES))
    key = param.Integer(0, bounds=(0, MAX_M - 1), doc="the key whose read Mutable shows")
    scale = param.Selector(objects=["symlog", "linear", "sign"], doc="the heatmap's colour scale")
    row = param.Integer(1, bounds=(0, 2**MAX_K - 1), doc="the codebook row on show")
    zoom = Items(_zoom, doc="the heatmap's window: first row, end row, first column, end column")
    pin = Items(_pin, doc="a second krop curve in Capacity: 'uniform', or angles")
    read = param.Selector(objects=list(OPTIONS["read"]))
    weights = param.Selector(objects=list(OPTIONS["weights"]))
    binding = param.Selector(objects=list(OPTIONS["binding"]))
    keys = param.Selector(objects=list(OPTIONS["keys"]))
    values = param.Selector(objects=list(OPTIONS["values"]))
    unit = param.Selector(objects=["pairs", "bits"], doc="of the capacity curve")
    round = param.Integer(LAST_ROUND, bounds=(0, LAST_ROUND), doc="the round of the joint read that Words shows")
    ask = param.String("", doc="the key that Words reads; the first, if empty")
    edits = Items(_edits, doc="changes to the table in Words, in order: (key, value), or (key, None) to delete")
    zeroed = param.Number(0.0, bounds=(0, 1), doc="the share of the trace that Words sets to 0")
    noise = param.Number(0.0, bounds=(0, 4), doc="the noise that Words adds, in lengths of the trace")
    stage = param.Selector(objects=["grow", "row", "cleanup"], doc="what Steps shows")
    levels = param.Integer(3, bounds=(1, 5), doc="the K of Steps")
    page = param.Integer(1, bounds=(1, len(LESSONS)), doc="the page of the tour")
    reveal = param.Integer(0, bounds=(0, 1), doc="whether that page's answer is on show")
    hide = Items(_hide, doc="controls and views to leave out")
    theme = param.Selector(objects=["light", "dark"])
    # These two are too large for a link.
    table = param.List([], precedence=-1, doc="(key, value) pairs for Words in place of the capitals")
    memory_file = param.Bytes(b"", precedence=-1, doc="a saved memory for Words, from `Memory.to_bytes`")

    def __init__(self, **values: Any) -> None:
        if values.get("thetas") is not None and len(values["thetas"]):
            values.setdefault("schedule", "custom")
        if "angle" in values:
            values.setdefault("schedule", "constant")
        if values.get("view") == "tour":
            lesson = LESSONS[min(max(values.get("page", 1), 1), len(LESSONS)) - 1]
            values = lesson.settings(values.get("reveal", 0)) | values
        super().__init__(**values)
        # A negative precedence runs before every other watcher, so none sees a half-made change.
        self.param._watch(self._keep_consistent, sorted(set(_LINKED)), precedence=-1)

    def _keep_consistent(self, *events: Any) -> None:
        old = {event.name: event.old for event in events}
        if self._restoring:
            return
        if "K" in old and "zoom" not in old:
            self.zoom = ()
        if "stage" in old and "step" not in old:
            self.step = 0
        if "page" in old and "reveal" not in old:
            self.reveal = 0
        if "view" in old and self.view == "tour":
            self._before_tour = {key: getattr(self, key) for key in _PRESET_KEYS}
        elif old.get("view") == "tour":  # a lesson's tiny K would make nonsense of the next view
            before = self._before_tour or {key: type(self).param[key].default for key in _PRESET_KEYS}
            self._restore({key: value for key, value in before.items() if key not in old})
        if "page" in old or "reveal" in old or ("view" in old and self.view == "tour"):
            self.param.update(**LESSONS[self.page - 1].settings(self.reveal))
        if "schedule" not in old:
            if "thetas" in old and self.thetas:
                self.schedule = "custom"
            elif "angle" in old:
                self.schedule = "constant"
        elif self.schedule == "custom" and not self.thetas:
            self.thetas = self._preset(old["schedule"], self.K)

    _restoring = False
    _before_tour: dict[str, Any] | None = None

    def _restore(self, values: dict[str, Any]) -> None:
        """Take a whole state as it is: no value implies another."""
        self._restoring = True
        try:
            self.param.update(**values)
        finally:
            self._restoring = False

    def _preset(self, name: str, K: int) -> np.ndarray:
        return kc.schedule(name, K, angle=self.angle if name == "constant" else None, seed=self.seed)

    def angles(self, K: int | None = None) -> np.ndarray:
        """krop's angles under these settings, at this K or another."""
        if self.schedule != "custom":
            return self._preset(self.schedule, K or self.K)
        return kc.fit_angles(self.thetas, K or self.K) if self.thetas else self._preset("uniform", K or self.K)

    def _angle_arguments(self, codebook: str = "krop") -> dict[str, Any]:
        """How to tell an experiment the schedule. Empty where it makes no difference, so results are shared."""
        if not kc.CODEBOOKS[codebook].takes_angles:
            return {}
        return {
            "uniform": {},
            "constant": {"schedule": "constant", "angle": self.angle},
            "random": {"schedule": "random"},
            "custom": {"thetas": self.thetas} if self.thetas else {},
        }[self.schedule]

    def _options(self, *names: str) -> dict[str, Any]:
        """Those of the options of `capacity`, or of the ones named, that differ from the paper's."""
        return {name: getattr(self, name) for name in names or OPTIONS if getattr(self, name) != OPTIONS[name][0]}

    def _hides_view(self, view: str) -> bool:
        return f"{view}-view" in self.hide or (view in self.hide and view not in CONTROLS)


def usable_K(K: int, codebook: str, limit: int = MAX_EXPERIMENT_K) -> int:
    """The largest K, up to the one asked for, that a view with this limit can use with this codebook."""
    return min(K, limit, MAX_DENSE_K if kc.CODEBOOKS[codebook].dense else limit)
