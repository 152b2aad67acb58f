"""A million rows, vocabularies, and a joint memory's overwrites: python benchmarks/structures.py"""

import itertools
import tracemalloc

import numpy as np
from _measure import machine, race, report
from threadpoolctl import threadpool_limits

import kropcore as kc


def million_rows():
    u = kc.random_vectors(1, 1024, seed=0)[0]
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


def among_names(count=10_000):
    v, names = kc.Vocabulary(kc.codebook("golay", 15)), [f"name {number}" for number in range(2 * count)]
    v.add(*names)
    u, halves = v[names[7]], itertools.cycle([names[:count], names[count:]])
    calls = {"all": lambda: v.cleanup(u), "same": lambda: v.cleanup(u, among=names[:count])}
    t = race(calls | {"new": lambda: v.cleanup(u, among=next(halves))})
    detail = f"{1e3 * t['same']:.2f} ms; {1e3 * t['new']:.2f} ms for other names each time"
    report(f"cleanup among {count:,} names, against all", t["same"] / t["all"], "x long", at_most=1, detail=detail)


def defined_names(count=10_000):
    v = kc.Vocabulary(kc.codebook("golay", 10))
    matrix = kc.random_vectors(count, 1024, seed=0)
    for number, vector in enumerate(matrix):
        v.define(f"name {number}", vector)
    u, fresh = matrix[7], (f"new {number}" for number in itertools.count())
    t = race({"numpy": lambda: (matrix @ u).argmax(), "ours": lambda: (v.define(next(fresh), u), v.cleanup(u))})
    what = f"define, and clean up among {count:,} names, against NumPy"
    report(what, t["ours"] / t["numpy"], "x", at_most=2, detail=f"{1e3 * t['ours']:.1f} ms")


def rates():
    """Shares of right answers, over many seeds."""
    book = kc.codebook("krop", 10)
    truth = {f"k{i}": ("yes", "no")[i % 2] for i in range(32)}
    for among in ("rows", "words"):
        memories = [kc.Memory(book, seed, read="single", keys="normal", among=among) for seed in range(200)]
        for memory in memories:
            memory.update(truth)
        report(f"32 yes/no pairs among {among}", np.mean([m[k] == truth[k] for m in memories for k in truth]), "")
    pairs = {f"k{i}": f"v{i}" for i in range(24)}
    for name, kind in itertools.product(("krop", "golay", "sylvester"), ("normal", "unitary")):
        memories = [
            kc.Memory(kc.codebook(name, 10), seed, read="single", keys=kind, among="rows") for seed in range(1000)
        ]
        for memory in memories:
            memory.update(pairs)
        report(f"flawless memories of 24 pairs, {name}, {kind} keys", np.mean([m == pairs for m in memories]), "")
    keys, values = np.random.default_rng(0).integers(1024, size=(2, 2000))
    reads = book.cleanup(kc.unbind(kc.bind(book.rows(keys), book.rows(values)), book.rows(keys)))
    report("one pair, with a krop row as its key", np.mean(reads == values), "")


if __name__ == "__main__":
    with threadpool_limits(1):
        machine()
        million_rows()
        among_names()
        defined_names()
        rates()
