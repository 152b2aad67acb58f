"""A teacher's file as text, the pictures that it names, and the mistakes that are found in it."""

import re
import tomllib
from base64 import b64encode
from pathlib import Path
from typing import Any, NamedTuple

import kropcore as kc
from kropcore.support import decode_text

from ..._widgets import pictures_in

_KINDS = {".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg", ".gif": "gif", ".webp": "webp", ".svg": "svg+xml"}
_MOST_MEBIBYTES = 2


class Fault(NamedTuple):
    file: str
    line: int
    cause: str
    is_on_the_page: bool = False
    """Whether readers are told of it, though it is only a flaw."""

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}: {self.cause}"


def stray_brace(text: str) -> str | None:
    """The first thing that looks like a placeholder, in a text from which the good ones have been taken out."""
    stray = re.search(r"\{[^{}]{0,20}\}?", text)
    return stray[0] if stray else None


class Source:
    """Its lines have no spaces at their ends. If it cannot be read it has none, and a fault."""

    def __init__(self, path: Path, name: str = "") -> None:
        self.name = name or path.name
        self.faults: list[Fault] = []
        self.flaws: list[Fault] = []
        """Lesser mistakes, with which the page is still shown."""
        self.lines: list[str] = []
        try:
            decoded = decode_text(path.read_bytes())
        except OSError as error:
            self.fault(1, f"It cannot be opened ({error.strerror}).")
        except kc.FileFormatError as error:
            self.fault(1, f"{error} Save it as UTF-8.")
        else:
            self.lines = [line.rstrip() for line in decoded.text.split("\n")]
            if decoded.is_a_guess:
                guess = f"This is not UTF-8, and was read as {decoded.encoding}. Save the file as UTF-8."
                self.flaws.append(Fault(self.name, self.find(r"[^\0-\x7f]"), guess, is_on_the_page=True))

    def fault(self, line: int, cause: str) -> None:
        self.faults.append(Fault(self.name, line, cause))

    def flaw(self, line: int, cause: str) -> None:
        self.flaws.append(Fault(self.name, line, cause))

    def find(self, pattern: str, start: int = 1) -> int:
        """The number of the first line from `start` on that has the pattern, or else `start`."""
        later = enumerate(self.lines[start - 1 :], start)
        return next((number for number, line in later if re.search(pattern, line)), start)

    def find_key(self, key: str, start: int = 1) -> int:
        return self.find(rf"""(^|[{{,\[.])\s*["']?{re.escape(key)}["']?\s*[=.\]]""", start)

    def toml(self, first: int = 1, last: int | None = None) -> dict[str, Any] | None:
        """Those lines as TOML; None if they are not."""
        last = len(self.lines) if last is None else last
        try:
            return tomllib.loads("\n" * (first - 1) + "\n".join(self.lines[first - 1 : last]))
        except tomllib.TOMLDecodeError as error:
            cause, _, place = str(error).partition(" (at ")
            line = re.match(r"line (\d+)", place)
            advice = 'Write name = "text", with straight quotes.'
            self.fault(int(line[1]) if line else last, f"This is not valid TOML: {cause.lower()}. {advice}")
            return None


def images_in(source: Source, text: str, folder: Path) -> dict[str, str]:
    """They go into the page itself, as parts of a screen, so no file of the folder has an address."""
    images = {}
    for name in pictures_in(text):
        try:
            images[f"picture {name}"] = _embedded(folder, name)
        except (ValueError, OSError) as error:
            why = f"it cannot be opened ({error.strerror})" if isinstance(error, OSError) else error
            source.flaw(source.find(re.escape(name)), f"The picture {name!r:.60} cannot be shown: {why}.")
    return images


def _embedded(folder: Path, name: str) -> str:
    """That file as a data address, or a `ValueError` that says why it cannot be shown."""
    path = (folder / name).resolve()
    if not path.is_relative_to(folder.resolve()):
        raise ValueError("it is outside the lesson's folder")
    if path.suffix.lower() not in _KINDS:
        raise ValueError(f"its name must end in one of {', '.join(_KINDS)}")
    if not path.is_file():
        raise ValueError("there is no such file")
    if path.stat().st_size > _MOST_MEBIBYTES * 2**20:
        raise ValueError(f"it is over {_MOST_MEBIBYTES} MiB")
    return f"data:image/{_KINDS[path.suffix.lower()]};base64,{b64encode(path.read_bytes()).decode()}"
