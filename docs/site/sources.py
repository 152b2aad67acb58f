"""Sphinx's source folder: the Markdown pages, and whatever only the site has.

The pages in docs/ hold no Sphinx directive, so that they read well as they are. The menus are added here.
"""

import re
import shutil
from pathlib import Path

import nbformat

from notebook_output import with_output
from python_pages import page_of

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
DASHBOARD_LINK = re.compile(r"http://localhost:5006/\?view=(\w+)(?=\))")
NOTEBOOK_LINK = re.compile(r"\.\./(notebooks/[\w-]+\.ipynb)")


def directive(name, *lines):
    return "\n".join(["", f"```{{{name}}}", *lines, "```", ""])


def append(page, text):
    page.write_text(page.read_text("utf-8") + text, "utf-8")


def add_main_menu(index):
    """Each row of the index's table is a part of the menu."""
    for part, cell in re.findall(r"^\| ([^|]+) \| (\[.*) \|$", index.read_text("utf-8"), re.M):
        pages = re.findall(r"\]\(([^)]+)\.md\)", cell)
        append(index, directive("toctree", ":hidden:", f":caption: {part}", *pages))


def add_python_pages(overview):
    """One for each module in the overview's table."""
    modules = re.findall(r"^\| `([\w.]+)` \|", overview.read_text("utf-8"), re.M)
    folder = overview.with_suffix("")
    folder.mkdir()
    for module in modules:
        (folder / f"{module}.rst").write_text(page_of(module), "utf-8")
    append(overview, directive("toctree", ":hidden:", *(f"{folder.name}/{module}" for module in modules)))


def add_notebooks(source):
    (source / "notebooks").mkdir()
    paths = sorted(ROOT.glob("notebooks/*.ipynb"))
    for path in paths:
        nbformat.write(with_output(path), source / "notebooks" / path.name)
    append(source / "notebooks.md", directive("toctree", ":hidden:", *(f"notebooks/{path.stem}" for path in paths)))
    for page in source.rglob("*.md"):  # here the notebooks are one folder nearer than in the repository
        page.write_text(NOTEBOOK_LINK.sub(r"\1", page.read_text("utf-8")), "utf-8")


def link_to_live_pages(page):
    """Make its links to the dashboard lead to saved pages. Returns the view of each, by its path in the site."""
    text = page.read_text("utf-8")
    # With this setting, MyST takes a link for a plain address, and does not look for a source file.
    header = "---\nmyst:\n  all_links_external: true\n---\n"
    text = re.sub(r"(?<=\]\()([\w/-]+)\.md\b", r"\1.html", text)
    page.write_text(header + DASHBOARD_LINK.sub(r"live/\1.html", text), "utf-8")
    return {f"live/{view}.html": view for view in DASHBOARD_LINK.findall(text)}


def gather_sources(source):
    """Fill that new folder. Returns the live pages that the site must have."""
    shutil.copytree(DOCS, source, ignore=shutil.ignore_patterns("site", "*.py", "__pycache__"))
    add_main_menu(source / "index.md")
    add_python_pages(source / "reference/python.md")
    add_notebooks(source)
    commands = ".. click:: kropdash._commands.main:main", "   :prog: krop", "   :nested: full"
    append(source / "reference/command-line.md", directive("eval-rst", *commands))
    return link_to_live_pages(source / "try.md")
