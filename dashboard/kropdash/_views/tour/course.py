"""A folder of lessons, with its glossary and the tour's own words."""

import os
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import kropcore as kc

from ..._state import OUR_GLOSSARY, Glossary, Visitor, implied
from .lessons import Lesson, read_lesson
from .sources import Fault, Source, stray_brace

Folder = str | os.PathLike[str]
OUR_LESSONS = Path(__file__).parents[2] / "lessons"
_COUNT = re.compile(r"\{(right|answered|total)\}")
_MISNAMED = re.compile(r"(?!readme)(\w.*\.md\.(txt|rtf|docx)|\w.*\.markdown|\d.*\.txt)", re.I)
_WITH_COUNTS = ("score", "no_score", "turnout", "reached_by")
LAB = "lab"
_GLOSSARY = "glossary.toml"
_WORDS = "tour.toml"


@dataclass(frozen=True)
class Course:
    lessons: tuple[Lesson, ...]
    glossary: Glossary
    words: dict[str, str]
    """The tour's buttons, diagram and summary."""
    other_faults: tuple[Fault, ...]
    """Those outside the lessons. Ours stands in for whatever they spoil."""
    exercises: tuple[Lesson, ...] = ()
    has_own_lab: bool = False
    """Or else the `exercises` are ours."""

    @cached_property
    def lab(self) -> "Course":
        """Its exercises, as a course of their own."""
        return Course(self.exercises, self.glossary, self.words | {"summary": self.words["lab_summary"]}, ())

    @property
    def faults(self) -> list[Fault]:
        return [*(fault for lesson in self.lessons + self.exercises for fault in lesson.faults), *self.other_faults]

    @property
    def flaws(self) -> list[Fault]:
        """Lesser mistakes, with which a page is still shown."""
        return [flaw for lesson in self.lessons + self.exercises for flaw in lesson.flaws]

    @property
    def last_page(self) -> int:
        return max(len(self.lessons), len(self.exercises)) + 1

    @property
    def preset_keys(self) -> set[str]:
        return {key for lesson in self.lessons + self.exercises for key in lesson.settings(1)}

    def preset(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """That of the page which those settings show. The summary, after the last lesson, has none."""
        lessons, page = self.exercises if values["lab"] else self.lessons, values["page"]
        return lessons[page - 1].settings(values["reveal"]) if page <= len(lessons) else {}

    def opening(self, values: Mapping[str, Any], named: Collection[str]) -> dict[str, Any]:
        """What the preset adds to settings that begin in the tour. Those that were `named` hold against it."""
        preset = self.preset(values) if values["view"] == "tour" else {}
        held = {*named, *implied({key: values[key] for key in named if key in values})}
        if values["present"] and not values["reveal"]:  # a clicker plays an animation from its start
            held.add("step")
        return {key: value for key, value in (implied(preset) | preset).items() if key not in held}

    def score(self, right: int, answered: int) -> str:
        total = sum(not lesson.faults for lesson in self.lessons)
        return self.counted("score" if answered else "no_score", right=right, answered=answered, total=total)

    def counted(self, name: str, **counts: int) -> str:
        """One of the `words`, with its numbers filled in."""
        return _COUNT.sub(lambda count: str(counts.get(count[1], "")), self.words[name])


def read_course(folder: Folder) -> Course:
    """Only a folder with no lessons at all is an error. Other mistakes are in the course's `faults`."""
    path = Path(folder).expanduser()
    files = _lesson_files(path)
    if not files:
        what = "holds no lessons, which are .md files" if path.is_dir() else "is not a folder"
        advice = " ".join(map(str, _misnamed(path, ""))) or "`krop lessons DIR` makes a folder to start from."
        raise kc.FileFormatError(f"{path} {what}. {advice}")

    faults = [*_misnamed(path, ""), *_misnamed(path / LAB, f"{LAB}/")]
    our_words = _texts(OUR_LESSONS / _WORDS, faults) or {}
    words = our_words | (_texts(path / _WORDS, faults, our_words) or {})
    terms = _texts(path / _GLOSSARY, faults)
    glossary = OUR_GLOSSARY if terms is None else Glossary(terms)
    own_lab = _lesson_files(path / LAB)
    lab_files = own_lab or _lesson_files(OUR_LESSONS / LAB)
    lessons = tuple(read_lesson(file, file.name, len(files) + 1) for file in files)
    exercises = tuple(
        read_lesson(file, f"{LAB}/{file.name}", max(len(files), len(lab_files)) + 1) for file in lab_files
    )
    return Course(lessons, glossary, words, tuple(faults), exercises, bool(own_lab))


@cache
def our_course() -> Course:
    return read_course(OUR_LESSONS)


def course_of(visitor: Visitor) -> Course:
    assert isinstance(visitor.course, Course)
    return visitor.course


def _lesson_files(folder: Path) -> list[Path]:
    return sorted(filter(_is_lesson, folder.iterdir()), key=lambda file: file.name) if folder.is_dir() else []


def _misnamed(folder: Path, prefix: str) -> list[Fault]:
    """Lessons to which an editor has given an ending of its own."""
    names = sorted(filter(_MISNAMED.fullmatch, os.listdir(folder))) if folder.is_dir() else []
    return [Fault(prefix + name, 1, "It is left out. Save it as plain text, with the ending .md.") for name in names]


def _is_lesson(file: Path) -> bool:
    """macOS leaves `._name.md` beside a file, and editors leave `.#name.md` or `~$name.md`."""
    is_other = file.name.lower().startswith((".", "~", "#", "readme"))
    return file.suffix.lower() == ".md" and not is_other and file.is_file()


def _texts(path: Path, faults: list[Fault], known: dict[str, str] | None = None) -> dict[str, str] | None:
    """The good entries of a file of `name = "text"` lines; None if there is no such file."""
    if not path.exists():
        return None
    source = Source(path)
    entries = None if source.faults else source.toml()
    good = {}
    for name, text in (entries or {}).items():
        if known is not None and name not in known:
            source.fault(source.find_key(name), f"Unknown name {name!r:.40}; choose from {', '.join(known)}.")
        elif not (isinstance(text, str) and text.strip()):
            source.fault(source.find_key(name), f"{name!r:.40} needs a text in quotes.")
        elif known and (odd := stray_brace(_COUNT.sub("", text) if name in _WITH_COUNTS else text)):
            source.fault(source.find_key(name), f"{odd!r} cannot be filled in; ours reads {known[name]!r}.")
        else:
            good[name] = text
    faults += source.faults + source.flaws
    return None if entries is None else good
