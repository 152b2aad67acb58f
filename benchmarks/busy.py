"""How far six busy processes move the lead that `kc.experiments.timing` reports: python benchmarks/busy.py

The coarse clock is Linux's, rounded down to the 64 steps a second that Windows has.
"""

import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from unittest import mock

from _measure import machine, report

import kropcore as kc
from kropcore.experiments import _stopwatch

LEVELS = (8, 10, 11, 12)
FASTEST = kc.experiments.METHODS[-1]


@contextmanager
def busy():
    with ExitStack() as stack:
        for _ in range(6):
            process = stack.enter_context(subprocess.Popen([sys.executable, "-c", "while True: pass"]))
            stack.callback(process.kill)
        time.sleep(0.5)
        yield


def leads():
    rows = kc.experiments.timing(K=LEVELS, method=["direct", FASTEST])
    seconds = rows.groupby(["method", "K"]).seconds.median()
    return seconds["direct"] / seconds[FASTEST]


def compare(name):
    _stopwatch._tick.cache_clear()  # noqa: SLF001
    quiet = leads()
    with busy():
        crowded = leads()
    for K in LEVELS:
        change = 100 * abs(crowded[K] / quiet[K] - 1)
        report(f"{name}, K = {K}", change, "%", at_most=25, detail=f"{quiet[K]:,.0f}x, busy {crowded[K]:,.0f}x")


if __name__ == "__main__":
    machine()
    compare("this machine's clock")
    with mock.patch.object(_stopwatch, "thread_time", lambda: time.thread_time() * 64 // 1 / 64):
        compare("a coarse clock")
