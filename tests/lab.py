"""A real JupyterLab, in which nothing but the notebook's own server can be reached."""

import os
import sys

import nbformat

import harness

_FOLDERS = ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTERLAB_WORKSPACES_DIR", "JUPYTERLAB_SETTINGS_DIR")


class Lab(harness.Process):
    def __init__(self, browser, folder):
        self._browser = browser
        self._port = harness.free_port()
        self.folder = folder
        flags = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={self._port}"]
        flags += ["--IdentityProvider.token=test", "--LabApp.news_url=", "--LabApp.extension_manager=readonly"]
        flags += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate", "--LabApp.expose_app_in_browser=1"]
        env = os.environ | dict.fromkeys(_FOLDERS, str(folder / "home"))
        super().__init__([sys.executable, "-m", "jupyterlab", *flags], "is running at", cwd=folder, env=env)

    def new(self, name, *sources):
        cells = [nbformat.v4.new_code_cell(source) for source in sources]
        metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=metadata), self.folder / name)
        return self.open(name)

    def open(self, name):
        url = f"http://127.0.0.1:{self._port}/lab/tree/{name}?token=test&reset"
        return Notebook(self._browser, url, self.folder / name)


class Notebook(harness.Tab):
    def __init__(self, browser, url, path):
        super().__init__(browser, url, (1500, 2400))
        self.path = path
        self.page.get_by_text("| Idle").wait_for()

    def command(self, name):
        self.page.evaluate("name => { jupyterapp.commands.execute(name) }", name)

    def save_and_shut_down(self):
        self.page.evaluate("jupyterapp.shell.currentWidget.context.save()")
        self.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
        self.close()

    def close(self):
        self.page.close()
        assert [fault for fault in self.faults if fault.startswith("http")] == []
