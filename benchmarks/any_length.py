"""golay at an N that is no power of two, on one thread: python benchmarks/any_length.py"""

from functools import partial

from _measure import machine, race, report
from threadpoolctl import threadpool_limits

import kropcore as kc

LOADS = {768: (38, 400), 1000: (50, 400), 10_000: (333, 20)}  # by N: M, and the trials


def retrieval(N, M, trials):
    rows = kc.experiments.capacity(["golay", "normal"], N=N, M=M, trials=trials, binding=["hrr", "map"])
    for binding, rates in rows.pivot_table("retrieval_rate", "codebook", "binding").items():
        detail = f"{rates['golay']:.3f} against {rates['normal']:.3f}"
        gap = 100 * (rates["golay"] - rates["normal"])
        report(f"N = {N:,}, M = {M}, {binding}: retrieval against normal", gap, "points", at_least=-2, detail=detail)


def speed(N, backend):
    books = {
        "own": kc.codebook("golay", N=N, backend=backend),
        "next": kc.codebook("golay", N.bit_length(), backend=backend),
    }
    t = race({name: partial(book.cleanup, kc.random_vectors(1, book.N, seed=0)[0]) for name, book in books.items()})
    detail = f"{1e6 * t['own']:.1f} µs; it stores {kc.format_bytes(books['own'].nbytes)}"
    what = f"N = {N:,}, {backend}: a clean-up against the next power of two"
    report(what, t["own"] / t["next"], "x long", at_most=1.6, detail=detail)


if __name__ == "__main__":
    machine()
    with threadpool_limits(1):
        for N in LOADS:
            for backend in kc.BACKENDS:
                speed(N, backend)
    for N, load in LOADS.items():
        retrieval(N, *load)
