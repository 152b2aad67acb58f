"""Large grids: on every core or on a cluster, and, given a folder, safe to interrupt."""

import contextlib
import inspect
import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from .._transform import checked_backend
from .._version import VERSION
from ..errors import ParameterError
from ._capacity import GRID_RULES
from ._folder import Folder, load
from ._pieces import STREAMS, cut, run_pieces, trial_seconds

_NOT_FOR_SWEEPS = ("make_book", *GRID_RULES)


def _settings(experiment: str, arguments: dict[str, Any]) -> dict[str, Any]:
    """Every argument, defaults too, as plain numbers, strings and lists."""
    known = inspect.signature(STREAMS[_checks.choice("experiment", experiment, STREAMS)]).parameters
    settings = {name: parameter.default for name, parameter in known.items() if name not in _NOT_FOR_SWEEPS}
    for name, value in arguments.items():
        _checks.choice(f"argument of a {experiment} sweep", name, settings)
        if isinstance(value, Iterable) and not isinstance(value, str):
            value = [item.item() if isinstance(item, np.generic) else item for item in value]
            if len(value) == 1 and value != [None] and name != "thetas":
                value = value[0]
        settings[name] = value.item() if isinstance(value, np.generic) else value
    if settings["N"] is not None and "K" not in arguments:
        settings["K"] = None
    if settings["schedule"] == (
        "constant" if settings["angle"] is not None else "custom" if settings["thetas"] else "uniform"
    ):
        settings["schedule"] = None  # it is implied, so naming it makes no other sweep
    return settings


def _keeping_columns(point: Mapping[str, Any]) -> dict[str, Any]:
    """A bare None would leave its column out of the point's rows."""
    return {name: [None] if value is None else value for name, value in point.items()}


def sweep(
    experiment: str,
    out: str | os.PathLike[str] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], None] | None = None,
    **arguments: Any,
) -> pd.DataFrame:
    """Run a large grid on every core or on a cluster, in a way that survives an interruption.

    In a script, call it under `if __name__ == "__main__":`, because it starts other processes.

    Parameters
    ----------
    experiment : {"capacity", "mutable"}
        The experiment to run.
    out : str or path-like, optional
        A folder to which rows are written as they finish. The same call then carries on where it was interrupted.
        Calls with equal arguments may use it at the same time, and any other is refused.
    workers : int, optional
        The number of local processes, which can be 61 at most on Windows. The default is one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers are used in place of local ones. It needs the `dask` extra.
    progress : callable, optional
        It is called with the estimated share that is done, from 0 to 1.
    **arguments
        The arguments of the experiment, except `make_book`, `stop_below`, `early_stop` and `fill_in`. Here `trials`
        must be a number.

    Returns
    -------
    DataFrame
        The same rows as the experiment itself returns.

    Raises
    ------
    ParameterError
        If an argument is wrong, or both `workers` and `scheduler` are given.
    SweepError
        If the folder holds something else or cannot be written, or the workers fail or cannot be started.

    Examples
    --------
    >>> import kropcore as kc
    >>> len(kc.experiments.sweep("capacity", K=[6, 8], M=4, trials=10, workers=1))
    20
    """
    if workers is not None and scheduler:
        raise ParameterError("Give workers= or scheduler=, not both: a cluster has its own workers.")
    if "trials" in arguments:
        _checks.integer("trials", arguments["trials"], 1)
    settings = _settings(experiment, arguments)
    stream = STREAMS[experiment](**settings)
    folder = None if out is None else Folder(out)
    if folder:
        columns = {name: "int64" if kind is int else kind.__name__ for name, kind in stream.dtypes.items()}
        record = {"settings": {"experiment": experiment} | settings, "columns": columns, "points": stream.points}
        folder.claim(record | {"krop": VERSION})
    points = [settings | _keeping_columns(point) for point in stream.points]
    return run_points(experiment, points, folder, workers, scheduler, progress)


def run_points(
    experiment: str,
    points: list[dict[str, Any]],
    folder: Folder | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> pd.DataFrame:
    """The rows of each point in turn. A point is the experiment's arguments, with one value each and `trials`."""
    done = defaultdict[int, set[int]](set)
    for stored in folder.pieces() if folder else ():
        done[stored.point].update(stored.trials)
    pieces = [p for i, point in enumerate(points) for p in cut(i, point, sorted(set(range(point["trials"])) - done[i]))]
    total = sum(point["trials"] * trial_seconds(point) for point in points)
    left, kept = sum(len(piece.trials) * trial_seconds(piece.arguments) for piece in pieces), {}
    with contextlib.closing(run_pieces(experiment, pieces, checked_backend(None), workers, scheduler)) as results:
        for piece, rows in results:
            if folder:
                folder.add(piece.point, piece.trials, rows)
            else:
                kept[piece.point, piece.trials.start] = rows
            left -= len(piece.trials) * trial_seconds(piece.arguments)
            if progress:
                progress(min(1 - left / total, 1))
    if folder:
        folder.tidy()
        return load(folder.path)
    return pd.concat([kept[place] for place in sorted(kept)], ignore_index=True)
