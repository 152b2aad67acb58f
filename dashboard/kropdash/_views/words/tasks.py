"""What Words computes from its memory, in the background."""

from dataclasses import dataclass

import pandas as pd

import kropcore as kc

from ..._work import Steps
from .recipe import Edit, Recipe, build


@dataclass(frozen=True)
class MemoryReport:
    """It holds no codebook, so a visitor pins none."""

    recall: pd.DataFrame
    """Every key's read, round by round if it is joint."""
    refused: dict[Edit, type[kc.KropError]]
    N: int
    rows: int
    file: bytes
    damaged_file: bytes


def examine(recipe: Recipe, zeroed: float, noise: float) -> Steps:
    built = yield from build(recipe)
    memory = built.memory.damaged(zeroed, noise)
    if recipe.read == "single" or not memory:
        recall = kc.probes.recall(memory, built.truth)
    else:
        rounds = []
        for table in kc.probes.stream_recovery(memory, built.truth):
            rounds.append(table)
            yield 0.5, None
        recall = pd.concat(rounds, ignore_index=True)
    if recipe.file:
        recall["right"] = recall["right"].astype("boolean").where(recall["stored"] != "")
    file = _as_a_checked_file(built.memory)
    damaged_file = _as_a_checked_file(memory) if zeroed or noise else b""
    book = memory.book
    yield 1.0, MemoryReport(recall, built.refused, book.N, book.size, file, damaged_file)


def _as_a_checked_file(memory: kc.Memory) -> bytes:
    twin = memory.copy()
    twin.read_method = "checked"
    return twin.to_bytes()


def trace_read(recipe: Recipe, zeroed: float, noise: float, ask: str) -> Steps:
    """The path of one single read, in a list that is empty if the memory is."""
    built = yield from build(recipe)
    memory = built.memory.damaged(zeroed, noise)
    yield 1.0, [kc.probes.read_path(memory, ask or next(iter(memory)), any_key=True)] if memory else []


def fade(recipe: Recipe, noise: float) -> Steps:
    """A saved memory does not know its pairs, so its reads are compared with the undamaged ones."""
    built = yield from build(recipe)
    wanted = built.truth
    if recipe.file:  # `read_all` would warn, but the view itself says when a joint read is unverified
        reads = kc.probes.recall(built.memory, {})
        wanted = dict(zip(reads["key"], reads["read"], strict=True))
    points = []
    for tenths in range(11):
        points.append(kc.probes.fading(built.memory, wanted, [tenths / 10], noise))
        yield (tenths + 1) / 11, pd.concat(points, ignore_index=True) if tenths % 5 == 0 else None
