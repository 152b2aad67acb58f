"""Capacity and Mutable with a new seed, against an earlier commit: python benchmarks/new_seed.py [commit]

Each side runs in a process of its own, set up as `krop serve` is, and they take turns. It needs the git history.
"""

import json
import statistics
import sys
import time

from _measure import machine, report
from _release import FIRST_RELEASE, ROOT, checkout, run

ROUNDS = 5


def chosen_curves_are_done(view):
    """Of this commit only: the chosen codebook's or strategy's work is all that has an early turn."""
    from kropdash._work import STORE, Turn

    return all(STORE.get(task) for task in view.tasks if task.turn <= Turn.EARLY)


def time_one_view(name, seed):
    from threadpoolctl import threadpool_limits

    import kropcore as kc
    import kropdash

    kc.set_threads(1)
    sys.setswitchinterval(0.001)
    with threadpool_limits(1):
        getattr(kropdash, name)(K=3, trials=1, steps=1, seed=seed + 100).wait().close()
        start = time.perf_counter()
        view = getattr(kropdash, name)(seed=seed)
        while hasattr(view, "tasks") and not chosen_curves_are_done(view):
            time.sleep(0.02)
        chosen = time.perf_counter() - start
        view.wait()
        print(json.dumps([time.perf_counter() - start, chosen]))


def main(commit=FIRST_RELEASE):
    machine()
    with checkout(commit) as folder:
        for name in ("CapacityView", "MutableView"):
            laps = [
                (run(folder, __file__, name, seed)[0], *run(ROOT, __file__, name, seed))
                for seed in range(1, ROUNDS + 1)
            ]
            before, now, chosen = map(statistics.median, zip(*laps, strict=True))
            report(f"{name}: all computed", now / before, "x", at_most=0.5, detail=f"{now:.1f} s against {before:.1f}")
            report(f"{name}: the chosen curves", chosen / before, "x", at_most=0.2, detail=f"{chosen:.1f} s")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        time_one_view(sys.argv[2], int(sys.argv[3]))
    else:
        main(*sys.argv[1:])
