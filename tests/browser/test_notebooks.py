"""Views in JupyterLab: live, saved and reopened, and exported."""

import contextlib
import os
import shutil
import subprocess
import sys
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import nbformat
import numpy as np
import pytest

import forks
import harness
import kropcore as kc
from lab import NOT_DRAWN, VIEW, Lab, is_live, is_static

pytestmark = pytest.mark.versions

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
CAPACITY = "import kropdash, screens\nkropdash.CapacityView(K=8, trials=3, grids=screens.FEW)"
RATE = kc.experiments.capacity(K=8, M=16, trials=3).retrieval_rate.mean()
PLOT = "import kropcore as kc, kropdash\nkropdash.plots.rates(kc.experiments.capacity(K=5, M=[1, 2], trials=2))"
UNSAVED = "This change is not saved"
HUGE = "kropdash.CapacityView(K=15, M=1024, trials=200)"


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    with Lab(browser, tmp_path_factory.mktemp("lab")) as running:
        yield running


def has_finished_plots_with_hover(tab):
    tab.until(lambda: np.isclose(tab.series("retrieval-M", "krop").get(16, -1), RATE))
    tab.finished()
    tab.page.get_by_text("The controls need a running kernel").first.wait_for()

    def shows_the_rate():
        """The notebook may still move the plot from under the pointer."""
        x, y = tab.position("retrieval-M", 16, RATE)
        tab.page.mouse.move(x - 3, y)
        tab.page.mouse.move(x, y, steps=3)
        tab.page.wait_for_timeout(200)
        return tab.page.get_by_text(f"retrieval {RATE:.1%}").first.is_visible()

    tab.until(shows_the_rate)
    return tab.page.locator(".slider-K input, .control-trials input").first.is_disabled()


def test_a_view_is_drawn_when_its_cell_ends_and_outlives_the_kernel(lab):
    tab = lab.new("saved.ipynb", CAPACITY, "import os, time\nwhile not os.path.exists('go'): time.sleep(0.1)")
    tab.command("notebook:run-all-cells")
    tab.until(lambda: np.isclose(tab.series("retrieval-M", "krop").get(16, -1), RATE))
    (lab.folder / "go").touch()
    tab.page.get_by_text("| Idle").wait_for()
    tab.save_and_shut_down()

    tab = lab.open("saved.ipynb")
    assert has_finished_plots_with_hover(tab)
    tab.close()


def test_the_dashboard_is_live_shares_the_keys_and_is_saved_as_last_seen(lab):
    tab = lab.new("live.ipynb", "import kropdash\nkropdash.Dashboard(K=5, M=4)")
    tab.command("notebook:run-all-cells")
    tab.until(lambda: tab.heatmap().shape == (32, 32))
    tab.press("slider-K", "ArrowRight")
    tab.until(lambda: tab.heatmap().shape == (64, 64))
    assert np.allclose(tab.heatmap(), kc.codebook("krop", 6).matrix(), atol=1e-6)
    assert not tab.page.get_by_text("Copy link").count()
    tab.until(lambda: tab.has_copy_with("has 64 rows"))
    tab.save_by_keys()
    assert "has 64 rows" in tab.path.read_text("utf-8")

    tab.open_view("words")
    tab.fill("M", 3)
    tab.until(lambda: tab.page.locator(".pairs button").count() == 3)
    tab.page.get_by_label("Key", exact=True).press_sequentially("add")  # each letter is a shortcut of JupyterLab's
    tab.page.get_by_label("Value", exact=True).press_sequentially("wrong")
    for keys in ("Control+Backspace", "x", "Control+a", "b", "o", "x", "Enter"):
        tab.page.keyboard.press(keys)
    tab.until(lambda: "Asked for “add”, it answers “box”" in tab.text("headline"))
    assert tab.page.locator(".jp-CodeCell").count() == 1
    tab.until(lambda: tab.has_copy_with("box"))
    tab.save_by_keys()
    assert not tab.page.get_by_text(UNSAVED).is_visible()
    tab.shut_down()

    tab = lab.open("live.ipynb")
    tab.until(lambda: "Asked for “add”, it answers “box”" in tab.text("headline"))
    tab.finished()
    tab.close()


