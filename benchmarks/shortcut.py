"""`cleanup` against one that finds every score, on one thread: python benchmarks/shortcut.py

They take turns on 16 vectors. These are reads of a memory of M pairs, on krop at the paper's angles in float64, or pure
noise. A copy of the vector is timed beside them, as the least that any pass over it costs.
"""

import numpy as np
from _measure import machine, race, report
from threadpoolctl import threadpool_limits

import kropcore as kc
from kropcore._codebooks import UnprunedKrop

NOISE = 0
CASES = [  # backend, K, M, and the least speed-up
    *(("numba", K, M, least) for K, least in ((15, 1.2), (18, 1.7), (20, 1.7)) for M in (16, 128)),
    *(("numba", K, M, 0.8) for K, M in ((15, NOISE), (15, 2048), (18, NOISE), (20, NOISE))),
    ("numba", 12, 16, None),
    *(("blas", K, M, 1.25) for K in (19, 20) for M in (16, 128)),
    ("blas", 19, NOISE, 0.8),
]


def vectors(book, M):
    rng = np.random.default_rng(1)
    keys = rng.normal(size=(16, book.N)) / np.sqrt(book.N)
    if M == NOISE:
        return keys
    trace = np.zeros(book.N)
    for pair in range(M):
        key = keys[pair] if pair < len(keys) else rng.normal(size=book.N) / np.sqrt(book.N)
        trace += np.asarray(kc.bind(key, book.rows(int(rng.integers(book.N)))))
    return np.asarray(kc.unbind(trace, keys))


def compare(backend, K, M, least):
    full, ours = UnprunedKrop(K, backend=backend), kc.codebook("krop", K, backend=backend)
    reads = vectors(ours, M)
    assert full.cleanup(reads).tolist() == ours.cleanup(reads).tolist()
    spare = reads[0].copy()
    calls = {"full": full.cleanup, "ours": ours.cleanup, "copy": lambda u: np.copyto(spare, u)}
    laps = [race({name: lambda call=call, u=u: call(u) for name, call in calls.items()}, 5, 0.003) for u in reads]
    t = {name: np.mean([lap[name] for lap in laps]) for name in calls}
    what = f"{backend}, K = {K}, {f'M = {M}' if M else 'noise'}"
    detail = f"{t['ours'] * 1e6:.1f} µs against {t['full'] * 1e6:.1f}; {t['ours'] / t['copy']:.1f}x a copy"
    report(what, t["full"] / t["ours"], "x", at_least=least, detail=detail)


if __name__ == "__main__":
    machine()
    kc.set_threads(1)
    with threadpool_limits(1):
        for case in CASES:
            compare(*case)
