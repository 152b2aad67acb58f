"""A page's picture as it is now, beside the same picture before and after the answer."""

from typing import NamedTuple

import pandas as pd
from markupsafe import Markup

import kropcore as kc

from ..._charts import Chart, covering, with_ghost
from ..._state import Settings, Visitor, link
from ..._view_support.parts import Part, Work
from ..._work import Priority, Results, Values, remembered
from .lessons import Lesson
from .pictures import PICTURES, Picture, Reading, Rows

Arrived = dict[str, Values]
_NAMED = {"K": "K = {}", "M": "M = {}", "codebook": "{}", "read": "{} read", "schedule": "{} angles"}


class Scene(NamedTuple):
    """The axes cover all three, so they hold still when the answer comes. `before` then stays as a ghost."""

    now: Picture
    before: Picture
    after: Picture

    @classmethod
    def of(cls, lesson: Lesson, beat: int, settings: Settings) -> "Scene":
        picture = PICTURES[lesson.beats[beat - 1].picture]
        if beat != lesson.asks:  # nothing is revealed here
            return cls(*[picture(settings)] * 3)
        values = link.values_of(settings)
        kinds = tuple(kc.CODEBOOKS.values())  # registering one anew must not find old pictures
        others = [remembered(_with_preset, picture, values, lesson.settings(shown), kinds) for shown in (0, 1)]
        return cls(picture(settings), *others)

    def plan(self) -> Work:
        """What is not on show yet waits its turn, and is ready when the answer is asked for."""
        now = {name: Part(call, {"part": name}, Priority.FIRST) for name, call in self.now.calls().items()}
        before = {_part("before", name): call.tasks(Priority.EARLY) for name, call in self.before.calls().items()}
        after = {_part("after", name): call.tasks(Priority.USUAL) for name, call in self.after.calls().items()}
        return {**now, **before, **after}

    def arrived(self, results: Results) -> list[Arrived]:
        return [{name: results[_part(role, name)] for name in self.now.calls()} for role in self._fields]

    @property
    def has_ghost(self) -> bool:
        return self.now.has_ghost and self.now.code != self.before.code


def _part(role: str, name: str) -> str:
    return name if role == "now" else f"{role} {name}"


def _with_preset(picture: type[Picture], values: dict[str, object], preset: dict[str, object], *_: object) -> Picture:
    twin = Settings()
    Visitor.of(twin).restore(values)
    twin.param.update(**preset)
    return picture(twin)


def ghost_name(lesson: Lesson) -> str:
    """The preset that the ghost is of."""
    changed = [key for key in _NAMED if key in lesson.preset and key in lesson.reveal]
    return ", ".join(_NAMED[key].format(lesson.preset[key]) for key in changed).replace("uniform", "the paper's")


def _rows(arrived: Arrived) -> Rows:
    return {
        name: pd.concat([outcome.rows for outcome in outcomes], ignore_index=True) if outcomes else None
        for name, outcomes in arrived.items()
    }


def chart(scene: Scene, arrived: list[Arrived], place: int) -> Chart:
    now, before, after = (picture.charts(_rows(parts))[place] for picture, parts in zip(scene, arrived, strict=True))
    others = [other for other, parts in zip((before, after), arrived[1:], strict=True) if all(parts.values())]
    return with_ghost(covering(now, others), before if scene.has_ghost else None)


def read(picture: Picture, arrived: Arrived) -> Reading:
    return picture.read(_rows(arrived))


def board(picture: Picture, arrived: Arrived) -> Markup | None:
    return picture.board(_rows(arrived))
