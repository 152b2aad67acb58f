"""Time and peak memory of `krop reproduce`, with its workers: python benchmarks/reproduce.py [folder]"""

import contextlib
import subprocess
import sys
import tempfile
import time

import psutil
from _measure import machine, report


def run(out, *flags):
    start, peak = time.monotonic(), 0
    process = psutil.Popen(
        [sys.executable, "-m", "kropdash", "reproduce", "--out", out, *flags], stderr=subprocess.DEVNULL
    )
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children(recursive=True)]))
        time.sleep(0.2)
    assert process.returncode == 0
    return time.monotonic() - start, peak / 1e9


if __name__ == "__main__":
    machine()
    with tempfile.TemporaryDirectory() as scratch:
        report("reproduce --quick", run(scratch, "--quick")[0], "s", at_most=40)
        seconds, gigabytes = run(sys.argv[1] if len(sys.argv) > 1 else scratch)
    report("reproduce", seconds, "s", at_most=600)
    report("its peak memory", gigabytes, "GB", at_most=12)
