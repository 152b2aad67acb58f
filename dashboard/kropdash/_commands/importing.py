"""`--import`: running the user's code, so that the codebooks that it registers are known."""

import importlib
import runpy
import sys
import traceback
from collections.abc import Iterable
from pathlib import Path

import click

import kropcore as kc


def import_all(names: Iterable[str]) -> None:
    for name in names:
        before = dict(kc.CODEBOOKS)
        try:
            _import(name)
        except (Exception, SystemExit) as error:  # the user's own code can raise anything
            raise click.ClickException(f"--import {name} failed{_place(error)}: {error!r}") from None
        if before == dict(kc.CODEBOOKS):
            click.echo(f"Warning: {name} has registered no codebook. Put @kc.register above its class.", err=True)


def _import(name: str) -> None:
    """A file is run under a name that no worker can import, so that a sweep sends them its classes whole."""
    path = Path(name)
    is_a_file = name.endswith(".py") or path.is_file()
    folder = str(path.resolve().parent if is_a_file else Path.cwd())
    if folder not in sys.path:
        sys.path.append(folder)
    if is_a_file:
        runpy.run_path(name, run_name=f"<{path.stem}>")
    else:
        importlib.import_module(name)


def _place(error: BaseException) -> str:
    """The last line of a module's own body that was running."""
    lines = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.name == "<module>"]
    return f" at line {lines[-1].lineno} of {Path(lines[-1].filename).name}" if lines else ""
