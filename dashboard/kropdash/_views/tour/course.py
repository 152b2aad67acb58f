"""A folder of lessons, with its glossary and the tour's own words."""

import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import kropcore as kc

from ..._state import Glossary, Settings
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
    if terms is None:
        terms = _texts(OUR_LESSONS / _GLOSSARY, faults) or {}
    own_lab = _lesson_files(path / LAB)
    lab_files = own_lab or _lesson_files(OUR_LESSONS / LAB)
    lessons = tuple(read_lesson(file, file.name, len(files) + 1) for file in files)
    exercises = tuple(
        read_lesson(file, f"{LAB}/{file.name}", max(len(files), len(lab_files)) + 1) for file in lab_files
    )
    return Course(lessons, Glossary(terms), words, tuple(faults), exercises, bool(own_lab))


def with_lessons(lessons: Folder | None, settings: Settings | None, values: dict[str, Any]) -> Settings:
    """`settings`, or new ones, with those values and the course in that folder."""
    course = None if lessons is None else read_course(lessons)
    if settings is None:
        return Settings(course, **values)
    if course:
        settings.follow(course)
    settings.param.update(**values)
    return settings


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


def _odd_placeholder(name: str, text: str) -> str | None:
    rest = _COUNT.sub("", text) if name in _WITH_COUNTS else text
    return stray_brace(rest)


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
        elif known and (odd := _odd_placeholder(name, text)):
            source.fault(source.find_key(name), f"{odd!r} cannot be filled in; ours reads {known[name]!r}.")
        else:
            good[name] = text
    faults += source.faults + source.flaws
    return None if entries is None else good
