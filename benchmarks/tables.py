"""The time and peak memory of reading a large table: python benchmarks/tables.py"""

import subprocess
import sys
import tempfile
from pathlib import Path

from _measure import machine, report

ROWS = 1_600_000
# In a process of its own, since the peak is that of a whole process. Linux gives it in KiB.
READ = """
import resource, sys, time
import kropcore as kc
peak = lambda: 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
before, start = peak(), time.perf_counter()
kc.read_pairs(sys.argv[1])
print(peak() - before, time.perf_counter() - start)
"""


def main():
    machine()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        with path.open("w") as file:
            file.write("key,value\n")
            file.writelines(f"k{i},v{i}\n" for i in range(ROWS))
        size = path.stat().st_size
        extra, seconds = map(float, subprocess.check_output([sys.executable, "-c", READ, path]).split())
    detail = f"{extra / 1e6:.0f} MB and {seconds:.1f} s for {size / 2**20:.0f} MiB"
    report("extra memory against the file's size", extra / size, "x", at_most=15, detail=detail)


if __name__ == "__main__":
    main()
