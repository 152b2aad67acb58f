"""Builds the manual as a static web site: python run.py docs [--out DIR]

It works in a temporary folder, so a build that fails leaves an older site as it was.
"""

import shutil
import tempfile
from pathlib import Path

import click
from sphinx.cmd.build import build_main

from links import faults_in
from live_pages import save_live_pages
from sources import ROOT, gather_sources

HERE = Path(__file__).parent
MARKER = ".krop-site"


def check_destination(out):
    if out.exists() and any(out.iterdir()) and not (out / MARKER).exists():
        raise click.ClickException(f"{out} holds other files, which the site could overwrite. Give an empty folder.")


def run_sphinx(source, site):
    options = ["--quiet", "--fail-on-warning", "--conf-dir", HERE, "--doctree-dir", source.parent / "doctrees"]
    if build_main([str(word) for word in (*options, source, site)]):
        raise click.ClickException("Sphinx failed; its messages are above.")


@click.command()
@click.option(
    "--out",
    default=ROOT / "build/site",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for the site.  [default: build/site]",
)
def main(out):
    """Build the manual as a web site that needs no server."""
    check_destination(out)
    with tempfile.TemporaryDirectory() as folder:
        source, site = Path(folder, "source"), Path(folder, "site")
        click.echo("Building the manual takes a few minutes.")
        live_pages = gather_sources(source)
        click.echo("Writing the pages.")
        run_sphinx(source, site)
        click.echo("Saving the tour and the views.")
        save_live_pages(live_pages, site)
        if faults := faults_in(site):
            raise click.ClickException("\n".join(["The site has faulty links.", *faults]))
        (site / MARKER).touch()
        (site / ".nojekyll").touch()  # or else GitHub Pages hides the folders whose names begin with an underscore
        try:
            shutil.copytree(site, out, dirs_exist_ok=True)
        except OSError as error:
            raise click.ClickException(f"Cannot write the site to {out}: {error}") from None
    click.echo(f"The manual is at {(out / 'index.html').resolve().as_uri()}")


if __name__ == "__main__":
    main(prog_name="python run.py docs")
