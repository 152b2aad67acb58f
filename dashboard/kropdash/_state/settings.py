"""One visitor's whole state. Every view reads it, every control writes it, and the link spells it."""

import math
from typing import Any

import numpy as np
import param

import kropcore as kc

from . import catalogue
from .baseline import check_baseline
from .examples import ROLES
from .limits import (
    LAST_ROUND,
    MAX_ANGLE,
    MAX_EXPRESSION_BYTES,
    MAX_K,
    MAX_M,
    MAX_QUESTION_LETTERS,
    MAX_ROLES_BYTES,
    MAX_STEPS,
)
from .options import OPTION_CONTROLS, option_parameter
from .parameters import (
    Choice,
    Flag,
    Items,
    Text,
    check_angles,
    check_edits,
    check_hide,
    check_pin,
    check_pinned,
    check_zoom,
)
from .presets import Presets

PHASES = ("read", "clean", "subtract", "add")


def _implied(named: dict[str, Any]) -> dict[str, Any]:
    """What follows from giving those values, unless it is given with them."""
    follows: dict[str, Any] = {}
    if "angle" in named:
        follows["schedule"] = "constant"
    if named.get("thetas") is not None and len(named["thetas"]):
        follows["schedule"] = "custom"
    if "trials" in named:
        follows["early_stop"] = 0
    if "K" in named:
        follows["zoom"] = ()
    if "stage" in named:
        follows["step"] = 0
    if "stage" in named or "step" in named:
        follows["phase"] = None
    if "page" in named:
        follows["reveal"] = 0
        follows["beat"] = 1
    return {name: value for name, value in follows.items() if name not in named}


