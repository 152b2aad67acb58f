"""What a user does with a default memory, on one thread: python benchmarks/reads.py [COMMIT]

Every round has a new seed, so no key is cached before it is stored. With a commit, it also times that commit's default
memory, and judges the targets, which were set against 1b5a4f1. torchhd is timed if it is installed.
"""

import importlib
import statistics
import subprocess
import sys
import tempfile
import tracemalloc
from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from time import perf_counter

import numpy as np
from _measure import machine, report
from threadpoolctl import threadpool_limits

import kropcore as kc

CAPITALS = dict(kc.read_pairs(Path(__file__).parents[1] / "dashboard/kropdash/data/capitals.csv"))
PAPERS = {"read": "single", "keys": "normal", "among": "rows"}
CASES = [  # backend, K, M, and the least speed-up over the commit
    ("numba", 10, 8, 1),
    ("numba", 12, 16, None),
    ("numba", 15, 16, 3),
    ("numba", 15, 256, 5),
    ("numba", 18, 100, 5),
    ("numba", 20, 16, None),
    ("blas", 15, 256, None),
]


def pairs(M, word="word"):
    return {f"key {i}": f"{word} {i}" for i in range(M)}


def store_each(memory, truth):
    for key, word in truth.items():
        memory[key] = word
    return memory


def timed(call):
    start = perf_counter()
    call()
    return perf_counter() - start


def memory_job(library, book, options, truth, seed):
    start = perf_counter()
    memory = store_each(library.Memory(book, seed, **options), truth)
    filled = perf_counter()
    found = [memory[key] for key in truth]
    times = {"store": filled - start, "read": perf_counter() - filled}
    assert memory.read_method != "checked" or found == list(truth.values())
    return times


