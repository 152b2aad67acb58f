"""Speed and memory of the engine, as ratios within this run, on one thread: python benchmarks/engine.py"""

import tracemalloc

import numpy as np
from _measure import machine, race, report
from threadpoolctl import threadpool_limits

import kropcore as kc
from kropcore.readable import plain_scores


def cleanup(K):
    book = kc.codebook("krop", K)
    u = np.random.default_rng(0).normal(size=book.N)
    assert book.cleanup(u) == plain_scores(book.thetas, u).argmax()
    t = race({"plain": lambda: plain_scores(book.thetas, u).argmax(), "ours": lambda: book.cleanup(u)})
    detail = f"{t['ours'] * 1e6:.1f} µs"
    report(f"cleanup against plain, K = {K}", t["plain"] / t["ours"], "x", at_least=8, detail=detail)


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
    with threadpool_limits(1):
        for K in (10, 12, 15, 18, 20):
            cleanup(K)
        trial(10, 32)
        trial(14, 128)
        memory(24)
