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
    left_out: list[Edit]
    doubted: str | None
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
    file = built.memory.to_bytes()
    damaged_file = memory.to_bytes() if zeroed or noise else b""
    book = memory.book
    yield 1.0, MemoryReport(recall, built.left_out, built.doubted, book.N, book.size, file, damaged_file)


def trace_read(recipe: Recipe, zeroed: float, noise: float, ask: str) -> Steps:
    """The path of one single read, in a list that is empty if the memory is."""
    built = yield from build(recipe)
    memory = built.memory.damaged(zeroed, noise)
    yield 1.0, [kc.probes.read_path(memory, ask or next(iter(memory)), any_key=True)] if memory else []


def fade(recipe: Recipe, noise: float) -> Steps:
    """A saved memory does not know its pairs, so its reads are compared with the undamaged ones."""
    built = yield from build(recipe)
    wanted = built.memory.read_all() if recipe.file else built.truth
    points = []
    for tenths in range(11):
        points.append(kc.probes.fading(built.memory, wanted, [tenths / 10], noise))
        yield (tenths + 1) / 11, pd.concat(points, ignore_index=True) if tenths % 5 == 0 else None
