import os
from pathlib import Path

import pytest

import harness
import servers
from internals import Grids


def pytest_collection_modifyitems(items):
    for item in items:
        if {"browser", "server"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="package")
def browser():
    with harness.chromium(light=True) as found:
        if not found:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(harness.NO_BROWSER)
        yield found


@pytest.fixture(scope="session")
def server():
    with servers.krop() as running:
        yield running


@pytest.fixture(scope="session")
def server_with_every_point():
    with servers.krop(grids=Grids()) as running:
        yield running
        assert "Traceback" not in running.log


@pytest.fixture(scope="package")
def spare_tabs():
    """Those that earlier tests have left. They have the scripts compiled, which is a third of loading a page."""
    return []


@pytest.fixture
def visit(browser, server, spare_tabs):
    """Opens tabs. Afterwards, neither they nor the server may have logged an error."""
    tabs, plain_tabs, logged = [], [], len(server.log)

    def open_tab(query="", url=None, **options):
        address = f"{url or server.url}?{query}"
        is_plain = not (url or options)
        if is_plain and spare_tabs:
            tab = spare_tabs.pop()
            tab.page.goto(address, wait_until="commit")
        else:
            tab = harness.Tab(browser, address, **options)
        tabs.append(tab)
        if is_plain:
            plain_tabs.append(tab)
        return tab.loaded()

    yield open_tab
    for tab in tabs:
        if tab in plain_tabs and not (tab.page.is_closed() or tab.faults):
            tab.forget(f"{server.url}place")
            spare_tabs.append(tab)
        else:
            tab.page.close()
    assert [fault for tab in tabs for fault in tab.faults] == []
    assert "Traceback" not in server.log[logged:]


@pytest.fixture
def serious_faults():
    """Those that Deque's axe-core finds in a tab. It comes from where npm puts it."""
    folders = os.environ.get("NODE_PATH") or str(Path(__file__).parents[2] / "node_modules")
    scripts = [Path(folder, "axe-core", "axe.min.js") for folder in folders.split(os.pathsep)]
    found = next(filter(Path.exists, scripts), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No axe-core. Run: npm install --no-save axe-core")

    def find(tab):
        if not tab.page.evaluate("'axe' in window"):
            tab.page.add_script_tag(path=found)
        faults = tab.page.evaluate("async () => (await axe.run({resultTypes: ['violations']})).violations")
        return [
            (fault["id"], fault["nodes"][0]["html"]) for fault in faults if fault["impact"] in ("serious", "critical")
        ]

    return find
