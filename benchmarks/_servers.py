"""The servers that the benchmarks compare."""

import sys
from pathlib import Path

import _measure  # noqa: F401 (it puts the harness on the path)
import psutil

import harness


def bare_server():
    port = harness.free_port()
    server = harness.Process([sys.executable, "-u", Path(__file__).with_name("bare_page.py"), port], "Launching server")
    server.port = port
    server.url = f"http://localhost:{port}/"
    return server


def idle_server(*flags):
    """krop, once it has computed each view's default state."""
    server = harness.Server(*flags)
    process = psutil.Process(server.process.pid)
    harness.until(lambda: process.cpu_percent(2) < 3, 300)
    return server


def cpu_seconds(server):
    times = psutil.Process(server.process.pid).cpu_times()
    return times.user + times.system