class Settings(param.Parameterized):
    """The state that views share. Its parameters are the link keys, with `table` and `memory_file`; angles are radians.

    Setting `thetas` selects the `custom` schedule, and setting `angle` selects `constant`. Setting `trials`
    turns `early_stop` off, unless that has been chosen. Opening a page of the tour applies its preset, and leaving the
    tour undoes that.
    """

    view = Choice(lambda: catalogue.VIEWS, "codebook", doc="the view on show")
    K = param.Integer(10, bounds=(1, MAX_K), doc="a vector has N = 2^K numbers")
    M = param.Integer(16, bounds=(1, MAX_M), doc="the number of pairs stored")
    codebook = Choice(lambda: kc.CODEBOOKS, "krop")
    seed = param.Integer(0, bounds=(0, 2**32 - 1))
    schedule = param.Selector(objects=[*kc.SCHEDULES, "custom"])
    angle = param.Number(math.pi / 6, bounds=(-MAX_ANGLE, MAX_ANGLE), doc="θ of the constant schedule")
    thetas = Items(check_angles, doc="the angles of the custom schedule")
    trials = param.Integer(30, bounds=(1, 200), doc="trials, or timing repeats, per point")
    early_stop = Flag(1, doc="whether a point whose first trials all fail badly gets no more")
    steps = param.Integer(30, bounds=(1, MAX_STEPS), doc="overwrites per trial")
    step = param.Integer(0, bounds=(0, MAX_STEPS), doc="the step on show")
    strategy = param.Selector(objects=list(kc.STRATEGIES))
    phase = param.Selector(objects=list(PHASES), default=None, allow_None=True, doc="of the overwrite on show")
    key = param.Integer(0, bounds=(0, MAX_M - 1), doc="the key whose read Mutable shows")
    scale = param.Selector(objects=["symlog", "linear", "sign"], doc="the heatmap's colour scale")
    row = param.Integer(1, bounds=(0, 2**MAX_K - 1), doc="the codebook row on show")
    zoom = Items(check_zoom, doc="the heatmap's window: first row, end row, first column, end column")
    baseline = Items(check_baseline, doc="the pinned curve of Capacity or Mutable, with all of its settings")
    pin = Items(check_pin, doc="a second krop curve in Capacity: 'uniform', or angles")
    pinned = Items(check_pinned, doc="a second cleanup curve in Mutable: a codebook, a read, and angles as in `pin`")
    among = param.Selector(objects=["rows", "words"], doc="what Words cleans a read up among")
    unit = param.Selector(objects=["pairs", "bits"], doc="of the capacity curve")
    round = param.Integer(LAST_ROUND, bounds=(0, LAST_ROUND), doc="the round of the joint read that Words shows")
    ask = param.String("", doc="the key that Words reads; the first, if empty")
    edits = Items(check_edits, doc="changes to the table in Words, in order: (key, value), or (key, None) to delete")
    zeroed = param.Number(0.0, bounds=(0, 1), doc="the share of the trace that Words sets to 0")
    target = param.Number(0.99, bounds=(0, 1), doc="the success rate that Sizing looks for")
    stage = param.Selector(objects=["grow", "row", "cleanup"], doc="what Steps shows")
    levels = param.Integer(3, bounds=(1, 5), doc="the K of Steps")
    expression = Text(MAX_EXPRESSION_BYTES, doc="what Compose computes; its first example, if empty")
    roles = Text(MAX_ROLES_BYTES, default=", ".join(ROLES), doc="the names that are roles in Compose")
    part = param.Integer(LAST_ROUND, bounds=(0, LAST_ROUND), doc="the part of the expression on show")
    page = param.Integer(1, bounds=(1, None), doc="the page of the tour")
    beat = param.Integer(1, bounds=(1, 99), doc="the part of that page, if it has several")
    reveal = param.Integer(0, bounds=(0, 1), doc="whether that page's answer is on show")
    present = param.Integer(0, bounds=(0, 1), doc="whether the view fills the screen, for a projector")
    question = Text(MAX_QUESTION_LETTERS, unit="characters", doc="plain text that stands above the view")
    hide = Items(check_hide, doc="controls and views to leave out")
    theme = param.Selector(objects=["light", "dark"])
    # These are too large for a link, or nobody else's business.
    table = param.List([], precedence=-1, doc="(key, value) pairs for Words in place of the capitals")
    memory_file = param.Bytes(b"", precedence=-1, doc="a saved memory for Words, from `Memory.to_bytes`")
    theme_is_chosen = param.Boolean(False, precedence=-1, doc="not for users: until then, a notebook's own theme holds")
    kept = param.Dict({}, precedence=-1, doc="not for users: texts that a served page keeps through a reload")

    def __init__(self, course: catalogue.Course | None = None, /, **values: Any) -> None:
        course = course or catalogue.course()
        presets = Presets(course.lessons)
        if values.get("present"):
            values.setdefault("view", "tour")
        chose_early_stop = "early_stop" in values
        values = _implied(values) | values
        if values.get("view") == "tour":
            values = presets.of(values.get("page", 1), values.get("reveal", 0)) | values
        super().__init__(**{"theme_is_chosen": "theme" in values} | values)
        self.course = course
        self.presets = presets
        self._restoring = False
        self._chose_early_stop = chose_early_stop
        # As the first watcher of every parameter it runs before all others, so none sees a half-made change.
        self.param.watch(self._keep_consistent, list(self.param))
        self.param.watch(lambda _: setattr(self, "theme_is_chosen", True), "theme", onlychanged=False)

    def angles(self, K: int | None = None) -> np.ndarray:
        """krop's angles under these settings, at this K or another."""
        if self.schedule != "custom":
            return self._schedule(self.schedule, K or self.K)
        return kc.fit_angles(self.thetas, K or self.K) if self.thetas else self._schedule("uniform", K or self.K)

    def follow(self, course: catalogue.Course) -> None:
        """Take other lessons, for the views that are made from now on."""
        self.course = course
        self.presets.pages = course.lessons
        if self.view == "tour":
            self.param.update(**self.presets.of(self.page, self.reveal))

    def keep(self, **texts: str) -> None:
        """Change some of `kept`. An empty text removes its name."""
        self.kept = {name: text for name, text in (self.kept | texts).items() if text}

    def restore(self, values: dict[str, Any]) -> None:
        """Take a whole state as it is: no value implies another."""
        self._restoring = True
        try:
            self.param.update(**values)
        finally:
            self._restoring = False

    def _keep_consistent(self, *events: Any) -> None:
        if self._restoring:
            return
        old = {event.name: event.old for event in events}
        self._chose_early_stop |= "early_stop" in old
        follows = _implied({event.name: event.new for event in events})
        if self._chose_early_stop:
            follows.pop("early_stop", None)
        self.restore(follows)
        self._follow_tour(old)
        if "schedule" in old and self.schedule == "custom" and not self.thetas:
            self.thetas = self._schedule(old["schedule"], self.K)

    def _follow_tour(self, old: dict[str, Any]) -> None:
        entering = "view" in old and self.view == "tour"
        if entering:
            self.presets.enter(self)
        elif old.get("view") == "tour":
            before = self.presets.leave(self)
            self.restore({key: value for key, value in before.items() if key not in old})
        if entering or "page" in old or "reveal" in old:
            self.param.update(**self.presets.of(self.page, self.reveal))

    def _schedule(self, name: str, K: int) -> np.ndarray:
        return kc.schedule(name, K, angle=self.angle if name == "constant" else None, seed=self.seed)


for _name in OPTION_CONTROLS:
    Settings.param.add_parameter(_name, option_parameter(_name))
