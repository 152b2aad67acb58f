"""A sweep's folder: sweep.json, and a CSV file in rows/ for each finished piece. See docs/reference/formats.md."""

import contextlib
import io
import json
import os
import re
import warnings
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from .._checks import MAX_BYTES
from .._formats import read_bytes, write_atomically
from ..errors import FileFormatError, IncompleteSweepWarning, SweepError

FORMAT, VERSION = "krop-sweep", 1
_NAME = re.compile(r"point(\d+)-trials(\d+)-(\d+)-([0-9a-f]{8})\.csv")


class Stored(NamedTuple):
    point: int
    trials: range
    content: bytes


def _is_from_a_file_manager(path: Path) -> bool:
    """Whether a file manager, not a person, left this file."""
    return path.name.startswith(".") or path.name.lower() in ("desktop.ini", "thumbs.db", "icon\r")


class Folder:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self._manifest, self._rows = self.path / "sweep.json", self.path / "rows"
        self.changed: list[Path] = []
        """The files that `pieces` has passed over, since they are no longer as they were written."""

    def manifest(self) -> dict[str, Any]:
        try:
            manifest = json.loads(self._read(self._manifest))
        except (FileNotFoundError, NotADirectoryError):
            raise FileFormatError(f"{self.path} holds no sweep: it has no sweep.json.") from None
        except (ValueError, RecursionError):
            raise FileFormatError(f"{self._manifest} is damaged: it is not JSON.") from None
        if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
            raise FileFormatError(f"{self._manifest} is not the record of a krop sweep.")
        if manifest.get("version") != VERSION:
            version = manifest.get("version")
            raise FileFormatError(
                f"This sweep has format version {version!r}, and this krop reads {VERSION}; upgrade it."
            )
        kinds = {"settings": dict, "columns": dict, "points": list}
        if not all(isinstance(manifest.get(name), kind) for name, kind in kinds.items()):
            raise FileFormatError(f"{self._manifest} is damaged: it lacks its settings, columns or points.")
        return manifest

    def claim(self, record: dict[str, Any]) -> None:
        """Start a sweep here, or check that the one here is the same."""
        record = json.loads(json.dumps(record))
        if self._manifest.exists():
            there, asked = self.manifest()["settings"], record["settings"]
            differences = [
                f"{name} is {there.get(name)!r} there and {asked.get(name)!r} here"
                for name in there | asked
                if there.get(name) != asked.get(name)
            ]
            if differences:
                raise SweepError(f"{self.path} holds another sweep: {'; '.join(differences)}. Use a new folder.")
        elif self.path.exists() and (
            not self.path.is_dir() or not all(map(_is_from_a_file_manager, self.path.iterdir()))
        ):
            raise SweepError(f"{self.path} is not an empty folder, and holds no sweep. Use a new folder.")
        else:
            self._write(self._manifest, json.dumps({"format": FORMAT, "version": VERSION} | record, indent=1).encode())

    def add(self, point: int, trials: range, rows: pd.DataFrame) -> None:
        content = rows.to_csv(index=False, lineterminator="\n", na_rep="nan").encode()
        self._write(self._rows / f"point{point}-trials{trials[0]}-{trials[-1]}-{zlib.crc32(content):08x}.csv", content)

    def pieces(self) -> Iterator[Stored]:
        """Every whole piece. One that fails its checksum counts as not yet run."""
        for path in self._rows.glob("*.csv"):
            if name := _NAME.fullmatch(path.name):
                content = self._read(path).replace(b"\r\n", b"\n")
                if zlib.crc32(content) == int(name[4], 16):
                    yield Stored(int(name[1]), range(int(name[2]), int(name[3]) + 1), content)
                else:
                    self.changed.append(path)

    def tidy(self) -> None:
        """Remove the drafts that a killed run left."""
        for draft in [*self.path.glob(".*.tmp"), *self._rows.glob(".*.tmp")]:
            if re.fullmatch(r"\.[0-9a-f]{32}\.tmp", draft.name):
                with contextlib.suppress(OSError):  # a draft that stays does no harm
                    draft.unlink()

    def _read(self, path: Path) -> bytes:
        try:
            return read_bytes(path, MAX_BYTES)
        except PermissionError as error:
            raise SweepError(f"Cannot read {path}: {error.strerror}. Nothing is lost; then try again.") from None

    def _write(self, path: Path, content: bytes) -> None:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, content)
        except OSError as error:
            raise SweepError(
                f"Cannot write {path}: {error.strerror}. What is in the folder is whole; once that is fixed, the "
                "same command carries on."
            ) from None


def _left_out(changed: list[Path]) -> str:
    if not changed:
        return ""
    names = ", ".join(f"rows/{path.name}" for path in sorted(changed)[:5])
    if len(changed) > 5:
        names += ", …"
    return f"Left out, as changed since it was written (saved again by a spreadsheet, say): {names}. "


def load(folder: str | os.PathLike[str]) -> pd.DataFrame:
    """Read the rows that a sweep has written to its folder.

    Parameters
    ----------
    folder : str or path-like
        The folder that was given to the sweep as `out`.

    Returns
    -------
    DataFrame
        The same rows as the experiment itself returns, in the same order.

    Raises
    ------
    FileFormatError
        If the folder holds no sweep, or one that is damaged or from a newer krop.

    Warns
    -----
    IncompleteSweepWarning
        If some trials are still missing. Run the same sweep again to get them.
    """
    source = Folder(folder)
    manifest = source.manifest()
    pieces = sorted(source.pieces(), key=lambda piece: (piece.point, piece.trials.start))
    done = {(piece.point, trial) for piece in pieces for trial in piece.trials}
    if len(done) < (total := len(manifest["points"]) * manifest["settings"]["trials"]):
        count = f"{folder} has {len(done):,} of its {total:,} trials."
        message = f"{count} {_left_out(source.changed)}Run the same sweep again for the rest."
        warnings.warn(message, IncompleteSweepWarning, stacklevel=2)
    text = b"".join(piece.content.partition(b"\n")[2] for piece in pieces)
    columns = manifest["columns"]
    names = pieces[0].content.partition(b"\n")[0] if pieces else ",".join(columns).encode()  # an editor may sort JSON
    table = io.BytesIO(names + b"\n" + text)
    exact = {name: float for name, kind in columns.items() if kind == "float"}  # older pandas rounds the last digit
    others = {name: kind for name, kind in columns.items() if name not in exact}
    rows = pd.read_csv(table, dtype=others, converters=exact, keep_default_na=False)
    return rows.drop_duplicates(ignore_index=True)  # two runs at once may each have written a trial
