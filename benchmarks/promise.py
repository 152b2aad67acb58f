"""The long test of a checked memory: python benchmarks/promise.py [reads | unconfirmed] [COUNT]

`reads` runs memories of every kind beside a dict, until copies that were saved and loaded have given COUNT reads.
`unconfirmed` fills COUNT memories as far as they go without a confirming joint read, and reads a saved copy of each.
Either stops with an error at the first wrong or missing word.
"""

import itertools
import sys
from collections import Counter
from contextlib import suppress
from unittest import mock

import numpy as np
from _measure import machine
from threadpoolctl import threadpool_limits

import against_a_dict
import kropcore as kc
from kropcore._memories.checked import Checked


def draw(seed, Ks):
    """A codebook, a mix of values and a memory's options. The defaults come most often."""
    rng = np.random.default_rng(seed)

    def one_of(*choices):
        return choices[rng.integers(len(choices))]

    name, K = one_of("krop", "krop", "krop", "krop", "golay", "sylvester", "normal", "binary"), one_of(*Ks)
    is_odd = name in ("golay", "normal") and K > 2 and one_of(False, True)
    book = kc.codebook(name, dtype=one_of("float64", "float32"), **{"N": 2**K + 3} if is_odd else {"K": K})
    options = {
        "keys": one_of("unitary", "unitary", "normal"),
        "binding": one_of("hrr", "hrr", "map"),
        "weights": one_of("equal", "equal", "equal", "tapered"),
    }
    return book, one_of(*against_a_dict.VALUES), options


def reads(count=1_000_000):
    total = Counter()
    for seed in itertools.count():
        book, values, options = draw(seed, (1, 2, 3, 4, 5, 6, 7, 8, 8, 9, 9, 10))
        total += against_a_dict.run(book, values, seed, 50, max(1, book.N // 48), **options)
        if total["reads"] >= count:
            print(f"{seed + 1:,} memories, no wrong word: {dict(total)}")
            return


def unconfirmed(count=5_000):
    pairs = 0
    for seed in range(count):
        book, values, options = draw(seed, (8, 9, 10, 10, 10, 10, 11))
        memory, truth, rng = kc.Memory(book, seed, **options), {}, np.random.default_rng(seed)
        with mock.patch.object(Checked, "_confirms", return_value=False), suppress(kc.MemoryFullError):
            for key in map(str, itertools.count()):
                memory[key] = truth[key] = f"w{against_a_dict.VALUES[values](rng)}"
        assert against_a_dict.readable(against_a_dict.reloaded(memory)) == truth, (seed, book, values, options)
        pairs += len(truth)
    print(f"{count:,} memories took {pairs:,} pairs unconfirmed, and all were read right.")


if __name__ == "__main__":
    machine()
    with threadpool_limits(1):
        for test in [{"reads": reads, "unconfirmed": unconfirmed}[name] for name in sys.argv[1:2]] or [
            reads,
            unconfirmed,
        ]:
            test(*map(int, sys.argv[2:]))
