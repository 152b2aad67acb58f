"""How long Mutable's memory lasts: under the paper's clean-up, and as a default `Memory`."""

import io
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import kropcore as kc
from kropcore.support import Setup

from ..._phrases import count
from ..._state import limits
from ..._work import CodebookSpec, Priority, Steps, Task, Trials, Values, held_bytes, sliced

_READS = 10  # for the share of wrong ones, for each step of a lifetime


class Checked(NamedTuple):
    steps: int
    wrong: int
    refused: bool = False


def reach(setup: Setup, most_steps: int) -> tuple[list[int], int]:
    """The loads and the steps. Heavier loads show the trend, and wear out sooner. Larger memories get fewer steps."""
    loads = sorted({min(setup.M * halves // 2, limits.MAX_M) for halves in (2, 3, 4)})
    return loads, max(most_steps >> (max(setup.K - 10, 0) // 2), 1)


def plan(setup: Setup, trials: int, most_steps: int) -> dict[str, list[Task]]:
    loads, steps = reach(setup, most_steps)
    book = CodebookSpec.of(setup.codebook, setup.K, setup.angles(), setup.seed)
    single = replace(setup, read="single", steps=steps, until_worn_out=True)
    fresh = replace(single, strategy=None, steps=0, until_worn_out=False)
    return {
        "lifetimes": Trials(single, M=loads, trials=trials).tasks(Priority.LATE),
        "wrong reads": Trials(fresh, M=loads, trials=max(_READS * steps // setup.M, 1)).tasks(Priority.LATE),
        "checked": [Task(_overwrite_checked, (book, single), 0.5, 4 * held_bytes(single), Priority.LATE)],
    }


def _overwrite_checked(book: CodebookSpec, setup: Setup) -> Steps:
    rng = np.random.default_rng(setup.seed)
    memory = kc.Memory(book.make(), setup.seed, binding=setup.binding)
    truth = {f"key {key}": f"word {rng.integers(setup.rows)}" for key in range(setup.M)}
    steps = min(setup.steps, max(setup.N // setup.M, 1) ** 2)  # near its limit, each takes a joint read

    def overwrite() -> Iterator[bool]:
        memory.update(truth)
        for _ in range(steps):
            key = f"key {rng.integers(setup.M)}"
            memory[key] = truth[key] = f"word {rng.integers(setup.rows)}"
            yield False

    try:
        yield from sliced(overwrite(), lambda: 0.5, lambda: None)
        loaded = kc.Memory.load(io.BytesIO(memory.to_bytes()))  # so that only the trace can answer
        yield 1.0, Checked(steps, sum(loaded[key] != word for key, word in truth.items()))
    except (kc.MemoryFullError, kc.UnreadableError):
        yield 1.0, Checked(0, setup.M, refused=True)


def _about(steps: float) -> str:
    return f"{float(f'{steps:.2g}'):,.0f}"


def sentence(trials: Values, M: int) -> str:
    rows = [outcome.rows for outcome in trials if outcome.complete and outcome.table["M"][0] == M]
    if not rows:
        return ""
    point = kc.experiments.lifetimes(rows[0]).iloc[0]
    first, worn, most = point["first_mistake"], point["worn_out"], count(point["steps"], "overwrite")
    lead = "It typically" if point["trials"] > 1 else "In that one trial, it"
    if first > point["steps"]:
        return f" {lead} makes no wrong subtraction in {most}."
    end = f"has lost a quarter of its keys by {_about(worn)}" if worn else "lacks a quarter of its keys from the start"
    if worn > point["steps"]:
        end = f"keeps three keys in four through {most}"
    return f" {lead} first subtracts a wrong row at overwrite {_about(first)}, and {end}."


def about_checked(checked: Values, M: int) -> str:
    found = checked.one
    if not found:
        return ""
    lead = "The default Memory subtracts only values that it has checked."
    if found.refused:
        return f"{lead} At this load it cannot be sure of them all, so it refuses the write and does not wear."
    right = f"{M - found.wrong:,} of {count(M, 'key')}"
    return f"{lead} Here, one such memory reads {right} right after {count(found.steps, 'overwrite')}."
