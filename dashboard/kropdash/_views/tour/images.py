"""The pictures that a lesson names. They go into the page itself, so no file of the folder has an address."""

import re
from base64 import b64encode
from pathlib import Path

from ..._widgets import pictures_in
from .sources import Source

_KINDS = {".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg", ".gif": "gif", ".webp": "webp", ".svg": "svg+xml"}
_MOST_MEBIBYTES = 2


def images_in(source: Source, text: str, folder: Path) -> dict[str, str]:
    """As parts of a screen. One that cannot be shown is a flaw."""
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
