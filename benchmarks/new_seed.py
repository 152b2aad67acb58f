"""How long a view takes with a new seed: python benchmarks/new_seed.py [rounds]

Each view runs in a process of its own, set up as `krop serve` is, with Numba warm. Its wall time is set against its own
CPU time shared evenly among the cores, which is the least that this work could take.
"""

import json
import resource
import subprocess
import sys
import time

import numpy as np
from _measure import machine, report
from threadpoolctl import threadpool_limits

import kropcore as kc
import kropdash
from kropcore.support import usable_cores

VIEWS = [*((name, K) for K in (10, 12, 15) for name in ("Overview", "Capacity")), ("Mutable", 10)]


def is_rough(view):
    """Whether every curve has its shape."""
    jobs = view._subject.runner._request.jobs  # noqa: SLF001
    return all(job.result.stamp for task, job in jobs.items() if task.priority.name not in ("LATE", "IDLE"))


def time_view(name, K, seed):
    kc.set_threads(1)
    sys.setswitchinterval(0.001)
    kind = getattr(kropdash, f"{name}View")
    with threadpool_limits(1):
        kind(K=3, trials=1, steps=1, seed=seed + 100).wait().close()
        start, cpu_start = time.perf_counter(), time.process_time()
        view = kind(K=K, seed=seed)
        while not is_rough(view):
            time.sleep(0.02)
        rough = time.perf_counter() - start
        view.wait()
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
        return time.perf_counter() - start, rough, time.process_time() - cpu_start, megabytes


def in_a_new_process(*arguments):
    return json.loads(subprocess.check_output([sys.executable, __file__, "--one", *map(str, arguments)]))


def main(rounds=3):
    machine()
    for name, K in VIEWS:
        laps = [in_a_new_process(name, K, seed) for seed in range(1, rounds + 1)]
        whole, rough, cpu, megabytes = np.median(laps, axis=0)
        detail = f"{whole:.1f} s, rough after {rough:.1f} s, {megabytes:.0f} MB"
        report(f"{name}, K = {K}: against all cores at work", whole * usable_cores() / cpu, "x", detail=detail)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        print(json.dumps(time_view(sys.argv[2], *map(int, sys.argv[3:]))))
    else:
        main(*map(int, sys.argv[1:]))
