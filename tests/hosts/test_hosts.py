"""krop in the hosts that are no dependencies of ours. `.ci/hosts` installs them, and runs this."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import harness
from lab import VIEW, Lab, is_live, is_static, write_notebook

ROOT = Path(__file__).parents[2]
MARIMO = """import marimo

app = marimo.App(width="full")


@app.cell
def _():
    import kropdash

    kropdash.Dashboard(K=4)
    return
"""


@pytest.fixture
def browser():
    with harness.chromium() as found:
        yield found


def test_notebook_7(browser, tmp_path):
    with Lab(browser, tmp_path, "notebook") as host:
        tab = host.new("n.ipynb", VIEW)
        tab.command("notebook:run-all-cells")
        assert is_live(tab)
        tab.save_and_shut_down()
        assert is_static(host.open("n.ipynb"), rows=32)


@pytest.mark.parametrize("first", ["pass", "import panel as pn\npn.extension(inline=True)"], ids=["live", "static"])
def test_voila(browser, first, tmp_path):
    write_notebook(tmp_path / "n.ipynb", first, VIEW)
    port = harness.free_port()
    command = [sys.executable, "-m", "voila", tmp_path / "n.ipynb", "--no-browser", f"--port={port}", "--theme=dark"]
    with harness.Process(command, "is running at"):
        tab = harness.Tab(browser, f"http://localhost:{port}/")
        if first == "pass":
            assert is_live(tab)
        else:
            tab.page.get_by_text("Under Voila, the controls need").wait_for()
        assert tab.page.locator(".krop").get_attribute("data-theme") == "dark"


def test_marimo(browser, tmp_path):
    (tmp_path / "app.py").write_text(MARIMO)
    port = harness.free_port()
    command = [sys.executable, "-m", "marimo", "run", tmp_path / "app.py", "--headless", "--port", port]
    with harness.Process(command, "URL", env=os.environ | {"MARIMO_SERVER_SKIP_UPDATE_CHECK": "1"}):
        assert is_live(harness.Tab(browser, f"http://localhost:{port}/"))


def test_nbconvert(browser, tmp_path):
    write_notebook(tmp_path / "n.ipynb", VIEW)
    subprocess.run([sys.executable, "-m", "nbconvert", "--execute", "--to", "html", tmp_path / "n.ipynb"], check=True)
    assert is_static(harness.Tab(browser, (tmp_path / "n.html").as_uri()))


def test_a_frame_in_a_course_page_on_another_port(browser, tmp_path):
    port = harness.free_port()
    pages = [sys.executable, "-u", "-m", "http.server", "--bind", "127.0.0.1", port]
    with harness.Server() as server, harness.Process(pages, "Serving", cwd=tmp_path):
        frame = f'<iframe src="{server.url}?K=4" width="1300" height="800"></iframe>'
        (tmp_path / "index.html").write_text(f"<h1>A course</h1>{frame}<input id=paste>")
        page = browser.new_page(viewport={"width": 1400, "height": 1000})
        page.goto(f"http://127.0.0.1:{port}/")
        inside = page.frame_locator("iframe")
        inside.locator(".slider-K input").press("ArrowRight")
        inside.get_by_text("has 32 rows").wait_for()
        inside.get_by_role("button", name="Export").click()
        with page.expect_download() as download:
            inside.get_by_role("button", name="CSV").click()
        assert Path(download.value.path()).read_bytes().count(b"\n") == 32 * 32 + 1
        inside.get_by_role("button", name="Export").click()
        inside.get_by_role("button", name="Copy link").click()
        inside.get_by_text("Copied.").wait_for()
        page.locator("#paste").press("Control+v")
        assert page.locator("#paste").input_value() == f"{server.url}?view=codebook&K=5"
        inside.get_by_role("tab", name="Tour").click()
        inside.locator(".lesson h2").click()
        page.keyboard.press("ArrowRight")
        inside.get_by_text("Binding, by hand").first.wait_for()


def test_the_conda_environment(browser, tmp_path):
    prefix = tmp_path / "env"
    subprocess.run(["micromamba", "create", "-y", "-q", "-p", prefix, "-f", "environment.yml"], cwd=ROOT, check=True)
    inside = ["micromamba", "run", "-p", prefix]
    with harness.Server(command=[prefix / "bin/krop"]) as server:
        assert is_live(harness.Tab(browser, f"{server.url}?K=4"))
    for notebook in sorted(ROOT.glob("notebooks/*.ipynb")):
        if "import torch" not in notebook.read_text("utf-8"):
            subprocess.run([*inside, "jupyter", "execute", shutil.copy(notebook, tmp_path)], check=True)
