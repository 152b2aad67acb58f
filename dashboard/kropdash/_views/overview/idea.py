"""The idea in one strip: pairs go into a vector, a key brings back noise, and clean-up names it."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

import kropcore as kc

from ..._state import numbered_pair
from ..._widgets import Ui, tag
from ..._work import CodebookSpec, Priority, Steps, Task

_NAMED = 3
_BARS = 48
_PAIRS_PER_SLICE = 32


class _Read(NamedTuple):
    stored: str
    noisy: Markup
    word: str | None


class Idea(NamedTuple):
    size: int
    trace: Markup
    reads: dict[str, _Read]


def _bars(vector: np.ndarray) -> Markup:
    start = vector[:_BARS]
    heights = 10 * start / (np.abs(start).max() or 1)
    path = "".join(f"M{place + 0.5} 0v{-height:.1f}" for place, height in enumerate(heights))
    label = f"The first {len(start)} of its numbers"
    frame: dict[str, Any] = {"viewBox": f"0 -10 {len(start)} 20", "preserveAspectRatio": "none"}
    return tag("svg", tag("title", label), tag("path", d=path), role="img", **frame)


def _try(book: CodebookSpec, seed: int, M: int) -> Steps:
    """Each value takes a row of its own, so N is the most that go in."""
    pairs = [numbered_pair(number) for number in range(min(M, 2**book.K))]
    memory = kc.Memory(book.make(), seed, read="single", keys="normal", among="rows")
    for start in range(0, len(pairs), _PAIRS_PER_SLICE):
        memory.update(pairs[start : start + _PAIRS_PER_SLICE])
        yield start / len(pairs), None
    # Unlike memory[key], `read` needs no kernel of its own, so the first screen never waits for the compiler.
    reads = {key: _Read(value, _bars(memory.unbind(key)), memory.read(key).value) for key, value in pairs[:_NAMED]}
    yield 1.0, Idea(len(pairs), _bars(memory.trace), reads)


def idea_task(book: CodebookSpec, seed: int, M: int) -> Task:
    return Task(_try, (book, seed, M), cost=0.01, nbytes=book.nbytes, priority=Priority.EARLY)


def _strip_item(words: str, *content: Any) -> Markup:
    return tag("li", tag("span", words), tag("div", content))


def _going_in(ui: Ui, size: int) -> str:
    if size < ui.settings.M:
        return f"{size:,} rows can name only {size:,} of the {ui.settings.M:,} pairs, so those go in."
    return f"{size:,} pairs go in.{ui.if_live(' Pick one to ask for.')}" if size > 1 else "One pair goes in."


def strip(ui: Ui, idea: Idea | None) -> Markup:
    if not idea:
        return tag("ol.idea")
    asked = ui.settings.ask if ui.settings.ask in idea.reads else next(iter(idea.reads))
    read = idea.reads[asked]
    pairs = [
        ui.button(f"{key} → {each.stored}", partial(setattr, ui.settings, "ask", key), aria_pressed=key == asked)
        for key, each in idea.reads.items()
    ]
    answer = (
        tag("b.right", f"{read.word} ✓") if read.word == read.stored else tag("b.wrong", f"{read.word or 'no word'} ✗")
    )
    return tag(
        "ol.idea",
        _strip_item(_going_in(ui, idea.size), pairs),
        _strip_item("They add up to one vector.", idea.trace),
        _strip_item(f"{asked} gets a noisy answer.", read.noisy),
        _strip_item("Clean-up names it.", answer),
    )
