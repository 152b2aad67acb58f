"""The pictures that a lesson names. They go into the page itself, so no file of the folder has an address."""

from base64 import b64encode
from pathlib import Path

_KINDS = {".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg", ".gif": "gif", ".webp": "webp", ".svg": "svg+xml"}
_MOST_MEBIBYTES = 2


def embedded(folder: Path, name: str) -> str:
    """That file as a data address, or a `ValueError` that says why it cannot be shown."""
    try:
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
    except OSError as error:
        raise ValueError(f"it cannot be opened ({error.strerror})") from None
