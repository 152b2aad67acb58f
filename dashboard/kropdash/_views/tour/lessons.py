"""One page of the tour, read from a Markdown file. docs/reference/lessons.md gives its form."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import parse_qs

from ..._state import link
from ..._widgets import broken_by_a_space, formula_faults, links_in
from .header import read_header
from .sources import Fault, Source, images_in

_ROUNDING = 1e-9
_BREAK = re.compile(r"^---+$", re.M)
_HEADING = re.compile(r" {0,3}##\s+(\S.*?)(?:\s+#+)?")


class Beat(NamedTuple):
    picture: str
    text: str


@dataclass(frozen=True)
class Lesson:
    """One that has `faults` has little else."""

    file: str
    title: str
    faults: tuple[Fault, ...] = ()
    flaws: tuple[Fault, ...] = ()
    images: dict[str, str] = field(default_factory=dict)
    """The pictures in its text, as parts of a screen."""
    picture: str = ""
    view: str = ""
    """The one that it stands on, in place of a picture. Its `preset` and `reveal` are then for that view alone."""
    controls: tuple[str, ...] = ()
    number: float | str | None = None
    """The right answer, or the name of the view's number that is."""
    tolerance: tuple[float, float] = (0.0, 0.0)
    """As a share of that number, and as an amount."""
    goal: dict[str, tuple[float, float]] = field(default_factory=dict)
    hint: str = ""
    choices: tuple[str, ...] = ()
    correct: int = 0
    """The place of the right choice, from 1."""
    preset: dict[str, Any] = field(default_factory=dict)
    reveal: dict[str, Any] = field(default_factory=dict)
    """What changes in the preset when the answer is shown."""
    claims: dict[str, dict[str, list[float]]] = field(default_factory=dict)
    """For `preset` and `reveal`, the range of each number that the text relies on. The tests check them."""
    stage: str | None = None
    sliders: tuple[str, ...] | None = None
    sentence: str = ""
    takeaway: str = ""
    text: str = ""
    question_heading: str = ""
    question: str = ""
    answer: str = ""
    before: tuple[Beat, ...] = ()
    after: tuple[Beat, ...] = ()
    """The parts of the page that stand around the one with the question."""

    @property
    def beats(self) -> tuple[Beat, ...]:
        return *self.before, Beat(self.picture, self.text), *self.after

    @property
    def asks(self) -> int:
        """The place of the beat with the question, from 1."""
        return len(self.before) + 1

    def accepts(self, answer: float, right_number: float) -> bool:
        share, amount = self.tolerance
        rounding = _ROUNDING * min(abs(right_number), 1) + math.ulp(answer) / 2
        return abs(answer - right_number) <= max(share * abs(right_number), amount) * (1 + _ROUNDING) + rounding

    def settings(self, revealed: int) -> dict[str, Any]:
        return {} if self.view else self.preset | (self.reveal if revealed else {})


def read_lesson(path: Path, name: str, pages: int) -> Lesson:
    """`pages` is the number of the tour's last page, to which its links may lead."""
    source = Source(path, name)
    parts: dict[str, Any] = {}
    if not source.faults and (fences := _fences(source)):
        parts = read_header(source, *fences) | _sections(source, fences[1])
    if not source.faults:
        parts |= _beats(source, parts)
    if source.faults:
        return Lesson(name, name, tuple(sorted(source.faults)))
    text = "\n".join(source.lines[fences[1] :]) if fences else ""
    images = images_in(source, text, path.parent)
    _check_links(source, text, pages)
    for label in (*parts.get("choices", ()), parts.get("takeaway", ""), parts.get("hint", "")):
        for _, cause in formula_faults(label):
            source.flaw(source.find(r"\$"), cause)
    return Lesson(name, **parts, flaws=tuple(sorted(source.flaws)), images=images)


def _check_links(source: Source, text: str, pages: int) -> None:
    for name in broken_by_a_space(text):
        source.flaw(source.find(re.escape(name)), f"{name!r:.60} has a space, so it must be written as <{name:.60}>.")
    for target in links_in(text):
        for page in parse_qs(target[1:]).get("page", ()) if target.startswith("?") else ():
            if not (page.isdecimal() and 1 <= int(page) <= pages):
                line = source.find(re.escape(target))
                source.flaw(line, f"A link leads to page {page:.20}, but the last is {pages}.")


def _fences(source: Source) -> tuple[int, int] | None:
    """The numbers of the two lines around the header."""
    first = source.find(r"\S")
    fences = [number for number, line in enumerate(source.lines, 1) if line.strip() == "+++"]
    if fences[:1] != [first]:
        source.fault(first, "A lesson begins with a header between two lines of +++.")
    elif len(fences) < 2:
        source.fault(first, "The header that begins here has no closing line of +++.")
    else:
        return first, fences[1]
    return None


def _headings(source: Source, start: int) -> dict[int, str]:
    """By line, outside code blocks."""
    headings = {}
    in_code = False
    for number, line in enumerate(source.lines[start:], start + 1):
        in_code ^= line.lstrip().startswith("```")
        if not in_code and (heading := _HEADING.fullmatch(line)):
            headings[number] = heading[1]
    return headings


def _sections(source: Source, start: int) -> dict[str, str]:
    """The question and the answer stand under Predict and Reveal or, in translation, under the last two headings."""
    headings = _headings(source, start)
    by_name = {name.lower(): number for number, name in headings.items()}
    numbers = list(headings)[-2:]
    if by_name.get("predict", len(source.lines)) < by_name.get("reveal", 0):
        numbers = [by_name["predict"], by_name["reveal"]]
    names = [headings[number].lower() for number in numbers]
    if len(numbers) < 2 or names[0] == "reveal" or names[1] == "predict":
        needs = "A lesson needs two headings, in any language: '## Predict' over its question, then '## Reveal'"
        source.fault(max(headings, default=start), f"{needs} over its answer.")
        return {}

    asks, answers = numbers
    spans = {"text": (start, asks - 1), "question": (asks, answers - 1), "answer": (answers, len(source.lines))}
    sections = {name: "\n".join(source.lines[after:last]).strip("\n") for name, (after, last) in spans.items()}
    for name, text in sections.items():
        _check_text(source, text, spans[name][0] + 1)
    return sections | {"question_heading": headings[asks]}


def _beats(source: Source, parts: dict[str, Any]) -> dict[str, Any]:
    """Cut the beats that the header names off the start of the text, and off the end of the answer."""
    found: dict[str, Any] = {}
    for key, section, own in (("before", "text", -1), ("after", "answer", 0)):
        if pictures := parts.get(key):
            texts = [text.strip("\n") for text in _BREAK.split(parts[section])]
            found[section] = texts.pop(own)
            found[key] = tuple(map(Beat, pictures, texts))
            if len(texts) != len(pictures):
                needs = f"{key} names {len(pictures)}, so the {section} needs as many lines of ---"
                source.fault(source.find_key(key), f"{needs}; it has {len(texts)}.")
    return found


def _check_text(source: Source, text: str, start: int) -> None:
    for latex, cause in formula_faults(text):
        source.fault(source.find(re.escape(latex.partition("\n")[0]), start), cause)
    for target in links_in(text):
        for note in link.decode(target)[1] if target.startswith("?") and "page=" not in target else ():
            source.fault(source.find(re.escape(target), start), note)
