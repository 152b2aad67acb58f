"""The served page in Firefox and in WebKitGTK. Playwright drives only its own builds of them, so this uses Selenium."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from selenium import webdriver

import harness
from internals import catalogue

FIND = """
    const within = (el) => el.shadowRoot ? all(el.shadowRoot) : []
    const all = (root) => [...root.querySelectorAll("*")].flatMap(el => [el, ...within(el)])
    return all(document).filter(el => el.matches(arguments[0]))
"""
CENTRE = "const box = arguments[0].getBoundingClientRect(); return [box.x + box.width / 2, box.y + box.height / 2]"
PLAIN_HTTP = "delete Navigator.prototype.clipboard; delete window.ClipboardItem"  # which such a page lacks


class Page:
    def __init__(self, driver, url):
        self.driver = driver
        driver.get(url)
        driver.execute_script("window.faults = []; onerror = (message) => faults.push(message)")

    def found(self, selector):
        return harness.until(lambda: self.driver.execute_script(FIND, selector))

    def click(self, *selectors):
        """With the pointer, since only a real click may copy."""
        for selector in selectors:
            actions = webdriver.ActionChains(self.driver)
            pointer = actions.w3c_actions.pointer_action
            pointer.move_to_location(*self.driver.execute_script(CENTRE, self.found(selector)[0])).click()
            actions.perform()

    def shows_every_view(self, folder):
        for key, tab in catalogue.VIEWS.items():
            is_first = key == next(each for each in catalogue.VIEWS if catalogue.VIEWS[each] == tab)
            self.click(f"[role=tab][data-key='{tab}']", *([] if is_first else [f".control-view [value={key}]"]))
            self.found(f".view-{key} .headline[aria-busy=false]")
            plots = ".plot:not(details:not([open]) *)"
            harness.until(lambda plots=plots: len(self.found(plots)) == len(self.found(f"{plots} .bk-Figure")))
            self.driver.save_screenshot(folder / f"{key}.png")
        return self.driver.execute_script("return faults") == []


@pytest.fixture(scope="module")
def url():
    with harness.Server() as server:
        yield f"{server.url}?K=4&trials=2&steps=3&target=0.5"


@pytest.fixture
def firefox(tmp_path):
    options = webdriver.FirefoxOptions()
    options.binary_location = shutil.which("firefox") or shutil.which("firefox-esr")
    options.add_argument("-headless")
    options.set_preference("browser.download.folderList", 2)
    options.set_preference("browser.download.dir", str(tmp_path))
    with webdriver.Firefox(options, webdriver.FirefoxService(shutil.which("geckodriver"))) as driver:
        driver.set_window_size(1280, 810)
        yield driver


@pytest.fixture
def webkit():
    """It needs a display, such as xvfb-run's."""
    options = webdriver.WebKitGTKOptions()
    options.binary_location = str(next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser")))
    options.add_argument("--automation")
    env = os.environ | {"WEBKIT_DISABLE_COMPOSITING_MODE": "1"}
    with webdriver.WebKitGTK(options, webdriver.WebKitGTKService(shutil.which("WebKitWebDriver"), env=env)) as driver:
        yield driver


def test_firefox(firefox, url, tmp_path):
    def downloaded(name):
        return harness.until(lambda: (tmp_path / name).exists() and (tmp_path / name).read_bytes())

    page = Page(firefox, url)
    page.found(".slider-K input")[0].send_keys(webdriver.Keys.ARROW_RIGHT)
    harness.until(lambda: "has 32 rows" in page.found(".headline")[0].text)
    page.click(".exports .opener", "[data-act=CSV]")
    assert downloaded("krop-codebook.csv").count(b"\n") == 32 * 32 + 1
    page.click(".saves .opener", "[value=png]")
    assert downloaded("krop-heatmap.png").startswith(b"\x89PNG")
    assert page.shows_every_view(tmp_path)
    formula = Page(firefox, f"{url}&view=tour&page=7&reveal=1")
    base, power = (part.rect for part in formula.found("msup > *")[:2])
    assert power["y"] + power["height"] < base["y"] + base["height"]


def test_webkit_shows_every_view(webkit, url, tmp_path):
    assert Page(webkit, url).shows_every_view(tmp_path)


@pytest.mark.parametrize(("script", "seed"), [("", 1), (PLAIN_HTTP, 2)], ids=["localhost", "plain HTTP"])
def test_webkit_copies(webkit, url, script, seed):
    def clipboard():
        return subprocess.run(["xclip", "-o", "-selection", "clipboard"], capture_output=True, text=True).stdout

    page = Page(webkit, f"{url}&codebook=normal&seed={seed}")
    page.found(".headline[aria-busy=false]")
    webkit.execute_script(script)
    for label, expected in (("Copy link", f"&seed={seed}"), ("Copy as Python", f"K=4, seed={seed}")):
        page.click(".exports .opener", f"[data-copy='{label}']")
        harness.until(lambda expected=expected: expected in clipboard(), 10)
