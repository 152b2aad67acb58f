"""A real JupyterLab, in which nothing but the notebook's own server can be reached."""

import json
import os
import sys

import nbformat

import harness

_IDLE = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
_WATCH_SAVING = """() => {
    window.isSaved = false
    jupyterapp.shell.currentWidget.context.saveState.connect((_, state) => { window.isSaved = state == "completed" })
}"""
# These have nothing to do with a cell's output, and together they cost over a second at every visit.
_UNUSED = ["notebook-extension:export", "notebook-extension:update-raw-mimetype", "apputils-extension:splash"]
_PAGE_CONFIG = {"buildCheck": False, "disabledExtensions": {f"@jupyterlab/{name}": True for name in _UNUSED}}
_FOLDERS = ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTERLAB_WORKSPACES_DIR", "JUPYTERLAB_SETTINGS_DIR")


VIEW = "import kropdash\nkropdash.Dashboard(K=4)"
NOT_DRAWN = "This output is not drawn"


def write_notebook(path, *sources):
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=metadata), path)


def is_live(tab):
    """Of `VIEW`: K moves, the plot follows, and the CSV comes."""
    tab.until(lambda: tab.heatmap().shape == (16, 16))
    tab.press("slider-K", "ArrowRight")
    tab.until(lambda: tab.heatmap().shape == (32, 32))
    return tab.download(lambda: tab.export("CSV")).count(b"\n") == 32 * 32 + 1


def is_static(tab, rows=16):
    """Of `VIEW`: it is drawn, and says why its controls are off."""
    tab.until(lambda: tab.heatmap().shape == (rows, rows))
    tab.page.get_by_text("The controls need a running kernel").first.wait_for()
    assert not tab.page.get_by_text(NOT_DRAWN).first.is_visible()
    return tab.page.locator(".slider-K input").first.is_disabled()


class Lab(harness.Process):
    """With `app="notebook"` it is Jupyter Notebook 7."""

    def __init__(self, browser, folder, app="jupyterlab"):
        self._context = browser.new_context(viewport={"width": 1500, "height": 2400})  # its tabs share a cache
        self._port = harness.free_port()
        self._route = "lab/tree" if app == "jupyterlab" else "notebooks"
        self.folder = folder
        flags = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={self._port}"]
        flags += ["--IdentityProvider.token=test", "--LabApp.news_url=", "--LabApp.extension_manager=readonly"]
        flags += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate", "--LabApp.expose_app_in_browser=1"]
        flags += ["--JupyterNotebookApp.expose_app_in_browser=1"]
        (settings := folder / "home/labconfig").mkdir(parents=True)
        (settings / "page_config.json").write_text(json.dumps(_PAGE_CONFIG))
        env = os.environ | dict.fromkeys(_FOLDERS, str(folder / "home"))
        env["KROP_BACKEND"] = "blas"  # and Numba would cost each kernel as much
        super().__init__([sys.executable, "-m", app, *flags], "is running at", cwd=folder, env=env)

    def stop(self):
        self._context.close()
        super().stop()

    def new(self, name, *sources):
        write_notebook(self.folder / name, *sources)
        return self.open(name)

    def open(self, name):
        url = f"http://127.0.0.1:{self._port}/{self._route}/{name}?token=test&reset"
        return Notebook(self._context, url, self.folder / name)


class Notebook(harness.Tab):
    def __init__(self, context, url, path):
        super().__init__(context, url)
        self.path = path
        self.page.wait_for_function(_IDLE)

    def command(self, name):
        self.page.evaluate("name => { jupyterapp.commands.execute(name) }", name)

    def has_copy_with(self, words):
        """Whether the notebook, if it were saved now, would hold those words among the changes to a view."""
        return any(words in copy for copy in self.page.locator("[data-krop-copy]").all_text_contents())

    def save_by_keys(self):
        self.page.evaluate(_WATCH_SAVING)
        self.page.keyboard.press("Control+s")
        self.page.wait_for_function("window.isSaved")

    def save_and_shut_down(self):
        self.page.evaluate("jupyterapp.shell.currentWidget.context.save()")
        self.shut_down()

    def shut_down(self):
        self.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
        self.close()

    def close(self):
        self.page.close()
        assert [fault for fault in self.faults if fault.startswith("http") and not self.may_ask(fault)] == []

    def may_ask(self, address):
        """Through ipywidgets, Panel asks its CDN for three styles, which krop does without."""
        return self.path.name == "widgets.ipynb" and ".css" in address
