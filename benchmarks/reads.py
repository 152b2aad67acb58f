"""A memory's whole job, a fill and then every key in turn, on one thread: python benchmarks/reads.py [COMMIT]

Every round has a new seed, so no key is cached before it is stored. With a commit, it also times that commit's default
memory, and judges the targets, which were set against 3c8322d. torchhd is timed if it is installed.
"""

import importlib
import statistics
import subprocess
import sys
import tempfile
import tracemalloc
import warnings
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from time import perf_counter

import numpy as np
from _measure import machine, race, report
from scipy import fft
from threadpoolctl import threadpool_limits

import kropcore as kc

KINDS = ("normal", "unitary")
STEPS = ("fill", "read", "overwrite", "read_all", "noise")
LARGE = {"unitary read": 10, "unitary fill": 15, "unitary overwrite": 8}
CASES = [  # backend, K, M, and the least speed-ups, which are otherwise 0.9
    ("numba", 10, 8, {"normal read": 2, "unitary read": 2}),
    ("numba", 12, 16, {"normal read": 3, "unitary read": 3}),
    ("numba", 15, 16, {"normal read": 5, "unitary read": 5, "normal overwrite": 4}),
    ("numba", 15, 256, LARGE | {"normal read": 2}),
    ("numba", 18, 100, LARGE),
    ("numba", 20, 16, LARGE),
    ("blas", 10, 8, {}),
    ("blas", 15, 16, {"normal read": 1.5, "unitary read": 1.5}),
    ("blas", 15, 256, {"unitary read": 3}),
]


def timed(call):
    start = perf_counter()
    call()
    return perf_counter() - start


def memory_job(library, book, options, truth, seed):
    """Seconds for each of STEPS."""
    memory = library.Memory(book, seed, **options)

    def read():
        return [memory[key] for key in truth]

    times = {"fill": timed(lambda: memory.update(truth)), "read": timed(read), "read_all": timed(memory.read_all)}
    times["overwrite"] = timed(lambda: memory.update(zip(truth, reversed(truth.values()), strict=True)))
    memory.trace = kc.random_vectors(1, book.N, seed)[0]
    return times | {"noise": timed(read)}


def numpy_job(book, truth, seed):
    """The paper's algorithms, with the trace kept as a spectrum and every key's spectrum kept in a table."""
    rng, keys, trace = np.random.default_rng(seed), [], np.zeros(book.N // 2 + 1, complex)

    def fill():
        for row in rng.integers(book.N, size=len(truth)):
            keys.append(np.fft.rfft(rng.normal(0, book.N**-0.5, book.N)))
            trace[:] += keys[-1] * np.fft.rfft(kc.readable.row(book.thetas, row))

    def read():
        return [kc.readable.plain_scores(book.thetas, np.fft.irfft(trace * key.conj())).argmax() for key in keys]

    return {"fill": timed(fill), "read": timed(read)}


def torchhd_job(values, truth, seed):
    """In float32, on a dense codebook that is made beforehand."""
    import torchhd

    table, keys = torchhd.structures.HashTable(values.shape[1], "HRR"), []

    def fill():
        for row in np.random.default_rng(seed).integers(len(values), size=len(truth)):
            keys.append(torchhd.random(1, values.shape[1], "HRR")[0])
            table.add(keys[-1], values[row])

    return {"fill": timed(fill), "read": timed(lambda: [torchhd.cleanup(table.get(key), values, -1) for key in keys])}


def medians(jobs, K, M):
    """Seconds a key, by job and step. The first round compiles, and does not count."""
    truth, rounds = {f"key {i}": f"word {i}" for i in range(M)}, 3 if K > 15 else 7 if M > 32 else 31
    laps = [
        {name: job(truth, 10 * lap + place) for place, (name, job) in enumerate(jobs.items())}
        for lap in range(rounds + 1)
    ]
    return {
        name: {step: statistics.median(lap[name][step] for lap in laps[1:]) / M for step in steps}
        for name, steps in laps[0].items()
    }


def compare(backend, K, M, targets, earlier):
    book, golay = (kc.codebook(name, K, backend=backend) for name in ("krop", "golay"))
    jobs = {kind: partial(memory_job, kc, book, {"keys": kind}) for kind in KINDS}
    jobs |= {"golay": partial(memory_job, kc, golay, {"keys": "unitary"}), "plain NumPy": partial(numpy_job, book)}
    if earlier:
        jobs["earlier"] = partial(memory_job, earlier, earlier.codebook("krop", K, backend=backend), {})
    if K <= 12 and backend == "numba" and find_spec("torchhd"):
        import torch
        import torchhd

        torch.set_num_threads(1)
        jobs["torchhd"] = partial(torchhd_job, torchhd.random(book.N, book.N, "HRR"))
    t = medians(jobs, K, M)
    one_fft = race({"fft": partial(fft.irfft, fft.rfft(book.rows(1)))})["fft"]

    print(f"\n{backend}, K = {K}, M = {M}; one inverse FFT takes {1e6 * one_fft:.1f} µs")
    for name, steps in t.items():
        print(f"  {name}, µs a key: " + ", ".join(f"{step} {1e6 * seconds:.1f}" for step, seconds in steps.items()))
    for kind in KINDS:
        is_due = targets.get(f"{kind} read") == LARGE["unitary read"]
        report(f"{kind} keys, a read", t[kind]["read"] / one_fft, "FFTs", at_most=1 if is_due else None)
        for peer in {"plain NumPy", "torchhd"} & set(t):
            ratio = sum(t[peer].values()) / (t[kind]["fill"] + t[kind]["read"])
            report(f"{kind} keys, the job against {peer}", ratio, "x")
        for step in STEPS if earlier else ():
            least = targets.get(f"{kind} {step}", 0.9)
            report(f"{kind} keys, {step} against the commit", t["earlier"][step] / t[kind][step], "x", at_least=least)
    report("golay's read against krop's", t["golay"]["read"] / t["unitary"]["read"], "x long", at_most=1.5)


def extra_memory(K=22):
    book = kc.codebook("krop", K)
    tracemalloc.start()
    memory = kc.Memory(book, keys="unitary")
    memory.update({f"key {i}": f"word {i}" for i in range(8)})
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
    warnings.filterwarnings("ignore", "The old value of")
    with threadpool_limits(1), tempfile.TemporaryDirectory() as scratch:
        libraries = [kc, *(library_at(commit, scratch) for commit in sys.argv[1:])]
        for library in libraries:
            library.set_threads(1)
        for case in CASES:
            if case[0] in kc.BACKENDS:
                compare(*case, libraries[1] if sys.argv[1:] else None)
        extra_memory()
