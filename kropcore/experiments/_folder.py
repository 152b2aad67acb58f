"""A sweep's folder: sweep.json, and a CSV file in rows/ for each finished piece. See docs/reference/formats.md."""

import contextlib
import io
import json
import os
import re
import time
import warnings
import zlib
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from .._checks import MAX_BYTES
from .._formats import create_atomically, read_bytes, remove_abandoned_drafts, write_atomically
from ..errors import FileFormatError, IncompleteSweepWarning, SweepError
from ._grid import setups_by_angles
from ._setup import ANGLES

FORMAT, VERSION = "krop-sweep", 2
_NAME = re.compile(r"point(\d+)-trials(\d+)-(\d+)-([0-9a-f]{8})\.csv")
_COLUMN_TYPES = ("int64", "float", "str", "bool")
_CLAIM_SECONDS = 10.0
_POLL_SECONDS = 0.05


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
        self._columns: Collection[str] = ()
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
        version = manifest.get("version")
        if isinstance(version, int) and version > VERSION:
            raise FileFormatError(
                f"This sweep has format version {version!r}, and this krop reads up to {VERSION}; upgrade it."
            )
        if fault := _fault(manifest):
            raise self.damaged(fault)
        return manifest

    def damaged(self, fault: str) -> FileFormatError:
        return FileFormatError(f"{self._manifest} is damaged: {fault}.")

    def claim(self, record: dict[str, Any]) -> None:
        """Start a sweep here, or check that the one here is the same. Of several that start at once, one is first."""
        content = json.dumps({"format": FORMAT, "version": VERSION} | record, indent=1).encode()
        if self._is_unused():
            self._start(content)
        elif not self._manifest.exists():
            raise SweepError(f"{self.path} is not an empty folder, and holds no sweep. Use a new folder.")
        manifest = self.manifest()
        there, self._columns = manifest["settings"], manifest["columns"]
        asked = json.loads(content)["settings"]
        differences = [
            f"{name} is {there.get(name)!r} there and {asked.get(name)!r} here"
            for name in there | asked
            if there.get(name) != asked.get(name)
        ]
        if differences:
            raise SweepError(f"{self.path} holds another sweep: {'; '.join(differences)}. Use a new folder.")

    def add(self, point: int, trials: range, rows: pd.DataFrame) -> None:
        """A whole piece is never replaced, since another run may be reading it. It has the claimed columns."""
        rows = rows[[name for name in rows if name in self._columns]]
        content = rows.to_csv(index=False, lineterminator="\n", na_rep="nan").encode()
        path = self._rows / f"point{point}-trials{trials[0]}-{trials[-1]}-{zlib.crc32(content):08x}.csv"
        with _writing(path):
            if not create_atomically(path, content) and self._read(path) != content:
                write_atomically(path, content)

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
        remove_abandoned_drafts(self.path)
        remove_abandoned_drafts(self._rows)

    def _is_unused(self) -> bool:
        """Whether it holds nothing, or only the name that a sweep has just claimed."""
        if not self.path.exists():
            return True
        if not self.path.is_dir() or self._has_record():
            return False
        with _writing(self._manifest):
            return all(path == self._manifest or _is_from_a_file_manager(path) for path in self.path.iterdir())

    def _has_record(self) -> bool:
        try:
            return bool(self._read(self._manifest))
        except FileNotFoundError:
            return False

    def _start(self, content: bytes) -> None:
        """Afterwards sweep.json is whole, and is that of whichever run came first."""
        with _writing(self._manifest):
            create_atomically(self._manifest, content)
            deadline = time.monotonic() + _CLAIM_SECONDS
            while not self._has_record():
                if time.monotonic() > deadline:  # the first was killed between claiming the name and filling the file
                    write_atomically(self._manifest, content)
                time.sleep(_POLL_SECONDS)

    def _read(self, path: Path) -> bytes:
        try:
            return read_bytes(path, MAX_BYTES)
        except PermissionError as error:
            raise SweepError(f"Cannot read {path}: {error.strerror}. Nothing is lost; then try again.") from None


@contextlib.contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise SweepError(
            f"Cannot write {path}: {error.strerror}. What is in the folder is whole; once that is fixed, the "
            "same command carries on."
        ) from None


def _fault(manifest: dict[str, Any]) -> str | None:
    """What is wrong with the parts of sweep.json that are read."""
    if manifest.get("version") not in range(1, VERSION + 1):
        return "it lacks the number of its 'version'"
    for name, kind in {"settings": dict, "columns": dict, "points": list}.items():
        if not isinstance(manifest.get(name), kind):
            return f"it lacks its {name!r}"
    trials = manifest["settings"].get("trials")
    if not isinstance(trials, int | float) or trials < 1:
        return "its settings lack the number of 'trials'"
    for name, column_type in manifest["columns"].items():
        if column_type not in _COLUMN_TYPES:
            return f"the column {name!r:.60} has the unknown type {column_type!r:.60}"
    return None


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
    if unshared := sorted(set(names.decode().split(",")) ^ set(columns)):
        raise source.damaged(f"its columns and those of the rows differ in {', '.join(map(repr, unshared))}")
    table = io.BytesIO(names + b"\n" + text)
    exact = {name: float for name, kind in columns.items() if kind == "float"}  # older pandas rounds the last digit
    others = {name: kind for name, kind in columns.items() if name not in exact}
    rows = pd.read_csv(table, dtype=others, converters=exact, keep_default_na=False)
    rows = rows.drop_duplicates(ignore_index=True)  # two runs at once may each have written a trial
    if manifest["version"] == 1:
        _add_columns_of_version_2(rows, manifest["settings"])
    return rows


def _add_columns_of_version_2(rows: pd.DataFrame, settings: dict[str, Any]) -> None:
    (setup,) = setups_by_angles(0, *(settings.get(name) for name in ANGLES))
    cells = {name: replace(setup, codebook=name).cell("angles") for name in set(rows["codebook"])}
    rows.insert(rows.columns.get_loc("trial"), "angles", rows["codebook"].map(cells).astype(str))
    for name, kind in (("damping", float), ("steps", int)):
        if settings.get(name) is not None:
            rows.insert(rows.columns.get_loc("trial"), name, kind(settings[name]))
