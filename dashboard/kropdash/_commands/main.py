"""The `krop` command."""

import io
import re
import sys
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click

import kropcore as kc
from kropcore.support import keywords_of, options_of

from . import with_command
from .importing import import_all

_SEED = click.option("--seed", default=0, type=click.IntRange(0, 2**64 - 1), help="The seed of all random numbers.")
_IMPORT = click.option(
    "--import",
    metavar="FILE_OR_MODULE",
    multiple=True,
    expose_value=False,
    callback=lambda _context, _option, names: import_all(names),
    help="Run this Python code first, so that its codebooks are known. It may be given several times.",
)


class _Krop(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if isinstance(sys.stdout, io.TextIOWrapper):  # redirected on Windows, it has a code page without θ
            sys.stdout.reconfigure(errors="backslashreplace")
        return super().parse_args(ctx, with_command(args))

    def invoke(self, ctx: click.Context) -> Any:
        """Errors and warnings that the user can act on come as one line, with no traceback."""
        try:
            with warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: click.echo(f"Warning: {message}", err=True)
                return super().invoke(ctx)
        except (kc.KropError, OSError) as error:
            raise click.ClickException(str(error)) from None


class _List(click.ParamType):
    """Items with commas between them. Among whole numbers, 8..16 stands for all from 8 to 16."""

    name = "list"

    def __init__(self, kind: type, takes_none: bool = False) -> None:
        self._kind = kind
        self._takes_none = takes_none

    def convert(self, value: Any, param: Any, ctx: Any) -> list[Any]:
        items: list[Any] = []
        for part in str(value).split(","):
            try:
                if self._takes_none and part.strip().lower() == "none":
                    items.append(None)
                elif self._kind is int and ".." in part:
                    first, last = map(int, part.split(".."))
                    if not 0 <= last - first <= 10**5:
                        self.fail(f"{part!r} runs backwards or is too long.", param, ctx)
                    items += range(first, last + 1)
                else:
                    items.append(self._kind(part.strip()))
            except ValueError:
                self.fail(f"{part!r} is not a number. Write a list as 16,64 and a range as 8..16.", param, ctx)
        return items


class _Origin(click.ParamType):
    """A host, with or without a port. A whole address is cut down to that."""

    name = "host[:port]"

    def convert(self, value: Any, param: Any, ctx: Any) -> str:
        if not (found := re.fullmatch(r"(?:https?://)?([\w.*-]+(?::\d{1,5})?)(?:/.*)?", str(value).strip())):
            self.fail(f"{value!r} is not a host. Write it as krop.example.org or krop.example.org:8080.", param, ctx)
        return found[1].lower()


@click.group(cls=_Krop, context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(kc.__version__, prog_name="krop")
def main() -> None:
    """Vector-symbolic memory with O(N log N) clean-up. With no command, it runs `serve`."""


@main.command()
@click.option("--port", default=5006, type=click.IntRange(1, 65535), help="The port to listen on.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.option("--share", is_flag=True, help="Let anyone on the local network open it, and print a teacher's link.")
@click.option("--class", "has_class", is_flag=True, help="Print a teacher's link without --share, as behind a proxy.")
@click.option("--max-visitors", default=100, type=click.IntRange(min=1), help="Past this many, newcomers wait.")
@click.option(
    "--allow-websocket-origin",
    "origins",
    multiple=True,
    type=_Origin(),
    help="Another name under which browsers reach the page, as behind a proxy. It may be given several times.",
)
@click.option("--lessons", type=click.Path(path_type=Path), help="A folder of lessons for the tour.")
@_IMPORT
def serve(no_browser: bool, lessons: Path | None, **options: Any) -> None:
    """Open the dashboard."""
    from .lessons import OUR_LESSONS, course_to_serve
    from .serve import Options, serve

    serve(Options(browser=not no_browser, course=course_to_serve(lessons or OUR_LESSONS), **options))


@main.command()
@click.argument("folder", required=False, type=click.Path(path_type=Path))
@click.option(
    "--html",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the tour, ours or FOLDER's, as this one file, which needs no server.",
)
@click.option("--check", is_flag=True, help="Copy nothing, and list the mistakes in FOLDER.")
def lessons(folder: Path | None, html: Path | None, check: bool) -> None:
    """Copy the tour's lessons to FOLDER, to edit or translate."""
    from . import lessons

    if html and not check:
        lessons.write_html(html, folder)
    elif html or not folder:
        raise click.UsageError(
            "--html checks the lessons itself; leave out --check." if html else "Missing argument 'FOLDER'."
        )
    else:
        (lessons.check if check else lessons.copy_to)(folder)


@main.command()
@click.option(
    "--out", default="krop-results", type=click.Path(file_okay=False, path_type=Path), help="The folder to write."
)
@_SEED
@click.option("--quick", is_flag=True, help="Use smaller grids, which take well under a minute.")
@click.option(
    "--max-bytes",
    type=click.IntRange(min=2**10),
    help="Skip larger matrices in Fig. 1.  [default: most of free memory]",
)
def reproduce(out: Path, seed: int, quick: bool, max_bytes: int | None) -> None:
    """Run the paper's experiments, and judge its claims."""
    from . import reproduce

    verdicts, notes, report = reproduce.reproduce(out, seed, quick, max_bytes)
    for row in verdicts.itertuples():
        click.echo(f"{row.verdict:<15}{row.claim}")
    click.echo("\n".join([*notes, f"The report is {report}"]))


@main.group()
@_IMPORT
def sweep() -> None:
    """Run a grid of your own. If it is interrupted, the same command carries on.

    Write a list as 16,64 and a range of whole numbers as 8..16. Every combination is run.
    """


def _thetas(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> Any:
    lists = {
        name: _List(float)(angles, option, context) for name, _, angles in (text.rpartition("=") for text in texts)
    }
    if len(texts) > 1 and ("" in lists or len(lists) < len(texts)):
        raise click.BadParameter("Give each list a name of its own, as in mine=0.3,1.1.")
    return lists.get("", lists or None)


def _own_options(experiment: str) -> Iterator[Any]:
    defaults = keywords_of(experiment)
    if "strategy" in defaults:
        yield click.option("--strategy", default="cleanup", type=_List(str), help=f"Any of {', '.join(kc.STRATEGIES)}.")
    if "steps" in defaults:
        yield click.option("--steps", default=defaults["steps"], help="Overwrites in each trial, at most.")
    for name, option in options_of(experiment).items():
        values = f"Any of {', '.join(option.choices)}." if option.choices else 'The value "none" switches it off.'
        about = f"{option.help} {values}"
        if defaults[name] is None and option.choices:
            about += f"  [default: {option.choices[0]}]"
        kind = _List(option.kind, takes_none=not option.choices)
        yield click.option(f"--{name.replace('_', '-')}", default=defaults[name], type=kind, help=about)
    if "damping" in defaults:
        yield click.option("--damping", type=float, help="The damping of the joint read.  [default: by codebook]")


def _run_sweep(experiment: str, **arguments: Any) -> None:
    from .progress import progress_bar

    if (arguments["K"] is None) == (arguments["N"] is None):
        raise click.UsageError("Give either -K or -N.")
    with progress_bar(experiment) as show:
        rows = kc.experiments.sweep(experiment, progress=show, **arguments)
    click.echo(f"{len(rows):,} rows. Read them with kropcore.experiments.load({str(arguments['out'])!r})")


def _add_sweep(experiment: str, about: str) -> None:
    codebooks, schedules = ", ".join(kc.CODEBOOKS), ", ".join(kc.SCHEDULES)
    own_angles = "Your own angles, in radians, cut or repeated to each K. Repeat it with names, as in mine=0.3,1.1."
    options = (
        click.option("--codebook", default="krop", type=_List(str), help=f"Any of {codebooks}, or yours."),
        _IMPORT,
        click.option("-K", "K", type=_List(int), help="The exponents in N = 2^K, such as 8..16."),
        click.option("-N", "N", type=_List(int), help="The lengths of the vectors, in place of -K, such as 768,1000."),
        click.option("--size", type=_List(int, takes_none=True), help="Numbers of rows.  [default: N]"),
        click.option("-M", "M", required=True, type=_List(int), help="Numbers of pairs, such as 16,64."),
        click.option("--trials", default=keywords_of(experiment)["trials"], help="Trials for each point."),
        _SEED,
        *_own_options(experiment),
        click.option("--schedule", type=_List(str), help=f"krop's angles: any of {schedules}.  [default: uniform]"),
        click.option("--angle", type=_List(float), help="The constant schedule's angles, in radians."),
        click.option("--thetas", multiple=True, callback=_thetas, metavar="LIST", help=own_angles),
        click.option("--max-bytes", type=int, help="The memory limit of one worker.  [default: 2 GiB]"),
        click.option("--out", required=True, type=click.Path(path_type=Path), help="The folder for the results."),
        click.option("--workers", type=int, help="The number of local processes.  [default: one for each core]"),
        click.option("--scheduler", metavar="ADDRESS", help="Use this Dask scheduler's workers."),
    )
    command = sweep.command(experiment, help=about)(partial(_run_sweep, experiment))
    for option in options:
        option(command)


_add_sweep("capacity", "Store M pairs and read them back.")
_add_sweep("mutable", "Overwrite one key after another.")
_add_sweep("lifetime", "Overwrite until the memory wears out.")
