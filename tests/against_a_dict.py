"""A checked memory beside a dict, through random stores, overwrites, deletes, damage and reloads."""

import io
from collections import Counter

import numpy as np

import kropcore as kc

PAPERS = {"read": "single", "keys": "normal", "among": "rows"}
VALUES = {
    "distinct": lambda rng: rng.integers(10**9),
    "few": lambda rng: rng.integers(2),
    "skewed": lambda rng: rng.zipf(1.5),
    "alike": lambda rng: 0,
}


def reloaded(memory):
    return kc.Memory.load(io.BytesIO(memory.to_bytes()))


def readable(memory):
    """The pairs that it does not refuse to read."""
    found = {}
    for key in memory:
        try:
            found[key] = memory[key]
        except kc.UnreadableError as error:
            assert key in str(error)
    return found


def damaged(memory, rng):
    twin = memory.damaged(rng.choice([0, 0.02, 0.3]), rng.choice([0, 1e-3, 0.1, 0.5, 2]), int(rng.integers(2**32)))
    twin.trace *= rng.choice([1, 1, 0.5, 40])
    if rng.random() < 0.2:
        twin.trace[: int(rng.random() * twin.book.N)] = 0
    return twin


def change(memory, truth, rng, values, batch, shrinks):
    """One write to both, unless the memory refuses it. Returns the name of what happened."""
    keys = list(truth)
    kind = rng.choice(["store", "overwrite", "delete"], p=[0.2, 0.3, 0.5] if shrinks else [0.7, 0.2, 0.1])
    kind = kind if keys else "store"
    chosen = [keys[i] for i in rng.integers(len(keys), size=batch)] if kind != "store" else []
    pairs = {key: f"w{VALUES[values](rng)}" for key in chosen or (f"k{n}" for n in rng.integers(10**9, size=batch))}
    before = memory.copy().to_bytes()
    try:
        if kind == "delete":
            del memory[chosen[0]], truth[chosen[0]]
        else:
            memory.update(pairs)
            truth.update(pairs)
    except (kc.MemoryFullError, kc.UnreadableError):
        assert memory.to_bytes() == before
        return f"refused {kind}"
    return str(kind)


def run(book, values, seed, steps, batch=1, **options):
    """Assert the promise on a reloaded copy after each step, and count what happened."""
    rng, counts = np.random.default_rng(seed), Counter()
    memory, truth = kc.Memory(book, seed, **options), {}
    for _ in range(steps):
        shrinks = counts["refused store"] > 3 and rng.random() < 0.7
        counts[change(memory, truth, rng, values, int(rng.integers(batch)) + 1, shrinks)] += 1
        twin = reloaded(memory)
        assert dict(twin) == dict(memory) == truth
        counts["reads"] += len(truth)
        if rng.random() < 0.1:
            memory = reloaded(memory)
        if rng.random() < 0.1:
            hurt, hurt_truth = damaged(twin, rng), dict(truth)
            for _ in range(2):
                found = readable(reloaded(hurt))
                assert found.items() <= hurt_truth.items()
                counts["damaged reads"] += len(hurt)
                counts["damaged reads answered"] += len(found)
                change(hurt, hurt_truth, rng, values, 1, shrinks=True)
    return counts
