"""The ways to start the dashboard."""

import os
import subprocess
import sys
from pathlib import Path

import psutil

import harness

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


def test_panel_serve(visit):
    port = harness.free_port()
    command = [
        sys.executable,
        "-m",
        "panel",
        "serve",
        ROOT / "dashboard/app.py",
        "--port",
        port,
        "--address",
        "127.0.0.1",
    ]
    with harness.Process([*command, "--allow-websocket-origin", f"localhost:{port}"], "Bokeh app running"):
        tab = visit("K=3", url=f"http://localhost:{port}/app")
        tab.press("control-K", "ArrowRight")
        assert tab.until(lambda: tab.heatmap().shape == (16, 16))
        tab.page.close()


def test_the_wheel_serves_outside_the_checkout(visit, tmp_path):
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT], check=True)
    site = tmp_path / "site"
    subprocess.run([*pip, "install", "--no-deps", "--target", site, *tmp_path.glob("*.whl")], check=True)
    env = os.environ | {"PYTHONPATH": str(site)}
    where = "import kropcore, kropdash; print(kropcore.__file__, kropdash.__file__)"
    assert (
        subprocess.check_output([sys.executable, "-c", where], env=env, cwd=tmp_path, text=True).count(str(site)) == 2
    )
    with harness.Server(command=[site / "bin/krop"], env=env) as server:
        tab = visit("K=3", url=server.url)
        assert tab.until(lambda: tab.heatmap().shape == (8, 8))
        tab.page.close()
