"""Speed and memory of the engine, as ratios within this run, on one thread: python benchmarks/engine.py"""

import tracemalloc
from functools import partial
from importlib.util import find_spec

import numpy as np
from _measure import machine, race, report
from threadpoolctl import threadpool_limits

import kropcore as kc
from kropcore.readable import plain_scores

TARGETS = {"blas": 8, "numba": 30}


def vector(K, dtype="float64"):
    return np.random.default_rng(0).normal(size=2**K).astype(dtype)


def cleanup(K):
    u, books = vector(K), {name: kc.codebook("krop", K, backend=name) for name in kc.BACKENDS}
    thetas = books["blas"].thetas
    assert {book.cleanup(u) for book in books.values()} == {plain_scores(thetas, u).argmax()}
    t = race(
        {"plain": lambda: plain_scores(thetas, u).argmax()} | {name: partial(b.cleanup, u) for name, b in books.items()}
    )
    for name in books:
        detail = f"{t[name] * 1e6:.1f} µs"
        report(
            f"{name} cleanup against plain, K = {K}", t["plain"] / t[name], "x", at_least=TARGETS[name], detail=detail
        )


def precision(K):
    t = race(
        {kind: partial(kc.codebook("krop", K, dtype=kind).cleanup, vector(K, kind)) for kind in ("float32", "float64")}
    )
    report(f"float32 against float64, K = {K}", t["float64"] / t["float32"], "x", at_least=1.5)


def threads():
    book, batch = kc.codebook("krop", 12), vector(22).reshape(1024, -1)

    def on(count):
        kc.set_threads(count)
        book.cleanup(batch)

    t = race({2: partial(on, 2), 1: partial(on, 1)}, seconds=0.1)
    report("two threads against one, 1,024 vectors at K = 12", t[1] / t[2], "x", at_least=1.6)


def against_pyfwht(K):
    """Its in-place CPU transform, which needs no output array. Zeros keep it from overflowing over many calls."""
    import pyfwht

    book, u, zeros = kc.codebook("krop", K), vector(K), np.zeros(2**K)
    theirs = u.copy()
    pyfwht.transform(theirs, backend=pyfwht.Backend.CPU)
    assert np.allclose(theirs / 2 ** (K / 2), kc.codebook("sylvester", K).scores(u))
    t = race({"theirs": partial(pyfwht.transform, zeros, backend=pyfwht.Backend.CPU), "ours": partial(book.scores, u)})
    report(f"scores against pyfwht, K = {K}", t["theirs"] / t["ours"], "x", at_least=2)


def against_torchhd(K):
    import torch
    import torchhd

    torch.set_num_threads(1)
    book, u = kc.codebook("krop", K, dtype="float32"), vector(K, "float32")
    memory, query = (torchhd.HRRTensor(torch.from_numpy(array)) for array in (book.matrix(), u))
    t = race({"theirs": partial(torchhd.cleanup, query, memory), "ours": lambda: book.rows(book.cleanup(u))}, 5)
    report(f"cleanup and row against torchhd.cleanup, float32, K = {K}", t["theirs"] / t["ours"], "x")


def looped_trial(book, M, rng):
    """A trial as one would first write it: pair by pair, with NumPy's real FFT and plain Algorithm 2."""
    keys = rng.normal(size=(M, book.N)) / np.sqrt(book.N)
    values = rng.integers(book.N, size=M)
    trace = np.zeros(book.N)
    for key, value in zip(keys, values, strict=True):
        trace += np.fft.irfft(np.fft.rfft(key) * np.fft.rfft(book.rows(value)))
    right = 0
    for key, value in zip(keys, values, strict=True):
        noisy = np.fft.irfft(np.fft.rfft(key).conj() * np.fft.rfft(trace))
        right += plain_scores(book.thetas, noisy).argmax() == value
    return right / M


def trial(K, M):
    book, rng = kc.codebook("krop", K), np.random.default_rng(0)
    t = race(
        {
            "loop": lambda: looped_trial(book, M, rng),
            "many": lambda: kc.experiments.capacity(K=K, M=M, trials=30),
            "one": lambda: kc.experiments.capacity(K=K, M=M, trials=1),
        },
        rounds=5,
    )
    detail = f"{t['many'] / 30 * 1e3:.2f} ms; {t['loop'] / t['one']:.1f}x for a whole call of one trial"
    ratio = t["loop"] / (t["many"] / 30)
    report(f"capacity trial against a loop, K = {K}, M = {M}", ratio, "x", at_least=7, detail=detail)


def memory(K):
    book, u = kc.codebook("krop", K), np.random.default_rng(0).normal(size=2**K)
    tracemalloc.start()
    book.cleanup(u)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    report(f"extra memory of one cleanup, K = {K}", peak / u.nbytes, "vectors", at_most=4)


if __name__ == "__main__":
    machine()
    kc.set_threads(1)
    with threadpool_limits(1):
        for K in (10, 12, 15, 18, 20):
            cleanup(K)
        trial(10, 32)
        trial(14, 128)
        memory(24)
        if "numba" in kc.BACKENDS:
            precision(15)
            precision(20)
            threads()
        for peer, compare, sizes in (
            ("pyfwht", against_pyfwht, range(12, 21)),
            ("torchhd", against_torchhd, (10, 12, 14)),
        ):
            if not find_spec(peer):
                print(f"{peer} is not installed, so it is not timed")
                continue
            for K in sizes:
                compare(K)
