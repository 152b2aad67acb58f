"""The settings. Every view reads them, every control writes them, and the link spells them."""

import math
from typing import Any

import numpy as np
import param
from param.parameterized import resolve_ref

import kropcore as kc

from . import catalogue, limits
from .baseline import check_baseline
from .examples import ROLES
from .implications import Implications, implied
from .limits import LAST_ROUND, MAX_ANGLE, MAX_K, MAX_M, MAX_STEPS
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
    spell,
)
from .references import References

PHASES = ("read", "clean", "subtract", "add")
_OF_A_SCHEDULE = ("angle", "thetas")
_LONGEST_SPELLED = 20


class _OnlyForShow(param.Parameterized):
    """The settings that pick what is on show, how it looks, or how long to look for it. All others change results."""

    view = Choice(lambda: catalogue.VIEWS, "codebook", doc='The view that a dashboard shows, such as "capacity".')
    theme = param.Selector(objects=["light", "dark"], doc="The colours. Until it is set, a notebook's own theme holds.")
    hide = Items(check_hide, doc="The names of the controls and views to leave out.")
    present = Flag(0, doc="Whether the view fills the screen, for a projector.")
    question = Text(limits.MAX_QUESTION_LETTERS, unit="characters", doc="Plain text that stands above the view.")
    lab = Flag(0, doc="Whether the tour shows the exercises of its lab.")
    page = param.Integer(1, bounds=(1, None), doc="The page of the tour.")
    beat = param.Integer(1, bounds=(1, 99), doc="The part of that page, if it has several.")
    reveal = Flag(0, doc="Whether that page's answer is on show.")
    scale = param.Selector(objects=["symlog", "linear", "sign"], doc="The heatmap's colour scale.")
    unit = param.Selector(objects=["pairs", "bits"], doc="The unit of the capacity curve.")
    step = param.Integer(0, bounds=(0, MAX_STEPS), doc="The step that Mutable, Steps or the tour shows.")
    phase = param.Selector(objects=list(PHASES), default=None, allow_None=True, doc="The phase that Mutable shows.")
    key = param.Integer(0, bounds=(0, MAX_M - 1), doc="The key whose read Mutable marks.")
    row = param.Integer(1, bounds=(0, 2**MAX_K - 1), doc="The codebook row on show.")
    zoom = Items(check_zoom, doc="The heatmap's window: first row, end row, first column, end column.")
    ask = param.String("", doc="The key that Words reads. If it is empty, Words reads the first.")
    round = param.Integer(LAST_ROUND, bounds=(0, LAST_ROUND), doc="The round of the joint read that Words shows.")
    stage = param.Selector(objects=["grow", "row", "cleanup"], doc="What Steps shows.")
    part = param.Integer(LAST_ROUND, bounds=(0, LAST_ROUND), doc="The part of the expression that Compose shows.")
    legend = Items(check_legend, doc='The series that were turned on or off in a legend, such as "capacity:golay:on".')
    search = param.Number(
        None, bounds=(0, limits.MAX_SEARCH_SECONDS), doc="The most seconds that Sizing's search may take."
    )


class Settings(_OnlyForShow):
    """The state that views share: every control writes it, and a link spells it.

    It is a `param.Parameterized`, so you can set its attributes at any time, watch them, or make a widget of one with
    `from_param(settings.param.K)`. Changing `thetas` selects the "custom" schedule, and changing `angle` selects
    "constant". Changing `trials` turns `early_stop` off, unless you have set that yourself. A keyword counts as a
    change. Opening a page of the tour applies that page's settings, and leaving the tour undoes that.

    A setting can also be given a widget, a Parameter or an expression, and then takes each of its values. Assigning a
    plain value ends that, but moving one of krop's own controls does not. A bad value is refused, and the views say so.

    Parameters
    ----------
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
        The key whose read Mutable marks.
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
    overwrites : int from 0 to 1000000000, default 0
        How many overwrites Sizing's memory must last.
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
    strategy = param.Selector(objects=list(kc.STRATEGIES), doc="How Mutable erases an old value.")
    baseline = Items(check_baseline, doc='The pinned curves of Capacity and Mutable, such as "golay,K:8,bits:4".')
    pin = Items(check_pin, doc='A second krop curve in Capacity: "uniform", or its angles.')
    pinned = Items(check_pinned, doc="A second cleanup curve in Mutable: a codebook, a read, and any angles.")
    among = param.Selector(objects=["rows", "words"], doc="What Words cleans a read up among.")
    edits = Items(check_edits, doc="Changes to the table in Words, in order: (key, value), or (key, None) to delete.")
    zeroed = param.Number(0.0, bounds=(0, 1), doc="The share of the trace that Words sets to 0.")
    overwrites = param.Integer(0, bounds=(0, 10**9), doc="How many overwrites Sizing's memory must last.")
    target = param.Number(0.99, bounds=(0, 1), doc="The success rate that Sizing looks for.")
    levels = param.Integer(3, bounds=(1, 5), doc="The K of Steps.")
    expression = Text(
        limits.MAX_EXPRESSION_BYTES, doc="What Compose computes. If it is empty, Compose shows an example."
    )
    roles = Text(limits.MAX_ROLES_BYTES, default=", ".join(ROLES), doc="The names that are roles in Compose.")
    read = option_parameter("read")
    weights = option_parameter("weights")
    binding = option_parameter("binding")
    keys = option_parameter("keys")
    values = option_parameter("values")
    noise = option_parameter("noise")
    bits = option_parameter("bits")
    # These are too large for a link.
    table = param.List([], precedence=-1, doc="Your own (key, value) pairs for Words, in place of the capitals.")
    memory_file = param.Bytes(b"", precedence=-1, doc="A saved memory for Words, from `kc.Memory.to_bytes`.")

    def __init__(self, **values: Any) -> None:
        if values.get("present") or values.get("lab"):
            values.setdefault("view", "tour")
        references = {name: value for name, value in values.items() if resolve_ref(value, recursive=False)}
        plain = {name: value for name, value in values.items() if name not in references}
        super().__init__(**implied(plain) | plain)
        self._implications = Implications(self)
        self._implications.chosen.update(plain)
        self._references = References(self)
        if references:
            self.param.update(**references)
            self._implications.restore(plain)

    def __setattr__(self, name: str, value: Any) -> None:
        if "_references" not in vars(self) or name not in self.param:
            super().__setattr__(name, value)
        elif not self._references.takes(name, value):
            self._implications.note(name)
            super().__setattr__(name, value)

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
        if self.schedule == "custom" and self.thetas:
            return kc.fit_angles(self.thetas, K or self.K)
        name = "uniform" if self.schedule == "custom" else self.schedule
        return kc.schedule(name, K or self.K, angle=self.angle if name == "constant" else None, seed=self.seed)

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


ONLY_FOR_SHOW = tuple(name for name in _OnlyForShow.param if name != "name")
_FOR_RESULTS = [
    name for name in Settings.param if name not in _OnlyForShow.param and not Settings.param[name].precedence
]
KEYS = tuple(dict.fromkeys(["view", *_FOR_RESULTS, *ONLY_FOR_SHOW]))
"""Those that a link has, in its order."""


def changed_settings(settings: Settings) -> dict[str, str]:
    """Those that change results and differ from their defaults, each in words: with its value, if that is short."""
    changed = {}
    for key in _FOR_RESULTS:
        value = getattr(settings, key)
        if value != Settings.param[key].default and key not in _OF_A_SCHEDULE:
            changed[key] = f"{key} = {spell(value)}" if len(spell(value)) <= _LONGEST_SPELLED else key
    return changed
