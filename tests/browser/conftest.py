import os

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


@pytest.fixture(scope="package")
def server(browser):
    with harness.Server() as running:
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