def test_a_long_wait_shows_progress_and_ends_in_a_partial_output(lab):
    impatient = f"from kropdash._view_support import embeddable\nembeddable.CELL_SECONDS = 2\n{HUGE}"
    tab = lab.new("partial.ipynb", f"import kropdash\n{HUGE}", impatient)
    tab.command("notebook:run-cell-and-select-next")
    tab.page.get_by_text("Interrupt the kernel to see").wait_for()
    tab.command("notebook:interrupt-kernel")
    tab.page.locator(".view-capacity").wait_for()
    tab.click("Stop")
    tab.page.locator(".jp-InputPrompt").last.click()
    tab.command("notebook:run-cell")
    tab.page.locator(".view-capacity").nth(1).wait_for()
    tab.save_and_shut_down()

    tab = lab.open("partial.ipynb")
    for output in range(2):
        tab.page.get_by_text("This output is partial").nth(output).wait_for()
    tab.close()


def test_a_plot_needs_no_set_up_and_no_output_is_blank_without_the_first(lab):
    def notes():
        return tab.page.locator("[class^=krop-note]:visible").all_inner_texts()

    tab = lab.new("plot.ipynb", PLOT, PLOT, "import panel as pn\npn.Column(kropdash.Dashboard(K=4))")
    tab.command("notebook:run-all-cells")
    tab.until(lambda: tab.page.locator(".bk-Figure:visible").count() > 2)
    tab.press("slider-K", "ArrowRight")
    tab.until(lambda: tab.has_copy_with("has 32 rows"))
    assert notes() == []
    tab.page.locator(".jp-InputPrompt").first.click()
    tab.command("notebook:clear-cell-output")
    tab.save_and_shut_down()

    tab = lab.open("plot.ipynb")
    tab.until(lambda: len(notes()) == 2)
    plot, view = notes()
    assert plot.startswith("Plot: ") and "has 32 rows" in view
    assert NOT_DRAWN in plot and NOT_DRAWN in view

    remedy = tab.page.locator("[class^=krop-note] code").first.inner_text()
    tab.page.locator(".cm-content").first.fill(remedy)
    tab.page.evaluate("jupyterapp.commands.execute('notebook:run-cell')")
    tab.save_and_shut_down()
    tab = lab.open("plot.ipynb")
    assert is_static(tab, rows=32)
    assert notes() == []
    tab.close()


def test_the_embedding_notebook_stays_small(lab):
    tab = lab.new(
        "bare.ipynb", "import panel as pn\npn.extension(inline=True)\npn.pane.Str('loaded', css_classes=['x'])"
    )
    tab.command("notebook:run-all-cells")
    tab.page.locator(".x").wait_for()
    tab.save_and_shut_down()

    shutil.copy(NOTEBOOKS / "4-embedding.ipynb", lab.folder)
    tab = lab.open("4-embedding.ipynb")
    tab.page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    tab.save_and_shut_down()
    cells = [cell for cell in nbformat.read(tab.path, 4).cells if cell.cell_type == "code"]
    assert all(cell.execution_count for cell in cells)
    assert tab.path.stat().st_size < (lab.folder / "bare.ipynb").stat().st_size + 2e6


