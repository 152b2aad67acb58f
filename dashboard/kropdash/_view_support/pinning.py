"""A pinned curve beside the visitor's own: the button, their names in a legend, and which does better."""

from collections.abc import Collection, Mapping
from functools import partial

import numpy as np
from markupsafe import Markup

from kropcore.support import DEFAULTS, FEWEST_FOR_A_LEAD, Setup, clear_leads

from .._phrases import count, percent
from .._state import pin_in_effect, toggle_pin
from .._widgets import Ui
from .._work import Outcome, Point, Values, points
from .wording import listed

PINNED = "pinned"
_EQUAL = "The pinned curve has the same settings, so the two are equal. Change a setting to compare."
_ONLY_M = "The pinned curve has M = {:,}, and is otherwise the same. So the two differ only in the plots against N."
_MOST_LOADS_LISTED = 4
_SIDES = {"better": True, "worse": False}
_MEASURES = {
    "success_rate": ("{} of trials have every pair right, against {}", 0),
    "retrieval_rate": ("{} of pairs read right, against {}", 1),
}


def pin_button(ui: Ui, own: Setup) -> Markup | None:
    if not ui.shows("pin"):
        return None
    label = "Unpin" if pin_in_effect(ui.settings, own.experiment) else "Pin"
    why = "Keep this curve as it is, to compare it with other settings"
    return ui.button(label, partial(toggle_pin, ui.settings, own), name="pin", title=why)


class CurveNames:
    """A name for each curve of a plot. With a pinned one, the names say what differs.

    The curves of `setups` differ from one another only in the setting `first`, which gives a series its colour.
    The settings `along` a plot's axes tell its points apart, and are in no name.
    """

    def __init__(
        self, setups: Mapping[str, Setup], first: str, own: Setup, pinned: Setup | None, along: Collection[str] = ()
    ) -> None:
        by_name = {name: setup.differences(pinned) if pinned else [] for name, setup in setups.items()}
        from_own = own.differences(pinned) if pinned else []
        elsewhere = {each for names in by_name.values() for each in names} - {first, "codebook"}
        self.differences = [name for name in DEFAULTS if name in {*from_own, *elsewhere} - set(along)]
        """The settings that not all curves share, and that a caption must therefore leave to the legend."""
        self.of = {}
        for name, setup in setups.items():
            named = [each for each in by_name[name] if each in self.differences]
            self.of[name] = ", ".join(map(setup.describe, dict.fromkeys([first, *named])))
        if pinned:
            self.of[PINNED] = f"pinned: {', '.join(map(pinned.describe, self.differences)) or 'same settings'}"


class _Pair:
    """The two curves of one plot, in words. The settings `along` its axes tell points apart, and not curves."""

    def __init__(self, own: Setup, pinned: Setup, along: Collection[str] = ()) -> None:
        self.differences = [name for name in own.differences(pinned) if name not in along]
        self.yours = f"your curve ({', '.join(map(own.describe, self.differences))})"
        self.theirs = f"the pinned one ({', '.join(map(pinned.describe, self.differences))})"
        self.too_few_trials = f"It takes at least {FEWEST_FOR_A_LEAD} trials to tell {self.yours} from {self.theirs}."


def _rates_by_load(outcomes: Values) -> dict[int, np.ndarray]:
    return {each.points[0]["M"]: np.asarray(each.table["retrieval_rate"]) for each in outcomes if each.points}


def _loads(loads: list[int]) -> str:
    if len(loads) > _MOST_LOADS_LISTED:
        return f"{len(loads)} values of M from {loads[0]:,} to {loads[-1]:,}"
    return f"M = {listed([f'{M:,}' for M in loads])}"


def _widest_gap(own: dict[int, Point], pinned: dict[int, Point], loads: list[int]) -> tuple[int, str]:
    """Its M, and the two rates."""
    places = [(M, measure) for M in loads for measure in _MEASURES]
    M, measure = max(places, key=lambda place: abs(own[place[0]][place[1]] - pinned[place[0]][place[1]]))
    form, digits = _MEASURES[measure]
    return M, form.format(percent(own[M][measure], digits), percent(pinned[M][measure], digits))


def judge_over_loads(own_setup: Setup, pinned_setup: Setup, own: Values, pinned: Values) -> str:
    """Of two curves against M, each with one outcome for each of its points."""
    pair = _Pair(own_setup, pinned_setup, along=["M"])
    if not pair.differences:
        return _EQUAL if own_setup.M == pinned_setup.M else _ONLY_M.format(pinned_setup.M)
    ours, theirs = _rates_by_load(own), _rates_by_load(pinned)
    shared = sorted(ours.keys() & theirs.keys())
    if not shared:
        return ""
    if all(np.array_equal(ours[M], theirs[M]) for M in shared):
        return f"Every trial gave {pair.yours} the same rate as {pair.theirs}."
    judged = [M for M in shared if min(len(ours[M]), len(theirs[M])) >= FEWEST_FOR_A_LEAD]
    if not judged:
        return pair.too_few_trials

    leads = clear_leads(ours, theirs)
    by_load = [{point["M"]: point for point in points(each)} for each in (own, pinned)]
    M, gap = _widest_gap(by_load[0], by_load[1], sorted(leads) or shared)
    looks = f"{count(len(judged), 'value')} of M"
    if len(judged) < len(shared):
        looks = f"the {looks} with enough trials"
    if not leads:
        return (
            f"Over {looks}, these trials cannot tell {pair.yours} from {pair.theirs}. "
            f"The widest gap, at M = {M:,}, may be chance: {gap}."
        )
    sides = {side: [M for M in shared if leads.get(M) is is_ahead] for side, is_ahead in _SIDES.items()}
    first, *second = (side for side in sides if sides[side])
    verdict = f"{first} than {pair.theirs} at {_loads(sides[first])}"
    verdict += "".join(f", and {side} at {_loads(sides[side])}" for side in second)
    return f"Allowing for chance over {looks}, {pair.yours} does {verdict}. At M = {M:,}, {gap}."


def _mean_over_steps(outcome: Outcome) -> dict[None, np.ndarray]:
    rates = np.asarray(outcome.table["retrieval_rate"]).reshape(-1, len(outcome.points))
    return {None: rates[:, 1:].mean(axis=1)}


def judge_over_steps(own_setup: Setup, pinned_setup: Setup, own: Outcome, pinned: Outcome) -> str:
    """Of two curves of overwrites, by each trial's mean over the steps."""
    pair = _Pair(own_setup, pinned_setup)
    if not pair.differences:
        return _EQUAL
    means = " against ".join(percent(each.means[0]["retrieval_rate"], 1) for each in (own, pinned))
    ours, theirs = _mean_over_steps(own), _mean_over_steps(pinned)
    if min(len(ours[None]), len(theirs[None])) < FEWEST_FOR_A_LEAD:
        return pair.too_few_trials
    leads = clear_leads(ours, theirs)
    if not leads:
        return f"These trials cannot tell {pair.yours} from {pair.theirs}: {means}, averaged over the steps."
    side = "better" if leads[None] else "worse"
    return f"Averaged over the steps, {pair.yours} does {side} than {pair.theirs}: {means}."
