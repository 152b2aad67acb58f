"""The server as a process on a teacher's laptop: how it ends, and how many connections it takes."""

import asyncio
import os
import signal
import socket
import subprocess
import sys
from functools import partial

import psutil
import pytest

import harness
import servers
from visitor import Visitor

pytestmark = [
    pytest.mark.slow,
    pytest.mark.versions,
    pytest.mark.skipif(os.name == "nt", reason="it uses POSIX signals and limits"),
]
both_signals = pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=lambda number: number.name)
LEFT_COMPUTING = """
import time, kropcore as kc, kropdash
kc.set_threads(2)
view = kropdash.CapacityView(K=15, M=512)
while not len(view.data):
    time.sleep(0.05)
"""


def ends_quietly(running, number):
    before = running.log
    running.process.send_signal(number)
    return (running.process.wait(harness.PATIENCE), running.log) == (0, before)


def with_file_limits(soft, hard):
    import resource

    own, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(own, 1024), most))  # this process holds the other ends
    return servers.krop(preexec_fn=partial(resource.setrlimit, resource.RLIMIT_NOFILE, (soft, hard)))


def is_listening(process):
    return any(each.status == "LISTEN" for each in process.net_connections())


@both_signals
@pytest.mark.parametrize("has_begun", [lambda process: sum(process.cpu_times()[:2]) > 0.3, is_listening])
def test_a_signal_ends_it_while_it_imports_and_warms_up(number, has_begun):
    command = [sys.executable, "-m", "kropdash", "--no-browser", "--port", harness.free_port()]
    with harness.Process(command, "") as running:
        harness.until(lambda: has_begun(psutil.Process(running.process.pid)))
        assert ends_quietly(running, number)


@both_signals
@pytest.mark.parametrize("visitors", [0, 3])
def test_a_signal_ends_it_idle_and_busy(number, visitors):
    async def interrupt(server):
        crowd = [Visitor(server.port) for _ in range(visitors)]
        await asyncio.gather(*(each.enter(f"view=capacity&K=15&M=512&seed={i}") for i, each in enumerate(crowd)))
        return ends_quietly(server, number)

    with harness.Server() as server:
        assert asyncio.run(interrupt(server))


def test_a_script_that_ends_while_a_view_computes_says_nothing():
    # -E leaves out sitecustomize.py, which cuts the exit short.
    done = subprocess.run([sys.executable, "-E", "-c", LEFT_COMPUTING], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def idle_connection(port):
    """It has had a reply, and stays open whatever that said."""
    connection = socket.create_connection(("127.0.0.1", port))
    connection.sendall(b"GET /place HTTP/1.1\r\nHost: localhost\r\n\r\n")
    return connection


@pytest.mark.parametrize("soft, hard", [(256, 2048), (512, 512)])
def test_it_seats_a_hundred_browsers_with_their_idle_connections(soft, hard):
    async def arrive(port, idle):
        idle += [idle_connection(port) for _ in range(6)]
        await (visitor := Visitor(port)).enter("view=steps")
        await visitor.act("step", 1)
        return visitor

    async def seat(port):
        idle = []
        crowd = await asyncio.gather(*(arrive(port, idle) for _ in range(100)))
        for connection in idle:
            connection.close()
        return sum("step=1" in visitor.link and not visitor.dropped for visitor in crowd)

    with with_file_limits(soft, hard) as server:
        assert asyncio.run(seat(server.port)) == 100
        warnings = server.log.splitlines()[1:]
        assert len(warnings) <= (hard == 512), warnings


def test_past_the_limit_a_newcomer_waits_and_the_others_carry_on():
    async def crowd_in(server):
        await (seated := Visitor(server.port)).enter("view=steps")
        idle = [idle_connection(server.port) for _ in range(300)]
        newcomer = asyncio.create_task(Visitor(server.port).enter("view=steps"))
        harness.until(lambda: "Newcomers wait" in server.log)
        await seated.act("step", 1)
        assert "step=1" in seated.link
        assert not newcomer.done()
        for connection in idle:
            connection.close()
        await asyncio.wait_for(newcomer, harness.PATIENCE)

    with with_file_limits(128, 128) as server:
        asyncio.run(crowd_in(server))
        assert len(server.log.splitlines()) == 2
