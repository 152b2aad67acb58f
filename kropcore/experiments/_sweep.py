"""Large grids: on every core or on a cluster, and, given a folder, safe to interrupt."""

import contextlib
import inspect
import os
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from .._transform import checked_backend
from .._version import VERSION
from ..errors import ParameterError
from ._capacity import GRID_RULES
from ._folder import Folder, load
from ._pieces import STREAMS, Piece, cut, run_pieces
from ._setup import Setup

_NOT_FOR_SWEEPS = ("make_book", "options", *GRID_RULES)


def keywords_of(experiment: str) -> dict[str, Any]:
    """Those that a sweep of it takes, with their defaults."""
    known = inspect.signature(STREAMS[_checks.choice("experiment", experiment, STREAMS)]).parameters
    own = {name: parameter.default for name, parameter in known.items() if name not in _NOT_FOR_SWEEPS}
    handed_on = keywords_of("mutable") if experiment == "lifetime" else {}
    return {name: value for name, value in handed_on.items() if name not in ("strategy", "read")} | own


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_plain(each) for each in value]
    return value


def _settings(experiment: str, arguments: dict[str, Any]) -> dict[str, Any]:
    """Every argument, defaults too, as plain numbers, strings and lists."""
    settings = keywords_of(experiment)
    for name, value in _plain(arguments).items():
        _checks.choice(f"argument of a {experiment} sweep", name, settings)
        is_one_value = isinstance(value, list) and len(value) == 1 and value != [None] and name != "thetas"
        settings[name] = value[0] if is_one_value else value
    if settings["N"] is not None and "K" not in arguments:
        settings["K"] = None
    if settings["schedule"] == (
        "constant" if settings["angle"] is not None else "custom" if settings["thetas"] else "uniform"
    ):
        settings["schedule"] = None  # it is implied, so naming it makes no other sweep
    return settings


def _arguments_of(setup: Setup, columns: Collection[str]) -> dict[str, Any]:
    """Those that pick out one point. A bare None would leave its column out of the point's rows."""
    others = ("angles", "K") if "N" in columns else ("angles",)  # an experiment takes K or N
    named = {name: getattr(setup, name) for name in columns if name not in others}
    thetas = {setup.thetas_name: setup.thetas} if setup.thetas_name else setup.thetas
    angles = {"schedule": setup.schedule, "angle": setup.angle, "thetas": thetas}
    return {name: [None] if value is None else value for name, value in named.items()} | angles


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
    experiment : {"capacity", "mutable", "lifetime"}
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
        cells = [{name: setup.cell(name) for name in stream.columns} for setup in stream.setups]
        asked = {"experiment": experiment} | settings
        if isinstance(asked["thetas"], dict):  # their order numbers the points, and a JSON object has none
            asked["thetas"] = list(asked["thetas"].items())
        folder.claim({"settings": asked, "columns": columns, "points": cells, "krop": VERSION})
    points = [settings | _arguments_of(setup, stream.columns) for setup in stream.setups]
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
    seconds = [STREAMS[experiment](**point).setups[0].trial_seconds for point in points]
    pieces: list[Piece] = []
    for place, point in enumerate(points):
        pieces += cut(place, point, sorted(set(range(point["trials"])) - done[place]), seconds[place])
    total = sum(point["trials"] * each for point, each in zip(points, seconds, strict=True))
    left, kept = sum(len(piece.trials) * seconds[piece.point] for piece in pieces), {}
    with contextlib.closing(run_pieces(experiment, pieces, checked_backend(None), workers, scheduler)) as results:
        for piece, rows in results:
            if folder:
                folder.add(piece.point, piece.trials, rows)
            else:
                kept[piece.point, piece.trials.start] = rows
            left -= len(piece.trials) * seconds[piece.point]
            if progress:
                progress(min(1 - left / total, 1))
    if folder:
        folder.tidy()
        return load(folder.path)
    return pd.concat([kept[place] for place in sorted(kept)], ignore_index=True)
