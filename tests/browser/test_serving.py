"""The ways to start the dashboard."""

import asyncio
import contextlib
import http.client
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import Error as PlaywrightError
from tornado.httpclient import HTTPClientError

import forks
import harness
import servers
from internals import Listener, network_addresses
from visitor import Visitor

pytestmark = pytest.mark.versions

ROOT = Path(__file__).parents[2]


def test_it_listens_on_loopback_alone_and_explains_a_busy_port(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert {s.laddr.ip for s in sockets if s.status == "LISTEN"} == {"127.0.0.1"}
    second = subprocess.run(
        [sys.executable, "-m", "kropdash", "--port", str(server.port)], capture_output=True, text=True
    )
    assert second.returncode == 1
    assert f"Port {server.port} is in use" in second.stderr
    assert "Traceback" not in second.stderr


def test_a_program_on_the_other_localhost_makes_the_port_busy():
    try:
        other = socket.create_server(("::1", 0), family=socket.AF_INET6)
    except OSError:
        pytest.skip("this machine has no IPv6")
    with other, pytest.raises(OSError, match="in use"):
        Listener("127.0.0.1", other.getsockname()[1])


def handshake(server, origin):
    """Whether the server accepts a websocket from a page at `origin`. The connection itself is on loopback."""

    async def attempt():
        try:
            await (visitor := Visitor(server.port)).enter("view=steps", origin)
        except HTTPClientError:
            return False
        visitor.leave()
        return True

    with ThreadPoolExecutor() as pool:  # Playwright holds this thread's event loop
        return pool.submit(asyncio.run, attempt()).result()


def fetch(server, path, host="localhost"):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
    connection.request("GET", path, headers={"Host": host})
    return connection.getresponse()


def test_every_script_of_a_visit_comes_compressed(visit):
    tab = visit("K=3").finished()
    js = "all => all.flatMap(e => performance.getEntriesByName(e.src)).map(r => [r.encodedBodySize, r.decodedBodySize])"
    scripts = tab.page.locator("script[src]").evaluate_all(js)
    assert len(scripts) > 2
    assert all(0 < sent < whole / 2 for sent, whole in scripts)


def test_sharing_opens_the_page_and_nothing_else(server):
    origins = [f"http://{address}" for address in network_addresses()]
    assert not any(handshake(server, f"{origin}:{server.port}") for origin in origins)
    env = os.environ | {"BOKEH_ALLOW_WS_ORIGIN": "school.local"}
    with servers.krop("--share", "--allow-websocket-origin", "teacher.local", env=env) as shared:
        assert handshake(shared, f"http://school.local:{shared.port}")
        assert {s.laddr.ip for s in psutil.Process(shared.process.pid).net_connections() if s.status == "LISTEN"} == {
            "0.0.0.0"
        }
        assert ("Anyone on that network can open it" if origins else "on no network") in shared.log
        for origin in origins:
            assert f"{origin}:{shared.port}/" in shared.log
            assert handshake(shared, f"{origin}:{shared.port}")
            assert fetch(shared, "/", origin.removeprefix("http://")).status == 200
        assert handshake(shared, f"http://localhost:{shared.port}")
        assert handshake(shared, f"http://teacher.local:{shared.port}")
        assert not handshake(shared, f"http://elsewhere.invalid:{shared.port}")
        for path in (
            "/log",
            "/components/kropdash._widgets.screen/Surface/_stylesheets/css/base.css",
            "/?bokeh-session-id=guessed",
        ):
            assert fetch(shared, path).status in (403, 404), path
        for path in ("../__init__.py", "extensions/panel/%2e%2e/config.py", "extensions/panel//etc/hostname", "js/%00"):
            assert fetch(shared, f"/static/{path}").status == 404, path
        assert "Traceback" not in shared.log


def test_a_foreign_name_gets_no_page(server):
    for path in ("/", "/ws", "/static/js/bokeh.min.js"):
        reply = fetch(server, path, f"elsewhere.invalid:{server.port}")
        assert reply.status == 403
        assert f"--allow-websocket-origin elsewhere.invalid:{server.port}" in reply.read().decode()
    assert fetch(server, "/", "localhost:8080").status == 200  # as through ssh -L


def test_a_full_server_takes_a_reload_and_gives_a_closed_tabs_place_to_the_next(browser, visit):
    with servers.krop("--max-visitors", 1) as small:
        first = visit("view=steps", url=small.url)
        second = harness.Tab(browser, f"{small.url}?K=3")
        second.page.get_by_text("krop is full just now").wait_for()
        for _ in range(3):
            assert "bokeh.min.js" in first.page.reload().text()  # which the waiting page has no need of
            first.loaded()
        first.click("Step")
        assert first.until(lambda: "lays out four copies" in first.text("headline"))
        assert second.page.get_by_text("krop is full just now").is_visible()

        first.page.close()
        second.loaded().page.close()
        assert harness.until(lambda: fetch(small, "/place").read() == b'{"full": false}', 10)  # Bokeh would take 30 s
        assert (second.faults, "Traceback" in small.log) == ([], False)


def test_reload_back_and_a_restart_keep_the_settings(visit):
    def size_is(N):
        def check():
            with contextlib.suppress(PlaywrightError):  # the page may be reloading
                return tab.heatmap().shape == (N, N)

        return tab.until(check)

    with servers.krop() as first:
        tab = visit("K=3&codebook=golay", url=first.url)
        tab.press("slider-K", "ArrowRight")
        tab.until(lambda: "K=4" in tab.page.url)
        tab.page.go_back()
        assert size_is(8)
        tab.page.go_forward()
        assert size_is(16)
        tab.page.reload()
        tab.loaded()
        assert size_is(16)
    tab.page.get_by_text("Disconnected from the server").wait_for()
    with servers.krop(port=first.port):
        tab.page.get_by_text("Disconnected from the server").wait_for(state="hidden")
        assert size_is(16)
        tab.loaded().press("slider-K", "ArrowRight")
        assert size_is(32)
        assert "golay" in tab.text("headline")
        tab.page.close()


def test_huge_work_starves_nobody_and_ends_when_its_tab_closes(server, visit):
    process, tab = psutil.Process(server.process.pid), visit("view=mutable&K=15&M=1024&steps=1000&trials=200")
    tab.until(lambda: "Step 1:" in tab.text("heading"))  # its largest jobs are under way
    assert "keys read right" in visit("view=mutable&K=11&trials=1&steps=1&seed=901").finished().text("headline")
    tab.page.close()
    assert harness.until(lambda: process.cpu_percent(1) < 5)


def test_panel_serve(visit):
    port = harness.free_port()
    flags = ["--port", port, "--address", "127.0.0.1", "--allow-websocket-origin", f"localhost:{port}"]
    command = partial(forks.python, "-m", "panel", "serve", ROOT / "dashboard/app.py", *flags)
    with harness.Process(command, "Bokeh app running"):
        tab = visit("K=3", url=f"http://localhost:{port}/app")
        tab.press("slider-K", "ArrowRight")
        assert tab.until(lambda: tab.heatmap().shape == (16, 16))
        tab.page.close()


def test_the_wheel_serves_outside_the_checkout(visit, tmp_path):
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT], check=True)
    site = tmp_path / "site"
    subprocess.run([*pip, "install", "--no-deps", "--target", site, *tmp_path.glob("*.whl")], check=True)
    env = os.environ | {"PYTHONPATH": f"{site}{os.pathsep}{os.environ['PYTHONPATH']}"}
    where = "import kropcore, kropdash; print(kropcore.__file__, kropdash.__file__)"
    assert (
        subprocess.check_output([sys.executable, "-c", where], env=env, cwd=tmp_path, text=True).count(str(site)) == 2
    )
    with harness.Server(command=[site / "bin/krop"], env=env | {"KROP_BACKEND": "blas"}) as server:  # it has no extras
        tab = visit("K=3", url=server.url)
        assert tab.until(lambda: tab.heatmap().shape == (8, 8))
        tab.page.close()
