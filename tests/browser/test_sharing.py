"""Pages that are handed on: saved files, views in other people's apps, and a server behind a proxy."""

import base64
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import quote

import numpy as np
import pytest

import harness
import kropcore as kc
import kropdash
import servers

pytestmark = pytest.mark.versions

MANUAL = Path(__file__).parents[2] / "docs/reference/hosts.md"
RATE = kc.experiments.capacity(K=7, M=8, trials=4, seed=77).retrieval_rate.mean()
HOST = """
import panel as pn
def looks():
    return repr([pn.config.design, pn.config.theme, pn.config.sizing_mode, pn.config.raw_css, pn.config.css_files])
before = looks()
import kropdash
view = kropdash.CodebookView(K=3)
column = pn.Column(pn.widgets.Button(name="Mine"), kropdash.Controls(view.settings), view).servable(title="Host")
column.append(pn.pane.Str(f"unchanged: {looks() == before}"))
"""
HOLOVIEWS = """
import holoviews as hv, kropcore as kc, kropdash
kropdash.CodebookView(K=3).wait().__panel__()
hv.save(kropdash.plots.rates(kc.experiments.capacity(K=5, M=[1, 2], trials=2)), "plot.html", resources="inline")
"""


def is_the_saved_view(browser, path):
    tab = harness.Tab(browser, path.as_uri()).loaded().finished()
    assert np.isclose(tab.series("retrieval-M", "krop")[8], RATE)
    assert f"krop reads {RATE:.1%}" in tab.text("headline")
    assert "seed = 77" in tab.text("settings")
    tab.page.close()
    return tab.faults == []


def test_save_and_the_save_page_button_give_one_offline_file(browser, visit, tmp_path):
    dashboard = kropdash.Dashboard(view="capacity", K=7, M=8, trials=4, seed=77)
    dashboard.save(tmp_path / "python.html")
    dashboard.close()
    assert is_the_saved_view(browser, tmp_path / "python.html")

    tab = visit("view=capacity&K=7&M=8&trials=4&seed=77")
    (tmp_path / "button.html").write_bytes(tab.download(lambda: tab.export("Save page")))
    assert is_the_saved_view(browser, tmp_path / "button.html")


def test_a_saved_page_keeps_words_as_text(browser, tmp_path):
    word = "</script><img src=x onerror=alert(1)>"
    view = kropdash.WordsView(M=2, edits=[("Peru", word)], ask="Peru")
    view.save(tmp_path / "words.html")
    view.close()
    tab = harness.Tab(browser, (tmp_path / "words.html").as_uri()).loaded().finished()
    assert word in tab.text("headline")
    assert (tab.page.locator("img").count(), tab.faults) == (0, [])
    tab.page.close()


def test_holoviews_still_saves_its_own_way(browser, tmp_path):
    subprocess.run([sys.executable, "-c", HOLOVIEWS], cwd=tmp_path, check=True)
    tab = harness.Tab(browser, (tmp_path / "plot.html").as_uri())
    assert tab.until(lambda: tab.page.locator(".bk-Figure").count() and tab.page.locator(".bk-Figure").is_visible())
    tab.page.close()


def test_a_host_app_is_left_alone(visit, tmp_path):
    (tmp_path / "host.py").write_text(HOST)
    port = harness.free_port()
    command = [sys.executable, "-m", "panel", "serve", tmp_path / "host.py", "--port", port, "--address", "127.0.0.1"]
    with harness.Process([*command, "--allow-websocket-origin", f"localhost:{port}"], "Bokeh app running"):
        tab = visit("mine=1", url=f"http://localhost:{port}/host")
        tab.press("slider-K", "ArrowRight")
        tab.until(lambda: tab.heatmap().shape == (16, 16))
        assert tab.page.get_by_text("unchanged: True").is_visible()
        assert (tab.page.url.endswith("/host?mine=1"), tab.page.title()) == (True, "Host")
        assert not tab.page.get_by_text("Copy link").count()
        tab.page.close()


@pytest.fixture(scope="module")
def behind_a_proxy():
    port = harness.free_port()
    with servers.krop("--allow-websocket-origin", f"{harness.PUBLIC_NAME}:{port}") as server:
        yield server, port


def check_long_links(tab, url):
    """nginx limits a request's headers, and a page's token holds its link."""
    tab.page.goto(f"{url}?view=words")
    noise = base64.b64encode(np.random.default_rng(0).bytes(3000), b"-_").decode()  # it does not compress
    for key, value in (("a", noise), ("я" * 235, "b"), ("c", "ж" * 300)):
        tab.page.get_by_label("Key", exact=True).fill(key)
        tab.page.get_by_label("Value", exact=True).fill(value)
        tab.click("Store")
        tab.until(lambda key=key: tab.page.url.split("ask=")[-1].startswith(quote(key)))
        assert tab.page.reload().status == 200
        tab.loaded().until(lambda key=key: f"Asked for “{key[:20]}" in tab.text("headline"))


@pytest.mark.parametrize("location, path", [("/", "/"), ("/krop/", "/krop/"), ("/krop", "/krop/")])
def test_the_nginx_recipe(browser, visit, behind_a_proxy, tmp_path, location, path):
    nginx = shutil.which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if not nginx:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No nginx found.")
    server, port = behind_a_proxy
    public = f"{harness.PUBLIC_NAME}:{port}"
    recipe = re.search(r"```nginx\n(.*?)```", MANUAL.read_text("utf-8"), re.S)[1]
    recipe = recipe.replace("5006", str(server.port)).replace("location /krop/", f"location {location}")
    folders = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (tmp_path / "nginx.conf").write_text(
        "daemon off; master_process off; pid pid; error_log stderr notice; events {}"
        f"http {{ access_log off; {folders} server {{ listen 127.0.0.1:{port}; {recipe} }} }}"
    )
    with harness.Process([nginx, "-e", "stderr", "-p", tmp_path, "-c", "nginx.conf"], "event method"):
        tab = visit("K=3", url=f"http://{public}{location}")
        tab.press("slider-K", "ArrowRight")
        tab.until(lambda: tab.heatmap().shape == (16, 16))
        tab.until(lambda: tab.page.url == f"http://{public}{path}?view=codebook&K=4")
        if location == "/krop/":  # as the manual has it
            check_long_links(tab, f"http://{public}{path}")
        tab.page.close()

        absent_key = harness.Tab(browser, f"http://other.{public}{path}")
        assert absent_key.until(lambda: f"--allow-websocket-origin other.{public}" in absent_key.page.content())
        absent_key.page.close()
