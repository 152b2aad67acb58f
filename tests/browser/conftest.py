import os
from pathlib import Path

import pytest

import harness


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="package")
def browser():
    with harness.chromium() as found:
        if not found:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(harness.NO_BROWSER)
        yield found


@pytest.fixture(scope="session")
def server():
    with harness.brief_server() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens tabs. Afterwards, neither they nor the server may have logged an error."""
    tabs, logged = [], len(server.log)

    def open_tab(query="", url=None, **options):
        tabs.append(harness.Tab(browser, f"{url or server.url}?{query}", **options))
        return tabs[-1].loaded()

    yield open_tab
    for tab in tabs:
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
        tab.page.add_script_tag(path=found)
        faults = tab.page.evaluate("axe.run()")["violations"]
        return [
            (fault["id"], fault["nodes"][0]["html"]) for fault in faults if fault["impact"] in ("serious", "critical")
        ]

    return find
