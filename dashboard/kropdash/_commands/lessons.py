"""A teacher's own folder of lessons: making it, checking it and serving it."""

from pathlib import Path

import click

from .._state import catalogue
from .._views import OUR_LESSONS, read_course
from .._views.wording import count


def copy_to(folder: Path) -> None:
    ours = [path for pattern in ("[0-9]*.md", "[a-z]*.toml") for path in sorted(OUR_LESSONS.glob(pattern))]
    if taken := [path.name for path in ours if (folder / path.name).exists()]:
        raise click.ClickException(f"{folder} already has {taken[0]}, so nothing was copied. Give a new folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for path in ours:
        (folder / path.name).write_bytes(path.read_bytes())
    click.echo(f"Copied {count(len(ours), 'file')}. Edit them, and then run:")
    click.echo(f"  krop lessons --check {folder}\n  krop --lessons {folder}")


def check(folder: Path) -> None:
    course = read_course(folder)
    for fault in course.faults:
        click.echo(fault)
    if course.faults:
        raise click.ClickException(f"{folder} has {count(len(course.faults), 'mistake')}.")
    click.echo(f"{count(len(course.lessons), 'lesson')}, and no mistakes.")


def teach(folder: Path) -> None:
    """Give every visitor these lessons."""
    course = read_course(folder)
    for fault in course.faults:
        click.echo(f"Warning: {fault}", err=True)
    catalogue.teach(course)
