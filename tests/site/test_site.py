"""The built manual, opened from disk in Chromium. KROP_SITE names its folder; `python run.py docs` builds it."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import harness
import kropcore as kc
import kropdash

ROOT = Path(__file__).parents[2]
SITE = Path(os.environ["KROP_SITE"]).resolve()
PAGES = sorted(path.relative_to(SITE).as_posix() for path in SITE.rglob("*.html"))
FIGURES = "Object.values(window.Bokeh?.documents ?? []).flatMap(d => [...d.all_models]).some(m => m.renderers?.length)"


@pytest.fixture(scope="module")
def browser():
    with harness.chromium(light=True) as chromium:
        assert chromium, harness.NO_BROWSER
        yield chromium


@pytest.fixture
def visit(browser):
    """Opens a page, which must make no request beyond the disk and raise no error."""
    faults = []
    with browser.new_page(viewport={"width": 390, "height": 800}) as page:
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: re.match("file:|data:|blob:", request.url) or faults.append(request.url))

        def go(address):
            page.goto(f"{SITE.as_uri()}/{address}")
            return page

        yield go
    assert faults == []


@pytest.mark.parametrize("name", PAGES)
def test_a_page_works_offline_and_fits_its_window(visit, name):
    page = visit(name)
    if name.startswith("live/") or "holoviews_exec" in (SITE / name).read_text("utf-8"):
        page.wait_for_function(FIGURES)
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    for width in (390, 1280):
        page.set_viewport_size({"width": width, "height": 800})
        page.wait_for_function(f"document.documentElement.scrollWidth <= {width}")


def test_the_tour_and_the_four_main_views_are_there():
    assert {Path(name).stem for name in PAGES if "live/" in name} == {
        "tour",
        "codebook",
        "timing",
        "capacity",
        "mutable",
    }


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_has_its_output(visit, path):
    if "import torch" in path.read_text("utf-8"):
        pytest.importorskip("torch")
    page = visit(f"notebooks/{path.stem}.html")
    assert page.locator(".cell_output").count() and not page.locator(".output.stderr, .output.traceback").count()
    if re.search(r"plots\.|View\(", path.read_text("utf-8")):
        page.wait_for_function(FIGURES)


@pytest.mark.parametrize(("words", "title"), [("required_K", "kropcore.theory.required_K"), ("nginx", "Servers")])
def test_search_works_from_disk(visit, words, title):
    visit(f"search.html?q={words}").locator("#search-results a", has_text=title).first.wait_for()


def test_the_reference_has_every_public_name_and_no_other():
    anchors = set()
    for path in SITE.glob("reference/python/*.html"):
        anchors |= set(re.findall(r'<dt class="sig[^>]* id="([\w.]+)"', path.read_text("utf-8")))
    for module in (kc, kc.experiments, kc.theory, kc.readable, kc.probes, kc.claims, kropdash, kropdash.plots):
        assert {f"{module.__name__}.{name}" for name in module.__all__ if callable(getattr(module, name))} <= anchors
    members = {anchor.rpartition(".")[2] for anchor in anchors}
    assert {"cleanup", "wait", "forward"} <= members
    assert not members & {"origins", "unchecked", "render", "attend", "settling", "current", "restore", "kept", "group"}


def test_the_build_spares_a_folder_of_other_files(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    done = subprocess.run([sys.executable, ROOT / "docs/site/build.py", "--out", tmp_path], capture_output=True)
    assert done.returncode == 1 and b"holds other files" in done.stderr
    assert (tmp_path / "index.html").read_text() == "mine"


def test_the_link_check_finds_each_kind_of_fault(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs/site")
    from links import faults_in

    good = '<a id="here" href="#here"></a><a href="a.html#here"></a><a href="https://example.org/"></a>'
    bad = '<a href="b.html"></a><a href="a.html#there"></a><script src="//example.org/x.js"></script>'
    (tmp_path / "a.html").write_text(good + bad)
    assert faults_in(tmp_path) == [
        "a.html links to b.html, which is not in the site.",
        "a.html links to a.html#there, but that page has no such section.",
        "a.html loads //example.org/x.js from another host.",
    ]
