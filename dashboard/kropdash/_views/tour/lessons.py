"""The pages of the tour, read from the Markdown files in lessons/. docs/teaching.md gives their form."""

import re
import tomllib
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any

_FORM = re.compile(
    r"\+\+\+\n(?P<head>.*?)\+\+\+\n(?P<text>.*)\n## Predict\n(?P<question>.*)\n## Reveal\n(?P<answer>.*)", re.S
)


@dataclass(frozen=True)
class Lesson:
    title: str
    picture: str
    choices: list[str]
    correct: int
    """The place of the right choice, from 1."""
    preset: dict[str, Any]
    text: str
    question: str
    answer: str
    reveal: dict[str, Any] = field(default_factory=dict)
    """What changes in the preset when the answer is shown."""
    claims: dict[str, dict[str, list[float]]] = field(default_factory=dict)
    """For `preset` and `reveal`, the range of each number that the text relies on. The tests check them."""

    def settings(self, revealed: int) -> dict[str, Any]:
        return self.preset | (self.reveal if revealed else {})


def _read(file: Any) -> Lesson:
    try:
        if not (parts := _FORM.fullmatch(file.read_text("utf-8-sig"))):
            raise ValueError("it needs a header between +++ lines, then '## Predict', then '## Reveal'")
        sections: dict[str, Any] = parts.groupdict()
        return Lesson(**tomllib.loads(sections.pop("head")), **sections)
    except (ValueError, TypeError) as error:
        raise ValueError(f"The lesson {file.name} cannot be read: {error}") from None


def _is_lesson(file: Any) -> bool:
    """macOS leaves `._name.md` beside a file, and editors leave `.#name.md` or `~$name.md`."""
    return file.name.endswith(".md") and not file.name.startswith((".", "~", "#")) and file.is_file()


_FILES = sorted(files("kropdash").joinpath("lessons").iterdir(), key=lambda file: file.name)
LESSONS = tuple(_read(file) for file in _FILES if _is_lesson(file))
