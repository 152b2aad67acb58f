"""Reading a file within a size limit, and replacing one atomically."""

import contextlib
import os
import shutil
import uuid
from pathlib import Path
from typing import BinaryIO

from .._checks import format_bytes
from ..errors import LimitError, ParameterError

Source = str | os.PathLike[str] | BinaryIO


def _explained(error: OSError, path: str | os.PathLike[str]) -> OSError:
    """The same error about `path`. On Windows, a file that is open in Excel only gives "Permission denied"."""
    cause = error.strerror or str(error)
    if isinstance(error, PermissionError) and os.path.isfile(path):
        cause += " (if it is open in another program, such as Excel, close it there)"
    return OSError(error.errno, cause, os.fspath(path))


def read_bytes(source: Source, limit: int) -> bytes:
    """The contents of a path or of a file opened in binary mode."""
    if isinstance(source, str | os.PathLike):
        try:
            with open(source, "rb") as file:
                return read_bytes(file, limit)
        except PermissionError as error:
            raise _explained(error, source) from None
    chunks, size = [], 0
    while chunk := getattr(source, "read", lambda _: "not a file")(2**20):
        if not isinstance(chunk, bytes):
            raise ParameterError(f"Give a path or a file opened in binary mode, not {type(source).__name__}.")
        chunks.append(chunk)
        if (size := size + len(chunk)) > limit:
            raise LimitError(f"The file is larger than the limit of {format_bytes(limit)}; try a smaller one.")
    return b"".join(chunks)


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """Afterwards `path` holds all of `content`, or, if anything failed, whatever it held before."""
    target = Path(path).resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise _explained(error, path) from None
    finally:
        with contextlib.suppress(OSError):  # it has been renamed, or a virus scanner holds it
            draft.unlink()
