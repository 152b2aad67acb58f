"""`krop reproduce`: the rows behind the paper's four figures, and a report on them."""

import contextlib
import itertools
import time
import warnings
from pathlib import Path

import pandas as pd
import psutil

import kropcore as kc
from kropcore import experiments
from kropcore.support import PaperGrids, write_atomically

from .._export import to_csv
from . import report
from .progress import progress_bar

QUICK = PaperGrids(timing_K=13, repeats=5, capacity_K=10, mutable_K=10, mutable_M=(4, 16), mutable_trials=5)
_MEMORY_FILES = [  # of cgroup v2, and of v1
    ("memory.max", "memory.current"),
    ("memory/memory.limit_in_bytes", "memory/memory.usage_in_bytes"),
]


def free_bytes() -> int:
    """The memory that is free on this machine, and within its container if it has one."""
    free = psutil.virtual_memory().available
    for names in _MEMORY_FILES:
        with contextlib.suppress(OSError, ValueError):
            limit, used = (int(Path("/sys/fs/cgroup", name).read_text()) for name in names)
            free = min(free, limit - used)
    return int(free)


def _timing(grids: PaperGrids, seed: int, max_bytes: int) -> tuple[pd.DataFrame, list[str]]:
    """Before any worker starts."""
    with warnings.catch_warnings(action="ignore", category=kc.SkippedPointWarning):
        stream = experiments.stream_timing(range(1, grids.timing_K + 1), grids.repeats, seed, max_bytes=max_bytes)
    frames, count = [], 0
    with progress_bar("Fig. 1") as show:
        for frame in stream:
            frames += [frame] if len(frame) else []
            show((count := count + len(frame)) / stream.total)
    rows = pd.concat(frames, ignore_index=True)
    skipped = range(rows["K"][rows["method"] == "direct"].max() + 1, grids.timing_K + 1)
    note = (
        f"Direct multiplication was skipped at K = {', '.join(map(str, skipped))}, where its matrix needs more than "
        f"the {kc.format_bytes(max_bytes)} of memory on hand. Its line is extrapolated there."
    )
    return rows, [note] if skipped else []


def _write(path: Path, content: bytes, notes: list[str]) -> Path:
    """Write `path`, or if it is locked, as Excel locks what it has open, the next free name. Returns which."""
    try:
        write_atomically(path, content)
        return path
    except PermissionError:
        if not path.is_file():
            raise
    names = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    spare = next(name for name in names if not name.exists())
    write_atomically(spare, content)
    notes.append(
        f"{path.name} could not be replaced, perhaps because it is open in another program. It still holds an "
        f"earlier run, and this run's is {spare.name}."
    )
    return spare


def reproduce(out: Path, seed: int, quick: bool, max_bytes: int | None) -> tuple[pd.DataFrame, list[str], Path]:
    """Write a CSV for each experiment as it ends, then the report. Returns the verdicts, any notes and its path."""
    grids, start = QUICK if quick else PaperGrids(), time.monotonic()
    out.mkdir(parents=True, exist_ok=True)

    def keep(name: str, rows: pd.DataFrame) -> pd.DataFrame:
        _write(out / f"{name}.csv", to_csv(rows), notes)
        return rows

    timing, notes = _timing(grids, seed, max_bytes or max(int(0.8 * free_bytes()), 2**20))
    keep("timing", timing)
    with progress_bar("Fig. 2") as show:
        capacity = keep("capacity", grids.capacity(seed, show))
    with progress_bar("Figs. 3 and 4") as show:
        mutable = keep("mutable", grids.mutable(kc.claims.FIG3, seed, show))
    data = timing, capacity, mutable
    if quick:
        notes.append("This --quick run has smaller grids and fewer trials than the paper, so its verdicts are rough.")
    verdicts = kc.claims.judge(*data)
    page = report.render(report.figures(*data, grids.mutable_M), verdicts, notes, seed, time.monotonic() - start)
    return verdicts, notes, _write(out / "report.html", page.encode(), notes)