def numpy_job(book, truth, seed):
    """The paper's algorithms, with the trace kept as a spectrum and every key's spectrum kept in a table."""
    rng, keys, trace = np.random.default_rng(seed), [], np.zeros(book.N // 2 + 1, complex)

    def fill():
        for row in rng.integers(book.N, size=len(truth)):
            keys.append(np.fft.rfft(rng.normal(0, book.N**-0.5, book.N)))
            trace[:] += keys[-1] * np.fft.rfft(kc.readable.row(book.thetas, row))

    def read():
        return [kc.readable.plain_scores(book.thetas, np.fft.irfft(trace * key.conj())).argmax() for key in keys]

    return {"store": timed(fill), "read": timed(read)}


def torchhd_job(values, truth, seed):
    """In float32, on a dense codebook that is made beforehand."""
    import torchhd

    table, keys = torchhd.structures.HashTable(values.shape[1], "HRR"), []

    def fill():
        for row in np.random.default_rng(seed).integers(len(values), size=len(truth)):
            keys.append(torchhd.random(1, values.shape[1], "HRR")[0])
            table.add(keys[-1], values[row])

    return {"store": timed(fill), "read": timed(lambda: [torchhd.cleanup(table.get(key), values, -1) for key in keys])}


def laps(jobs, rounds):
    """The results of each job, with a new seed each time. The first round compiles, and does not count."""
    every = [
        {name: job(10 * lap + place) for place, (name, job) in enumerate(jobs.items())} for lap in range(rounds + 1)
    ]
    return {name: [lap[name] for lap in every[1:]] for name in jobs}


def medians(jobs, rounds=15):
    return {name: statistics.median(seconds) for name, seconds in laps(jobs, rounds).items()}


def whole_job(backend, K, M, target, earlier):
    book, truth = kc.codebook("krop", K, backend=backend), pairs(M)
    jobs = {
        "default": partial(memory_job, kc, book, {}, truth),
        "the paper's method": partial(memory_job, kc, book, PAPERS, truth),
        "plain NumPy": partial(numpy_job, book, truth),
    }
    if earlier:
        jobs["the commit"] = partial(memory_job, earlier, earlier.codebook("krop", K, backend=backend), {}, truth)
    if K <= 12 and find_spec("torchhd"):
        import torch
        import torchhd

        torch.set_num_threads(1)
        jobs["torchhd"] = partial(torchhd_job, torchhd.random(book.N, book.N, "HRR"), truth)
    results = laps(jobs, 3 if K > 15 else 11 if M > 32 else 101)

    print(f"\n{backend}, K = {K}, M = {M}")
    for name, times in results.items():
        steps = (f"{step} {1e6 * statistics.median(lap[step] for lap in times) / M:.0f}" for step in times[0])
        print(f"  {name}, µs a key: {', '.join(steps)}")
    whole = {name: statistics.median(sum(lap.values()) for lap in times) for name, times in results.items()}
    for name in list(whole)[1:]:
        least = target if name == "the commit" else None
        report(f"the job against {name}", whole[name] / whole["default"], "x", at_least=least)


def limit(book, seed, start=0):
    """How many distinct pairs go in before one is refused: `start` at once, and then one by one."""
    memory = kc.Memory(book, seed)
    memory.update(pairs(start))
    with suppress(kc.MemoryFullError):
        store_each(memory, pairs(book.N))
    return len(memory)


def pairs_held():
    limits = sorted(limit(kc.codebook("krop", 10), seed) for seed in range(30))
    report("pairs held at K = 10, in 29 of 30 seeds", limits[1], "pairs", at_least=180, detail=f"median {limits[15]}")
    return limits[15]


def all_capitals():
    book = kc.codebook("krop", 10)

    def update_and_read(seed):
        memory = kc.Memory(book, seed)
        return timed(lambda: (memory.update(CAPITALS), memory.read_all()))

    def joint_read(seed):
        memory = kc.Memory(book, seed, read="joint")
        memory.update(CAPITALS)
        return timed(lambda: list(memory.joint_rounds()))

    t = medians({"default": update_and_read, "joint": joint_read})
    detail = f"{t['default']:.3f} s"
    report("the 188 capitals, stored and read", t["default"] / t["joint"], "joint", at_most=4, detail=detail)


def pair_by_pair(K, M):
    book, truth = kc.codebook("krop", K), pairs(M)
    t = medians(
        {
            "each": lambda seed: timed(lambda: store_each(kc.Memory(book, seed), truth)),
            "update": lambda seed: timed(lambda: kc.Memory(book, seed).update(truth)),
        }
    )
    report(f"{M} pairs one by one at K = {K}, against one update", t["each"] / t["update"], "x long", at_most=10)


def every_key_in_turn(K=11):
    book = kc.codebook("krop", K)

    def overwrite(M, seed):
        memory = store_each(kc.Memory(book, seed), pairs(M))
        return timed(lambda: store_each(memory, pairs(M, "other")))

    def delete(M, seed):
        memory = store_each(kc.Memory(book, seed), pairs(M))
        return timed(lambda: [memory.__delitem__(key) for key in memory])

    for job in (overwrite, delete):
        t = medians({M: partial(job, M) for M in (10, 100)})
        report(f"{job.__name__} 100 keys against 10, at K = {K}", t[100] / t[10], "x long", at_most=30)


def extra_memory(K=22):
    book = kc.codebook("krop", K)
    tracemalloc.start()
    memory = kc.Memory(book)
    memory.update(pairs(8))
    memory.read_all()
    report(f"peak memory, the trace included, K = {K}", tracemalloc.get_traced_memory()[1] / (8 * book.N), "vectors")
    tracemalloc.stop()


def library_at(commit, folder):
    archive = subprocess.check_output(
        ["git", "archive", f"{commit}:kropcore", "--prefix=earlier/"], cwd=Path(__file__).parents[1]
    )
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    sys.path.append(folder)
    return importlib.import_module("earlier")


if __name__ == "__main__":
    machine()
    with threadpool_limits(1), tempfile.TemporaryDirectory() as scratch:
        libraries = [kc, *(library_at(commit, scratch) for commit in sys.argv[1:])]
        for library in libraries:
            library.set_threads(1)
        for case in CASES:
            if case[0] in kc.BACKENDS:
                whole_job(*case, libraries[1] if sys.argv[1:] else None)
        print()
        all_capitals()
        every_key_in_turn()
        pair_by_pair(10, pairs_held() // 2)
        pair_by_pair(12, limit(kc.codebook("krop", 12), 0, start=590) // 2)
        extra_memory()
