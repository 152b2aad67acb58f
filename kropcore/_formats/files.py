"""Reading a file within a size limit, and creating or replacing one atomically."""

import contextlib
import io
import os
import re
import shutil
import sys
import time
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from .._checks import format_bytes
from ..errors import LimitError, ParameterError

Source = str | os.PathLike[str] | BinaryIO

_DRAFT = re.compile(r"\.[0-9a-f]{32}\.tmp")
_ABANDONED_SECONDS = 24 * 3600  # far more than a write takes, or than the clocks of two machines differ


def _explained(error: OSError, path: str | os.PathLike[str]) -> OSError:
    """The same error about `path`. On Windows, a file that is open in Excel only gives "Permission denied"."""
    cause = error.strerror or str(error)
    if isinstance(error, PermissionError) and os.path.isfile(path):
        cause += " (if it is open in another program, such as Excel, close it there)"
    return OSError(error.errno, cause, os.fspath(path))


class _LimitedBytes(io.BytesIO):
    """It grows as it is written to, where `read(limit)` would allocate the whole limit."""

    def __init__(self, limit: int) -> None:
        self._limit = limit

    def check_room(self, size: int) -> None:
        if self.tell() + size > self._limit:
            raise LimitError(f"The file is larger than the limit of {format_bytes(self._limit)}; try a smaller one.")

    def write(self, chunk: Any) -> int:
        self.check_room(len(chunk))
        return super().write(chunk)


def read_bytes(source: Source, limit: int) -> bytes:
    """The contents of a path or of a file opened in binary mode."""
    if isinstance(source, str | os.PathLike):
        try:
            with open(source, "rb") as file:
                return read_bytes(file, limit)
        except PermissionError as error:
            raise _explained(error, source) from None
    if not (hasattr(source, "read") and isinstance(source.read(0), bytes)):
        raise ParameterError(f"Give a path or a file opened in binary mode, not {type(source).__name__}.")
    content = _LimitedBytes(limit)
    if isinstance(getattr(source, "raw", source), io.FileIO) and source.seekable():  # on disk, so its size is known
        content.check_room(os.fstat(source.fileno()).st_size - source.tell())
    shutil.copyfileobj(source, content)
    return content.getvalue()


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """Afterwards `path` holds all of `content`, or, if anything failed, whatever it held before."""
    with _drafted(path, content) as (draft, target):
        with contextlib.suppress(OSError):  # there is no older file, or its mount has no modes
            shutil.copymode(target, draft)
        os.replace(draft, target)


def create_atomically(path: str | os.PathLike[str], content: bytes) -> bool:
    """Write a file unless it exists, and say whether this call did. Of several at once, only one does.

    On a file system without hard links, the file is empty for a moment before it is whole.
    """
    with _drafted(path, content) as (draft, target), contextlib.suppress(FileExistsError):
        _name_exclusively(draft, target)
        return True
    return False


def _name_exclusively(draft: Path, target: Path) -> None:
    if sys.platform == "win32":
        os.rename(draft, target)  # there it never replaces a file
        return
    try:
        os.link(draft, target)  # on a network file system, the server decides who is first
    except FileExistsError:
        raise
    except OSError:
        target.touch(exist_ok=False)
        os.replace(draft, target)


@contextlib.contextmanager
def _drafted(path: str | os.PathLike[str], content: bytes) -> Iterator[tuple[Path, Path]]:
    """A whole file under a temporary name, and the place beside it for which it is meant."""
    target = Path(path).resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        yield draft, target
    except OSError as error:
        raise _explained(error, path) from None
    finally:
        with contextlib.suppress(OSError):  # it has been renamed, or a virus scanner holds it
            draft.unlink()


def remove_abandoned_drafts(folder: Path) -> None:
    """Remove the drafts that killed programs left. A recent one stays, since its writer may be on another machine."""
    for draft in folder.glob(".*.tmp"):
        with contextlib.suppress(OSError):  # a draft that stays does no harm
            if _DRAFT.fullmatch(draft.name) and time.time() - draft.stat().st_mtime > _ABANDONED_SECONDS:
                draft.unlink()