def test_a_view_follows_the_hosts_theme_until_it_is_told_otherwise(lab):
    def themes():
        return [each.get_attribute("data-theme") for each in tab.page.locator(".krop").all()]

    tab = lab.new("dark.ipynb", VIEW, "kropdash.CodebookView(K=2, theme='light')")
    tab.command("notebook:run-all-cells")
    tab.until(lambda: themes() == ["light", "light"])
    tab.page.evaluate("jupyterapp.commands.execute('apputils:change-theme', {theme: 'JupyterLab Dark'})")
    tab.until(lambda: themes() == ["dark", "light"])
    tab.page.locator("button.theme").click()
    tab.until(lambda: themes() == ["light", "light"])
    tab.page.evaluate("jupyterapp.commands.execute('apputils:change-theme', {theme: 'JupyterLab Light'})")
    tab.close()


def test_a_view_that_joins_a_layout_later_says_that_a_change_is_not_saved(lab):
    first = "import kropdash, panel as pn\npn.extension(inline=True)\n(layout := pn.Column(kropdash.Controls()))"
    tab = lab.new("later.ipynb", first, "layout[:] = [kropdash.Dashboard(K=4)]")
    tab.command("notebook:run-cell-and-select-next")
    tab.until(lambda: tab.page.locator(".slider-K").count() and not tab.page.locator(".asleep").count())
    tab.press("slider-K", "ArrowRight")
    tab.until(lambda: tab.has_copy_with("K = 11"))  # so the layout's output is connected
    tab.page.locator(".jp-InputPrompt").last.click()
    tab.command("notebook:run-cell")
    assert is_live(tab)
    tab.page.get_by_text(UNSAVED).wait_for()
    assert tab.page.locator(".when-unsaved code").inner_text() == "kropdash.Dashboard(view='codebook', K=5)"
    tab.shut_down()


def test_the_route_through_ipywidgets(lab):
    if not find_spec("jupyter_bokeh"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Run: pip install jupyter_bokeh")
    tab = lab.new("widgets.ipynb", "import panel as pn\npn.extension(comms='ipywidgets', inline=True)", VIEW)
    tab.command("notebook:run-all-cells")
    assert is_live(tab)
    tab.until(lambda: tab.has_copy_with("has 32 rows"))
    tab.save_by_keys()
    tab.shut_down()
    tab = lab.open("widgets.ipynb")
    assert is_static(tab, rows=32)
    tab.close()


def drives_its_app(tab):
    handle, sentence = tab.page.locator(".noUi-handle").first, tab.page.locator(".verdict-of-mine p")

    def moves():
        """Panel loses a change that is made while its output is still connecting, so this is tried again."""
        handle.press("ArrowRight")
        pairs = round(float(handle.get_attribute("aria-valuenow")))
        with contextlib.suppress(AssertionError):
            return tab.until(lambda: f"With {pairs} pairs" in sentence.inner_text(), 15)

    return tab.until(moves, 2 * harness.PATIENCE) and tab.until(lambda: tab.page.locator(".bk-Figure").count())


def test_the_notebook_that_builds_an_app_runs_and_serves(lab, browser):
    shutil.copy(NOTEBOOKS / "8-your-own-app.ipynb", lab.folder)
    tab = lab.open("8-your-own-app.ipynb")
    tab.command("notebook:run-all-cells")
    assert drives_its_app(tab)
    tab.page.close()  # Panel's own widgets ask its CDN for styles

    port = harness.free_port()
    command = partial(forks.python, "-m", "panel", "serve", tab.path, "--port", port)
    with harness.Process(command, "Starting Bokeh server with") as server:
        tab = harness.Tab(browser, f"http://localhost:{port}/8-your-own-app")
        assert drives_its_app(tab)
        tab.page.close()
        assert "Traceback" not in server.log


def test_nbconvert_keeps_the_plots(browser, tmp_path):
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CAPACITY)]), tmp_path / "n.ipynb")
    subprocess.run([sys.executable, "-m", "nbconvert", "--execute", "--to", "html", tmp_path / "n.ipynb"], check=True)
    tab = harness.Tab(browser, (tmp_path / "n.html").as_uri())
    assert has_finished_plots_with_hover(tab)
    assert not tab.page.get_by_text(NOT_DRAWN).is_visible()
    tab.page.close()
