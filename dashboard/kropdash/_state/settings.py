"""One visitor's whole state. Every view reads it, every control writes it, and the link spells it."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import param

import kropcore as kc
from kropcore.support import ANGLES

from . import catalogue, presets
from .baseline import check_baseline
from .drafts import Draft
from .examples import ROLES
from .grids import Grids
from .limits import (
    LAST_ROUND,
    MAX_ANGLE,
    MAX_EXPRESSION_BYTES,
    MAX_K,
    MAX_M,
    MAX_QUESTION_LETTERS,
    MAX_ROLES_BYTES,
    MAX_SEARCH_SECONDS,
    MAX_STEPS,
)
from .options import option_parameter
from .parameters import (
    Choice,
    Flag,
    Items,
    Text,
    check_angles,
    check_edits,
    check_hide,
    check_legend,
    check_pin,
    check_pinned,
    check_zoom,
)

PHASES = ("read", "clean", "subtract", "add")
_OF_THE_JOINT_READ = frozenset(
    {"K", "M", "codebook", "seed", *ANGLES, "table", "memory_file", "edits", "zeroed", "noise"}
    | {"read", "weights", "among"}
)
"""With another value of any of these, Words decodes anew."""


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
    if "lab" in named:
        follows["page"] = 1
    if "page" in named or "lab" in named:
        follows["reveal"] = 0
        follows["beat"] = 1
    if named.keys() & _OF_THE_JOINT_READ:
        follows["round"] = LAST_ROUND
    return {name: value for name, value in follows.items() if name not in named}


def _is_same(old: Any, new: Any) -> bool:
    return type(old) is type(new) and isinstance(new, int | float | str | tuple | None) and old == new


class Settings(param.Parameterized):
    """The state that views share: every control writes it, and a link spells it.

    It is a `param.Parameterized`, so you can set its attributes at any time, watch them, or make a widget of one with
    `from_param(settings.param.K)`. Changing `thetas` selects the "custom" schedule, and changing `angle` selects
    "constant". Changing `trials` turns `early_stop` off, unless you have set that yourself. A keyword counts as a
    change. Opening a page of the tour applies that page's settings, and leaving the tour undoes that.

    Parameters
    ----------
    course : optional
        Leave this out. To use your own lessons, pass `lessons=` to `Dashboard` or `TourView`.
    **values
        Starting values for any of the attributes below.

    Attributes
    ----------
    view : str, default "codebook"
        The view that a dashboard shows, such as "capacity".
    K : int from 1 to 20, default 10
        A vector has N = 2^K numbers.
    M : int from 1 to 1024, default 16
        The number of pairs stored.
    codebook : str, default "krop"
        The codebook. One that you have registered works too.
    seed : int from 0 to 4294967295, default 0
        The seed of all random numbers.
    schedule : {"uniform", "constant", "random", "custom"}, default "uniform"
        The rule that gives krop's angles.
    angle : float from -1000 to 1000, default 0.5235987755982988
        The constant schedule's angle, in radians.
    thetas : tuple
        The custom schedule's angles, in radians.
    trials : int from 1 to 200, default 30
        The number of trials for each point.
    repeats : int from 1 to 200
        Timing's repeats of each point. By default it takes `trials`.
    early_stop : int from 0 to 1, default 1
        Whether a point whose first trials all fail badly gets no more.
    steps : int from 1 to 1000, default 30
        The number of overwrites in a trial.
    step : int from 0 to 1000, default 0
        The step that Mutable, Steps or the tour shows.
    strategy : {"cleanup", "sign", "none"}, default "cleanup"
        How Mutable erases an old value.
    phase : {"read", "clean", "subtract", "add"}
        The phase that Mutable shows.
    key : int from 0 to 1023, default 0
        The key whose read Mutable shows.
    scale : {"symlog", "linear", "sign"}, default "symlog"
        The heatmap's colour scale.
    row : int from 0 to 1048575, default 1
        The codebook row on show.
    zoom : tuple
        The heatmap's window: first row, end row, first column, end column.
    baseline : tuple
        The pinned curves of Capacity and Mutable, such as "golay,K:8,bits:4".
    pin : tuple
        A second krop curve in Capacity: "uniform", or its angles.
    pinned : tuple
        A second cleanup curve in Mutable: a codebook, a read, and any angles.
    legend : tuple
        The series that were turned on or off in a legend, such as "capacity:golay:on".
    among : {"rows", "words"}, default "rows"
        What Words cleans a read up among.
    unit : {"pairs", "bits"}, default "pairs"
        The unit of the capacity curve.
    round : int from 0 to 999, default 999
        The round of the joint read that Words shows.
    ask : str
        The key that Words reads. If it is empty, Words reads the first.
    edits : tuple
        Changes to the table in Words, in order: (key, value), or (key, None) to delete.
    zeroed : float from 0 to 1, default 0.0
        The share of the trace that Words sets to 0.
    target : float from 0 to 1, default 0.99
        The success rate that Sizing looks for.
    search : float from 0 to 3600
        The most seconds that Sizing's search may take.
    stage : {"grow", "row", "cleanup"}, default "grow"
        What Steps shows.
    levels : int from 1 to 5, default 3
        The K of Steps.
    expression : str
        What Compose computes. If it is empty, Compose shows an example.
    roles : str, default "Country, Capital, Currency, Name, Colour, Pet, Next"
        The names that are roles in Compose.
    part : int from 0 to 999, default 999
        The part of the expression that Compose shows.
    page : int, default 1
        The page of the tour.
    beat : int from 1 to 99, default 1
        The part of that page, if it has several.
    lab : int from 0 to 1, default 0
        Whether the tour shows the exercises of its lab.
    reveal : int from 0 to 1, default 0
        Whether that page's answer is on show.
    present : int from 0 to 1, default 0
        Whether the view fills the screen, for a projector.
    question : str
        Plain text that stands above the view.
    hide : tuple
        The names of the controls and views to leave out.
    theme : {"light", "dark"}, default "light"
        The colours. Until it is set, a notebook's own theme holds.
    read : {"single", "joint"}, default "single"
        "single" reads each key by itself. "joint" reads them all together, which is slower but holds more.
    weights : {"equal", "tapered", "matched"}, default "equal"
        How strongly each pair is stored. "tapered" makes each fainter than the last, and "matched" plans the weights
        for the given noise and bits. Both are meant for the joint read.
    binding : {"hrr", "map"}, default "hrr"
        How a key is bound to a value. "hrr" is circular convolution, as in the paper, and "map" multiplies entry by
        entry.
    keys : {"normal", "unitary"}, default "normal"
        "normal" keys have Gaussian entries. Unbinding by a "unitary" key is exact, if there is only one pair.
    values : {"uniform", "zipf", "same"}, default "uniform"
        How the stored rows are drawn: evenly for "uniform", with a few common ones for "zipf", and one row for all keys
        for "same".
    noise : float from 0 to 4, default 0.0
        Before the read, the trace gets Gaussian noise of this many times its own length.
    bits : int from 1 to 16
        Each entry of the trace is rounded to this many bits, from 1 to 16, after any noise.
    table : list
        Your own (key, value) pairs for Words, in place of the capitals.
    memory_file : bytes
        A saved memory for Words, from `kc.Memory.to_bytes`.

    Raises
    ------
    ValueError
        If a value is outside the range of its setting.
    """

    view = Choice(lambda: catalogue.VIEWS, "codebook", doc='The view that a dashboard shows, such as "capacity".')
    K = param.Integer(10, bounds=(1, MAX_K), doc="A vector has N = 2^K numbers.")
    M = param.Integer(16, bounds=(1, MAX_M), doc="The number of pairs stored.")
    codebook = Choice(lambda: kc.CODEBOOKS, "krop", doc="The codebook. One that you have registered works too.")
    seed = param.Integer(0, bounds=(0, 2**32 - 1), doc="The seed of all random numbers.")
    schedule = param.Selector(objects=[*kc.SCHEDULES, "custom"], doc="The rule that gives krop's angles.")
    angle = param.Number(math.pi / 6, bounds=(-MAX_ANGLE, MAX_ANGLE), doc="The constant schedule's angle, in radians.")
    thetas = Items(check_angles, doc="The custom schedule's angles, in radians.")
    trials = param.Integer(30, bounds=(1, 200), doc="The number of trials for each point.")
    repeats = param.Integer(None, bounds=(1, 200), doc="Timing's repeats of each point. By default it takes `trials`.")
    early_stop = Flag(1, doc="Whether a point whose first trials all fail badly gets no more.")
    steps = param.Integer(30, bounds=(1, MAX_STEPS), doc="The number of overwrites in a trial.")
    step = param.Integer(0, bounds=(0, MAX_STEPS), doc="The step that Mutable, Steps or the tour shows.")
    strategy = param.Selector(objects=list(kc.STRATEGIES), doc="How Mutable erases an old value.")
    phase = param.Selector(objects=list(PHASES), default=None, allow_None=True, doc="The phase that Mutable shows.")
    key = param.Integer(0, bounds=(0, MAX_M - 1), doc="The key whose read Mutable shows.")
    scale = param.Selector(objects=["symlog", "linear", "sign"], doc="The heatmap's colour scale.")
    row = param.Integer(1, bounds=(0, 2**MAX_K - 1), doc="The codebook row on show.")
    zoom = Items(check_zoom, doc="The heatmap's window: first row, end row, first column, end column.")
    baseline = Items(check_baseline, doc='The pinned curves of Capacity and Mutable, such as "golay,K:8,bits:4".')
    pin = Items(check_pin, doc='A second krop curve in Capacity: "uniform", or its angles.')
    pinned = Items(check_pinned, doc="A second cleanup curve in Mutable: a codebook, a read, and any angles.")
    legend = Items(check_legend, doc='The series that were turned on or off in a legend, such as "capacity:golay:on".')
    among = param.Selector(objects=["rows", "words"], doc="What Words cleans a read up among.")
    unit = param.Selector(objects=["pairs", "bits"], doc="The unit of the capacity curve.")
    round = param.Integer(LAST_ROUND, bounds=(0, LAST_ROUND), doc="The round of the joint read that Words shows.")
    ask = param.String("", doc="The key that Words reads. If it is empty, Words reads the first.")
    edits = Items(check_edits, doc="Changes to the table in Words, in order: (key, value), or (key, None) to delete.")
    zeroed = param.Number(0.0, bounds=(0, 1), doc="The share of the trace that Words sets to 0.")
    target = param.Number(0.99, bounds=(0, 1), doc="The success rate that Sizing looks for.")
    search = param.Number(None, bounds=(0, MAX_SEARCH_SECONDS), doc="The most seconds that Sizing's search may take.")
    stage = param.Selector(objects=["grow", "row", "cleanup"], doc="What Steps shows.")
    levels = param.Integer(3, bounds=(1, 5), doc="The K of Steps.")
    expression = Text(MAX_EXPRESSION_BYTES, doc="What Compose computes. If it is empty, Compose shows an example.")
    roles = Text(MAX_ROLES_BYTES, default=", ".join(ROLES), doc="The names that are roles in Compose.")
    part = param.Integer(LAST_ROUND, bounds=(0, LAST_ROUND), doc="The part of the expression that Compose shows.")
    page = param.Integer(1, bounds=(1, None), doc="The page of the tour.")
    beat = param.Integer(1, bounds=(1, 99), doc="The part of that page, if it has several.")
    lab = Flag(0, doc="Whether the tour shows the exercises of its lab.")
    reveal = Flag(0, doc="Whether that page's answer is on show.")
    present = Flag(0, doc="Whether the view fills the screen, for a projector.")
    question = Text(MAX_QUESTION_LETTERS, unit="characters", doc="Plain text that stands above the view.")
    hide = Items(check_hide, doc="The names of the controls and views to leave out.")
    theme = param.Selector(objects=["light", "dark"], doc="The colours. Until it is set, a notebook's own theme holds.")
    read = option_parameter("read")
    weights = option_parameter("weights")
    binding = option_parameter("binding")
    keys = option_parameter("keys")
    values = option_parameter("values")
    noise = option_parameter("noise")
    bits = option_parameter("bits")
    # These are too large for a link, or nobody else's business.
    table = param.List([], precedence=-1, doc="Your own (key, value) pairs for Words, in place of the capitals.")
    memory_file = param.Bytes(b"", precedence=-1, doc="A saved memory for Words, from `kc.Memory.to_bytes`.")
    grids = param.Parameter(Grids(), precedence=-1, doc="Not for users: how far the plots reach.")
    theme_is_chosen = param.Boolean(False, precedence=-1, doc="Not for users: whether `theme` has been set.")
    seat = param.Parameter(None, precedence=-1, doc="Not for users: the visitor's `Seat`, if the server has a class.")
    # With `edits`, these are the visitor's own work. work.py has the rule for keeping it.
    draft = param.Parameter(Draft(), precedence=-1, doc="Not for users: the upload in Words, and what Undo needs.")
    aside = param.Parameter((), precedence=-1, doc="Not for users: the drafts that a followed link has set aside.")
    kept = param.Dict({}, precedence=-1, doc="Not for users: answers, measurements and the like, as texts by name.")

    def __init__(self, course: catalogue.Course | None = None, /, **values: Any) -> None:
        course = course or catalogue.course()
        if values.get("present") or values.get("lab"):
            values.setdefault("view", "tour")
        chose_early_stop = "early_stop" in values
        values = _implied(values) | values
        if values.get("view") == "tour":
            if values.get("present") and not values.get("reveal"):  # a clicker plays an animation from its start
                values.setdefault("step", 0)
            chapter = catalogue.chapter(course, values.get("lab", 0))
            values = presets.preset(chapter, max(values.get("page", 1), 1), values.get("reveal", 0)) | values
        self._restoring = False
        super().__init__(**{"theme_is_chosen": "theme" in values} | values)
        self.course = course
        self._chose_early_stop = chose_early_stop
        # As the first watcher of every parameter it runs before all others, so none sees a half-made change.
        self.param.watch(self._keep_consistent, list(self.param))
        self.param.watch(lambda _: setattr(self, "theme_is_chosen", True), "theme", onlychanged=False)

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        if name == "early_stop" and not self._restoring:  # `_keep_consistent` hears only of values that change
            self._chose_early_stop = True

    def angles(self, K: int | None = None) -> np.ndarray:
        """Give krop's angles under these settings.

        Parameters
        ----------
        K : int, optional
            The size to give them for. The default is the setting `K`.

        Returns
        -------
        ndarray, shape (K,)
            The angles in radians.
        """
        if self.schedule != "custom":
            return self._schedule(self.schedule, K or self.K)
        return kc.fit_angles(self.thetas, K or self.K) if self.thetas else self._schedule("uniform", K or self.K)

    def book(self) -> kc.Codebook:
        """Make the codebook that these settings describe, from `codebook`, `K`, `seed` and the angles.

        Returns
        -------
        kropcore.Codebook
            A new codebook, in float64.

        Raises
        ------
        LimitError
            If it is dense, and its matrix would take more than 2 GiB.
        """
        thetas = self.angles() if kc.CODEBOOKS[self.codebook].takes_angles else None
        return kc.codebook(self.codebook, self.K, thetas=thetas, seed=self.seed)

    def preset(self) -> dict[str, Any]:
        """Not for users: the settings of the tour's page."""
        return presets.preset(catalogue.chapter(self.course, self.lab), self.page, self.reveal)

    def follow(self, course: catalogue.Course) -> None:
        """Not for users: take other lessons, for the views that are made from now on."""
        self.course = course
        if self.view == "tour":
            preset = self.preset()
            self.restore(_implied(preset) | preset)

    def keep(self, name: str, text: str) -> None:
        """Not for users: change one of `kept`. An empty text removes it."""
        self.kept = {key: each for key, each in (self.kept | {name: text}).items() if each}

    def restore(self, values: dict[str, Any]) -> None:
        """Not for users: take those values as they are, so that none implies another."""
        # Setting a value that it has already changes nothing, but for the theme, and a class pays for it 100 times.
        new = {key: value for key, value in values.items() if key == "theme" or not _is_same(getattr(self, key), value)}
        self._restoring = True
        try:
            self.param.update(**new)
        finally:
            self._restoring = False

    def _keep_consistent(self, *events: Any) -> None:
        if self._restoring:
            self._restoring = False  # what a later watcher changes is an ordinary change
            return
        old = {event.name: event.old for event in events}
        follows = _implied({event.name: event.new for event in events})
        if self._chose_early_stop:
            follows.pop("early_stop", None)
        if old.keys() & {"codebook", "strategy", "page"} and "legend" not in old:  # the chosen curve must be in sight
            follows["legend"] = tuple(choice for choice in self.legend if choice.endswith(":on"))
        if old.keys() & {"table", "memory_file"} and "draft" not in old:  # a program has given its own
            follows["draft"] = replace(self.draft, upload=None)
        self._follow_tour(old, follows)
        if "schedule" in old and self.schedule == "custom" and not self.thetas:
            self.thetas = self._schedule(old["schedule"], self.K)

    def _follow_tour(self, old: dict[str, Any], follows: dict[str, Any]) -> None:
        """Take the values that follow from a change, and with them the presets that it applies and undoes."""
        page, reveal = follows.get("page", self.page), follows.get("reveal", self.reveal)
        is_entering = "view" in old and self.view == "tour"
        is_turning = bool(old.keys() & {"lab", "page", "reveal"})
        undone = {}
        if is_entering:
            presets.enter_tour(self)
        elif old.get("view") == "tour":
            undone = presets.leave_tour(self)
        elif is_turning:
            left = catalogue.chapter(self.course, old.get("lab", self.lab))
            undone = presets.leave_page(self, left, old.get("page", self.page), old.get("reveal", self.reveal))
        chapter = catalogue.chapter(self.course, self.lab)
        applied = presets.preset(chapter, page, reveal) if is_entering or is_turning else {}
        undone = {key: value for key, value in undone.items() if key not in old}
        self.restore(follows | undone | _implied(applied) | applied)

    def _schedule(self, name: str, K: int) -> np.ndarray:
        return kc.schedule(name, K, angle=self.angle if name == "constant" else None, seed=self.seed)
