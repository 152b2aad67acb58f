"""The kinds of setting that param lacks: lists, and choices that can grow."""

import json
import re
from collections.abc import Callable, Iterable
from typing import Any

import param

import kropcore as kc

from .catalogue import HIDEABLE
from .limits import MAX_ANGLE, MAX_EDIT_BYTES, MAX_K


class Choice(param.Selector):
    """One of the names that `source` holds at the moment of choosing."""

    __slots__ = ["source"]

    def __init__(self, source: Callable[[], Iterable[str]], default: str, **options: Any) -> None:
        self.source = source
        super().__init__(objects=list(source()) or [default], default=default, **options)

    def __set__(self, owner: Any, value: Any) -> None:
        self.objects[:] = list(self.source())
        super().__set__(owner, value)


def choices(parameter: param.Selector) -> list[str]:
    return list(parameter.source() if isinstance(parameter, Choice) else parameter.objects)


class Flag(param.Integer):
    """1 or 0, as in a link. True and False become those."""

    def __init__(self, default: int, **options: Any) -> None:
        super().__init__(default=default, bounds=(0, 1), **options)

    def __set__(self, owner: Any, value: Any) -> None:
        super().__set__(owner, int(value) if isinstance(value, bool) else value)


class Items(param.Parameter):
    """A tuple, given as any sequence, whose items `check` accepts and converts."""

    __slots__ = ["check"]

    def __init__(self, check: Callable[[tuple[Any, ...]], tuple[Any, ...]], **options: Any) -> None:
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


class Text(param.String):
    """A string that is short enough for a link."""

    __slots__ = ["most", "unit"]

    def __init__(self, most: int, default: str = "", unit: str = "bytes", **options: Any) -> None:
        self.most = most
        self.unit = unit
        super().__init__(default=default, **options)

    def __set__(self, owner: Any, value: Any) -> None:
        if isinstance(value, str) and len(value.encode() if self.unit == "bytes" else value) > self.most:
            raise ValueError(f"The {self.name} must fit in {self.most:,} {self.unit}, to travel in a link.")
        super().__set__(owner, value)


def spell(value: Any) -> str:
    """A setting as it stands in a link."""
    if not isinstance(value, tuple):
        return str(value)
    if value and isinstance(value[0], tuple):
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return ",".join(map(str, value))


def check_angles(items: tuple[Any, ...]) -> tuple[float, ...]:
    angles = tuple(float(item) for item in items)
    if len(angles) > MAX_K or not all(abs(angle) <= MAX_ANGLE for angle in angles):
        raise ValueError(f"Give up to {MAX_K} angles in radians, each within ±{MAX_ANGLE:g}.")
    return angles


def check_pin(items: tuple[Any, ...]) -> tuple[Any, ...]:
    return items if items == ("uniform",) else check_angles(items)


def check_pinned(items: tuple[Any, ...]) -> tuple[Any, ...]:
    if items and not (len(items) > 1 and items[0] in kc.CODEBOOKS and items[1] in kc.experiments.OPTIONS["read"]):
        raise ValueError("Give pinned as a codebook, a read and any angles, such as golay,single.")
    return (*items[:2], *check_pin(items[2:]))


def check_zoom(items: tuple[Any, ...]) -> tuple[int, ...]:
    edges = tuple(int(item) for item in items)
    if edges and not (len(edges) == 4 and 0 <= edges[0] < edges[1] and 0 <= edges[2] < edges[3]):
        raise ValueError("Give zoom as first row, end row, first column, end column.")
    return edges


def check_edits(items: tuple[Any, ...]) -> tuple[tuple[str, str | None], ...]:
    for item in items:
        pair = isinstance(item, list | tuple) and len(item) == 2
        if not (pair and isinstance(item[0], str) and isinstance(item[1], str | None)):
            raise ValueError("Give each edit as a key and its new value, or null to delete it.")
    edits = tuple(map(tuple, items))
    try:
        size = len(spell(edits).encode())
    except UnicodeEncodeError:
        raise ValueError("An edit holds a broken character.") from None
    if size > MAX_EDIT_BYTES:
        raise ValueError("The edits no longer fit in a link. Use shorter words, or download the memory and load it.")
    return edits


def check_legend(items: tuple[Any, ...]) -> tuple[str, ...]:
    if not all(re.fullmatch(r"\w+:[^:,]{1,60}:(on|off)", item) for item in items):
        raise ValueError("Give each as a view, a series, and on or off, such as capacity:golay:on.")
    return items


def check_hide(items: tuple[Any, ...]) -> tuple[str, ...]:
    for item in items:
        if item not in HIDEABLE:
            raise ValueError(f"Cannot hide {item!r}; choose from {', '.join(HIDEABLE)}.")
    return items
