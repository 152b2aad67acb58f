"""The scripts and styles, each joined into one text, which a notebook or a saved page can carry."""

import re
from importlib.resources import files

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+\.js)"\n', re.M)
_FOLDER = files("kropdash._widgets")


def _join(name: str, done: set[str]) -> str:
    """A module after those that it imports. They end up in one scope, so their top-level names must differ."""
    if name in done:
        return ""
    done.add(name)
    source = _FOLDER.joinpath("js", name).read_text("utf-8")
    before = "".join(_join(other, done) for other in _IMPORT.findall(source))
    return before + _IMPORT.sub("", source)


SCRIPT = _join("page.js", set())
NOTEBOOK_SCRIPT = _join("notebook.js", set())
HANDOUT_SCRIPT = _join("handout.js", set())
STYLE = "".join(
    _FOLDER.joinpath("css", f"{name}.css").read_text("utf-8")
    for name in ("base", "controls", "text", "shell", "views", "tour", "presenting")
)
