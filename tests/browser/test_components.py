"""References, layout keywords and a live pane, in JupyterLab and under `panel serve`."""

import sys

import pytest

import harness
from lab import Lab

pytestmark = pytest.mark.versions

APP = """
import panel as pn, kropdash
pn.extension(inline=True)
pairs = pn.widgets.IntSlider(value=2, start=0, end=8, css_classes=["mine"])
size = pn.widgets.IntInput(value=2)
view = kropdash.CodebookView(K=size.rx() + 1, row=pairs, M=pairs, width=520, sizing_mode="fixed")
pn.Column(pairs, view.pane("row", width=400), view).servable()
"""


def check_it_is_live(tab):
    page = tab.page

    def shows_row(row):
        """In the pane, and in the view."""
        return page.get_by_role("group", name=f"Plot: Row {row}", exact=True).count() == 2

    tab.until(lambda: shows_row(2) and page.locator(".plot-row .bk-Figure").count() == 2)
    assert [each.bounding_box()["width"] for each in page.locator(".krop").all()] == [400, 520]
    handle = page.locator(".mine .noUi-handle")
    handle.press("ArrowRight")
    tab.until(lambda: shows_row(3))
    tab.fill("row", 6)
    tab.until(lambda: shows_row(6))
    handle.press("ArrowRight")
    tab.until(lambda: shows_row(4))
    for row in (3, 2, 1, 0):
        handle.press("ArrowLeft")
        tab.until(lambda row=row: shows_row(row))
    page.get_by_text("M stays as it was, since its reference gave 0").first.wait_for()


def test_under_panel_serve(browser, tmp_path):
    (tmp_path / "app.py").write_text(APP)
    port = harness.free_port()
    command = [sys.executable, "-m", "panel", "serve", tmp_path / "app.py", "--port", port, "--address", "127.0.0.1"]
    with harness.Process(command, "running at") as server:
        tab = harness.Tab(browser, f"http://localhost:{port}/app")
        with tab.page:
            check_it_is_live(tab)
        assert "Traceback" not in server.log


def test_in_jupyterlab(browser, tmp_path):
    with Lab(browser, tmp_path) as lab:
        tab = lab.new("app.ipynb", APP)
        tab.command("notebook:run-all-cells")
        check_it_is_live(tab)
        tab.close()
