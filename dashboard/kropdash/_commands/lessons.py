"""A teacher's own folder of lessons: making it, checking it, serving it and handing it out."""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from pathlib import Path

import click
from threadpoolctl import threadpool_limits

import kropcore as kc
from kropcore.support import write_atomically

from .._phrases import count
from .._views import OUR_LESSONS, Course, course_as_text, read_course, try_out
from .._widgets import handout_page
from .handout import record
from .progress import progress_bar


def _for_a_shell(folder: Path) -> str:
    return subprocess.list2cmdline([folder]) if os.name == "nt" else shlex.quote(str(folder))


def _own_command() -> str:
    """run.py installs krop where the shell does not look."""
    found = shutil.which("krop")
    is_ours = found and Path(found).resolve().parent == Path(sysconfig.get_path("scripts")).resolve()
    return "krop" if is_ours else f"{_for_a_shell(Path(sys.executable))} -m kropdash"


def copy_to(folder: Path) -> None:
    patterns = ("[0-9]*.md", "[a-z]*.toml", "lab/[0-9]*.md")
    ours = [path.relative_to(OUR_LESSONS) for pattern in patterns for path in sorted(OUR_LESSONS.glob(pattern))]
    if taken := [name for name in ours if (folder / name).exists()]:
        raise click.ClickException(f"{folder} already has {taken[0]}, so nothing was copied. Give a new folder.")
    for name in ours:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes((OUR_LESSONS / name).read_bytes())
    click.echo(f"Copied {count(len(ours), 'file')}. Edit them, and then run:")
    krop, quoted = _own_command(), _for_a_shell(folder)
    click.echo(f"  {krop} lessons --check {quoted}\n  {krop} --lessons {quoted}")


def _refuse(folder: Path, faults: Sequence[object]) -> None:
    for fault in faults:
        click.echo(fault)
    if faults:
        raise click.ClickException(f"{folder} has {count(len(faults), 'mistake')}.")


def _warn(faults: Sequence[object]) -> None:
    for fault in faults:
        click.echo(f"Warning: {fault}", err=True)


def check(folder: Path) -> None:
    course = read_course(folder)
    pages = course.lessons + (course.exercises if course.has_own_lab else ())
    exercises = [page for page in pages if page.view]
    in_running = [fault for exercise in exercises for fault in try_out(exercise)]
    _refuse(folder, course.faults + course.flaws + in_running)
    tried = f" {count(len(exercises), 'exercise')} ran." if exercises else ""
    click.echo(f"{count(len(course.lessons), 'lesson')}, and no mistakes.{tried}")


def write_html(path: Path, folder: Path | None) -> None:
    folder = folder or OUR_LESSONS
    course = read_course(folder)
    _refuse(folder, course.faults)
    _warn(course.flaws)
    if not path.parent.is_dir():
        raise click.ClickException(f"There is no folder {path.parent} to write {path.name} in.")
    with progress_bar("the tour") as show, threadpool_limits(1):
        page = handout_page("krop: a tour", record(course, show), course_as_text(course))
    write_atomically(path, page)
    click.echo(f"Wrote {path}: {count(len(course.lessons), 'lesson')} in {kc.format_bytes(len(page))}.")


def course_to_serve(folder: Path) -> Course:
    course = read_course(folder)
    _warn(course.faults + course.flaws)
    return course
