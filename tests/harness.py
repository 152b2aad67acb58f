"""A real server and a real browser, for the tests and the benchmarks."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

from forks import Fork

PATIENCE = int(os.environ.get("KROP_TEST_SECONDS", 60))
NO_BROWSER = (
    "No Chromium found. Install it (apt install chromium), run `.venv/bin/playwright install chromium`, "
    "or set KROP_BROWSER to a Chrome or Chromium executable."
)
PUBLIC_NAME = "krop.test"
_OFFLINE = f"MAP *{PUBLIC_NAME} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"
_BROWSERS = ("chromium", "chromium-browser", "google-chrome")
_FIGURE = "(window.Bokeh?.documents ?? []).flatMap(d => [...d.all_models]).findLast(m => m.name == name && m.renderers)"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def until(condition, timeout=PATIENCE, pause=time.sleep):
    """The longer it has waited, the less often it asks, since asking takes time from what it waits for."""
    start = time.monotonic()
    while not (result := condition()):
        waited = time.monotonic() - start
        assert waited < timeout, f"still false after {timeout} s"
        pause(min(0.05 + waited / 10, 0.3))
    return result


class Process:
    """A child process, started outside the checkout, that is up once it has printed `ready`.

    `command` is a list of words, or a function to call in a fork.
    """

    def __init__(self, command, ready, **options):
        self._folder = tempfile.TemporaryDirectory()
        self._log = Path(self._folder.name, "log")
        options = {"cwd": self._folder.name} | options
        with self._log.open("ab") as log:
            if callable(command):
                self.process = Fork(command, self._log, **options)
            else:
                self.process = subprocess.Popen([str(word) for word in command], stdout=log, stderr=log, **options)
        try:
            until(lambda: ready in self.log or self.process.poll() is not None, 120)
            assert self.process.poll() is None, self.log
        except BaseException:
            self.stop()
            raise

    @property
    def log(self):
        return self._log.read_text(errors="replace")

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(10)
        except subprocess.TimeoutExpired:
            self.process.kill()
        self._folder.cleanup()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


class Server(Process):
    def __init__(self, *flags, command=(sys.executable, "-m", "kropdash"), port=None, **options):
        self.port = port or free_port()
        self.url = f"http://localhost:{self.port}/"
        flags = ["--no-browser", "--port", self.port, *flags]
        super().__init__(partial(command, *flags) if callable(command) else [*command, *flags], self.url, **options)


def with_the_wide_font(folder):
    """An environment in which DejaVu, the widest common font, is the only one; if it is installed."""
    listed = shutil.which("fc-list") and subprocess.check_output(["fc-list", "DejaVu Sans", "file"], text=True)
    if not listed:
        return dict(os.environ)
    fonts = Path(listed.split(":")[0]).parent
    families = {"sans-serif": "DejaVu Sans", "serif": "DejaVu Serif", "monospace": "DejaVu Sans Mono"}
    aliases = "".join(
        f"<alias><family>{a}</family><prefer><family>{b}</family></prefer></alias>" for a, b in families.items()
    )
    Path(folder, "fonts.conf").write_text(
        f"<fontconfig><dir>{fonts}</dir><cachedir>{folder}</cachedir>{aliases}</fontconfig>"
    )
    return os.environ | {"FONTCONFIG_FILE": str(Path(folder, "fonts.conf"))}


@contextlib.contextmanager
def chromium(light=False):
    """Yields a browser that reaches this machine alone, or None if there is none.

    A light one opens a tab for half the work, so it is no measure of speed. It is the build that has no windows, if
    that is installed, and it does not optimise scripts.
    """
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        names = (os.environ.get("KROP_BROWSER", ""), *["chromium-headless-shell"] * light, *_BROWSERS)
        path = next(filter(None, map(shutil.which, (*names, playwright.chromium.executable_path))), None)
        flags = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        flags += ["--no-proxy-server", f"--host-resolver-rules={_OFFLINE}"]
        flags += ["--js-flags=--no-turbofan --no-maglev"] * light
        yield path and playwright.chromium.launch(executable_path=path, args=flags, env=with_the_wide_font(folder))


class Tab:
    """One visitor. `faults` collects script errors and any request that leaves the server."""

    def __init__(self, browser, url, size=(1440, 900), **options):
        """In place of a browser it takes one of its contexts, whose tabs share a cache."""
        options = {"viewport": {"width": size[0], "height": size[1]}} | options if hasattr(browser, "contexts") else {}
        self.page = page = browser.new_page(**options)
        page.set_default_timeout(1000 * PATIENCE)
        self.faults, local = [], ("/".join(url.split("/")[:3]), "blob:", "data:")
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("request", lambda request: request.url.startswith(local) or self.faults.append(request.url))
        page.goto(url, wait_until="commit")

    def forget(self, blank_url):
        """Leave the page for a blank one of the same server, and become as a new visitor's tab."""
        self.page.goto(blank_url)
        self.page.evaluate("sessionStorage.clear(); localStorage.clear()")
        self.page.context.clear_cookies()
        self.page.context.clear_permissions()
        self.page.context.new_cdp_session(self.page).send("Page.resetNavigationHistory")
        self.page.mouse.move(0, 0)

    def loaded(self):
        self.page.locator(".krop, h1").first.wait_for()
        return self

    def finished(self):
        """Wait until the view has computed everything and every plot in sight is drawn."""
        self.until(lambda: self.page.locator(".headline").count() and not self.text("status"))
        self.until(
            lambda: self.page.locator(".plot:visible .bk-Figure").count() == self.page.locator(".plot:visible").count()
        )
        self.page.wait_for_function("Bokeh.documents.every(d => d.is_idle || !d.roots()[0]?.renderers)", polling=50)
        return self

    def until(self, condition, timeout=PATIENCE):
        """A page that is being replaced does not meet the condition yet."""
        from playwright.sync_api import Error

        def holds():
            try:
                return condition()
            except Error as error:
                if "Execution context was destroyed" not in str(error):
                    raise
                return False

        return until(holds, timeout, lambda seconds: self.page.wait_for_timeout(1000 * seconds))

    def figure(self, name, expression):
        """Evaluate JavaScript on `f`, the browser's own copy of a plot; None while there is no such plot."""
        return self.page.evaluate(f"name => {{ const f = {_FIGURE}; return f ? {expression} : null }}", name)

    def column(self, name, layer, column):
        cell = "c => ArrayBuffer.isView(c) ? Array.from(c) : c"
        return self.figure(name, f"Array.from(f.renderers[{layer}].data_source.data.{column}, {cell})") or []

    def heatmap(self):
        """Read in one go, since an update may land between two reads."""
        both = "(d => [Array.from(d.value[0]), d.rows[0].length])(f.renderers[0].data_source.data)"
        values, height = self.figure("heatmap", both) or ([], 1)
        return np.array(values, float).reshape(height, -1)

    def series(self, name, series):
        """The markers of one series, as {x: y}, read in one go."""
        rows = self.figure(name, "(d => d.series.map((s, i) => [s, d.x[i], d.y[i]]))(f.renderers[1].data_source.data)")
        return {x: y for label, x, y in rows or [] if label == series}

    def position(self, name, x, y):
        """Where a data point is on the screen."""
        self.page.locator(f".plot-{name}").scroll_into_view_if_needed()
        place = f"[b.x + v.frame.x_scale.compute({x}), b.y + v.frame.y_scale.compute({y})]"
        return self.figure(name, f"((v, b = v.el.getBoundingClientRect()) => {place})(Bokeh.index.find_one(f))")

    def text(self, kind):
        return " ".join(self.page.locator(f".{kind}").all_inner_texts())

    def unfolded(self, selector):
        """The first such element, once whatever it is folded into has been opened."""
        found = self.page.locator(selector).first
        found.wait_for(state="attached")
        folds = self.page.locator("details:not([open])", has=self.page.locator(selector))
        while folds.count():
            folds.first.locator("> summary").click()
        return found

    def press(self, control, key):
        self.page.locator(f".{control} input").first.press(key)

    def fill(self, control, value):
        field = self.unfolded(f".control-{control} input")
        field.fill(str(value))
        field.press("Enter")

    def choose(self, control, value):
        self.unfolded(f".control-{control} select").select_option(str(value))

    def click(self, label, role="button"):
        self.page.get_by_role(role, name=label, exact=True).first.click()

    def open_view(self, key):
        """By its tab, and then by its own button if it shares that tab."""
        from internals import catalogue

        tab = catalogue.VIEWS[key]
        self.click(tab, "tab")
        if key != next(each for each in catalogue.VIEWS if catalogue.VIEWS[each] == tab):
            self.page.locator(f".control-view [value={key}]").click()
        self.page.locator(f".view-{key}").wait_for()

    def export(self, label):
        self.click("Export")
        self.click(label)

    def saved_picture(self, plot, form):
        self.page.locator(f".plot-{plot}").get_by_role("button", name="Save picture").click()
        return self.download(self.page.locator(f".plot-{plot}").get_by_role("button", name=form).click)

    def download(self, action):
        with self.page.expect_download() as started:
            action()
        return Path(started.value.path()).read_bytes()
