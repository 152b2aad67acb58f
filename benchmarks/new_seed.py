"""Views and trials with a new seed, against an earlier commit: python benchmarks/new_seed.py [rounds] [commit]

Each side runs in a process of its own, and they take turns. A view's is set up as `krop serve` is. Every time is wall
time, with Numba warm. It needs the git history.
"""

import json
import resource
import statistics
import sys
import time

from _measure import machine, report
from _release import ROOT, THIRD_RELEASE, checkout, run

VIEWS = [  # with the speed-up that each should have
    *((name, 10, 1) for name in ("Overview", "Capacity", "Mutable")),
    *((name, K, 1.3) for K in (12, 15) for name in ("Overview", "Capacity")),
]
CALLS = {
    "krop": ("capacity('krop', 12, 256, 30)", {"codebook": "krop", "K": 12, "M": 256}),
    "five": ("capacity of five codebooks, K = 10, M = 1 to 256", {"K": 10, "M": [2**j for j in range(9)]}),
    "few": ("the same at M = 16", {"K": 10, "M": 16}),
}


def is_rough(view):
    """Whether every curve has its shape."""
    runner = view._runner  # noqa: SLF001
    if hasattr(runner, "_ticket"):  # the third release's names
        priorities = {job: task.turn for task, job in runner._ticket.jobs.items()}  # noqa: SLF001
    else:
        priorities = {job: task.priority for task, job in runner._request.jobs.items()}  # noqa: SLF001
    return all(job.result.stamp for job, priority in priorities.items() if priority.name != "IDLE")


def time_view(name, K, seed):
    from threadpoolctl import threadpool_limits

    import kropcore as kc
    import kropdash

    kc.set_threads(1)
    sys.setswitchinterval(0.001)
    with threadpool_limits(1):
        kind = getattr(kropdash, f"{name}View")
        kind(K=3, trials=1, steps=1, seed=seed + 100).wait().close()
        start = time.perf_counter()
        view = kind(K=K, seed=seed)
        while not is_rough(view):
            time.sleep(0.02)
        rough = time.perf_counter() - start
        view.wait()
        return time.perf_counter() - start, rough, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3


def time_call(name, threads, seed):
    from threadpoolctl import threadpool_limits

    import kropcore as kc

    kc.set_threads(threads)
    with threadpool_limits(threads):
        arguments = {"codebook": list(kc.CODEBOOKS)} | CALLS[name][1]
        kc.experiments.capacity(**arguments, trials=2, seed=seed + 100)
        start = time.perf_counter()
        rows = kc.experiments.capacity(**arguments, seed=seed)
        return time.perf_counter() - start, rows["retrieval_rate"].tolist()


def laps(folder, rounds, *arguments):
    """The results of each round, before and now."""
    both = [[run(side, __file__, *arguments, seed) for side in (folder, ROOT)] for seed in range(1, rounds + 1)]
    return zip(*both, strict=True)


def median(results, place):
    return statistics.median(result[place] for result in results)


def main(rounds=3, commit=THIRD_RELEASE):
    machine()
    with checkout(commit) as folder:
        for name, (what, _) in CALLS.items():
            before, now = laps(folder, int(rounds), "call", name, 2)
            assert [result[1] for result in before] == [result[1] for result in now], "the rows differ"
            old, new = median(before, 0), median(now, 0)
            report(what, old / new, "x", detail=f"{new:.3g} s, was {old:.3g}")
        for name, K, target in VIEWS:
            before, now = laps(folder, int(rounds), "view", name, K)
            for place, what, least in ((0, "all computed", target), (1, "rough", 1)):
                old, new = median(before, place), median(now, place)
                report(f"{name}, K = {K}: {what}", old / new, "x", at_least=least, detail=f"{new:.1f} s, was {old:.1f}")
            if K == 15:
                old, new = median(before, 2), median(now, 2)
                report(f"{name}, K = 15: peak memory", new / old, "x", at_most=1, detail=f"{new:.0f} MB, was {old:.0f}")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        kind, name, *numbers = sys.argv[2:]
        print(json.dumps({"view": time_view, "call": time_call}[kind](name, *map(int, numbers))))
    else:
        main(*sys.argv[1:])
