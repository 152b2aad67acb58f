"""A million rows, and a memory's reads and overwrites against plain NumPy: python benchmarks/structures.py"""

import itertools
import tracemalloc

import numpy as np
from _measure import machine, race, report
from scipy import fft
from threadpoolctl import threadpool_limits

import kropcore as kc


def million_rows():
    u = kc.random_vectors(1, 1024)[0]
    kc.codebook("golay", 10)  # compiling is not the clean-up's memory
    tracemalloc.start()
    golay = kc.codebook("golay", 10, size=2**20)
    golay.cleanup(u)
    report(
        "2^20 golay rows: peak memory, the codebook included",
        tracemalloc.get_traced_memory()[1] / 1e6,
        "MB",
        at_most=100,
    )
    tracemalloc.stop()

    dense = kc.codebook("binary", 10, size=2**16, dtype="float32")
    narrow = u.astype(np.float32)
    seconds = race({"golay": lambda: golay.cleanup(u), "dense": lambda: dense.cleanup(narrow)})
    ratio = (seconds["dense"] / dense.size) / (seconds["golay"] / golay.size)
    detail = f"{1e3 * seconds['golay']:.1f} ms against {1e3 * seconds['dense']:.1f} ms"
    report("speed per row against 2^16 dense float32 rows", ratio, "x", at_least=10, detail=detail)


def small_memory(K=10, M=8):
    """Against what one would write with NumPy alone, on the dense codebook and with the keys' spectra at hand."""
    memory = kc.Memory(kc.codebook("krop", K))
    memory.update({f"k{i}": f"v{i}" for i in range(M)})
    keys, places = itertools.cycle(list(memory)), itertools.cycle(range(M))
    words = itertools.cycle([f"v{i}" for i in range(11)])

    matrix = memory.book.rows(np.arange(2**K))
    spectra = np.fft.rfft(kc.random_vectors(M, 2**K))
    trace = (spectra * np.fft.rfft(matrix[:M])).sum(axis=0)

    def plain_read(place):
        return (matrix @ np.fft.irfft(trace * spectra[place].conj())).argmax()

    def plain_overwrite(place):
        trace[:] += spectra[place] * np.fft.rfft(matrix[place] - matrix[plain_read(place)])

    t = race(
        {
            "read": lambda: memory[next(keys)],
            "overwrite": lambda: memory.update({next(keys): next(words)}),
            "plain read": lambda: plain_read(next(places)),
            "plain overwrite": lambda: plain_overwrite(next(places)),
            "fft": lambda: fft.irfft(trace),
        }
    )
    for name in ("read", "overwrite"):
        detail = f"{1e6 * t[name]:.0f} µs; {t[name] / t['fft']:.1f}x one inverse FFT"
        report(f"a memory's {name}, K = {K}, against plain NumPy", t[f"plain {name}"] / t[name], "x", detail=detail)


def defined_names(count=10_000):
    v = kc.Vocabulary(kc.codebook("golay", 10))
    matrix = kc.random_vectors(count, 1024)
    for number, vector in enumerate(matrix):
        v.define(f"name {number}", vector)
    u, fresh = matrix[7], (f"new {number}" for number in itertools.count())
    t = race({"numpy": lambda: (matrix @ u).argmax(), "ours": lambda: (v.define(next(fresh), u), v.cleanup(u))})
    what = f"define, and clean up among {count:,} names, against NumPy"
    report(what, t["ours"] / t["numpy"], "x", at_most=2, detail=f"{1e3 * t['ours']:.1f} ms")


def rates():
    """Shares of right answers, over 200 seeds."""
    book = kc.codebook("krop", 10)
    truth = {f"k{i}": ("yes", "no")[i % 2] for i in range(32)}
    for among in ("rows", "words"):
        memories = [kc.Memory(book, seed, among=among) for seed in range(200)]
        for memory in memories:
            memory.update(truth)
        report(f"32 yes/no pairs among {among}", np.mean([m[k] == truth[k] for m in memories for k in truth]), "")
    keys, values = np.random.default_rng(0).integers(1024, size=(2, 2000))
    reads = book.cleanup(kc.unbind(kc.bind(book.rows(keys), book.rows(values)), book.rows(keys)))
    report("one pair, with a krop row as its key", np.mean(reads == values), "")


if __name__ == "__main__":
    with threadpool_limits(1):
        machine()
        million_rows()
        small_memory()
        defined_names()
        rates()
